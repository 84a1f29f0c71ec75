"""Scores an instance by all its fair allocations, for claims whose notions are formulas. It is 0 if there is none."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache, reduce
from typing import Any

import numpy as np

from choresmt.algebra.variables import OFFSET, Names
from choresmt.claims.models import shape_of
from choresmt.claims.reductions import Case
from choresmt.claims.spec import Spec
from choresmt.claims.subjects import SomeAllocation
from choresmt.language import terms
from choresmt.language.words import Situation
from choresmt.margins.margin import FUEL, MAX_CELLS, Margin, layout_of, margin_of
from choresmt.margins.masks import FAILS, UNSURE
from choresmt.margins.tables import Numbers
from choresmt.notions.own import feasibility
from choresmt.solvers.compiling import jit

FLOOR = 0.002
"""What an allocation scores when it is only just fair."""
_NODES, _FEW, _TOO_MANY = 2_000_000, 1000, -1.0


def margin_for(spec: Spec, case: Case) -> Margin | None:
    """That an allocation is feasible and meets the guarantee. Only the first notion's factor is left to vary.

    None if a formula goes through subsets or splits, since judging every allocation by it would take too long.
    """
    if not isinstance(spec.subject, SomeAllocation) or spec.model.divisible or not jit.IS_COMPILED:
        return None
    view = shape_of(spec.model, max(2, case.size[0]))
    parts = [feasibility(Situation())] if view.budgets else []
    for position, notion in enumerate(spec.guarantee.values()):
        if (formula := notion.formula(view)) is None or terms.uses(formula, "subsets", "splits", "picks"):
            return None
        parts.append(terms.with_factor(formula, terms.constant(notion.weight)) if position else formula)
    if not spec.guarantee or math.prod(case.size) > MAX_CELLS:
        return None
    return margin_of(terms.renumbered(reduce(lambda a, b: terms.make("and", a, b), parts)), layout_of(view))


class Census:
    """For the instances of one case. Their unknowns are given as whole numbers."""

    def __init__(self, spec: Spec, case: Case, margin: Margin) -> None:
        self._variables, self._margin, (n, m) = case.variables(spec), margin, case.size
        self._factor = next(iter(spec.guarantee.values())).weight
        self._holders = spec.holders(n)
        self._rows, self._owners = np.zeros(margin.source.rows * (n + 1), np.int64), np.zeros(m + 1, np.int64)
        self._repeats = np.array([copy > 0 for copies in case.chore_counts for copy in range(copies)] + [False])
        self._shape = Numbers.of(self._variables.at({}), self._factor)
        sizes = (dict.fromkeys(self._variables.names, 10**digits) for digits in range(9, -1, -1))
        self._largest = next(
            (max(p.values(), default=1) for p in sizes if margin.fits_the_machine(self._numbers(p))), 0
        )

    def has_few(self, point: Mapping[str, int]) -> bool:
        """Whether it has so few fair allocations that a run from here can count them at each step."""
        return self._score(point, math.inf, _FEW) is not None

    def score(self, point: Mapping[str, int], limit: float) -> float | None:
        """Beyond the limit it stops counting. None if that takes too long, or the numbers are too large."""
        return self._score(point, limit, _NODES)

    def _score(self, point: Mapping[str, int], limit: float, most: int) -> float | None:
        if max(point.values(), default=1) > self._largest:
            return None
        numbers, order = self._numbers(point), (self._owners, self._repeats, self._holders, self._margin.prunes)
        given = np.array(numbers.table(), np.int64), self._rows, len(numbers.weights), numbers.m, numbers.width
        score = _counter(self._margin)(*given, *order, limit, most)
        return None if score == _TOO_MANY else score

    def _numbers(self, point: Mapping[str, int]) -> Numbers:
        v, offset = self._variables, point.get(OFFSET, 0)

        def row(names: Names, less: int = 0) -> list[int]:
            return [0 if name is None else point[name] - less for name in names]

        known = not v.weights or isinstance(v.weights[0], Fraction)
        return self._shape._replace(
            amounts=[row(names, offset) for names in v.costs],
            sizes=[row(names) for names in v.sizes if v.budgets],
            budgets=row(v.budgets) or self._shape.budgets,
            weights=self._shape.weights if known else [point[str(name)] for name in v.weights],
        )


@cache
def _counter(margin: Margin) -> Callable[..., float]:
    judge: Any = margin.compiled

    def count(
        t: Any, w: Any, n: int, m: int, width: int, owners: Any, repeats: Any, holders: int, prunes: bool,
        limit: float, most: int,
    ) -> float:  # fmt: skip
        """Depth first. Of identical items, a later one never goes to an earlier holder."""
        for holder in range(n + 1):
            w[holder] = 0
        score, depth = 0.0, 0
        for _ in range(_NODES):
            rest = (1 << m) - (1 << depth)
            found = judge(t, w, rest, n, m, width, 0.0, FUEL) if prunes or not rest else UNSURE
            if found != FAILS and rest:
                owners[depth] = owners[depth - 1] if repeats[depth] else 0
                w[owners[depth]] |= 1 << depth
                depth += 1
                continue
            if found != FAILS:
                score += FLOOR + min(1.0, judge(t, w, rest, n, m, width, 1.0, FUEL))
                most -= 1
                if score > limit or most < 0:
                    return _TOO_MANY if most < 0 else score
            depth = _advance(w, owners, depth, holders)
            if not depth:
                return score
        return _TOO_MANY

    return jit.compiled_anew(count, [_advance])


def _advance(w: Any, owners: Any, depth: int, holders: int) -> int:
    """To the next branch. Returns its depth, or 0 if there is none."""
    while depth and owners[depth - 1] == holders - 1:
        depth -= 1
        w[holders - 1] ^= 1 << depth
    if depth:
        w[owners[depth - 1]] ^= 1 << (depth - 1)
        owners[depth - 1] += 1
        w[owners[depth - 1]] |= 1 << (depth - 1)
    return depth

"""Checks a leaf at which an algorithm returns shares of divisible chores, as expressions in the unknowns."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, Protocol

from choresmt.algebra.polynomial import Condition
from choresmt.checker.reader import require
from choresmt.model.view import View
from choresmt.notions.definition import Notion


class Unknowns(Protocol):
    """Those on which the algorithm ran."""

    view: View

    def exceeding(self, high: Any, low: Any) -> Condition | bool:
        """`high > low`, without branching on it."""


Impossible = Callable[[list[Condition | bool]], bool]
"""Whether the leaf's steps rule out that these all hold."""
Row = Sequence[Fraction]


def check_shares(
    run: Unknowns, shares: list[Row], notions: list[Notion], complete: bool, impossible: Impossible
) -> None:
    view, n, chores = run.view, run.view.agent_count, range(run.view.chore_count)
    leftover = [Fraction(1) - sum(row[c] for row in shares) for c in chores]
    holdings = [*shares, leftover]
    faults = _infeasibilities(run, shares, leftover, complete)
    require(all(impossible([fault]) for fault in faults), "a leaf may be infeasible")
    for holder in range(n + bool(view.budgets)):
        for target in (agent for agent in range(n) if agent != holder):
            judge = target if view.kind == "goods" or holder == n else holder
            for notion in notions:
                pair = _Pair(run, judge, target, Fraction(notion.factor), holdings[holder], holdings[target])
                require(pair.has_no_envy(impossible), "a leaf may have envy")


def _infeasibilities(run: Unknowns, shares: list[Row], leftover: Row, complete: bool) -> list[Condition | bool]:
    """A share is negative, or something is left over that must not be, or a budget is exceeded."""
    view, exceeding, chores = run.view, run.exceeding, range(run.view.chore_count)
    faults = [exceeding(0, share) for holding in (*shares, leftover) for share in holding]
    faults += [exceeding(share, 0) for share in leftover if complete or not view.budgets]
    faults += [exceeding(_dot(view.size_row(a), shares[a], chores), budget) for a, budget in enumerate(view.budgets)]
    return faults


class _Pair:
    def __init__(self, run: Unknowns, judge: int, target: int, factor: Fraction, held: Row, own: Row) -> None:
        self.run, self.judge, self.target, self.factor, self.held, self.own = run, judge, target, factor, held, own
        self.view, self.d, self.s = run.view, run.view.disutility_row(judge), run.view.size_row(target)

    def has_no_envy(self, impossible: Impossible) -> bool:
        """Envy needs a prefix, by density, on which the target has less size than both the holder and her budget."""
        everything = range(self.view.chore_count)
        if not self.view.budgets:
            return impossible([self._over(_dot(self.d, self.held, everything), _dot(self.d, self.own, everything))])
        order, budget = self.view.by_density_for(self.judge, self.target), self.view.budgets[self.target]
        for prefix in (order[: end + 1] for end in everything):
            hers = _dot(self.s, self.own, prefix)
            behind = [self._over(budget, hers), self._over(_dot(self.s, self.held, prefix), hers)]
            if not impossible(behind) and not impossible([*behind, *self._bounds(order, budget)]):
                return False
        return True

    def _bounds(self, order: list[int], budget: Fraction) -> Iterator[Condition | bool]:
        """Each price gives a bound on any part that fits, and under envy the target's load is below them all."""
        load = _dot(self.d, self.own, order)
        for end in range(len(order) + 1):
            price = self.d[order[end]] / self.s[order[end]] if end < len(order) else Fraction(0)
            surplus = sum(self.held[c] * (self.d[c] - price * self.s[c]) for c in order[:end])
            yield self._over(price * budget + surplus, load)

    def _over(self, theirs: Fraction, hers: Fraction) -> Condition | bool:
        return self.run.exceeding(self.factor * theirs, hers)


def _dot(row: Row, shares: Row, chores: Sequence[int]) -> Fraction:
    return sum((row[c] * shares[c] for c in chores), Fraction(0))

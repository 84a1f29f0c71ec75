"""One run of the compiled annealer on one pattern: rounds, lowering the factor, and rounding to small integers."""

import math
import random
from functools import lru_cache
from itertools import product
from typing import Any

import numpy as np

from choresmt.claims.reductions import Case
from choresmt.hunter.kernel import counting, records, tables, walking
from choresmt.hunter.kernel.records import Array, Known, Rule, Space, Tables, Walk
from choresmt.hunter.task import Haul, Proposal, Task
from choresmt.model.instance import Instance
from choresmt.solvers.compiling.jit import IS_COMPILED

HEAT, REHEAT, LOWERED_BY = 0.3, 0.08, 0.001
STEPS = {500: 30, 2500: 4, 12000: 1}
"""The lengths of a round, and how often each is drawn. Short ones find most, and some instances need long ones."""
MAX_ROUNDS, NEAR, KNOWN = 6, 2.5 * records.FLOOR, 512
SECOND = 2e7 if IS_COMPILED else 1e5
"""About as much work as that takes. Work is counted, not timed, so that a seed decides everything."""
WORK_PER_ROUND, WORK_PER_SLICE = 5 * SECOND, SECOND / 4
_SCALES = (*range(4, 40), *(round(40 * 1.1**power) for power in range(150)))


class Restart:
    def __init__(self, task: Task, rule: Rule, case: Case, rng: random.Random) -> None:
        self.task, self.rule, self.case, self.dice = task, rule, case, np.random.default_rng(rng.getrandbits(64))
        holders = case.agent_counts + (1,) * rule.budgets
        kinds = np.repeat(np.arange(len(holders)), holders)
        self.space = _bundles(case.chore_counts)._replace(
            kinds=kinds, held=kinds.copy(), rest=kinds.copy(), cursor=kinds.copy(), margin=np.ones(len(kinds))
        )
        shape = len(holders) ** (1 + rule.budgets), *self.space.counts.shape
        self.tables, self.spare = _tables(*shape), _tables(*shape)
        self.known = Known(
            held=np.zeros((KNOWN, len(kinds)), np.int32),
            watch=np.zeros((KNOWN, 3), np.int32),
            place=np.zeros(16 * KNOWN, np.int32),
            added=np.zeros(1, np.int64),
        )
        self.length = rng.choices(list(STEPS), list(STEPS.values()))[0]
        # For the maximin share, instances in which all agents rank the items alike are the hardest.
        self.ordered = rng.random() < {records.MAXIMIN: 1, records.PAIRWISE_MAXIMIN: 0.3}.get(rule.form, 0)
        self.rows, self.work, self.steps = self._first_rows(), 0, 0

    def _first_rows(self) -> Array:
        agents, types = len(self.case.agent_counts), len(self.case.chore_counts)
        numbers = 2 * self.dice.random((agents, types))
        if not self.rule.budgets:
            return np.sort(numbers) if self.ordered else numbers
        sizes = self.dice.integers(self.dice.integers(1, 15), 21, (agents, types))
        fair_share = sizes[0] @ self.case.chore_counts / self.case.size[0]
        return np.hstack([numbers, sizes, np.ceil(fair_share * self.dice.uniform(0.4, 1.3, (agents, 1)))])

    def run(self, factor: float, haul: Haul) -> None:
        """Short rounds find more than long ones, so go on only while that helps or the goal is near."""
        before, reached = math.inf, self._anneal(factor, HEAT)
        for _ in range(MAX_ROUNDS):
            if 0 < reached < max(NEAR, 0.6 * before) and (before < math.inf or reached < 8 * NEAR):
                before, reached = reached, self._anneal(factor, HEAT)
        haul.nearest = min(haul.nearest, reached)
        if reached == 0:
            rows, lowered = self._lowered(factor)  # With room to spare, it can be rounded to smaller numbers.
            if self.task.below is None or lowered < self.task.below:
                haul.proposals.append(self._proposal(rows, factor if self.task.below is None else lowered))
        haul.evaluations += self.steps

    def energy(self, rows: Array, factor: float, limit: float = 0.0) -> float:
        tables.fill_all(self.rule, self.space, self.tables, rows, factor)
        return counting.energy(self.rule, self.space, self.tables, self.known, limit)[0]

    def _anneal(self, factor: float, heat: float) -> float:
        """In slices, since compiled code heeds neither the clock nor Ctrl-C."""
        heats, dice = np.linspace(heat, 0, self.length), self.dice.random((self.length, walking.DICE))
        walk = Walk(self.rows, factor, self.ordered, self.known, self.spare, self.rows.copy(), self.rows.copy())
        energy, done, last = 1.0, 0, self.work + WORK_PER_ROUND
        while 0 < energy < math.inf and done < self.length and self.task.deadline.left and self.work < last:
            energy, steps, work = walking.anneal(
                self.rule, self.space, self.tables, walk, dice[done:], heats[done:], int(WORK_PER_SLICE)
            )
            done, self.steps, self.work = done + steps, self.steps + steps, self.work + work
        return energy

    def _lowered(self, factor: float) -> tuple[Array, float]:
        """After each hit, go on from it with a slightly lower factor, until several tries in a row fail."""
        best, misses, stride = self.rows.copy(), 0, 16 * LOWERED_BY
        while misses < 3 and factor > stride and self.task.deadline.left:
            if self._anneal(factor - stride, REHEAT / (1 + misses)) == 0:
                best, misses = self.rows.copy(), 0
                factor = self._threshold(best, factor - stride)
            else:
                self.rows, misses, stride = best.copy(), misses + (stride == LOWERED_BY), max(LOWERED_BY, stride / 4)
        return best, self._threshold(best, factor)

    def _threshold(self, rows: Array, high: float) -> float:
        """Just above the best factor of the instance, which has no fair allocation at `high`."""
        low = 0.0
        for _ in range(30):
            middle = (low + high) / 2
            low, high = (middle, high) if self.energy(rows, middle) else (low, middle)
        return high

    def _proposal(self, rows: Array, factor: float) -> Proposal:
        """Small integers that do as well. When tightening they may lose a hair, which exact ratios often win back."""
        bar = factor if self.task.below is None else min(factor + LOWERED_BY / 4, (factor + self.task.below) / 2)
        for kind in range(len(rows)):
            rows = self._rounded(rows, kind, bar)
        return Proposal(self.instance(rows), factor=None if self.task.below is None else self._threshold(rows, bar))

    def _rounded(self, rows: Array, kind: int, factor: float) -> Array:
        trial, types, least = rows.copy(), len(self.case.chore_counts), "positive" in self.task.spec.assume
        row = rows[kind, :types] / max(rows[kind, :types].max(), records.TIE)
        for scale in _SCALES:
            trial[kind, :types] = np.maximum(np.rint(row * scale), least)
            if not self.energy(trial, factor):
                break
        return trial

    def instance(self, rows: Array) -> Instance:
        """From whole numbers."""
        model, types = self.task.spec.model, len(self.case.chore_counts)
        by_agent = np.repeat(rows, self.case.agent_counts, 0).astype(int)

        def table(start: int, key: str) -> Any:
            by_item = np.repeat(by_agent[:, start : start + types], self.case.chore_counts, 1)
            return by_item[0].tolist() if model[key] == "shared" else by_item.tolist()

        data = {"values" if self.rule.goods else "disutilities": table(0, "disutilities")}
        data |= {"sizes": table(types, "sizes"), "budgets": by_agent[:, -1].tolist()} if self.rule.budgets else {}
        return Instance(agents=len(by_agent), **data)


def _tables(rows: int, bundles: int, types: int) -> Tables:
    value, own, other, share, second = np.zeros((5, rows, bundles))
    work = np.zeros(types), np.zeros(types, np.int64), np.zeros((1 + rows, bundles))
    return Tables(value, own, other, share, second, np.zeros((rows, bundles), np.int64), *work)


@lru_cache(maxsize=256)
def _bundles(copies: tuple[int, ...]) -> Space:
    """A space without agents."""
    pools, parts = np.zeros(1, np.int64), np.zeros(1, np.int64)
    for count in copies:
        whole, part = np.array([(w, p) for w in range(count + 1) for p in range(w + 1)]).T
        pools, parts = ((ends[:, None] * (count + 1) + new).ravel() for ends, new in ((pools, whole), (parts, part)))
    counts, order = np.array(list(product(*(range(count + 1) for count in copies)))), np.lexsort((parts, pools))
    last, strides = (counts > 0).argmax(axis=1), len(counts) // np.cumprod(np.add(copies, 1))
    starts, less = np.searchsorted(pools[order], np.arange(len(counts) + 1)), np.arange(len(counts)) - strides[last]
    return Space(counts, starts, parts[order].astype(np.uint32), last, less)

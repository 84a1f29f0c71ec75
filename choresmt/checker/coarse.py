"""Shows by coarse tables that no subset that fits weighs over a limit. This settles sizes that come in clusters.

A state *covers* a subset if it is no larger and weighs no less. A sweep goes through the chores in stages, and its
table always covers the part so far of every subset that fits and is over the limit. So an empty table shows that there
is none. Sweeps go to and fro in order of size, and the tables of each tell the next what its later stages can add.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from choresmt.checker.reader import MAX_STATES

FIRST_WIDTH, STAGE = 256, 4

_Table = list[tuple[int, int]]
"""States as size and weight, both rising. There are millions, so they are plain tuples."""


class Chore(NamedTuple):
    size: int
    weight: int


class _TooLong(Exception):
    """The sweeps have used up their share of work."""


class Sweeper:
    """Questions about one limit, which share one allowance of work."""

    def __init__(self, limit: int) -> None:
        self.limit, self.work = limit, 0

    def rules_out(self, chores: Sequence[Chore], removals: int, budget: int) -> bool:
        """Whether it is shown that no subset that fits is over the limit without its first `removals` chores."""
        try:
            return all(self._within(chores[cut:], budget - spent) for cut, spent in _cuts(chores, removals))
        except _TooLong:
            return False

    def _within(self, chores: Sequence[Chore], budget: int) -> bool:
        """Sweep with ever wider tables, until one is empty or none had to be merged."""
        order = sorted((chore for chore in chores if chore.size <= budget), reverse=True)
        if sum(chore.weight for chore in order) <= self.limit:
            return True
        stages = [order[start : start + STAGE] for start in range(0, len(order), STAGE)]
        dense = sorted(order, key=lambda chore: Fraction(chore.weight, chore.size), reverse=True)
        tables: list[_Table] = []
        width = FIRST_WIDTH
        while (tables := self._sweep(stages, dense, budget, tables[:-1], width))[-1]:
            if max(map(len, tables)) < width:
                return False
            stages, width = stages[::-1], 2 * width
        return True

    def _sweep(
        self, stages: list[list[Chore]], dense: list[Chore], budget: int, opposite: list[_Table], width: int
    ) -> list[_Table]:
        """The table at the start and after each stage, up to an empty one. The first sweep has no `opposite`."""
        tables, rest = [[(0, 0)]], list(dense)
        for depth, stage in enumerate(stages):
            for chore in stage:
                rest.remove(chore)
            table = self._extended(tables[-1], stage, budget)
            if opposite:
                table = self._matched(table, opposite[-1 - depth], budget)
            tables.append(_merged(self._within_reach(table, rest, budget), width))
            if not tables[-1]:
                break
        return tables

    def _extended(self, table: _Table, chores: list[Chore], budget: int) -> _Table:
        """Each state with each subset of `chores` that fits, less those that a smaller or equal one covers."""
        for size, weight in chores:
            states = sorted(table + [(s + size, w + weight) for s, w in table if s + size <= budget])
            table, heaviest = [], -1
            for state in states:
                if state[1] > heaviest:
                    table.append(state)
                    heaviest = state[1]
            self._spend(len(table))
        return table

    def _within_reach(self, table: _Table, rest: list[Chore], budget: int) -> _Table:
        """The states that pass the limit if the `rest`, which is densest first, may be cut to fill their room."""
        self._spend(len(rest))
        sizes, weights = [0, *accumulate(c.size for c in rest)], [0, *accumulate(c.weight for c in rest)]
        rest, kept = [*rest, Chore(1, 0)], []
        for state in table:
            room = budget - state[0]
            whole = bisect_right(sizes, room) - 1
            part = (room - sizes[whole]) * rest[whole].weight // rest[whole].size
            if state[1] + weights[whole] + part > self.limit:
                kept.append(state)
        return kept

    def _matched(self, table: _Table, later: _Table, budget: int) -> _Table:
        """The states that pass the limit with the heaviest state of `later` that fits beside them."""
        sizes = [size for size, _ in later]
        fitting = ((state, bisect_right(sizes, budget - state[0])) for state in table)
        return [state for state, count in fitting if count and state[1] + later[count - 1][1] > self.limit]

    def _spend(self, work: int) -> None:
        self.work += work
        if self.work > MAX_STATES:
            raise _TooLong


def _cuts(chores: Sequence[Chore], removals: int) -> Iterator[tuple[int, int]]:
    """Each number of leading chores at which the smallest `removals` of them get smaller, and their size there.

    The chores that a subset keeps lie after one of these cuts, and those that it loses take at least that much room.
    """
    smallest: list[int] = []
    if not removals:
        yield 0, 0
    for cut, chore in enumerate(chores, 1):
        before, smallest = smallest, sorted([*smallest, chore.size])[:removals]
        if len(smallest) == removals and smallest != before:
            yield cut, sum(smallest)


def _merged(table: _Table, width: int) -> _Table:
    """At most `width` states that cover these: the least size and most weight of each run between the widest gaps."""
    if len(table) <= width:
        return table
    gaps = sorted(range(1, len(table)), key=lambda at: table[at - 1][1] - table[at][1])
    starts = [0, *sorted(gaps[: width - 1])]
    return [(table[start][0], table[end - 1][1]) for start, end in zip(starts, [*starts[1:], len(table)])]

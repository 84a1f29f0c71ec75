"""Sweeps over the items in order of size, to and fro, each bounded by a coarse table that the one before it left.

This settles sizes that come in clusters, as in the hard instances of Jooken, Leyman and De Causmaecker (2022). There
all densities are nearly equal, so the fractional bound prunes little. But few sums of clusters come near the capacity.

Call a subset a *winner* if it fits and beats the record. After each stage of items, a sweep's front covers the part of
every winner that lies in the stages so far. Merging states keeps that true. So does dropping a state that cannot beat
the record with the best that the other stages could add, and the front of the opposite sweep is a bound on that.
So if a front is empty, there is no winner. The more one sweep drops, the less the next has to merge.
"""

from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np

from choresmt.solvers.knapsack.front import Front
from choresmt.solvers.knapsack.problem import Knapsack, OutOfRoom, Record, Search

FIRST_WIDTH, MAX_WIDTH = 512, 2**18
MAX_STORED = 30_000_000
STAGE = 4
"""Items to a stage. Fronts are cut and stored only between stages, which saves time, memory and rounding."""
STAGE_OVERHEAD = 2000
"""What a stage costs however few its states, counted in states."""
_INT64_SAFE = 2**61
_EMPTY_SET = Front(np.zeros(1, np.int64), np.zeros(1, np.int64))

Tables = list[Front]
"""A sweep's front before each stage."""


def can_sweep(knapsack: Knapsack) -> bool:
    """Sweeps use 64-bit integers."""
    return max(sum(knapsack.values), sum(knapsack.sizes)) < _INT64_SAFE


def sweeps(knapsack: Knapsack, record: Record) -> Search:
    """In each direction in turn, look for a winner and then try to rule one out, with ever wider fronts."""
    items = sorted(range(len(knapsack.sizes)), key=knapsack.sizes.__getitem__, reverse=True)
    stages = [items[start : start + STAGE] for start in range(0, len(items), STAGE)]
    opposite: Tables | None = []
    width = FIRST_WIDTH
    while opposite is not None:
        if width > MAX_WIDTH:
            raise OutOfRoom
        sweep = _Sweep(knapsack, record, stages, opposite, width)
        if (yield from sweep.sampling()):
            return
        opposite = yield from sweep.merging()
        stages, width = stages[::-1], 2 * width


class _Rest:
    """The fractional bound on the items that a sweep has not reached."""

    def __init__(self, knapsack: Knapsack) -> None:
        self.values, self.sizes = np.array(knapsack.values, np.int64), np.array(knapsack.sizes, np.int64)
        # Each density is rounded up, to as many binary places as let a part of its item be priced within 63 bits.
        places = [62 - value.bit_length() for value in knapsack.values]
        densities = [-(-(v << k) // s) for v, s, k in zip(knapsack.values, knapsack.sizes, places)]
        self.places, self.densities = np.array([*places, 0], np.int64), np.array([*densities, 0], np.int64)

    def remove(self, items: list[int]) -> None:
        self.values[items] = self.sizes[items] = 0

    def bound(self, room: Any) -> Any:
        sizes, values = np.append(0, self.sizes.cumsum()), np.append(0, self.values.cumsum())
        split = sizes.searchsorted(room, "right") - 1
        return values[split] + ((room - sizes[split]) * self.densities[split] >> self.places[split])


class _Step(NamedTuple):
    """The states after a stage that may still win, the most that each could come to, and the work of finding them.

    A state's `origin` is its parent's index, followed by a bit for each item of the stage.
    """

    front: Front
    promise: Any
    origin: Any
    work: int


class _Sweep(NamedTuple):
    """One direction at one width. The `opposite` tables are empty if this is the first."""

    knapsack: Knapsack
    record: Record
    stages: list[list[int]]
    opposite: Tables
    width: int

    def sampling(self) -> Generator[int, None, bool]:
        """Raise the record with real subsets. The result is whether none was left out, so that the record is final."""
        front, rest, complete = _EMPTY_SET, _Rest(self.knapsack), True
        origins: list[Any] = []
        for depth in range(len(self.stages)):
            step = self._step(front, depth, rest)
            kept = step.front.sample(self.width, step.promise)
            front, complete = step.front.only(kept), complete and len(kept) == len(step.promise)
            if not len(kept):
                break
            origins.append(step.origin[kept])
            _count_memory(origins)
            if front.value[-1] > self.record.worth:
                self.record.worth, self.record.subset = int(front.value[-1]), self._trace(origins)
            yield step.work
        return complete

    def merging(self) -> Generator[int, None, Tables | None]:
        """Tables that cover every winner, or None if that shows that there is none."""
        tables, rest = [_EMPTY_SET], _Rest(self.knapsack)
        for depth in range(len(self.stages)):
            step = self._step(tables[-1], depth, rest)
            if not len(step.promise):
                return None
            tables.append(step.front.merged(self.width))
            _count_memory([table.size for table in tables])
            yield step.work
        return tables[:-1]

    def _step(self, front: Front, depth: int, rest: _Rest) -> _Step:
        knapsack, work = self.knapsack, STAGE_OVERHEAD + len(self.knapsack.sizes) // 4
        origin = np.arange(len(front.size), dtype=np.int32)
        for item in self.stages[depth]:
            front, parents = front.branched(knapsack.sizes[item], knapsack.values[item])
            fitting = slice(front.size.searchsorted(knapsack.capacity, "right"))
            front, origin = front.only(fitting), np.concatenate((2 * origin, 2 * origin + 1))[parents[fitting]]
            work += len(origin)
        rest.remove(self.stages[depth])
        promise = front.value + self._most_to_add(knapsack.capacity - front.size, depth, rest)
        alive = np.flatnonzero(promise > self.record.worth)
        return _Step(front.only(alive), promise[alive], origin[alive], work)

    def _most_to_add(self, room: Any, depth: int, rest: _Rest) -> Any:
        """No winner gets more from the later stages in this room. It is far below 0 if no winner's part fits."""
        if not self.opposite:
            return rest.bound(room)
        table = self.opposite[-1 - depth]
        return np.minimum(
            rest.bound(room), np.append(-_INT64_SAFE, table.value)[table.size.searchsorted(room, "right")]
        )

    def _trace(self, origins: list[Any]) -> set[int]:
        """The items of the last state."""
        subset, state = set(), -1
        for stage, origin in reversed(list(zip(self.stages, origins))):
            state = int(origin[state])
            for item in reversed(stage):
                state, taken = divmod(state, 2)
                if taken:
                    subset.add(item)
        return subset


def _count_memory(arrays: list[Any]) -> None:
    if sum(map(len, arrays)) > MAX_STORED:
        raise OutOfRoom

"""A Pareto list that grows outward from the greedy solution, after Pisinger's expanding core."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from choresmt.model.deadline import Deadline
from choresmt.solvers.knapsack.cardinality import cardinality_bound
from choresmt.solvers.knapsack.front import Front
from choresmt.solvers.knapsack.problem import Knapsack, OutOfRoom, Record, Search

MAX_STATES = 6_000_000
MAX_HISTORY = 300_000_000
_HARD, _VERY_HARD = 500, 30_000
_INT64_SAFE = 2**61


@dataclass(slots=True)
class _Layer:
    """The states once `item` is decided. The `origin` of each is its parent's index, plus `parents` if it flips."""

    item: int
    parents: int
    origin: Any


class _Match(NamedTuple):
    gain: int
    state: int
    other: int


class Core:
    """A state is a set of flips to the greedy prefix `[0, split)`, kept as its change in size and value.

    The core is the items strictly between `low` and `high`, which have been decided.
    """

    def __init__(self, knapsack: Knapsack, split: int) -> None:
        values, sizes, capacity = knapsack.values, knapsack.sizes, knapsack.capacity
        self.knapsack, self.values, self.sizes, self.split = knapsack, values, sizes, split
        self.worth, self.room = sum(values[:split]), capacity - sum(sizes[:split])
        self.size: Any = np.zeros(1, np.int64)
        self.value: Any = np.zeros(1, np.int64)
        self.low, self.high = split - 1, split
        self.history: list[_Layer] = []
        self.stored = 0
        # Bounds every number in the arrays; they become Python integers before an overflow is possible.
        self.magnitude = 2 * (max(values) + max(sizes))

    def search(self, record: Record, *, first: bool, deadline: Deadline) -> Search:
        """Raise the record as far as it goes, or with `first` just once."""
        ceiling, hard = None, _HARD
        while len(self.size) and (item := self._widen(record.worth - self.worth)) is not None:
            self._flip(item)
            last = int(self.size.searchsorted(self.room, "right")) - 1
            if last >= 0 and self.value[last] > record.worth - self.worth:
                self._set(record, int(self.value[last]), self._trace(last))
            if len(self.size) > hard:
                hard = 2 * len(self.size)
                if (paired := self._look_ahead(record.worth - self.worth, deadline)) is not None:
                    self._set(record, *paired)
                if ceiling is None and not (first and record.subset is not None):
                    ceiling = cardinality_bound(self.values, self.sizes, self.knapsack.capacity, record.worth)
            if (first and record.subset is not None) or (ceiling is not None and ceiling <= record.worth):
                return
            self._prune(record.worth - self.worth, last + 1)
            self._count_memory()
            yield len(self.size)

    def _set(self, record: Record, gain: int, flips: set[int]) -> None:
        record.worth, record.subset = self.worth + gain, flips.symmetric_difference(range(self.split))

    def _widen(self, gain: int) -> int | None:
        """Grow the core, on each side in turn, up to an item whose flip might beat `gain`."""
        values, sizes, split, low, high = self.values, self.sizes, self.split, self.low, self.high
        count, pivot_value, pivot_size = len(values), values[split], sizes[split]
        margin = self.room * pivot_value - (gain + 1) * pivot_size
        while low >= 0 or high < count:
            if high < count and (low < 0 or high - split <= split - 1 - low):
                item, high = high, high + 1
            else:
                item, low = low, low - 1
            # Flipping an item lowers the fractional bound by its reduced cost.
            if abs(values[item] * pivot_size - sizes[item] * pivot_value) <= margin:
                self.low, self.high = low, high
                return item
        return None

    def _count_memory(self) -> None:
        self.stored += len(self.size)
        if len(self.size) > MAX_STATES or self.stored > MAX_HISTORY:
            raise OutOfRoom

    def _flip(self, item: int) -> None:
        """Decide `item` both ways, and keep the states that no smaller state matches in value."""
        self.magnitude += self.values[item] + self.sizes[item]
        if self.magnitude >= _INT64_SAFE and self.size.dtype != object:
            self.size, self.value = self.size.astype(object), self.value.astype(object)
        sign, before = (1 if item >= self.split else -1), len(self.size)
        front, origin = Front(self.size, self.value).branched(sign * self.sizes[item], sign * self.values[item])
        self.size, self.value = front
        self.history.append(_Layer(item, before, origin.astype(np.int32)))

    def _prune(self, gain: int, fitting: int) -> None:
        """Drop the states that cannot beat `gain` even at the best density still open to them."""
        keep = np.zeros(len(self.size), bool)
        for part, item in ((slice(fitting), self.high), (slice(fitting, None), self.low)):
            if not 0 <= item < len(self.values):
                continue
            slack, needed = self.room - self.size[part], gain + 1 - self.value[part]
            if self.size.dtype == object:
                keep[part] = slack * self.values[item] >= needed * self.sizes[item]
            else:
                # Three roundings err by under 4e-16 of the product; the margin only ever keeps a state too many.
                reach = slack * (self.values[item] / self.sizes[item])
                keep[part] = reach + 1e-14 * np.abs(reach) >= needed
        (kept,) = keep.nonzero()
        self.history[-1].origin = self.history[-1].origin[kept]
        self.size, self.value = self.size[kept], self.value[kept]

    def _look_ahead(self, gain: int, deadline: Deadline) -> tuple[int, set[int]] | None:
        """A better subset, with flips outside the core."""
        paired = self._pair(gain)
        if len(self.size) <= _VERY_HARD:
            return paired
        return self._meet(gain if paired is None else paired[0], deadline) or paired

    def _pair(self, gain: int) -> tuple[int, set[int]] | None:
        """The best combination of a state with one flip outside the core, if it beats `gain`."""
        low, high = self.low, self.high
        items = [*range(low + 1), *range(high, len(self.values))]
        size = np.array([self.sizes[i] if i >= high else -self.sizes[i] for i in items], self.size.dtype)
        value = np.array([self.values[i] if i >= high else -self.values[i] for i in items], self.size.dtype)
        best = self._best_with(size, value, gain) if items else None
        return best and (best.gain, self._trace(best.state) | {items[best.other]})

    def _meet(self, gain: int, deadline: Deadline) -> tuple[int, set[int]] | None:
        """The same with any flips of the next items. Two lists of n states fill the room as well as one of n^2."""
        outer = Core(self.knapsack, self.split)
        outer.low, outer.high, outer.magnitude = self.low, self.high, self.magnitude
        outer.size, outer.value = outer.size.astype(self.size.dtype), outer.value.astype(self.size.dtype)
        for _ in range(len(self.size).bit_length() - 1):
            deadline.check()
            if (item := outer._widen(gain)) is not None:
                outer._flip(item)
        best = self._best_with(outer.size, outer.value, gain)
        return best and (best.gain, self._trace(best.state) | outer._trace(best.other))

    def _best_with(self, size: Any, value: Any, gain: int) -> _Match | None:
        """The best sum of a state and one of these other changes, if it fits and beats `gain`."""
        states = self.size.searchsorted(self.room - size, "right") - 1
        gains = np.where(states >= 0, self.value[states] + value, gain)
        best = int(gains.argmax())
        return _Match(int(gains[best]), int(states[best]), best) if gains[best] > gain else None

    def _trace(self, state: int) -> set[int]:
        flips = set()
        for layer in reversed(self.history):
            flipped, state = divmod(int(layer.origin[state]), layer.parents)
            if flipped:
                flips.add(layer.item)
        return flips

"""DensestFirst on integers in O((n + m) log m). Tests tie it to the reference, output for output."""

import heapq
from collections.abc import Sequence
from fractions import Fraction

from choresmt.algorithms.log import Bundles
from choresmt.model.numbers import density_keys, integers
from choresmt.model.view import View

_FAN, _ARRAYS_FROM = 32, 1000


def density_order(costs: Sequence[int], sizes: Sequence[int]) -> list[int]:
    """`View.by_density` for integers."""
    width = max(sizes, default=0).bit_length()
    keys = [size - (key << width) for key, size in zip(density_keys(costs, sizes), sizes)]
    return sorted(range(len(keys)), key=keys.__getitem__)


def _in_order(costs: list[int], sizes: list[int], without: Sequence[int]) -> tuple[list[int], list[int], list[int]]:
    """The chores by density, with their costs and sizes. Arrays avoid the cache misses of a million Python integers."""
    shift = 2 * max(sizes, default=1).bit_length()
    if len(costs) < _ARRAYS_FROM or max(costs).bit_length() + shift > 62:
        gone = set(without)
        order = [chore for chore in density_order(costs, sizes) if chore not in gone]
        return order, [costs[chore] for chore in order], [sizes[chore] for chore in order]
    import numpy as np

    cost, size = np.array(costs, np.int64), np.array(sizes, np.int64)
    ranked = np.lexsort((size, -((cost << shift) // size)))
    ranked = ranked[~np.isin(ranked, without)]
    return ranked.tolist(), cost[ranked].tolist(), size[ranked].tolist()


def deal_tuned(instance: View, budgets: Sequence[Fraction], *, stop: bool, without: Sequence[int]) -> Bundles:
    costs, _ = integers(instance.disutilities)
    sizes, scale = integers(instance.sizes)
    order, costs, sizes = _in_order(costs, sizes, without)
    room = [int(budget * scale) for budget in budgets]
    shelf = _Shelf(sizes, max(room) + 1)
    bundles: Bundles = [[] for _ in budgets]
    count = len(budgets)
    live = list(range(count))  # A heap of load * count + agent.
    while live and order:
        agent = live[0] % count
        taken = shelf.take_first(room[agent])
        if taken is None:
            if stop:
                break
            heapq.heappop(live)
        else:
            position, size = taken
            bundles[agent].append(order[position])
            room[agent] -= size
            heapq.heapreplace(live, live[0] + costs[position] * count)
    return bundles


class _Shelf:
    """Sizes in a row, under a tree of minima. `taken` is a size that fits nobody."""

    def __init__(self, sizes: list[int], taken: int) -> None:
        self.taken, self.front, self.levels = taken, 0, [sizes]
        while len(self.levels[-1]) > 1:
            below = self.levels[-1]
            self.levels.append([min(below[start : start + _FAN]) for start in range(0, len(below), _FAN)])

    def take_first(self, room: int) -> tuple[int, int] | None:
        """Remove the first size of at most `room`; return its position and the size."""
        sizes = self.levels[0]
        while self.front < len(sizes) - 1 and sizes[self.front] >= self.taken:
            self.front += 1
        position = self.front
        if sizes[position] > room:
            if self.levels[-1][0] > room:
                return None
            position = 0
            for level in reversed(self.levels[:-1]):
                position *= _FAN
                while level[position] > room:
                    position += 1
        size, sizes[position] = sizes[position], self.taken
        block = position
        for below, above in zip(self.levels, self.levels[1:]):
            block //= _FAN
            if above[block] < size:
                break
            above[block] = min(below[block * _FAN : (block + 1) * _FAN])
        return position, size

"""DensestFirst on integers in O((n + m) log m). Tests tie it to the reference, output for output."""

import heapq
from collections.abc import Sequence
from fractions import Fraction

from choresmt.algorithms.log import Bundles
from choresmt.model.numbers import density_keys, integers
from choresmt.model.view import View

_FAN = 32


def density_order(costs: Sequence[int], sizes: Sequence[int]) -> list[int]:
    """`View.by_density` for integers."""
    width = max(sizes, default=0).bit_length()
    keys = [size - (key << width) for key, size in zip(density_keys(costs, sizes), sizes)]
    return sorted(range(len(keys)), key=keys.__getitem__)


def deal_tuned(instance: View, budgets: Sequence[Fraction], *, stop: bool, without: Sequence[int]) -> Bundles:
    costs, _ = integers(instance.disutilities)
    sizes, scale = integers(instance.sizes)
    gone = set(without)
    order = [chore for chore in density_order(costs, sizes) if chore not in gone]
    room = [int(budget * scale) for budget in budgets]
    shelf = _Shelf([sizes[chore] for chore in order], max(room) + 1)
    costs = [costs[chore] for chore in order]
    bundles: Bundles = [[] for _ in budgets]
    live = [(0, agent) for agent in range(len(budgets))]
    while live and order:
        load, agent = live[0]
        taken = shelf.take_first(room[agent])
        if taken is None:
            if stop:
                break
            heapq.heappop(live)
        else:
            position, size = taken
            bundles[agent].append(order[position])
            room[agent] -= size
            heapq.heapreplace(live, (load + costs[position], agent))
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

"""The 0/1 knapsack problem on integers of any length."""

import math
from collections.abc import Sequence

from choresmt.model.deadline import Deadline
from choresmt.solvers.knapsack.problem import Knapsack


def pack(
    values: Sequence[int], sizes: Sequence[int], items: Sequence[int], capacity: int, floor: int, *,
    first: bool, deadline: Deadline,
) -> list[int] | None:  # fmt: skip
    """The most valuable subset of `items` that fits, if it is worth over `floor`; with `first`, any such subset.

    `items` are in order of falling density and have positive values.
    """
    if capacity < 0:
        return None
    items, capacity = _tightened(sizes, items, capacity)
    greedy, room, worth = [], capacity, 0
    for item in items:
        if sizes[item] > room:
            break
        greedy.append(item)
        room -= sizes[item]
        worth += values[item]
    else:
        return items if worth > floor else None
    split, fractional = len(greedy), worth + room * values[item] // sizes[item]
    if fractional <= floor:
        return None

    for item in items[split + 1 :]:
        if sizes[item] <= room:
            greedy.append(item)
            room -= sizes[item]
            worth += values[item]
    if worth > floor and (first or worth == fractional):
        return greedy
    better = _by_search(values, sizes, items, capacity, split, max(floor, worth), first=first, deadline=deadline)
    return greedy if better is None and worth > floor else better


def _tightened(sizes: Sequence[int], items: Sequence[int], capacity: int) -> tuple[list[int], int]:
    """The items that fit alone, and the capacity rounded down to a multiple of their sizes' common divisor."""
    fitting = [item for item in items if sizes[item] <= capacity]
    return fitting, capacity - capacity % (math.gcd(*[sizes[item] for item in fitting]) or 1)


def _by_search(
    values: Sequence[int], sizes: Sequence[int], items: list[int], capacity: int, split: int, floor: int, *,
    first: bool, deadline: Deadline,
) -> list[int] | None:  # fmt: skip
    """As `pack`, by exact search. The first `split` items are the longest prefix that fits."""
    from choresmt.solvers.knapsack.turns import best_subset  # NumPy loads only for the questions that need it.

    knapsack = Knapsack([values[item] for item in items], [sizes[item] for item in items], capacity)
    subset = best_subset(knapsack, split, floor, first=first, deadline=deadline)
    return None if subset is None else [items[position] for position in sorted(subset)]

"""The 0/1 knapsack problem on integers of any length."""

import math
from collections.abc import Sequence

from choresmt.model.deadline import Deadline


def pack(
    values: Sequence[int], sizes: Sequence[int], items: Sequence[int], capacity: int, floor: int, *,
    first: bool, deadline: Deadline,
) -> list[int] | None:  # fmt: skip
    """The most valuable subset of `items` that fits, if it is worth over `floor`; with `first`, any such subset.

    `items` are in order of falling density and have positive values.
    """
    if capacity < 0:
        return None
    items = [item for item in items if sizes[item] <= capacity]
    capacity -= capacity % (math.gcd(*[sizes[item] for item in items]) or 1)
    room, worth, split = capacity, 0, 0
    while split < len(items) and sizes[items[split]] <= room:
        room -= sizes[items[split]]
        worth += values[items[split]]
        split += 1
    if split == len(items):
        return items if worth > floor else None
    fractional = worth + room * values[items[split]] // sizes[items[split]]
    if fractional <= floor:
        return None

    greedy, greedy_worth, greedy_room = items[:split], worth, room
    for item in items[split + 1 :]:
        if sizes[item] <= greedy_room:
            greedy.append(item)
            greedy_room -= sizes[item]
            greedy_worth += values[item]
    if greedy_worth > floor and (first or greedy_worth == fractional):
        return greedy

    from choresmt.solvers.knapsack.pareto import Core  # NumPy loads only for the questions that need it.

    core = Core([values[item] for item in items], [sizes[item] for item in items], capacity, split)
    flips = core.search(max(floor, greedy_worth), first=first, deadline=deadline)
    if flips is None:
        return greedy if greedy_worth > floor else None
    return [item for position, item in enumerate(items) if (position < split) != (position in flips)]

"""What the loops of a formula call. A set is a bit mask. These run as they are, or compiled.

`w` has a row for each allocation in use: a mask for each agent, and last that of what is left over.
"""

from typing import Any

FAILS, UNSURE = -1.0, 2.0
"""A margin is `FAILS`, or from 0 to 1. `UNSURE` says that the work allowed did not settle it."""
_MANY = 1 << 50
Table = Any


def looked_up(t: Table, start: int, width: int, mask: int) -> Any:
    amount = 0
    while mask:
        amount += t[start + (mask & ((1 << width) - 1))]
        mask, start = mask >> width, start + (1 << width)
    return amount


def counted(mask: int) -> int:
    members = 0
    while mask:
        mask, members = mask & (mask - 1), members + 1
    return members


def graded(high: int, low: int, gap: int, enough: float) -> float:
    """The margin of `high >= low + gap`. The verdict is exact; only its size is a float.

    Nothing against nothing is mostly two empty sets, which no change of the numbers would part.
    """
    if high - low < gap:
        return FAILS
    return (high - low) / (abs(high) + abs(low)) if enough and (high or low) else 1.0


def pooled(w: Table, row: int, n: int, group: int) -> int:
    items = 0
    for agent in range(n):
        if group >> agent & 1:
            items |= w[row + agent]
    return items


def next_choice(chosen: int, mask: int, least: int, most: int) -> int:
    """The next subset with a size between the two. It starts from -1, and ends with it."""
    size, kept = least, 0
    if chosen >= 0:
        kept = ((chosen | ~mask) + (chosen & -chosen)) & mask  # The lowest run of members gives way to the next one.
        size = counted(chosen) + (0 if kept else 1)
    if size > min(most, counted(mask)):
        return -1
    for _ in range(size - counted(kept)):
        kept, mask = kept | (mask & -mask), mask & (mask - 1)
    return kept


def first_split(w: Table, row: int, n: int, items: int, holders: int) -> bool:
    """False if there is none."""
    for holder in range(n + 1):
        w[row + holder] = items if holders & -holders == 1 << holder else 0
    return holders != 0 or items == 0


def next_split(w: Table, row: int, items: int, holders: int, unordered: bool) -> bool:
    """Like an odometer. If `unordered`, a holder is passed only once she has a later item."""
    first = counted((holders & -holders) - 1) if holders else 0
    while items:
        item, items, owner = items & -items, items & (items - 1), first
        while not w[row + owner] & item:
            owner += 1
        w[row + owner] ^= item
        later = holders >> (owner + 1)
        if later and (not unordered or w[row + owner] & items):
            w[row + owner + 1 + counted((later & -later) - 1)] |= item
            return True
        w[row + first] |= item
    return False


def swap_count(n: int) -> int:
    """No run is allowed `_MANY` steps, so the count may stop there."""
    ways = 1
    for agents in range(2, n + 1):
        ways = min(_MANY, ways * agents)
    return ways


def swap(w: Table, row: int, source: int, n: int, code: int) -> None:
    for agent in range(n):
        other, code = code % (agent + 1), code // (agent + 1)
        w[row + agent] = w[row + other]
        w[row + other] = w[source + agent]
    w[row + n] = w[source + n]


def pick_count(w: Table, row: int, n: int, group: int, items: int) -> int:
    ways = 1
    for agent in range(n):
        if group >> agent & 1:
            ways = min(_MANY, ways * max(1, counted(w[row + agent] & items)))
    return ways


def pick(w: Table, row: int, n: int, group: int, items: int, code: int) -> int:
    picked = 0
    for agent in range(n):
        options = w[row + agent] & items
        if group >> agent & 1 and options:
            skipped, code = code % counted(options), code // counted(options)
            for _ in range(skipped):
                options &= options - 1
            picked |= options & -options
    return picked


HELPERS = (looked_up, counted, graded, pooled, next_choice, first_split, next_split, swap_count, swap, pick_count, pick)

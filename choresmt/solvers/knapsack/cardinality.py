"""A bound that counts items. It closes the correlated instances on which the fractional bound is loose."""

from bisect import bisect_right
from itertools import accumulate

from choresmt.model.numbers import density_keys


def cardinality_bound(values: list[int], sizes: list[int], capacity: int, floor: int) -> int:
    """No subset that fits is worth more than both `floor` and this.

    A subset that fits has at most `most` items, and one worth over `floor` at least `fewest`. Charging a toll for
    each item and refunding it for that many is a relaxation whatever the toll, so the search need not be exact.
    """
    most = bisect_right(list(accumulate(sorted(sizes))), capacity)
    fewest = bisect_right(list(accumulate(sorted(values, reverse=True))), floor) + 1
    if fewest > most:
        return floor
    bound, whole = _fractional(values, sizes, capacity, 0)
    if whole >= most:
        low, high, count = 0, max(values), most
    elif whole < fewest:
        low, high, count = -max(values) - max(sizes), 0, fewest
    else:
        return bound
    # Where values are an affine function of sizes, the best toll is its intercept.
    small, large = sizes.index(min(sizes)), sizes.index(max(sizes))
    toll = (values[small] * sizes[large] - values[large] * sizes[small]) // (sizes[large] - sizes[small] or 1)
    for _ in range(24):
        if low > high or bound <= floor:
            break
        if not low <= toll <= high:
            toll = (low + high) // 2
        relaxed, whole = _fractional(values, sizes, capacity, toll)
        bound = min(bound, relaxed + toll * count)
        low, high = (toll + 1, high) if whole >= count else (low, toll - 1)
    return bound


def _fractional(values: list[int], sizes: list[int], capacity: int, toll: int) -> tuple[int, int]:
    """The fractional bound with `toll` off each value, and how many whole items it takes."""
    net = [value - toll for value in values]
    keys = density_keys(net, sizes)
    worth = whole = 0
    for item in sorted(range(len(net)), key=keys.__getitem__, reverse=True):
        if net[item] <= 0:
            break
        if sizes[item] > capacity:
            return worth + capacity * net[item] // sizes[item], whole
        capacity, worth, whole = capacity - sizes[item], worth + net[item], whole + 1
    return worth, whole

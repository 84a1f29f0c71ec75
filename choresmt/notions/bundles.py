"""What notions quantify over: subsets, partitions and allocations."""

from collections.abc import Iterable, Iterator
from itertools import combinations, product

Items = frozenset[int]
NOTHING: Items = frozenset()


def each_of(items: Iterable[int]) -> list[Items]:
    """Each item as a bundle of its own."""
    return [frozenset([item]) for item in sorted(items)]


def subsets(items: Iterable[int], size: int | None = None) -> Iterator[Items]:
    """Those of one size, or all of them, the largest first."""
    ordered = sorted(items)
    for count in range(len(ordered), -1, -1) if size is None else [size]:
        yield from map(frozenset, combinations(ordered, count))


def handouts(items: Iterable[int], count: int) -> Iterator[tuple[Items, ...]]:
    """Every way to give all the items to `count` agents."""
    ordered = sorted(items)
    for owners in product(range(count), repeat=len(ordered)):
        yield tuple(frozenset([item for item, owner in zip(ordered, owners) if owner == k]) for k in range(count))


def partitions(items: Iterable[int], count: int) -> Iterator[tuple[Items, ...]]:
    """Every split into `count` parts, which may be empty and whose order does not matter."""
    ordered = sorted(items)
    if not ordered or count < 2:
        if count or not ordered:
            yield (frozenset(ordered), *[NOTHING] * (count - 1))[:count]
        return
    first, rest = frozenset(ordered[:1]), frozenset(ordered[1:])
    for companions in subsets(rest):
        for others in partitions(rest - companions, count - 1):
            yield (first | companions, *others)


def splits(copies: int, holders: int) -> Iterator[tuple[int, ...]]:
    """Every way to hand out identical copies, in lexicographic order."""
    counts = [0] * (holders - 1) + [copies]
    while True:
        yield tuple(counts)
        last = next((holder for holder in range(holders - 1, 0, -1) if counts[holder]), None)
        if last is None:
            return
        rest, counts[last] = counts[last] - 1, 0
        counts[last - 1] += 1
        counts[-1] = rest

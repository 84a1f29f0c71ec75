"""Rebuilds what a class of valuations assumes of the number of each bundle."""

from collections.abc import Iterator
from itertools import combinations, product

from choresmt.algebra.polynomial import Condition, Way, combine, compare, ways
from choresmt.algebra.variables import OFFSET, Names, Variables
from choresmt.checker.reader import Invalid

Test = Condition | bool
Sum = dict[int, int]
"""A coefficient for each of some bundles, which are bit masks. It stands for "this sum is 0 or more"."""


def class_premises(name: str, v: Variables) -> list[list[Way]]:
    mixed, bits = v.kind == "mixed", [2**item for item in range(len(v.disutilities[0]))]
    monotone = [[{b: 1, b - bit: -1}] for b, bit in product(range(2 ** len(bits)), bits) if b & bit and not mixed]
    listed = monotone + list(_sums(name, bits))
    return [
        ways([_test(row, each, mixed)] for each in options) for row in dict.fromkeys(v.bundles) for options in listed
    ]


def _sums(name: str, bits: list[int]) -> Iterator[list[Sum]]:
    bundles, sign = range(2 ** len(bits)), 1 if name.startswith("sub") else -1
    match name:
        case "monotone" | "general":
            return
        case "submodular" | "supermodular":
            for base, (x, y) in product(bundles, combinations(bits, 2)):
                if not base & (x + y):
                    yield [{base + x: sign, base + y: sign, base + x + y: -sign, base: -sign}]
        case "subadditive" | "superadditive":
            yield from ([{x: sign, y: sign, x + y: -sign}] for x, y in combinations(bundles[1:], 2) if not x & y)
        case "unit-demand":
            yield from ([{bit: 1, b: -1} if bit != b else {} for bit in bits if b & bit] for b in bundles[1:])
        case _:
            raise Invalid("the class of valuations is unknown")


def _test(row: Names, weighted: Sum, mixed: bool) -> Test:
    parts = ((k, [((str(row[b]),), 1), ((OFFSET,), -int(mixed))]) for b, k in weighted.items() if b)
    return compare(combine(parts), False)

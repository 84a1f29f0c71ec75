"""Classes of valuations that are not additive, as premises about the number of each bundle."""

from collections.abc import Iterator
from itertools import combinations

from choresmt.algebra.polynomial import Condition, ways
from choresmt.algebra.variables import OFFSET, Names, Variables
from choresmt.claims.assumptions import Premise, exceeds, terms

CLASSES = ("monotone", "submodular", "supermodular", "subadditive", "superadditive", "unit-demand", "general")


def premises(name: str, v: Variables) -> Iterator[Premise]:
    """Bundles are bit masks. Certificates cite premises by position, so their order is part of the format."""
    for row in dict.fromkeys(v.bundles):
        table = _Table(row, v.kind == "mixed")
        if v.kind != "mixed":
            yield from (ways([[table.at_most([b ^ bit], [b])]]) for b in table.bundles for bit in table.bits if b & bit)
        yield from table.of_class(name)


class _Table:
    def __init__(self, row: Names, signed: bool) -> None:
        self.row, self.signed, self.bundles = row, signed, range(len(row))
        self.bits = [1 << item for item in range(len(row).bit_length() - 1)]

    def at_most(self, low: list[int], high: list[int]) -> Condition | bool:
        """The sum over the bundles `low` is at most that over `high`."""

        def side(own: list[int], other: list[int]) -> list[str | None]:
            return [self.row[b] for b in own] + [OFFSET for b in other if b and self.signed]

        return exceeds(terms(*side(high, low)), terms(*side(low, high)))

    def of_class(self, name: str) -> Iterator[Premise]:
        match name:
            case "monotone" | "general":
                pass
            case "submodular" | "supermodular":
                for b, (one, other) in ((b, two) for b in self.bundles for two in combinations(self.bits, 2)):
                    if not b & (one | other):
                        yield self._either_way([b | one | other, b], [b | one, b | other], name)
            case "subadditive" | "superadditive":
                disjoint = (two for two in combinations(self.bundles[1:], 2) if not two[0] & two[1])
                yield from (self._either_way([one | other], [one, other], name) for one, other in disjoint)
            case "unit-demand":
                yield from (ways([self.at_most([b], [bit])] for bit in self.bits if b & bit) for b in self.bundles[1:])
            case _:
                raise ValueError(name)

    def _either_way(self, together: list[int], apart: list[int], name: str) -> Premise:
        return ways([[self.at_most(together, apart) if name.startswith("sub") else self.at_most(apart, together)]])

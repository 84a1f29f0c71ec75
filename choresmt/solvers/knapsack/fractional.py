"""The worst part of a divisible bundle: the densest chores, up to the capacity."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import accumulate

from choresmt.model.numbers import integers


class FractionalPool:
    """Running totals of a holding in order of falling density, so that each capacity costs one bisection."""

    def __init__(
        self, costs: Sequence[int], sizes: Sequence[int], by_density: Sequence[int], holding: Mapping[int, Fraction]
    ) -> None:
        self.costs, self.sizes, self.holding = costs, sizes, holding
        self.chores = [chore for chore in by_density if chore in holding]
        shares, self.scale = integers([holding[chore] for chore in self.chores])
        self.size_up_to = [0, *accumulate(share * sizes[chore] for share, chore in zip(shares, self.chores))]
        self.cost_up_to = [0, *accumulate(share * costs[chore] for share, chore in zip(shares, self.chores))]

    def worth(self, capacity: Fraction) -> Fraction:
        whole, last = self._split(capacity)
        return Fraction(self.cost_up_to[whole], self.scale) + sum(self.costs[c] * x for c, x in last.items())

    def part(self, capacity: Fraction) -> dict[int, Fraction]:
        whole, last = self._split(capacity)
        return {chore: self.holding[chore] for chore in self.chores[:whole]} | last

    def _split(self, capacity: Fraction) -> tuple[int, dict[int, Fraction]]:
        """How many holdings fit whole, and the share of the next chore that fills the rest."""
        whole = bisect_right(self.size_up_to, int(capacity * self.scale)) - 1
        room = capacity - Fraction(self.size_up_to[whole], self.scale)
        return whole, {chore: room / self.sizes[chore] for chore in self.chores[whole : whole + 1]}

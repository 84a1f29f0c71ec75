"""What a fast path needs to know of a notion. A notion with no shape takes the general path in every engine."""

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Removal:
    """Envy, after `count` items are taken from a subset: its heaviest, or else its lightest.

    With `skips_free`, items of no weight are never the ones taken.
    """

    count: int
    heaviest: bool
    skips_free: bool = False

    def removed(self, row: Sequence[Any], subset: Iterable[int]) -> list[int]:
        eligible = [item for item in sorted(subset) if not self.skips_free or row[item]]
        return (heapq.nlargest if self.heaviest else heapq.nsmallest)(self.count, eligible, key=row.__getitem__)

    def left(self, weights: Sequence[Any]) -> Any:
        """What items of these weights weigh after the removal."""
        if self.heaviest:
            return sum(weights) - sum(heapq.nlargest(self.count, weights))
        return sum(weights) - min(filter(None, weights) if self.skips_free else weights, default=0)

    def is_as_strict_as(self, other: "Removal") -> bool:
        """Whether this never takes more weight away than `other` does."""
        return self._rank() <= other._rank()

    def _rank(self) -> tuple[int, bool, bool]:
        return self.count, self.heaviest and self.count > 0, self.skips_free


@dataclass(frozen=True)
class Proportional:
    """An equal share of the whole, after dropping a chore or adding a good: none, the heaviest or the lightest."""

    moves: Literal["none", "heaviest", "lightest"]

    def moved(self, row: Sequence[Any], movable: Iterable[int]) -> list[int]:
        pick = {"heaviest": heapq.nlargest, "lightest": heapq.nsmallest, "none": heapq.nsmallest}[self.moves]
        return pick(int(self.moves != "none"), movable, key=row.__getitem__)


@dataclass(frozen=True)
class Maximin:
    """The worst part of the best split of everything among all agents."""


@dataclass(frozen=True)
class Pareto:
    """No feasible allocation of the same items is better for one agent and worse for none."""


Shape = Removal | Proportional | Maximin | Pareto

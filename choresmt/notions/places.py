"""What a notion is asked about: a model, and a place in an allocation."""

from fractions import Fraction
from typing import NamedTuple

from choresmt.model.view import View


class Traits(NamedTuple):
    """What a built-in notion's formula depends on. With `limited`, some bundles do not fit some agents."""

    kind: str
    housekeeper: bool = False
    limited: bool = False
    weighted: bool = False
    has_factor: bool = False

    @staticmethod
    def of(view: View, *, has_factor: bool, roomy: bool = False) -> "Traits":
        """With `roomy`, budgets are taken to have room for anything."""
        weighted = any(type(weight) is not Fraction for weight in view.weights) or view.is_weighted
        return Traits(view.kind, view.has_housekeeper, view.is_limited and not roomy, weighted, has_factor)


class Held(NamedTuple):
    agent: int
    bundle: frozenset[int]


class Pair(NamedTuple):
    """Part of `held` is compared with `target`'s bundle, `against`, by `judge`'s numbers. A holder of None is the
    housekeeper."""

    holder: int | None
    target: int
    judge: int
    held: frozenset[int]
    against: frozenset[int]


class Seat(NamedTuple):
    """One agent, and everyone's bundles."""

    agent: int
    bundles: tuple[frozenset[int], ...]


class Whole(NamedTuple):
    """Each agent's bundle."""

    bundles: tuple[frozenset[int], ...]


Place = Pair | Seat | Whole

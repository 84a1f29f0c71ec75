"""Numbers and bundles, as any certificate writes them."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

from choresmt.checker.reader import MAX_ENUMERATION, index, require, within

Number = int | Fraction


def number(value: Any) -> Number:
    if type(value) is int:
        return value
    require(isinstance(value, str) and re.fullmatch(r"-?[0-9]+(/[0-9]+)?", value), "a number is malformed")
    return Fraction(value)


def assignments(items: Sequence[int], agents: int, limit: int = MAX_ENUMERATION) -> Iterator[list[tuple[int, ...]]]:
    """Every way to give all the items to the agents."""
    within(agents ** min(len(items), 64), limit, "the number of assignments")
    for owners in product(range(agents), repeat=len(items)):
        yield [tuple(item for item, owner in zip(items, owners) if owner == agent) for agent in range(agents)]


def disjoint_bundles(data: Any, agents: int, chores: int) -> list[tuple[int, ...]]:
    """The agents' bundles, and last the housekeeper's."""
    bundles = [tuple(sorted(index(chore, chores) for chore in bundle)) for bundle in data]
    held = {chore for bundle in bundles for chore in bundle}
    require(len(bundles) == agents and len(held) == sum(map(len, bundles)), "the bundles are not an allocation")
    return [*bundles, tuple(chore for chore in range(chores) if chore not in held)]

"""Notions that ask for a share within each pair, or each group, of agents."""

from functools import partial
from itertools import combinations
from typing import Any

from choresmt.model.view import KINDS
from choresmt.notions.definition import Definition, Test
from choresmt.notions.logic import Truth, every
from choresmt.notions.maximin import maximin
from choresmt.notions.proportional import proportional
from choresmt.notions.scene import Scene, Seat


def pairwise(test: Test, x: Scene, seat: Seat) -> Truth:
    return every(combinations(seat.others, 1), lambda group: test(x, seat._replace(others=group)))


def groupwise(test: Test, x: Scene, seat: Seat) -> Truth:
    groups = (group for size in range(1, seat.headcount) for group in combinations(seat.others, size))
    return every(groups, lambda group: test(x, seat._replace(others=group)))


_EVERYWHERE: dict[str, Any] = {"at": Seat, "kinds": KINDS, "weights": True, "tables": True}
_BEATEN = "{agent} has {mine}. Pooling with {0:names} gives a split into {1}, and each part is better for {agent}."
_SHORT = "{agent} has {mine}. That is worse for {agent} than an equal share of a pool with {0:names}."
PAIRWISE_MAXIMIN = Definition(
    name="PMMS",
    test=partial(pairwise, maximin),
    says="Each agent does at least as well as by pooling her bundle with any other, splitting it in two and getting "
    "the worse part.",
    source="Caragiannis, Kurokawa, Moulin, Procaccia, Shah and Wang (2019)",
    meaning="Nobody gains by pooling with another agent, splitting and choosing last.",
    violation=_BEATEN,
    factor="share",
    **_EVERYWHERE,
)
GROUPWISE_MAXIMIN = Definition(
    name="GMMS",
    test=partial(groupwise, maximin),
    says="Each agent does at least as well as by pooling with any group, splitting into as many parts as it then has "
    "members, and getting the worst.",
    source="Barman, Biswas, Krishnamurthy and Narahari (2018)",
    meaning="Nobody gains by pooling with any group, splitting and choosing last.",
    violation=_BEATEN,
    factor="share",
    **_EVERYWHERE,
)
PAIRWISE_PROPORTIONAL = Definition(
    name="PPROP",
    test=partial(pairwise, proportional),
    says="Each agent does at least as well as half of her bundle and any other together.",
    source="Garg and Sharma (2025)",
    meaning="Everyone has a proportional share within each pair.",
    violation=_SHORT,
    **_EVERYWHERE,
)
GROUPWISE_PROPORTIONAL = Definition(
    name="GPROP",
    test=partial(groupwise, proportional),
    says="Each agent does at least as well as an equal share of what any group that she is in holds.",
    source="Garg and Sharma (2025)",
    meaning="Everyone has a proportional share within each group.",
    violation=_SHORT,
    **_EVERYWHERE,
)

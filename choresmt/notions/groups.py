"""Notions that ask for a share within each pair, or each group, of agents."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

from choresmt.language.unknowns import Unknown
from choresmt.language.words import Situation, choices, every
from choresmt.model.view import KINDS
from choresmt.notions.definition import Definition
from choresmt.notions.formulated import BuiltIn, Setting
from choresmt.notions.maximin import has_maximin_share
from choresmt.notions.places import Seat
from choresmt.notions.proportional import has_proportional_share

Share = Callable[[Situation, Setting, Unknown, Unknown, Unknown], Unknown]
"""That an agent has her share, when a group that she is in divides some items."""


def within_groups(share: Share, most: int, x: Situation, s: Setting, i: Unknown) -> Unknown:
    """With up to so many others."""
    return every(choices(x.others(i), 1, most), lambda group: share(x, s, i, group | i, x.bundle(group | i)))


_EVERYWHERE: dict[str, Any] = {"at": Seat, "kinds": KINDS, "weights": True, "tables": True}
_BEATEN = "{agent} has {mine}. Pooling with {0:names} gives a split into {1}, and each part is better for {agent}."
_SHORT = "{agent} has {mine}. That is worse for {agent} than an equal share of a pool with {0:names}."
PAIRWISE_MAXIMIN = Definition(
    name="PMMS",
    test=BuiltIn(partial(within_groups, has_maximin_share, 1)),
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
    test=BuiltIn(partial(within_groups, has_maximin_share, sys.maxsize)),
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
    test=BuiltIn(partial(within_groups, has_proportional_share, 1)),
    says="Each agent does at least as well as half of her bundle and any other together.",
    source="Garg and Sharma (2025)",
    meaning="Everyone has a proportional share within each pair.",
    violation=_SHORT,
    **_EVERYWHERE,
)
GROUPWISE_PROPORTIONAL = Definition(
    name="GPROP",
    test=BuiltIn(partial(within_groups, has_proportional_share, sys.maxsize)),
    says="Each agent does at least as well as an equal share of what any group that she is in holds.",
    source="Garg and Sharma (2025)",
    meaning="Everyone has a proportional share within each group.",
    violation=_SHORT,
    **_EVERYWHERE,
)

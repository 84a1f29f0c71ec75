"""The maximin share."""

from collections.abc import Iterable, Sequence
from typing import Any

from choresmt.language.unknowns import Unknown
from choresmt.language.words import Situation, every, some
from choresmt.model.allocation import Allocation
from choresmt.model.view import KINDS, total
from choresmt.model.witness import Shortfall, recheck
from choresmt.notions.definition import Definition, Notion
from choresmt.notions.formulated import BuiltIn, Setting
from choresmt.notions.scene import Seat
from choresmt.notions.shapes import Maximin


def has_maximin_share(x: Situation, s: Setting, i: Unknown, group: Unknown, items: Unknown) -> Unknown:
    mine = x.value(i, x.bundle(i))
    return every(
        s.splits(items, group), lambda y: some(group, lambda j: s.as_good_for(x, i, mine, j, x.value(i, y.bundle(j))))
    )


def maximin(x: Situation, s: Setting, i: Unknown) -> Unknown:
    return has_maximin_share(x, s, i, x.agents, x.items)


def witness(allocation: Allocation, notion: Notion, agent: int, split: Sequence[Iterable[int]]) -> Shortfall:
    """A split that some engine has found, rechecked in exact arithmetic."""
    instance, load, parts = allocation.instance, allocation.loads[agent], tuple(tuple(sorted(part)) for part in split)
    recheck(len(parts) == instance.agent_count)
    recheck(sorted(chore for part in parts for chore in part) == list(range(instance.chore_count)))
    sums = [total(instance.disutility_row(agent), part) for part in parts]
    share = min(sums) if instance.kind == "goods" else max(sums)
    excess = notion.weight * share - load if instance.kind == "goods" else notion.weight * load - share
    recheck(excess > 0)
    return Shortfall(agent, load, share, excess, partition=parts)


def _testify(allocation: Allocation, notion: Notion, seat: Seat, branch: tuple[Any, ...]) -> Shortfall | None:
    return None if notion.general else witness(allocation, notion, seat.agent, branch[0])


MAXIMIN = Definition(
    name="MMS",
    test=BuiltIn(maximin),
    at=Seat,
    says="Each agent does at least as well as by splitting everything into n parts and getting the worst.",
    source="Budish (2011); Farhadi et al. (2019) with weights",
    meaning="Everyone does as well as by splitting everything and choosing last.",
    violation="{agent} has {mine}, but can split everything into {0}, and is better off with any part.",
    testify=_testify,
    kinds=KINDS,
    weights=True,
    tables=True,
    factor="share",
    shape=Maximin(),
)

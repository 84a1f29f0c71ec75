"""The maximin share."""

from collections.abc import Iterable, Sequence
from typing import Any

from choresmt.model.allocation import Allocation
from choresmt.model.view import KINDS, total
from choresmt.model.witness import Shortfall, recheck
from choresmt.notions.bundles import Items
from choresmt.notions.definition import Definition, Notion
from choresmt.notions.logic import Truth, every, some
from choresmt.notions.scene import Scene, Seat
from choresmt.notions.shapes import Maximin


def maximin(x: Scene, seat: Seat) -> Truth:
    mine, agents = x.value(seat.agent, seat.mine), seat.agents

    def no_better(split: tuple[Items, ...]) -> Truth:
        return some(
            x.as_good_for(seat.agent, mine, agent, x.value(seat.agent, part)) for agent, part in zip(agents, split)
        )

    return every(x.splits(seat.everything, seat.headcount), no_better)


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
    test=maximin,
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

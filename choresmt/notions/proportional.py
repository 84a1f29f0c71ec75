"""Proportionality and its relaxations."""

from itertools import product
from typing import Any

from choresmt.model.allocation import Allocation
from choresmt.model.view import KINDS, total
from choresmt.model.witness import Shortfall, recheck
from choresmt.notions.bundles import NOTHING, Items, each_of
from choresmt.notions.definition import Definition, Notion
from choresmt.notions.logic import Truth, at_least, every, implies, some
from choresmt.notions.scene import Scene, Seat
from choresmt.notions.shapes import Proportional


def _is_a_share(x: Scene, seat: Seat, value: Any) -> Truth:
    return x.is_a_share(seat, value, x.value(seat.agent, seat.everything))


def _with_one_moved(x: Scene, seat: Seat) -> list[Items]:
    """Her bundle without one of her chores, or with one more good. Mixed items move either way, or not at all."""
    movable = {"chores": seat.mine, "goods": seat.everything - seat.mine, "mixed": seat.everything}[x.kind]
    return [seat.mine ^ item for item in each_of(movable)] + [seat.mine] * (x.kind == "mixed" or not movable)


def proportional(x: Scene, seat: Seat) -> Truth:
    return _is_a_share(x, seat, x.value(seat.agent, seat.mine))


def up_to_one(x: Scene, seat: Seat) -> Truth:
    return some(_with_one_moved(x, seat), lambda bundle: _is_a_share(x, seat, x.value(seat.agent, bundle)))


def up_to_any(x: Scene, seat: Seat) -> Truth:
    if x.kind == "mixed":
        values = [x.value(seat.agent, seat.mine ^ item) for item in each_of(seat.everything)]
        helps = [at_least(value, x.value(seat.agent, seat.mine)) for value in values]
        mended = every(implies(helping, _is_a_share(x, seat, value)) for helping, value in zip(helps, values))
        return some([proportional(x, seat), every([some(helps), mended])])
    return every(_with_one_moved(x, seat), lambda bundle: _is_a_share(x, seat, x.value(seat.agent, bundle)))


def up_to_the_maximin_good(x: Scene, seat: Seat) -> Truth:
    def any_good_will_do(theirs: Items) -> Truth:
        goods = each_of(theirs) or [NOTHING]
        return every(goods, lambda good: _is_a_share(x, seat, x.value(seat.agent, seat.mine | good)))

    return some([other.bundle for other in seat.others] or [NOTHING], any_good_will_do)


def up_to_the_average_good(x: Scene, seat: Seat) -> Truth:
    def with_average(goods: tuple[Items, ...]) -> Truth:
        count, gain = max(1, len(goods)), x.value(seat.agent, NOTHING.union(*goods))
        mine, whole = x.value(seat.agent, seat.mine), x.value(seat.agent, seat.everything)
        return x.is_a_share(seat, count * mine + gain, count * whole)

    return every(product(*(each_of(other.bundle) or [NOTHING] for other in seat.others)), with_average)


def shortfall(allocation: Allocation, shape: Proportional, agent: int) -> Shortfall | None:
    """How `agent` misses her share, if she does."""
    instance, bundle = allocation.instance, set(allocation.bundles[agent])
    row, goods = instance.disutility_row(agent), instance.kind == "goods"
    moved = tuple(shape.moved(row, [chore for chore in range(instance.chore_count) if (chore in bundle) != goods]))
    share = total(row, range(instance.chore_count)) / instance.agent_count
    adjusted = allocation.loads[agent] + (total(row, moved) if goods else -total(row, moved))
    excess = share - adjusted if goods else adjusted - share
    return Shortfall(agent, adjusted, share, excess, moved) if excess > 0 else None


def witness(allocation: Allocation, notion: Notion, agent: int) -> Shortfall:
    found = shortfall(allocation, shape, agent) if isinstance(shape := notion.shape, Proportional) else None
    recheck(found is not None)
    assert found is not None
    return found


def _testify(allocation: Allocation, notion: Notion, seat: Seat, branch: tuple[Any, ...]) -> Shortfall | None:
    return None if notion.general else witness(allocation, notion, seat.agent)


_EVERYWHERE: dict[str, Any] = {"testify": _testify, "kinds": KINDS, "weights": True, "tables": True}
PROPORTIONAL = Definition(
    name="PROP",
    test=proportional,
    at=Seat,
    says="Each agent does at least as well as 1/n of her total.",
    source="Steinhaus (1948)",
    meaning="Everyone has a proportional share or better.",
    violation="{agent} has {mine}, which is worse than a proportional share.",
    shape=Proportional("none"),
    **_EVERYWHERE,
)
UP_TO_ONE = Definition(
    name="PROP1",
    test=up_to_one,
    at=Seat,
    says="PROP holds after dropping some one of her chores, or adding some good from outside her bundle. "
    "Ties count as fair.",
    source="Conitzer, Freeman and Shah (2017)",
    meaning="Everyone is within one {item} of a proportional share.",
    violation="{agent} has {mine}, and no one item more or less brings that to a proportional share.",
    shape=Proportional("heaviest"),
    **_EVERYWHERE,
)
UP_TO_ANY = Definition(
    name="PROPX",
    test=up_to_any,
    at=Seat,
    says="PROP holds after dropping any one of her chores, or adding any good from outside, even one that "
    "counts for nothing.",
    source="Aziz, Moulin and Sandomirskiy (2020); Li, Li and Wu (2022) for chores",
    meaning="Everyone is within any one {item} of a proportional share.",
    violation="{agent} has {mine}, and misses a proportional share even with some one item more or less.",
    shape=Proportional("lightest"),
    **_EVERYWHERE,
)
UP_TO_THE_MAXIMIN_GOOD = Definition(
    name="PROPm",
    test=up_to_the_maximin_good,
    at=Seat,
    says="She reaches 1/n of her total by adding the least good of some other bundle. Goods of no value count, and the "
    "least good of an empty bundle is worth 0.",
    source="Baklanov, Garimidi, Gkatzelis and Schoepflin (2021)",
    meaning="Everyone is within the least good of some other bundle of a proportional share.",
    violation="{agent} has {mine}, and the least good of no other bundle would bring that up to a proportional share.",
    kinds=("goods",),
    weights=True,
)
UP_TO_THE_AVERAGE_GOOD = Definition(
    name="PROPavg",
    test=up_to_the_average_good,
    at=Seat,
    says="She reaches 1/n of her total by adding the average, over the other bundles, of the least good's value. "
    "Goods of no value count, and so do empty bundles.",
    source="Kobayashi and Mahara (2022)",
    meaning="Everyone is within the average least good of a proportional share.",
    violation="{agent} has {mine}, and adding the average of {0} leaves that short of a proportional share.",
    kinds=("goods",),
    weights=True,
)

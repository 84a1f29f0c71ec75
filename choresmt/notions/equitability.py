"""Equitability and its relaxations: agents compare how well they do, each by her own numbers."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from choresmt.model.view import KINDS
from choresmt.notions.bundles import NOTHING, Items, each_of
from choresmt.notions.definition import Definition
from choresmt.notions.logic import Truth, every, some
from choresmt.notions.scene import Held, Scene, Seat

Quantifier = Callable[[Iterable[Items], Callable[[Items], Truth]], Truth]


def _as_well_off(x: Scene, seat: Seat, other: Held, gone: Items = NOTHING) -> Truth:
    return x.as_good_for(
        seat.agent, x.value(seat.agent, seat.mine - gone), other.agent, x.value(other.agent, other.bundle - gone)
    )


def equitable(x: Scene, seat: Seat) -> Truth:
    return every(seat.others, partial(_as_well_off, x, seat))


def up_to(quantifier: Quantifier, x: Scene, seat: Seat) -> Truth:
    def toward(other: Held) -> Truth:
        source = {"chores": seat.mine, "goods": other.bundle, "mixed": seat.mine | other.bundle}[x.kind]
        removable = each_of(source) + [NOTHING] * (x.kind == "mixed" or not source)
        return quantifier(removable, partial(_as_well_off, x, seat, other))

    return every(seat.others, toward)


_FREEMAN = "Freeman, Sikdar, Vaish and Xia (2019, 2020)"
_ALIKE: dict[str, Any] = {"at": Seat, "factor": "plain", "budgets": True, "weights": True, "tables": True}
EQUITABLE = Definition(
    name="EQ",
    test=equitable,
    says="All agents do equally well, each by her own numbers. The housekeeper is not compared.",
    source="Dubins and Spanier (1961)",
    meaning="Everyone does equally well.",
    violation="{agent} has {mine}, and does worse than {0}.",
    kinds=KINDS,
    **_ALIKE,
)
UP_TO_ONE = Definition(
    name="EQ1",
    test=partial(up_to, some),
    says="No agent does worse than another, after removing some one of her own chores, or of the other's goods.",
    source=_FREEMAN,
    meaning="Everyone does equally well, up to one {item}.",
    violation="{agent} has {mine}, and does worse than {0}, whichever one item is set aside.",
    kinds=KINDS,
    **_ALIKE,
)
UP_TO_ANY = Definition(
    name="EQX",
    test=partial(up_to, every),
    says="No agent does worse than another, after removing any one of her own chores, or of the other's goods. "
    "We count items of disutility or value 0, which the source passes over.",
    source=_FREEMAN,
    meaning="Everyone does equally well, up to any one {item}.",
    violation="{agent} has {mine}, and does worse than {0}, even without {1:names}.",
    **_ALIKE,
)

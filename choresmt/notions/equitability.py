"""Equitability and its relaxations: agents compare how well they do, each by her own numbers."""

from typing import Any

from choresmt.language.unknowns import Unknown
from choresmt.language.words import Situation, every, some
from choresmt.model.view import KINDS
from choresmt.notions.definition import Definition
from choresmt.notions.formulated import BuiltIn, Setting, is_empty
from choresmt.notions.places import Seat


def _as_well_off(x: Situation, s: Setting, i: Unknown, j: Unknown, gone: Unknown | None = None) -> Unknown:
    mine = x.bundle(i) if gone is None or s.kind == "goods" else x.bundle(i) - gone
    theirs = x.bundle(j) if gone is None or s.kind == "chores" else x.bundle(j) - gone
    return s.as_good_for(x, i, x.value(i, mine), j, x.value(j, theirs))


def _removable(x: Situation, s: Setting, i: Unknown, j: Unknown) -> Unknown:
    return {"chores": x.bundle(i), "goods": x.bundle(j), "mixed": x.bundle(i) | x.bundle(j)}[s.kind]


def equitable(x: Situation, s: Setting, i: Unknown) -> Unknown:
    return every(x.others(i), lambda j: _as_well_off(x, s, i, j))


def up_to_one(x: Situation, s: Setting, i: Unknown) -> Unknown:
    def toward(j: Unknown) -> Unknown:
        as_it_is = _as_well_off(x, s, i, j) if s.kind == "mixed" else is_empty(_removable(x, s, i, j))
        return as_it_is | some(_removable(x, s, i, j), lambda c: _as_well_off(x, s, i, j, c))

    return every(x.others(i), toward)


def up_to_any(x: Situation, s: Setting, i: Unknown) -> Unknown:
    return every(x.others(i), lambda j: every(_removable(x, s, i, j), lambda c: _as_well_off(x, s, i, j, c)))


_FREEMAN = "Freeman, Sikdar, Vaish and Xia (2019, 2020)"
_ALIKE: dict[str, Any] = {"at": Seat, "factor": "plain", "budgets": True, "weights": True, "tables": True}
EQUITABLE = Definition(
    name="EQ",
    test=BuiltIn(equitable),
    says="All agents do equally well, each by her own numbers. The housekeeper is not compared.",
    source="Dubins and Spanier (1961)",
    meaning="Everyone does equally well.",
    violation="{agent} has {mine}, and does worse than {0}.",
    kinds=KINDS,
    **_ALIKE,
)
UP_TO_ONE = Definition(
    name="EQ1",
    test=BuiltIn(up_to_one),
    says="No agent does worse than another, after removing some one of her own chores, or of the other's goods.",
    source=_FREEMAN,
    meaning="Everyone does equally well, up to one {item}.",
    violation="{agent} has {mine}, and does worse than {0}, whichever one item is set aside.",
    kinds=KINDS,
    **_ALIKE,
)
UP_TO_ANY = Definition(
    name="EQX",
    test=BuiltIn(up_to_any),
    says="No agent does worse than another, after removing any one of her own chores, or of the other's goods. "
    "We count items of disutility or value 0, which the source passes over.",
    source=_FREEMAN,
    meaning="Everyone does equally well, up to any one {item}.",
    violation="{agent} has {mine}, and does worse than {0}, even without {1:names}.",
    **_ALIKE,
)

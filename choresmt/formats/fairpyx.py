"""Valuations as fairpyx takes them: a mapping or a list of agents, each with a mapping or a list of values."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from choresmt.model.cells import is_list
from choresmt.model.errors import InputError, choice, shown
from choresmt.model.numbers import rational
from choresmt.model.view import KINDS


@dataclass(frozen=True)
class Valuations:
    agents: list[Any]
    items: list[Any]
    rows: list[list[Any]]

    def instance_keys(self, kind: object) -> dict[str, Any]:
        """The arguments of an `Instance`. Chores may be all negative or all positive."""
        choice("kind", "kind", kind, KINDS)
        rows = [
            [rational(x, f"valuations[{agent!r}][{item!r}]") for item, x in zip(self.items, row)]
            for agent, row in zip(self.agents, self.rows)
        ]
        rows = rows if kind == "mixed" else _magnitudes(rows, kind == "goods")
        table: list[Fraction] | list[list[Fraction]] = rows[0] if rows and all(row == rows[0] for row in rows) else rows
        names = {"agents": list(map(str, self.agents)), "chores": list(map(str, self.items))}
        return {"disutilities" if kind == "chores" else "values": table, "kind": kind, **names}


def _magnitudes(rows: list[list[Fraction]], goods: bool) -> list[list[Fraction]]:
    """The numbers without their sign, which they must share."""
    if all(value >= 0 for row in rows for value in row):
        return rows
    if goods or any(value > 0 for row in rows for value in row):
        cause = "goods cannot be negative" if goods else "the signs are mixed"
        raise InputError(f"valuations: {cause}; for goods and chores together, the kind is mixed")
    return [[-value for value in row] for row in rows]


def read_valuations(data: Any) -> Valuations:
    """A value that a mapping leaves out is 0, as in fairpyx. A list must be complete, there as here."""
    given = keyed(data, "valuations")
    rows = {agent: keyed(row, f"valuations[{agent!r}]") for agent, row in given.items()}
    items = list(dict.fromkeys(item for row in rows.values() for item in row))
    filled = [
        [row.get(item, 0) for item in items]
        if isinstance(given[agent], Mapping)
        else in_order(row, items, f"valuations[{agent!r}]")
        for agent, row in rows.items()
    ]
    return Valuations(list(rows), items, filled)


def is_fairpyx(data: object) -> bool:
    """Whether this is the keywords of a fairpyx `Instance`, and not the valuations of an agent with an odd name."""
    table = data.get("valuations") if isinstance(data, Mapping) else None
    rows = table.values() if isinstance(table, Mapping) else table if isinstance(table, list) else ()
    return any(isinstance(row, Mapping) or is_list(row) for row in rows)


def valuations_in(keywords: Mapping[str, Any]) -> Valuations:
    if others := [key for key in keywords if key != "valuations"]:
        raise InputError(
            f"{others[0]}: of fairpyx's keywords only valuations is read here; "
            "pass a fairpyx Instance to choresmt.adapters.from_fairpyx"
        )
    return read_valuations(keywords["valuations"])


def keyed(data: Any, place: str) -> dict[Any, Any]:
    if not isinstance(data, Mapping) and not is_list(data):
        raise InputError(f"{place}: expected a mapping or a list, got {shown(data)}")
    return dict(data) if isinstance(data, Mapping) else dict(enumerate(data))


def in_order(data: Mapping[Any, Any], keys: list[Any], place: str) -> list[Any]:
    if missing := [key for key in keys if key not in data]:
        raise InputError(f"{place}: there is no number for {shown(missing[0])}")
    return [data[key] for key in keys]

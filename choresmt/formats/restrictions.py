"""Who can do which chore: from a column of names, and from crosses in place of numbers."""

import json
import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

from choresmt.formats.columns import Column, Table, is_cross, match, named
from choresmt.formats.options import column_option
from choresmt.formats.reading import Reading, listed
from choresmt.formats.roles import SHARED, Roles
from choresmt.formats.sheets import Cell
from choresmt.formats.vocabulary import ANYONE, NOBODY
from choresmt.model.errors import InputError, shown

_BETWEEN = re.compile(r"\s*(?:[,;/&+|\n]|\band\b|\bor\b)\s*")
_REASON = re.compile(r"\s?\([^()]*\)")


def write_names(names: Sequence[str]) -> str:
    """The cell that `_names_in` reads as these names."""
    simple = names and all(re.fullmatch(r"[^\W\d_]\w*", name) and not _BETWEEN.search(name) for name in names)
    return ", ".join(names) if simple else json.dumps(list(names), ensure_ascii=False)


def _names_in(cell: Cell, people: Sequence[str], blank: frozenset[str]) -> set[str] | None:
    """None for a word that names no one in particular."""
    with suppress(json.JSONDecodeError, RecursionError):
        if cell.text.startswith("["):
            return {match(name, people, cell, "agent") for name in map(str, json.loads(cell.text, parse_int=str))}
    if (name := named(cell.text, people)) is not None:
        return {name}
    if cell.text.casefold() in blank:
        return None
    text = re.sub(r"^only | only$", "", _without_reasons(cell.text, people), flags=re.IGNORECASE)
    return {match(part, people, cell, "agent") for part in _BETWEEN.split(text) if part}


def _without_reasons(text: str, people: Sequence[str]) -> str:
    """`Jo (hay fever)` is Jo. Brackets stay if they mention a person, as in `Ann (or Ben)`, or are a part of a name."""
    inside = " ".join(_REASON.findall(text))
    if not inside or text.startswith(("[", "(")) or any("(" in name for name in people):
        return text
    mentions = any(re.search(rf"\b{re.escape(name)}\b", inside, re.IGNORECASE) for name in people)
    return text if mentions else _REASON.sub("", text)


def people_in(column: Column | None) -> list[str]:
    """The names that a column mentions, for when nothing else names the people."""
    cells = [cell.text for cell in column.cells if cell.text.casefold() not in ANYONE | NOBODY] if column else []
    parts = [part.strip('[]" ') for text in cells for part in _BETWEEN.split(_without_reasons(text, ()))]
    return list({name.casefold(): name for name in parts if name}.values())


def pinning_column(table: Table, people: Sequence[str]) -> Column | None:
    """A column such as `Assigned to` that names people for some chores and leaves the others open."""
    for column in (column for column in table.columns if column.role == "agent"):
        filled = [cell for cell in column.cells if cell.text.casefold() not in ANYONE]
        if 0 < len(filled) < len(column.cells) and all(named(cell.text, people) for cell in filled):
            return column
    return None


def read_only(roles: Roles, chores: Sequence[str], people: Sequence[str], reading: Reading) -> list[list[str] | None]:
    """For each chore, the people who can do it, or None for all."""
    barred: defaultdict[int, set[str]] = defaultdict(set)
    for row, names in _listed_in(roles.only, people, ANYONE):
        barred[row] |= set(people) - names
    for row, names in _listed_in(roles.barred, people, NOBODY):
        barred[row] |= names
    for column in filter(None, (roles.only, roles.barred)):
        if any(_without_reasons(cell.text, people) != cell.text for cell in column.cells):
            reading.say(f"what {shown(column.text)} has in brackets is not used")
    for row, person in (crosses := _crosses(roles)):
        barred[row].add(person)
    if crosses:
        reading.say(listed([f"{person} cannot do {chores[row]}" for row, person in dict.fromkeys(crosses)]))
    return [[name for name in people if name not in barred[r]] if r in barred else None for r in range(len(chores))]


def _crosses(roles: Roles) -> list[tuple[int, str]]:
    columns = [(person, c) for person, c in (*roles.costs.items(), *roles.sizes.items()) if person != SHARED]
    crossed = [(person, c) for person, c in columns if any(map(is_cross, c.distinct))]
    return [(row, person) for person, c in crossed for row, cell in enumerate(c.cells) if is_cross(cell)]


def _listed_in(column: Column | None, people: Sequence[str], blank: frozenset[str]) -> list[tuple[int, set[str]]]:
    """The rows that name people, with those people."""
    if column is None:
        return []
    try:
        found = [_names_in(cell, people, blank) for cell in column.cells]
    except InputError as error:
        raise InputError(
            f"{error} ({shown(column.text)} should name people; name them with --agents, "
            f"or add {column_option(column.text, 'ignore')})"
        ) from None
    return [(row, names) for row, names in enumerate(found) if names is not None]

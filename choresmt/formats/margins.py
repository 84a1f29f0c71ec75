"""Rows that are not chores: totals, budgets and weights."""

import re
from dataclasses import replace
from fractions import Fraction

from choresmt.formats.amounts import Amounts
from choresmt.formats.columns import Column, Table, is_numeral, number_in
from choresmt.formats.headings import GIVEN, Heading, heading
from choresmt.formats.joined import spaced
from choresmt.formats.options import TableOptions, column_option, key
from choresmt.formats.periods import ADVERBS, PER, weeks_in
from choresmt.formats.reading import Reading
from choresmt.formats.sheets import Cell
from choresmt.formats.vocabulary import LOOSE, Role
from choresmt.model.errors import InputError

WEIGHTS = "(weights)"
"""The label under which a saved table has its weights."""

_MOST = 50
_SUMS = re.compile(r"(grand |sub-? ?)?(totals?|sum):?")
_SUMMARY = re.compile(rf"\b({'|'.join(LOOSE['total'].split())})\b")
_TIME = re.compile(rf"(({'|'.join(ADVERBS)}) )?(time|hours|hrs|minutes|mins)( ?{PER.pattern})?( \(\w+\))?:?$", re.I)
_CLUE = re.compile(
    rf"{_SUMMARY.pattern}|budget|capacity|availab|limit|max|free|spare|weight|entitle|share|you|time|hours|hrs|min",
    re.I,
)


def set_margins_aside(table: Table, options: TableOptions, reading: Reading) -> Table:
    if table.names is None:
        return table
    roles = _suspects(table.names, table, options)
    if not roles:
        return table
    aside = {row for row, label in roles.items() if label.role != "total" or _adds_up(table, row, roles, label)}
    labels: dict[Role, Heading] = {}
    places: dict[Role, int] = {}
    for row in sorted(aside):
        label = roles[row]
        if label.role not in ("budget", "weight"):
            reading.ignore(label.text)
        elif labels.setdefault(label.role, label) is label:
            places[label.role] = row
        else:
            raise InputError(f"{label.cell.place}: a second row of {label.role}s; {_keep(label)}")
    columns = [replace(c.without(aside), extras=_extras(c, places)) for c in table.columns]
    return replace(table, names=table.names.without(aside), columns=columns, labels={**table.labels, **labels})


def _suspects(names: Column, table: Table, options: TableOptions) -> dict[int, Heading]:
    """The rows that may not be chores. Among very many, `total` must be a part of the chores' names."""
    cells = [(row, cell) for row, cell in enumerate(names.cells) if options.columns or _CLUE.search(cell.text)]
    found = {row: label for row, cell in cells if (label := _label(cell, row, table, options)) is not None}
    return {row: h for row, h in found.items() if len(found) <= _MOST or h.role != "total" or is_total(h.text)}


def _extras(column: Column, places: dict[Role, int]) -> dict[Role, Cell]:
    return {**column.extras, **{role: column.cells[row] for role, row in places.items()}}


def _keep(label: Heading) -> str:
    return f"add {column_option(label.text, 'ignore')}, or {column_option(label.text, 'chore')} if it is a chore"


def is_total(label: str) -> bool:
    return _SUMS.fullmatch(key(label)) is not None


def is_reserved(name: str) -> bool:
    """Whether a chore of this name would be taken for something else in a table that choresmt writes."""
    if not _CLUE.search(name):
        return False
    label = heading(Cell(name, "", 0, 0), split=False)
    is_summary = is_total(name) or (_SUMMARY.search(key(name)) is not None and not label.owner)
    return key(name) == WEIGHTS or is_summary or (_is_budget(label) and " " in key(name))


def _is_budget(label: Heading) -> bool:
    is_timed = re.search(r"time|hour|hrs|min", key(label.text)) is not None
    return label.role == "budget" and (not label.owner or (is_timed and "budget" not in key(label.text)))


def is_weight(label: str) -> bool:
    return re.fullmatch(r"(weight|weighting|entitlement|share)s?( ?\(?%\)?)?", key(label)) is not None


def _label(cell: Cell, row: int, table: Table, options: TableOptions) -> Heading | None:
    """What the row is, if its label says that it may not be a chore. `time-limit` is one, unless it has no size."""
    split = _lacks_a_measure(table, row) or key(cell.text) in options.columns
    label, text = heading(cell, options.columns, split=split), key(spaced(cell.text) if split else cell.text)
    if label.sureness == GIVEN:
        return label if label.role in ("budget", "weight", "ignore") else None
    if text == WEIGHTS or (is_weight(text) and _is_personal(table, row)):
        return replace(label, role="weight")
    if _SUMMARY.search(text) and label.role != "budget":
        return replace(label, role="total")
    if _is_time_to_give(text, table, row):
        return replace(label, role="budget")
    return label if _is_budget(label) and (" " in text or _is_personal(table, row)) else None


def _is_time_to_give(text: str, table: Table, row: int) -> bool:
    """`Hours per week`, with a number for each person and no size of its own. A bare `Hours` needs that gap to show."""
    if _TIME.fullmatch(text) is None:
        return False
    sizes = [column.cells[row] for column in table.columns if column.role == "size" and not column.heading.owner]
    is_clear = bool(sizes or weeks_in(text))
    return is_clear and all(cell.empty for cell in sizes) and _is_personal(table, row)


def _lacks_a_measure(table: Table, row: int) -> bool:
    return any(column.cells[row].empty and column.role in ("size", "disutility") for column in table.columns)


def _is_personal(table: Table, row: int) -> bool:
    """One word, such as `budget`, is a chore unless the row is unlike a chore's, or has a number for each person."""
    if _lacks_a_measure(table, row):
        return True
    personal = any(c.role is None or c.heading.owner for c in table.columns if is_numeral(c.cells[row]))
    return personal and not any(column.heading.exact for column in table.columns)


def _adds_up(table: Table, row: int, margins: dict[int, Heading], label: Heading) -> bool:
    """Its numbers must bear its label out. If they do not, `Total` is refused, and `total the bills` is a chore."""
    numeric = [c for c in table.columns if is_numeral(c.cells[row]) and not c.cells[row].text.startswith("=")]
    plain = is_total(label.text) or not label.owner
    if not numeric:
        return plain
    amounts, parts = table.amounts(numeric), _parts(row, len(numeric[0].cells), margins)
    if any(all(_sums_up(column, row, rows, amounts) for column in numeric) for rows in parts):
        return True
    if plain and row > 0 and (row + len(margins) >= len(numeric[0].cells) or "total" in key(label.text)):
        raise InputError(
            f"{label.cell.place}: this looks like a row of totals, but the numbers do not bear that out; {_keep(label)}"
        )
    return False


def _parts(row: int, length: int, margins: dict[int, Heading]) -> list[list[int]]:
    """The rows that a total could cover: all chores, or those since the last total. One chore is no evidence."""
    chores = [other for other in range(length) if other not in margins]
    start = max((other for other in margins if other < row), default=-1)
    return [chores, [other for other in chores if start < other < row]] if len(chores) > 1 else []


def _sums_up(column: Column, row: int, rows: list[int], amounts: Amounts) -> bool:
    parts = [number for other in rows if (number := number_in(column.cells[other], amounts)) is not None]
    whole, total = number_in(column.cells[row], amounts), sum(parts, Fraction(0))
    return whole is not None and bool(parts) and (whole == total or is_rounded(whole, total / len(parts)))


def is_rounded(written: Fraction, number: Fraction) -> bool:
    """Whether `written` is the number, perhaps rounded to one or more decimals."""
    return abs(written - number) <= Fraction(1, 20)

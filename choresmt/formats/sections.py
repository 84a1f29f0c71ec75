"""Rows that have only a label, such as `Kitchen`. Each heads a section, or is a chore that lacks its numbers."""

import re
from dataclasses import dataclass

from choresmt.formats.columns import Column, Table
from choresmt.formats.options import column_option
from choresmt.formats.reading import Reading, listed
from choresmt.formats.sheets import Cell, is_label
from choresmt.model.errors import InputError, shown

_MARKED = re.compile(r"(\*\*|__|#+ |--|==|\[).*|.*:")


@dataclass(frozen=True)
class _Style:
    """`HVAC` may be a chore, so `capitals` count only in a table that starts with a label."""

    bold: frozenset[int]
    capitals: bool

    def marks(self, cell: Cell) -> bool:
        is_in_capitals = len(cell.text) > 3 and cell.text.isupper() and not re.search("[0-9]", cell.text)
        return (self.capitals and is_in_capitals) or cell.row in self.bold or _MARKED.fullmatch(cell.text) is not None


def without_sections(rows: list[list[Cell]], bold: frozenset[int], reading: Reading) -> list[list[Cell]]:
    """Passes over labels that are set off from the chores' names: in bold, in capitals or with a colon, say."""
    labels = {number: next(cell for cell in row if not cell.empty) for number, row in enumerate(rows) if is_label(row)}
    sections = _set_off(labels, [row for number, row in enumerate(rows) if number not in labels], bold)
    if sections:
        reading.say(
            f"headings of sections ignored: {listed([shown(labels[number].text) for number in sorted(sections)])}"
        )
    return [row for number, row in enumerate(rows) if number not in sections]


def _set_off(labels: dict[int, Cell], chores: list[list[Cell]], bold: frozenset[int]) -> set[int]:
    """A mark means nothing if all the chores have it too."""
    style = _Style(bold, capitals=0 in labels)
    marked = {number: label.column for number, label in labels.items() if style.marks(label)}
    usual = {column for column in set(marked.values()) if all(style.marks(row[column]) for row in chores)}
    return {number for number, column in marked.items() if column not in usual}


def check_no_bare_labels(table: Table, needed: Column) -> None:
    """`needed` must have a number for every chore."""
    labels = table.names.cells if table.names else []
    bare = [row for row in range(len(labels)) if all(column.cells[row].empty for column in table.columns)]
    if bare and len(bare) < len(labels):
        options = " ".join(column_option(labels[row].text, "ignore") for row in bare[:12])
        raise InputError(
            f"{needed.cells[bare[0]].place}: is empty, and so is all of the row {shown(labels[bare[0]].text)}; if it "
            f"is a chore, write its numbers; if it heads a section, end its label with a colon, or add {options}"
        )

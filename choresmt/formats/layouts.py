"""Finds the columns of names, and brings every layout to one row for each chore."""

import re
from dataclasses import replace

from choresmt.formats.columns import Column, Table, is_word, overlap, surest_column
from choresmt.formats.direction import has_people_in_rows
from choresmt.formats.headings import GIVEN, heading
from choresmt.formats.options import TableOptions, column_option, key
from choresmt.formats.pivots import from_form, from_lines, question_in, transposed
from choresmt.formats.reading import Reading
from choresmt.formats.sheets import Sheet
from choresmt.model.errors import InputError


def arrange(sheet: Sheet, columns: list[Column], options: TableOptions, reading: Reading) -> Table:
    chores = _chore_column(columns)
    people = _people_column([c for c in columns if c is not chores], options, beside_chores=chores is not None)
    if people is not None and (repeated := _chores_of_lines(columns, chores, people)) is not None:
        reading.say("one line for each person and chore")
        return from_lines(_table(sheet, repeated, columns), people, reading)
    names = chores or _labels(columns)
    table = _table(sheet, names, columns)
    if not has_people_in_rows(table, people, options, reading):
        return table
    table = _table(sheet, people or _respondents(columns, names), columns)
    if not table.columns:
        raise InputError(f"{sheet.name}: there are no chores beside the people")
    turn = from_form if any(question_in(column.text) for column in table.columns) else transposed
    return turn(table, options, reading)


def _table(sheet: Sheet, names: Column | None, columns: list[Column]) -> Table:
    return Table(sheet.name, sheet.delimiter, names, [column for column in columns if column is not names])


def _repeats(column: Column) -> bool:
    return len({cell.text for cell in column.cells}) < len(column.cells)


def _chores_of_lines(columns: list[Column], chores: Column | None, people: Column) -> Column | None:
    """The column of chores, if the table has a line for each person and chore."""
    others = [column for column in columns if column is not people]
    if chores is None and _repeats(people) and not any(question_in(column.text) for column in others):
        chores = _labels(others)
    return chores if chores is not None and (_repeats(chores) or people.heading.sureness == GIVEN) else None


def _chore_column(columns: list[Column]) -> Column | None:
    """The column whose heading says that it has the chores."""
    worded = [c for c in columns if c.role == "chore" and c.heading.sureness != GIVEN and not _corner(c)]
    plain, wordy = [c for c in worded if not c.heading.owner], [c for c in worded if c.has_words]
    return surest_column(list(filter(_is_given_as_names, columns)) or plain or wordy[:1], "name")


def _is_given_as_names(column: Column) -> bool:
    return column.heading.sureness == GIVEN and (column.role == "name" or (column.role == "chore" and column.has_words))


def _corner(column: Column) -> bool:
    """Whether the heading names the people for the rows and the chores for the columns, as in `Person / Chore`."""
    parts = [heading(replace(column.heading.cell, value=part)).role for part in re.split(r"[/\\]", column.text)]
    return parts == ["agent", "chore"]


def _people_column(columns: list[Column], options: TableOptions, *, beside_chores: bool) -> Column | None:
    """A column of people's names, by its heading or by the names that are known."""
    worded = [c for c in columns if c.role not in ("only", "except", "ignore") and _can_name(c)]
    for is_it in (
        lambda c: c.role == "agent" and c.heading.sureness == GIVEN,
        lambda c: c.role == "agent" and all(not cell.empty for cell in c.cells),
        lambda c: c.role == "name" and beside_chores,
        lambda c: c.role in (None, "name") and _are_the_people(c, options),
        _corner,
    ):
        if found := next(filter(is_it, worded), None):
            return found
    return None


def _can_name(column: Column) -> bool:
    """People may be numbered, but then the heading must say so plainly."""
    plain = column.role == "agent" and not column.heading.owner and heading(column.heading.cell).role == "agent"
    return column.has_words or plain


def _are_the_people(column: Column, options: TableOptions) -> bool:
    return bool(options.names) and overlap((cell.text for cell in column.cells), options.names) == len(options.names)


def _labels(columns: list[Column]) -> Column | None:
    """The column that names the rows, where no heading says that they are chores."""
    if named := [c for c in columns if c.role == "name" and not c.heading.owner]:
        return surest_column(named, "name")
    worded = [c for c in columns if c.role in (None, "name", "note", "other") and _is_text(c)]
    if worded:
        return min(worded, key=lambda c: (not (c.role is None and c is columns[0]), not _is_title(c)))
    return next((c for c in columns[:1] if key(c.text) in ("", "unnamed: 0")), None)


def _is_title(column: Column) -> bool:
    return column.role == "name" or re.search(r"title|description", key(column.text)) is not None


def _is_text(column: Column) -> bool:
    stamp = re.search(r"time|date|day|due|note|comment|remark", key(column.text)) is not None
    is_worded = 2 * column.count(is_word) > len(column.cells)
    return is_worded and not stamp and (column.role in (None, "name") or not _repeats(column))


def _respondents(columns: list[Column], names: Column | None) -> Column | None:
    return names or next((c for c in columns if "mail" in key(c.text)), None)


def repetition_hint(table: Table) -> str:
    """What to add if a chore comes twice because the table has a line for each person."""
    other = next((c for c in table.columns if c.role is None and _is_text(c)), None)
    return "" if other is None else f"; if the lines are for different people, add {column_option(other.text, 'agent')}"

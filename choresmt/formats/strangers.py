"""Whether columns whose headings mean nothing to the reader are people."""

import re
from fractions import Fraction

from choresmt.formats.columns import Column, Table, is_word, number_in
from choresmt.formats.headings import GIVEN
from choresmt.formats.margins import is_rounded
from choresmt.formats.options import agents_option, column_option
from choresmt.formats.reading import Reading
from choresmt.model.errors import InputError, shown

_ROWS = 200
"""How many rows are searched for a pattern."""

Numbers = list[Fraction]


def could_be_a_person(column: Column) -> bool:
    """An unknown heading, or one like `Student 1`, over numbers. One stray word among them is a slip, found later."""
    h = column.heading
    is_name = h.role is None or (h.role == "agent" and bool(h.owner))
    if h.cell.empty or h.sureness == GIVEN or not is_name:
        return False
    return not column.cells or (column.has_numbers and 2 * column.count(is_word) <= len(column.cells))


def check_are_people(table: Table, columns: list[Column], strangers: list[Column], reading: Reading) -> None:
    """Nothing names the people. Stop at a column that differs from the others in a way that people do not."""
    amounts = table.amounts(columns)
    numbers = {c: [number_in(cell, amounts) or Fraction(0) for cell in c.cells[:_ROWS]] for c in columns[:50]}
    for column in strangers:
        reason = _odd_heading(column, columns)
        if reason is None and len(columns) == len(numbers) > 2 and column in (columns[0], columns[-1]):
            reason = _derived(
                column.text, numbers[column], [row for other, row in numbers.items() if other is not column]
            )
        if reason is None:
            continue
        others = [other.text for other in columns if other is not column]
        if reason.startswith("is the") and len(column.cells) < 3:  # So few numbers could agree by chance.
            reading.say(f"{shown(column.text)} {reason} (if it is no person, add {agents_option(others)})")
        else:
            raise InputError(
                f"{column.place}: {shown(column.text)} {reason}, so it may not be a person; "
                f"add {column_option(column.text, 'ignore')} or {column_option(column.text, 'agent')}"
            )


def _odd_heading(column: Column, columns: list[Column]) -> str | None:
    text, others = column.text, [other.text for other in columns[:50] if other is not column]
    if "?" in text or len(text.split()) > 4:
        return "does not look like a name"
    if len(others) > 1 and text.islower() and len(text) > 3 and all(other[0].isupper() for other in others):
        return "is not written like the other names"
    if re.search(r"[(%$€£]", text) and others and not any(re.search(r"[(%$€£]", other) for other in others):
        return "has a unit or a scale" if re.search(r"[%$€£]|\(.*[0-9]|\((kg|km|m2)\)", text) else None
    return None


def _derived(text: str, row: Numbers, others: list[Numbers]) -> str | None:
    """People who agree, up to a factor, add up by nature; and a whole mean of whole numbers is common by chance."""
    totals = [sum(cells, Fraction(0)) for cells in zip(*others)]
    if all(a * sum(row) == b * sum(other) for other in others for a, b in zip(other, row)):
        return None
    if row == totals:
        return "is the sum of the other columns"
    if text.lower() == "max" and row == list(map(max, *others)):
        return "is the largest of the other columns"
    return "is the mean of the other columns" if _is_mean(row, others, totals) else None


def _is_mean(row: Numbers, others: list[Numbers], totals: Numbers) -> bool:
    is_finer = any(n.denominator > 1 for n in row) and all(n.denominator == 1 for other in others for n in other)
    return is_finer and all(is_rounded(number, total / len(others)) for number, total in zip(row, totals))

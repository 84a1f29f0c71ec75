"""Whether columns whose headings mean nothing to the reader have ratings, and are people."""

import re
from fractions import Fraction
from itertools import pairwise
from statistics import mean

from choresmt.formats.columns import Column, Table, is_word, number_in
from choresmt.formats.contents import RATINGS, ROWS, Content, content_of, counts_rows, numbers_of, numerals_of
from choresmt.formats.headings import GIVEN
from choresmt.formats.intervals import is_like_a_calendar, names_a_gap
from choresmt.formats.margins import is_rounded
from choresmt.formats.options import agents_option, column_option
from choresmt.formats.reading import Reading
from choresmt.formats.vocabulary import FIRST_NAMES
from choresmt.model.errors import InputError, shown

_COLUMNS = 50
"""How many columns are compared."""
_FIRST_NAMES = frozenset(FIRST_NAMES.split())
_FAR = 4
_BY_CHANCE = 5
"""So many ratings may go up in steps of one, or all be low."""
_COUNTS_ROWS = "only counts the rows"

Numbers = list[Fraction]
Doubts = dict[Column, str]
"""Why each may not be a person."""


def could_be_a_person(column: Column) -> bool:
    """An unknown heading, or one like `Student 1`, over numbers. One stray word among them is a slip, found later."""
    h = column.heading
    is_name = h.role is None or (h.role == "agent" and bool(h.owner))
    if h.cell.empty or h.sureness == GIVEN or not is_name:
        return False
    return not column.cells or (column.has_numbers and 2 * column.count(is_word) <= len(column.cells))


def has_ratings(column: Column) -> bool:
    """Whether its cells could be ratings, with no other column to compare them with."""
    return has_a_first_name(column) or _why_not_ratings(column) is None


def check_is_everyones(table: Table, column: Column, *, beside_sizes: bool) -> None:
    """It is the only column that could say how bad the chores are."""
    if reason := _why_not_everyones(table, column, beside_sizes):
        raise InputError(
            f"{column.place}: {shown(column.text)} {reason}, so it may not say how bad the chores are; put ratings "
            f"under a heading such as effort, or add {column_option(column.text, 'ignore')}"
        )


def _why_not_everyones(table: Table, column: Column, beside_sizes: bool) -> str | None:
    content, numbers = content_of(column), numbers_of(column)
    if content is Content.RANGES:
        return None  # Reading them says how to mend them.
    if content is Content.DURATIONS and beside_sizes:
        return _described(column)
    if table.is_before_the_names(column) and len(numbers) > 2 and all(a < b for a, b in pairwise(numbers)):
        return "seems to number the rows"
    return _why_not_ratings(column)


def check_are_people(table: Table, columns: list[Column], strangers: list[Column], reading: Reading) -> None:
    """Nothing names the people. Stop at columns that differ from the others in a way that people do not."""
    if doubts := _doubts(table, columns[:_COLUMNS], strangers):
        raise _stop(doubts)
    if 2 < len(columns) <= _COLUMNS:
        _check_ends(table, columns, strangers, reading)
    is_foreign = table.names is not None and bool(table.names.text) and table.names.role is None
    if is_foreign and strangers == table.columns and not reading.remarks and not any(map(has_a_first_name, columns)):
        reading.say("no heading is a known word, so the columns of numbers are taken for people")


def _doubts(table: Table, compared: list[Column], strangers: list[Column]) -> Doubts:
    by_cells = (
        _unlike_ratings(compared) or _far_off(compared) or _set_apart(table, compared) or _counts_or_gaps(compared)
    )
    doubts = {c: reason for c, reason in by_cells.items() if c in strangers and not has_a_first_name(c)}
    return doubts or {c: reason for c in strangers if (reason := _odd_heading(c, compared))}


def _stop(doubts: Doubts) -> InputError:
    (first, reason), *others = doubts.items()
    also = "".join(f"; {shown(column.text)} {why}" for column, why in others[:3])
    leave, keep = (" ".join(column_option(c.text, role) for c in doubts) for role in ("ignore", "agent"))
    is_readable = all(content_of(column) in RATINGS for column in doubts)
    return InputError(
        f"{first.place}: {shown(first.text)} {reason}, so it may not be a person{also}; add {leave}"
        + (f" or {keep}" if is_readable else ", or write plain numbers for a person")
    )


def has_a_first_name(column: Column) -> bool:
    return column.text.casefold().partition(" ")[0] in _FIRST_NAMES


def _described(column: Column) -> str:
    return f"has {content_of(column).value}, such as {shown(numerals_of(column)[0].text)}"


def _why_not_ratings(column: Column) -> str | None:
    """1, 2, 3 may be a ranking of the chores in the order listed, but 101, 102, 103 is not."""
    if content_of(column) not in RATINGS:
        return _described(column)
    if names_a_gap(column) or is_like_a_calendar(column):
        return "may have the days between turns"
    return _COUNTS_ROWS if _is_a_long_count(column) and numbers_of(column)[0] > 1 else None


def _is_a_long_count(column: Column) -> bool:
    return len(column.cells) > _BY_CHANCE and counts_rows(column)


def _unlike_ratings(columns: list[Column]) -> Doubts:
    """People write their ratings alike: all in plain numbers, all in money, or all in durations."""
    contents = {column: content_of(column) for column in columns}
    usual = next((content for content in RATINGS if content in contents.values()), None)
    return {column: _described(column) for column, content in contents.items() if content is not usual}


def _far_off(columns: list[Column]) -> Doubts:
    """Those beyond a wide gap in scale."""
    rows = {column: row for column in columns if any(row := list(map(abs, numbers_of(column))))}
    order = sorted(rows, key=lambda column: mean(rows[column]))
    for cut in range(1, len(order)):
        low, high = order[:cut], order[cut:]
        if _is_far_below(rows[low[-1]], rows[high[0]]):
            return {column: _scale_of(column, rows[column]) for column in _odd_side(low, high, rows)}
    return {}


def _odd_side(low: list[Column], high: list[Column], rows: dict[Column, Numbers]) -> list[Column]:
    """Whole numbers up to 10 are the likelier ratings, or else the larger group."""
    if all(_are_marks(rows[column]) for column in high):
        return [column for column in low if not _are_marks(rows[column])]
    if len(low) > 1:
        return high
    if _may_mind_little(rows[low[0]], [rows[column] for column in high]):
        return []
    return low if len(high) > 1 else high


def _may_mind_little(row: Numbers, others: list[Numbers]) -> bool:
    """Anyone may give a few chores low ratings on a wide scale. Marks on a scale of their own are another matter."""
    if len(row) > _BY_CHANCE:
        return False
    if len(others) > 1:
        return len(row) < 3 or not _are_marks(row, top=5)
    return not _are_marks(row) and mean(others[0]) < 10 * mean(row)


def _is_far_below(low: Numbers, high: Numbers) -> bool:
    """One or two numbers are little evidence. Less of a gap will do for minutes, which come in fives."""
    if len(low) < 2 or 2 * max(low) >= max(high):
        return False
    is_in_fives = _are_marks(low) and not _are_marks(high) and _in_fives(high) and not _in_fives(low)
    return is_in_fives or (_FAR if len(low) > 2 else 2 * _FAR) * mean(low) <= mean(high)


def _are_marks(row: Numbers, top: int = 10) -> bool:
    return all(number.denominator == 1 and number <= top for number in row)


def _in_fives(row: Numbers) -> bool:
    return all(number % 5 == 0 for number in row)


def _scale_of(column: Column, row: Numbers) -> str:
    top = next((cell for cell, number in zip(numerals_of(column), row) if number == max(row)), column.cells[0])
    return f"is on a far different scale from the other columns (up to {top.text})"


def _set_apart(table: Table, columns: list[Column]) -> Doubts:
    """People stand side by side."""
    before = list(filter(table.is_before_the_names, columns))
    if 0 < len(before) < len(columns):
        return dict.fromkeys(before, "stands before the names of the chores, away from the other numbers")
    return {}


def _counts_or_gaps(columns: list[Column]) -> Doubts:
    """Rankings and ratings can look like either. So a column must also go well beyond the others, or say what it is."""
    tops = {column: max(numbers_of(column), default=0) for column in columns}
    *_, second, first = [0, 0, *sorted(tops.values())]
    highest = [column for column in columns if tops[column] == first and 2 * first > 3 * second > 0]
    counters = [column for column in highest if column in (columns[0], columns[-1]) and _is_a_long_count(column)]
    odd = [column for column in columns if column in highest or names_a_gap(column)]
    return dict.fromkeys(counters, _COUNTS_ROWS) or {c: reason for c in odd if (reason := _why_not_ratings(c))}


def _odd_heading(column: Column, columns: list[Column]) -> str | None:
    text, others = column.text, [other.text for other in columns if other is not column]
    if "?" in text or len(text.split()) > 4:
        return "does not look like a name"
    if len(others) > 1 and text.islower() and len(text) > 3 and all(other[0].isupper() for other in others):
        return "is not written like the other names"
    if re.search(r"[(%$€£]", text) and others and not any(re.search(r"[(%$€£]", other) for other in others):
        return "has a unit or a scale" if re.search(r"[%$€£]|\(.*[0-9]|\((kg|km|m2)\)", text) else None
    return None


def _check_ends(table: Table, columns: list[Column], strangers: list[Column], reading: Reading) -> None:
    """The first or the last column may be worked out from the others, or count the rows."""
    amounts = table.amounts(columns)
    numbers = {c: [number_in(cell, amounts) or Fraction(0) for cell in c.cells[:ROWS]] for c in columns}
    for column in (end for end in (columns[0], columns[-1]) if end in strangers):
        others = [other for other in columns if other is not column]
        reason = _derived(column.text, numbers[column], [numbers[other] for other in others])
        if reason is not None and len(column.cells) > 2:  # Fewer numbers could agree by chance.
            raise _stop({column: reason})
        if reason := reason or _counting(column, others):
            names = agents_option([other.text for other in others])
            reading.say(f"{shown(column.text)} {reason} (if it is no person, add {names})")


def _counting(column: Column, others: list[Column]) -> str | None:
    """Where others rank the chores, it is no wonder that one person ranks them in the order listed."""
    if len(column.cells) < 3 or not counts_rows(column) or has_a_first_name(column):
        return None
    is_ranking = all(sorted(numbers_of(other)) == numbers_of(column) for other in others)
    return None if is_ranking else "goes up by one in each row"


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

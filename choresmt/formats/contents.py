"""What the cells of a column are, whatever its heading says."""

import datetime
import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum
from fractions import Fraction
from itertools import pairwise
from statistics import median

from choresmt.formats.amounts import Amounts, range_in
from choresmt.formats.columns import Column, is_numeral, is_word, number_in
from choresmt.formats.options import key
from choresmt.formats.reading import listed
from choresmt.formats.sheets import Cell
from choresmt.model.errors import InputError, shown

ROWS = 200
"""How many rows are searched for a pattern."""

_TIME = re.compile(r"([01]?[0-9]|2[0-4]) ?(:[0-5][0-9](?::[0-5][0-9])?|h(?:[0-5][0-9])?)(?: ?[-\u2013].*)?")
_SAID_OF_A_TIME = re.compile(r"[0-9] ?([ap]\.?m\b|uhr|o'clock)|^0[5-9][0-5][0-9]$")
_SHORT_DATE = re.compile(
    r"0[0-9][/.][0-9]{2}\.?|[0-9]{2}/0[0-9]|[0-9]{1,2}\.[0-9]{1,2}\.|20[0-9]{2}(-[01][0-9]|[01][0-9][0-3][0-9])"
)
_CODE = re.compile(r"([A-Z]*|[A-Za-z]{0,5}[-_#0])[0-9]+|[0-9a-f-]{8,}")
_MORNING = 5
_LEVELS = 7


class Content(Enum):
    """The values are as a message says them."""

    NUMBERS = "plain numbers"
    MONEY = "sums of money"
    DURATIONS = "cells with units"
    UNITS = "cells with units or words"
    TIMES = "cells with units or times of day"
    DATES = "dates"
    RANGES = "ranges"


def numerals_of(column: Column) -> list[Cell]:
    return [cell for cell in column.cells[:ROWS] if is_numeral(cell)]


def numbers_of(column: Column) -> list[Fraction]:
    """Those that can be read, with durations in hours."""
    cells = numerals_of(column)
    amounts = Amounts(cells, None)
    return [number for cell in cells if (number := number_in(cell, amounts)) is not None]


def content_of(column: Column) -> Content:
    """What most of its numbers are. A few that differ are slips, which are found when they are read."""
    cells = numerals_of(column)
    if _are_times_of_day(cells):
        return Content.TIMES
    amounts = Amounts(cells, None)
    counts = Counter(_content(cell, amounts) for cell in cells)
    return max(Content, key=counts.__getitem__)


def _content(cell: Cell, amounts: Amounts) -> Content:
    if _SHORT_DATE.fullmatch(cell.text):
        return Content.DATES
    if range_in(cell.text):
        return Content.RANGES
    try:
        has_unit = amounts.measure(cell)[1]
    except InputError:
        return Content.UNITS if re.search(r"^[^=].*([^\W\d]|[%°])", cell.text[:60]) else Content.NUMBERS
    return Content.DURATIONS if has_unit else Content.MONEY if re.search("[$€£¥]", cell.text) else Content.NUMBERS


def _are_times_of_day(cells: list[Cell]) -> bool:
    """`0:45` and `1h30` are durations, and so is a shift of `8h`. Few chores take `7:30` or `18h`."""
    texts = [str(cell.value) if isinstance(cell.value, datetime.timedelta) else key(cell.text) for cell in cells]
    if any(map(_SAID_OF_A_TIME.search, texts)):
        return True
    times = [found for text in texts if (found := _TIME.fullmatch(text))]
    if not times or len(times) < len(texts):
        return False
    hours = [int(found[1]) for found in times]
    return median(hours) >= _MORNING and (max(hours) > 12 or all(found[2].startswith(":") for found in times))


def counts_rows(column: Column) -> bool:
    """Whether each number is one more than the one above it."""
    numbers = numbers_of(column)
    is_full = len(numbers) > 1 and not column.has_words
    return is_full and all(below == above + 1 for above, below in pairwise(numbers))


def has_codes(column: Column) -> bool:
    """Such as `t_01`, which identify the rows but tell a reader nothing."""
    return all(_CODE.fullmatch(cell.text) for cell in column.cells[:ROWS] if not cell.empty)


def are_days_apart(numbers: Sequence[Fraction]) -> bool:
    """Weeks beside months, or a year. Minutes are often 30 or 60 too, but then they are seldom 7 or 14."""
    found = set(numbers)
    return 365 in found or bool(found & {7, 14} and found & {28, 30, 31, 60, 90, 180})


def check_not_letters(columns: list[Column]) -> None:
    """Stop if most columns under unknown headings share a few letters or words, such as `H`, `M` and `L`."""
    unknown = [column for column in columns if column.role is None]
    coded = _coded([column for column in unknown if not column.has_numbers])
    if len(coded) > max(1, sum(column.has_numbers for column in unknown)):
        found = list(dict.fromkeys(level for column in coded for level in _levels(column)))
        what = "letters" if all(len(level) == 1 and level.isalpha() for level in found) else "words or signs"
        raise InputError(
            f"{next(filter(is_word, coded[0].cells)).place}: the cells under {listed([c.text for c in coded])} are "
            f"{what} ({listed(list(map(shown, found)))}), not numbers; replace each with a number, from 1 for the "
            "most welcome to 5, say, for the least, or with x where a person cannot do the chore"
        )


def _levels(column: Column) -> list[str]:
    return [cell.text for cell in column.distinct if is_word(cell)]


def _coded(columns: list[Column]) -> list[Column]:
    """Those with few different cells, which are single letters or are found in another column too."""
    levels = {column: found for column in columns if 0 < len(found := _levels(column)) <= _LEVELS}
    uses = Counter(level for found in levels.values() for level in found)
    return [c for c, found in levels.items() if max(map(len, found)) == 1 or any(uses[level] > 1 for level in found)]

"""What the cells of a column are, whatever its heading says."""

import datetime
import re
from collections import Counter
from enum import Enum
from fractions import Fraction
from itertools import pairwise
from statistics import median

from choresmt.formats.amounts import Amounts, range_in
from choresmt.formats.columns import Column, is_numeral, is_word, number_in
from choresmt.formats.headings import GIVEN
from choresmt.formats.options import column_option, key
from choresmt.formats.reading import listed
from choresmt.formats.sheets import Cell
from choresmt.model.errors import InputError, shown

ROWS = 200
"""How many rows are searched for a pattern."""

_TIME = re.compile(r"([01]?[0-9]|2[0-4]) ?(:[0-5][0-9](?::[0-5][0-9])?|h(?:[0-5][0-9])?)(?: ?[-\u2013].*)?")
_SAID_OF_A_TIME = re.compile(r"[0-9] ?([ap]\.?m\b|uhr|o'clock)|^0[5-9][0-5][0-9]$")
_SHORT_DATE = re.compile(
    r"0[0-9](/[0-9]{2}|\.(0[1-9]|1[0-2]))|[0-9]{2}/0[0-9]|[0-9]{1,2}\.[0-9]{1,2}\.|20[0-9]{2}(-[01][0-9]|[01][0-9][0-3][0-9])"
)
_CODE = re.compile(r"([A-Z]*|[A-Za-z]{0,5}[-_#0])[0-9]+|[0-9a-f-]{8,}")
_WHEN_OR_HOW_LONG = ("time", "zeit", "tijd", "horas", "heures")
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


RATINGS = (Content.NUMBERS, Content.MONEY, Content.DURATIONS)
"""What can say how bad a chore is, the likeliest first."""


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
    """`0:45` and `1h30` are durations, and so are `8h` and `16h`. Few chores take `7:30` or `20h30`."""
    texts = [str(cell.value) if isinstance(cell.value, datetime.timedelta) else key(cell.text) for cell in cells]
    if any(map(_SAID_OF_A_TIME.search, texts)):
        return True
    times = [found for text in texts if (found := _TIME.fullmatch(text))]
    if not times or len(times) < len(texts):
        return False
    is_clock = all(":" in found[2] for found in times) or any(int(found[1]) > 12 and found[2] != "h" for found in times)
    return is_clock and median(int(found[1]) for found in times) >= _MORNING


def check_not_times_of_day(columns: list[Column], *, has_budgets: bool) -> None:
    """`time` has two meanings. Beside budgets, `8:00` is a shift, but `18:30` is still the evening."""
    for column in (c for c in columns if c.heading.sureness != GIVEN and c.heading.wording in _WHEN_OR_HOW_LONG):
        are_shifts = has_budgets and 0 < max(numbers_of(column), default=0) <= 12
        if content_of(column) is Content.TIMES and not are_shifts:
            raise InputError(
                f"{column.place}: {shown(column.text)} seems to have times of day, such as "
                f"{shown(numerals_of(column)[0].text)}; add {column_option(column.text, 'ignore')}, or head it "
                "'duration' if it says how long the chores take"
            )


def counts_rows(column: Column) -> bool:
    """Whether each number is one more than the one above it."""
    numbers = numbers_of(column)
    is_full = len(numbers) > 1 and not column.has_words
    return is_full and all(below == above + 1 for above, below in pairwise(numbers))


def has_codes(column: Column) -> bool:
    """Such as `t_01`, which identify the rows but tell a reader nothing."""
    return all(_CODE.fullmatch(cell.text) for cell in column.cells[:ROWS] if not cell.empty)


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
    """Those with few different cells, which are letters or stars, or are found in another column too."""
    levels = {column: found for column in columns if 0 < len(found := _levels(column)) <= _LEVELS}
    uses = Counter(level for found in levels.values() for level in found)
    return [
        column
        for column, found in levels.items()
        if all(len(set(level)) == 1 for level in found) or any(uses[level] > 1 for level in found)
    ]

"""Numbers that are the gap between two turns at a chore, which must not be read as the number of turns."""

import re
from fractions import Fraction

from choresmt.formats.columns import Column, is_date
from choresmt.formats.contents import ROWS, numbers_of
from choresmt.formats.headings import GIVEN
from choresmt.formats.options import column_option, key
from choresmt.formats.periods import DAYS
from choresmt.formats.vocabulary import GAPS, IN_NAMES
from choresmt.model.errors import InputError, shown

_COUNTS = {"per", "a", "/", "times", "copies", "count", "quantity", "qty", "occurrences", "repetitions"}
_RATES = {"daily", "weekly", "monthly", "week", "month", "pro", "par", "por", "al"}
_USUAL_GAPS = {1, 2, 3, 7, 14, 21, 28, 30, 31, 60, 90, 180, 365}


def names_a_gap(column: Column) -> bool:
    """Whether its heading is one such as `every` or `frequency (days)`. `Tage` may be a person, unless it has weeks."""
    words = _words_of(column)
    gaps = words & set(GAPS.split())
    if not gaps or words & _COUNTS or not column.has_numbers:
        return False
    is_a_name = gaps <= IN_NAMES and column.text.istitle() and "(" not in column.text
    return not is_a_name or {7} < set(numbers_of(column)) <= _USUAL_GAPS


def is_like_a_calendar(column: Column) -> bool:
    """Whether four in five of its numbers are usual gaps in days, with some long ones."""
    numbers = numbers_of(column)
    return _are_days_apart(set(numbers)) and 5 * sum(number in _USUAL_GAPS for number in numbers) >= 4 * len(numbers)


def _are_days_apart(found: set[Fraction]) -> bool:
    """Weeks beside months, or a year. Minutes are often 30 or 60 too, but then they are seldom 7 or 14."""
    return 365 in found or bool(found & {7, 14} and found & {28, 30, 31, 60, 90, 180})


def check_not_intervals(column: Column, beside: list[Column]) -> None:
    """`column` is about to be read as how many times each chore is done."""
    if column.heading.sureness == GIVEN or not column.has_numbers:
        return
    if names_a_gap(column):
        raise gap_error(column)
    if _words_of(column) & (_COUNTS | _RATES):
        return
    for units in filter(_names_periods, beside):
        raise InputError(
            f"{column.place}: with {shown(units.text)}, {shown(column.text)} could be the gap between two turns; "
            f"write both in its cells, as in 'every 2 weeks', or add {column_option(column.text, 'ignore')}"
        )
    if _has_gaps(column, dates=sum(any(map(is_date, other.cells[:ROWS])) for other in beside)):
        raise gap_error(column, f"; if they do count the turns, add {column_option(column.text, 'copies')}")


def gap_error(column: Column, otherwise: str = "") -> InputError:
    return InputError(
        f"{column.place}: {shown(column.text)} could be the gap between two turns: numbers such as "
        f"{max(numbers_of(column), default=7)} may be the days between them; write words such as 'weekly', "
        "'every 2 weeks' or 'monthly' under the heading 'how often', and delete the chores that are not due in four "
        f"weeks; or add {column_option(column.text, 'ignore')} to count each chore once{otherwise}"
    )


def _words_of(column: Column) -> set[str]:
    return set(re.findall(r"\w+|/", column.heading.wording))


def _names_periods(column: Column) -> bool:
    return bool(column.cells) and all(key(cell.text).removesuffix("s") in DAYS for cell in column.distinct)


def _has_gaps(column: Column, *, dates: int) -> bool:
    """Counts nearly always have a 1 for the rarest chore, or a 4, 8 or 12 for a weekly one if they are for a month.

    Dates beside them, for when a chore was last done and when it is due, speak for gaps.
    """
    found = set(numbers_of(column))
    top = max(found, default=0)
    if top <= 31 and found & {4, 8, 12} and not found & {7, 14}:
        return False
    is_long = _are_days_apart(found) or bool(found & {30, 31, 60, 90, 180})
    return is_long or (14 in found and (1 not in found or dates > 0)) or (7 in found and dates > 1)

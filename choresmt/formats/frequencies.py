"""How often chores come round, as numbers of copies; and budgets for the same period."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from choresmt.formats.amounts import Amounts
from choresmt.formats.columns import Column
from choresmt.formats.joined import folded
from choresmt.formats.options import column_option, key
from choresmt.formats.periods import ADVERBS, DAYS, period_name
from choresmt.formats.reading import Reading
from choresmt.formats.sheets import Cell
from choresmt.formats.units import Measured
from choresmt.formats.vocabulary import RATES
from choresmt.model.errors import InputError, shown

_DAYS = DAYS | {"night": 1, "morning": 1, "evening": 1}
_COUNTS = {"once": 1, "twice": 2, "thrice": 3, "one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "six": 6}
_COUNTS |= {"other": 2, "second": 2, "third": 3}
_ADVERBS = ADVERBS | {"everyday": "day", "nightly": "day"}
_ADVERBS |= {word: period for period, words in RATES.items() for word in words.split()}
_WEEKDAY = r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:days?)?"
_COUNT, _PERIOD = rf"[1-9][0-9]{{0,3}}|{'|'.join(_COUNTS)}", "|".join(_DAYS)
_RATE = re.compile(
    rf"(?:(?P<times>{_COUNT}) ?(?:x|\u00d7|times?|days?)? ?)?"
    rf"(?:(?:an?|per|each|every|/) ?(?:(?P<every>{_COUNT}) )?(?P<period>{_PERIOD})s?|(?P<adverb>{'|'.join(_ADVERBS)}))"
)
_NO_ARTICLE = re.compile(rf"([0-9] ?[x\u00d7]|times?|once|twice|thrice) ?(?=(?:{_PERIOD})$)")
"""`2x week` is a rate, although `2 weeks` is a gap."""
_NAME_THE_PERIOD = "say which, as in --budget Ann=5h/week, or head the budgets 'Hours per week' or 'Hours per month'"


@dataclass(frozen=True)
class Counts:
    """How many times each chore is done, and in how many `weeks`, if the table says."""

    copies: list[int]
    weeks: Fraction | None


def rate_in(text: str) -> Fraction | None:
    """The times a week that words such as `daily` or `twice a month` mean. A month counts as four weeks."""
    words = folded(key(text[:80]))
    if words in ("weekdays", "every weekday"):
        return Fraction(5)
    if names_days(words):
        return Fraction(len(re.findall(_WEEKDAY, words)))
    if (found := _RATE.fullmatch(_NO_ARTICLE.sub(r"\1 a ", words))) is None:
        return None
    times, every = (_COUNTS.get(word) or int(word) for word in (found["times"] or "1", found["every"] or "1"))
    return Fraction(7 * times, every * _DAYS[found["period"] or _ADVERBS[found["adverb"]]])


def names_days(text: str) -> bool:
    return re.fullmatch(rf"(?:every )?{_WEEKDAY}(?:(?:[,/& ]|and)+{_WEEKDAY})*", key(text[:80])) is not None


def read_copies(column: Column, amounts: Amounts, reading: Reading, *, budgets: Sequence[Measured]) -> Counts:
    """Whole numbers stand as they are. Other rates are counted over the shortest period that makes them whole."""
    rates = [rate_in(cell.text) for cell in column.cells]
    numbers = [_number(cell, column, amounts) if rate is None else rate for cell, rate in zip(column.cells, rates)]
    if all(rate is None for rate in rates) and all(number.denominator == 1 for number in numbers):
        if key(column.text) != "copies":
            reading.say(f"{shown(column.text)} says how many times each is done")
        return Counts(list(map(int, numbers)), _period_of(column))
    weekly = [n * _per_week(cell, column) if r is None else n for cell, r, n in zip(column.cells, rates, numbers)]
    weeks = _weeks(column, weekly, budgets)
    as_they_are = bool(budgets) and all(budget.weeks in (None, weeks) for budget in budgets)
    counted = f"{shown(column.text)} is counted over {period_name(weeks)}"
    reading.say(f"{counted}, and so are the budgets" if as_they_are else counted)
    return Counts([int(rate * weeks) for rate in weekly], weeks)


def budgets_over(weeks: Fraction | None, budgets: Sequence[Measured], reading: Reading) -> list[Measured]:
    """The budgets for the period of the chores. They stand as they are unless both periods are stated."""
    periods = _periods_of(budgets)
    if weeks is None:
        for other in (budget for budget in budgets if budget.weeks != budgets[0].weeks):
            raise InputError(
                f"{other.cell.place}: the budgets are for different periods, and nothing says which the chores are "
                "for; give all budgets for that one"
            )
        return list(budgets)
    for period in (period for period in periods if period != weeks):
        reading.say(
            f"budgets for {period_name(period)} are multiplied by {weeks / period}, "
            f"and limit the total over {period_name(weeks)}"
        )
    return [replace(b, amount=b.amount * weeks / (b.weeks or weeks), weeks=weeks) for b in budgets]


def _periods_of(budgets: Sequence[Measured]) -> list[Fraction]:
    """Either all budgets name one, or none does."""
    periods = list(dict.fromkeys(budget.weeks for budget in budgets if budget.weeks is not None))
    for bare in (budget for budget in budgets if periods and budget.weeks is None):
        raise InputError(f"{bare.cell.place}: other budgets name a period and this does not; write it as in 5h/week")
    return periods


def _instead(column: Column) -> str:
    """A bare count cannot stand among rates, so a column that has some gets other advice."""
    has_rates = any(rate_in(cell.text) is not None for cell in column.cells)
    fix = (
        "write it as 'weekly' or '2 a week', or delete the row if it is not due"
        if has_rates
        else "write how many times it is done in the period that you plan"
    )
    return f"{fix}, or add {column_option(column.text, 'ignore')}"


def _number(cell: Cell, column: Column, amounts: Amounts) -> Fraction:
    if cell.empty and key(column.text) == "copies":
        return Fraction(1)
    if times := re.fullmatch(r"([0-9]{1,7}) ?(?:x|\u00d7|times?)|x ?([0-9]{1,7})", key(cell.text)):
        return Fraction(times[1] or times[2])
    try:
        return amounts.number(cell)
    except InputError:
        what = "an empty cell" if cell.empty else shown(cell.text)
        raise InputError(f"{cell.place}: {what} does not say how often; {_instead(column)}") from None


def _period_of(column: Column) -> Fraction | None:
    period = re.search(rf"\b({_PERIOD})(?:ly)?\b", column.heading.wording)
    return None if period is None else Fraction(_DAYS[period[1]], 7)


def _per_week(cell: Cell, column: Column) -> Fraction:
    """The rate of a bare 1, from the period in the heading."""
    if (weeks := _period_of(column)) is None:
        raise InputError(
            f"{cell.place}: {shown(cell.text)} times in what period? Write it as in '2 a week', or name the period "
            "in the heading, as in 'times per week'"
        )
    return 1 / weeks


def _weeks(column: Column, weekly: list[Fraction], budgets: Sequence[Measured]) -> Fraction:
    """One, two or four, and no fewer than the budgets are for. Budgets that name no period can only be for a week."""
    for cell, rate in zip(column.cells, weekly):
        if (4 * rate).denominator != 1:
            raise InputError(
                f"{cell.place}: {shown(cell.text)} is not a whole number of times in four weeks; {_instead(column)}"
            )
    periods = {budget.weeks for budget in budgets}
    for cell in (cell for cell, rate in zip(column.cells, weekly) if periods == {None} and rate.denominator != 1):
        raise InputError(
            f"{cell.place}: {shown(cell.text)} is not a whole number of times in a week, and nothing says what period "
            f"the budgets are for; {_NAME_THE_PERIOD}; or {_instead(column)}"
        )
    return Fraction(max([rate.denominator for rate in weekly] + [weeks for weeks in (2, 4) if weeks in periods]))

"""The period that a heading or a budget names, as in `hours per week`. Periods are in weeks, and a month is four."""

import re
from fractions import Fraction

DAYS = {"day": 1, "week": 7, "wk": 7, "fortnight": 14, "month": 28, "quarter": 91, "year": 364}
ADVERBS = {"daily": "day", "weekly": "week", "fortnightly": "fortnight", "monthly": "month"}
ADVERBS |= {"quarterly": "quarter", "yearly": "year", "annually": "year"}
PER = re.compile(rf"(?:\b(?:per|a|each|every|this) |/ ?)(?P<noun>{'|'.join(DAYS)})\b", re.IGNORECASE)
PERIOD = re.compile(rf"{PER.pattern}|(?<![\w-])(?P<adverb>{'|'.join(ADVERBS)})\b", re.IGNORECASE)


def weeks_in(text: str) -> Fraction | None:
    """None unless the text names exactly one period."""
    words = (word.casefold() for found in PERIOD.findall(text[:200]) for word in found if word)
    days = {DAYS.get(ADVERBS.get(word, word), 0) for word in words}
    return Fraction(days.pop(), 7) or None if len(days) == 1 else None


def period_name(weeks: Fraction) -> str:
    """As it follows `for` or `over`."""
    several = {Fraction(2): "two weeks", Fraction(4): "four weeks"}
    return several.get(weeks) or next(f"a {word}" for word, days in DAYS.items() if days == 7 * weeks)

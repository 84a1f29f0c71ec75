"""Numbers and durations as people type them. What could mean two things is an error, never a guess."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction

from choresmt.formats.sheets import Cell
from choresmt.model import limits
from choresmt.model.cells import quantity
from choresmt.model.errors import InputError, shown
from choresmt.model.numbers import rational

HOURS_IN = {
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), Fraction(1)),
    **dict.fromkeys(("std", "stunde", "stunden", "heure", "heures", "hora", "horas", "uur", "uren"), Fraction(1)),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes", "minuten", "minutos", "minuti"), Fraction(1, 60)),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), Fraction(1, 3600)),
}
_SIMPLE = re.compile(r"([0-9]{1,30})(?:\.([0-9]{1,30}))?")
_CLOCK = re.compile(r"([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9]))?(?: ?h)?")
_PART = re.compile(r"([0-9][0-9.,/ ]*?) ?([a-z]+)\.?,? ?")
_RANGE = re.compile(
    r"[0-9][0-9.,:]*(?![eE]-) ?[a-z]* ?(?:[-~\u2013\u2014]|\.\.|(?<= )(?:to|or|bis|à|a|tot) ) ?([0-9][0-9.,:]* ?[a-z]*)"
)
_GROUPED = {mark: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}(?:[{mark}][0-9]{{3}})+") for mark in ",. "}
_CURRENCY = "$€£¥"


class Amounts:
    """Reads the numbers of one sheet, whose other cells settle whether `1,500` has a decimal comma."""

    def __init__(self, cells: Sequence[Cell], delimiter: str | None) -> None:
        texts = {
            _plain(cell.value)
            for cell in cells
            if isinstance(cell.value, str) and ("," in cell.value or "." in cell.value)
        }
        self._marks = {
            mark for text in texts for digits in re.findall(r"[0-9.,]*[0-9]", text) if (mark := _decimal_mark(digits))
        }
        self._delimiter = delimiter
        self._read: dict[str, tuple[Fraction, bool]] = {}

    def number(self, cell: Cell) -> Fraction:
        return quantity(self._signed(cell), cell.place, positive=False)

    def _signed(self, cell: Cell) -> Fraction:
        value = cell.value
        if isinstance(value, str):
            if not value:
                raise InputError(f"{cell.place}: is empty, where a number is needed")
            if value.startswith("="):
                raise InputError(
                    f"{cell.place}: the formula has no saved result; open and save the file, or type the number"
                )
            if upper := range_in(value):
                raise InputError(f"{cell.place}: {shown(value)} is a range; write one number, such as {upper}")
            value = self._digits(_plain(value).strip(_CURRENCY + " "), cell)
        elif isinstance(value, datetime.date):
            raise InputError(
                f"{cell.place}: is a date, not a number; a spreadsheet may have turned a fraction into one"
            )
        return rational(value, cell.place)

    def measure(self, cell: Cell) -> tuple[Fraction, bool]:
        """A number of either sign or a duration, and whether it names its own unit, in which case it is in hours."""
        if not isinstance(cell.value, str):
            return self._measure(cell)
        if (found := self._read.get(cell.value)) is None:
            found = self._read[cell.value] = self._simple(cell.value) or self._measure(cell)
        return found

    def _simple(self, text: str) -> tuple[Fraction, bool] | None:
        """The short way, for digits with a point that can only be a decimal one."""
        if (found := _SIMPLE.fullmatch(text)) is None:
            return None
        whole, decimals = found[1], found[2] or ""
        if len(decimals) == 3 and self._marks != {"."}:
            return None
        return Fraction(int(whole + decimals), 10 ** len(decimals)), False

    def _measure(self, cell: Cell) -> tuple[Fraction, bool]:
        hours = None
        if isinstance(cell.value, datetime.timedelta):
            hours = Fraction(round(cell.value.total_seconds()), 3600)
        elif isinstance(cell.value, str) and len(cell.value) < 60 and not cell.value.isdecimal():
            text = re.sub(r"([0-9]h) ?([0-5][0-9])$", r"\1\2min", _plain(cell.value).lower())
            if clock := _CLOCK.fullmatch(text):
                hours = int(clock[1]) + Fraction(int(clock[2]), 60) + Fraction(int(clock[3] or 0), 3600)
            elif text and not _PART.sub("", text) and all(unit in HOURS_IN for _, unit in _PART.findall(text)):
                hours = sum(
                    (self._digits(n.strip(), cell) * HOURS_IN[unit] for n, unit in _PART.findall(text)), Fraction(0)
                )
        return (self._signed(cell), False) if hours is None else (rational(hours, cell.place), True)

    def _digits(self, text: str, cell: Cell) -> Fraction:
        if len(text) > limits.DIGITS:
            return rational(text, cell.place)
        if mixed := re.fullmatch(r"([0-9]+) ([0-9]+/[0-9]+)", text):
            return int(mixed[1]) + rational(mixed[2], cell.place)
        mark = _decimal_mark(text) or self._presumed_mark(text, cell)
        whole, point, decimals = text.rpartition(mark) if mark and mark in text else (text, "", "")
        for group, pattern in _GROUPED.items():
            if group != mark and pattern.fullmatch(whole):
                whole = whole.replace(group, "")
        try:
            return rational(f"{whole}.{decimals}" if point else whole, cell.place)
        except InputError:
            return rational(text, cell.place)  # The same complaint, in the user's own spelling.

    def _presumed_mark(self, text: str, cell: Cell) -> str | None:
        """The sheet's decimal mark, for a number like `1,500` that does not show its own. None if it needs none."""
        separator = next((mark for mark in ",." if mark in text), None)
        if separator is None:
            return None
        if len(self._marks) == 1:
            return next(iter(self._marks))
        if separator == "." and self._delimiter != ";" and not self._marks:
            return "."
        raise InputError(
            f"{cell.place}: {shown(text)} could have a decimal or a thousands separator; "
            f"write {text.replace(separator, '')} or {text}0"
            + (f", or {text.replace(',', '.')}" if separator == "," else "")
        )


def range_in(text: str) -> str | None:
    """The upper end of a range such as `40-60 min`."""
    found = _RANGE.fullmatch(text) if len(text) < 60 else None
    return None if found is None else found[1]


def _plain(text: str) -> str:
    """Without typographic spaces, signs and fractions: `1½` becomes `1 1/2`."""
    if text.isascii():
        return text.removeprefix("'")
    spaced = re.sub(r"(?<=[0-9])(?=[¼-¾⅐-⅞])", " ", text)
    if re.search("[²³¹⁰-₟]", spaced):
        return spaced
    return unicodedata.normalize("NFKC", spaced).replace("\u2044", "/").replace("\u2212", "-")


def _decimal_mark(text: str) -> str | None:
    """The decimal mark that a number shows beyond doubt."""
    marks = [character for character in text if character in ",."]
    if len(set(marks)) == 2:
        return marks[-1]
    if len(marks) > 1:
        return "." if marks[0] == "," else ","
    return marks[0] if marks and not _GROUPED[marks[0]].fullmatch(text) else None

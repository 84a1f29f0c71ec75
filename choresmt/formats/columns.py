"""A table as columns with headings, and what their cells look like."""

import datetime
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from numbers import Real
from typing import TypeVar

from choresmt.formats.amounts import Amounts
from choresmt.formats.headings import Heading, surest
from choresmt.formats.options import key
from choresmt.formats.sheets import Cell, tidy
from choresmt.formats.vocabulary import CANNOT, Role
from choresmt.model.errors import InputError, shown, unknown

T = TypeVar("T")

_NUMERAL = re.compile(r"=|['$€£¥ +\u2212-]*[.,]?[\d¼-¾⅐-⅞]")
_DATE = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{2}(\d\d)?\b|\d+(st|nd|rd|th)\b")


@dataclass(frozen=True, eq=False)
class Column:
    """`extras` are its cells in the rows of budgets and of weights, which are not among `cells`."""

    heading: Heading
    cells: list[Cell]
    extras: Mapping[Role, Cell] = field(default_factory=dict)

    @property
    def role(self) -> Role | None:
        return self.heading.role

    @property
    def text(self) -> str:
        return self.heading.text

    @property
    def place(self) -> str:
        return self.heading.cell.place

    @cached_property
    def _contents(self) -> list[object]:
        return [cell.value if type(cell.value) is str else _stored_content(cell.value) for cell in self.cells]

    @cached_property
    def _firsts(self) -> dict[object, Cell]:
        earliest = dict(zip(reversed(self._contents), reversed(self.cells)))
        return {content: earliest[content] for content in dict.fromkeys(self._contents)}

    @cached_property
    def distinct(self) -> list[Cell]:
        """The first cell with each content. A long column has few, so it is quicker to read only these."""
        return list(self._firsts.values())

    def spread(self, results: Sequence[T]) -> list[T]:
        """A result for each cell, from one for each of `distinct`."""
        return list(map(dict(zip(self._firsts, results)).__getitem__, self._contents))

    def count(self, test: Callable[[Cell], bool]) -> int:
        passes = list(map(test, self.distinct))
        return sum(self.spread(passes)) if any(passes) else 0

    @property
    def has_numbers(self) -> bool:
        return any(map(is_numeral, self.cells))

    @property
    def is_blank(self) -> bool:
        return all(cell.empty for cell in self.cells)

    @property
    def has_words(self) -> bool:
        return any(map(is_word, self.distinct))

    def without(self, rows: set[int]) -> "Column":
        return replace(self, cells=[cell for row, cell in enumerate(self.cells) if row not in rows])


def _stored_content(value: object) -> object:
    """Equal only for what reads alike: True is not 1. Some things in a DataFrame have no hash."""
    return type(value), value if isinstance(value, Real) else id(value)


@dataclass(frozen=True)
class Table:
    """A row for each chore. `names` has their names, and `labels` the labels of the rows of budgets and weights."""

    place: str
    delimiter: str | None
    names: Column | None
    columns: list[Column]
    labels: Mapping[Role, Heading] = field(default_factory=dict)

    def is_before_the_names(self, column: Column) -> bool:
        return self.names is not None and column.heading.cell.column < self.names.heading.cell.column

    def amounts(self, columns: Iterable[Column]) -> Amounts:
        return Amounts([cell for each in columns for cell in (*each.distinct, *each.extras.values())], self.delimiter)


def surest_column(rivals: list[Column], role: Role) -> Column | None:
    best = surest([column.heading for column in rivals], role)
    return next((column for column in rivals if column.heading is best), None)


def is_numeral(cell: Cell) -> bool:
    """Whether it is meant as a number or a duration, even if it cannot be read as one."""
    if isinstance(cell.value, str):
        return cell.value.isdecimal() or (_NUMERAL.match(cell.value) is not None and not _DATE.match(cell.value))
    return not isinstance(cell.value, bool | datetime.date)


def is_date(cell: Cell) -> bool:
    return isinstance(cell.value, datetime.date) or _DATE.match(cell.text) is not None


def is_cross(cell: Cell) -> bool:
    """Whether it says that a person cannot do a chore."""
    return isinstance(cell.value, str) and cell.value.lower() in CANNOT


def is_word(cell: Cell) -> bool:
    return not (is_numeral(cell) or cell.empty or is_cross(cell))


def number_in(cell: Cell, amounts: Amounts) -> Fraction | None:
    try:
        return amounts.measure(cell)[0]
    except InputError:
        return None


def distinct_names(cells: Sequence[Cell], what: str, hint: str = "") -> list[str]:
    seen: dict[str, Cell] = {}
    for cell in cells:
        if cell.empty:
            raise InputError(f"{cell.place}: the {what} has no name")
        if (first := seen.setdefault(cell.text, cell)) is not cell:
            where = f"row {first.row}" if first.row != cell.row else first.place.rpartition(", ")[2]
            raise InputError(f"{cell.place}: the {what} {shown(cell.text)} is given twice; it is also in {where}{hint}")
    return list(seen)


def named(text: str, names: Sequence[str] | Mapping[str, object]) -> str | None:
    """The name itself, or the only one that differs from it in letter case or Unicode form alone."""
    if text in names:
        return text
    wanted = tidy(text).casefold()
    alike = [name for name in names if tidy(name).casefold() == wanted]
    return alike[0] if len(alike) == 1 else None


def match(text: str, names: Sequence[str] | Mapping[str, object], cell: Cell, what: str) -> str:
    if (name := named(text, names)) is None:
        raise unknown(cell.place, what, text, names)
    return name


def overlap(texts: Iterable[str], names: Sequence[str]) -> int:
    """How many of the names are among the texts."""
    return len(set(map(key, names)) & set(map(key, texts))) if names else 0

"""The numbers of a table: sizes, and disutilities or values with their signs."""

from dataclasses import dataclass
from fractions import Fraction

from choresmt.formats.amounts import Amounts
from choresmt.formats.columns import Column, is_cross
from choresmt.formats.headings import FIRMLY, GIVEN
from choresmt.formats.options import column_option
from choresmt.formats.reading import Reading
from choresmt.formats.roles import SHARED, Owned
from choresmt.formats.sheets import Cell
from choresmt.formats.units import Measured, common_scale, measured
from choresmt.model.cells import positive
from choresmt.model.errors import InputError, shown

Rows = dict[str, list[Fraction]]
"""By owner."""


@dataclass(frozen=True)
class Costs:
    rows: Rows
    kind: str


def read_measures(columns: Owned, amounts: Amounts) -> dict[str, list[Measured | None]]:
    """One for each of a column's distinct cells. None stands for a cross."""
    return {
        who: [None if who != SHARED and is_cross(c) else _measured(c, column, who, amounts) for c in column.distinct]
        for who, column in columns.items()
    }


def _measured(cell: Cell, column: Column, who: str, amounts: Amounts) -> Measured:
    try:
        return measured(
            amounts, cell, column.heading.unit if column.role == "size" or column.heading.sureness == GIVEN else None
        )
    except InputError as error:
        if who != SHARED and cell.text in ("", "-", "?", "\u2013", "\u2014"):
            raise InputError(f"{error}; write 0 if {who} does not mind it, or x if {who} cannot do it") from None
        if column.role == "disutility" and cell.text.isalpha():
            raise InputError(f"{error}; in place of words, write 1 for easy, say, and 5 for hard") from None
        raise


def known(measures: dict[str, list[Measured | None]]) -> list[Measured]:
    return [item for row in measures.values() for item in row if item is not None]


def check_positive(sizes: list[Measured]) -> None:
    for size in sizes:
        if size.amount <= 0:
            positive(size.amount, size.cell.place)


def filled(row: list[Fraction | None], kind: str, least: int = 0) -> list[Fraction]:
    """A chore that she cannot do counts for her as much as her worst; a good that she cannot have, as nothing."""
    if all(number is not None for number in row):
        return [number for number in row if number is not None]
    stand_in = max((n for n in row if n is not None), default=Fraction(least)) if kind == "chores" else Fraction(0)
    return [stand_in if number is None else number for number in row]


def read_costs(columns: Owned, amounts: Amounts, asked: str | None, reading: Reading) -> Costs:
    """Durations are counted in the smallest unit that any of them was typed in."""
    first = next(iter(columns.values()))
    kind = asked or _kind(first)
    _check_direction(first, kind)
    measures = read_measures(columns, amounts)
    items = known(measures)
    scale = common_scale(items, [], reading)
    factor = _sign(first, items, kind, asked, reading) * scale.unit.scale
    rows = {
        who: [None if m is None else scale.convert(m) if factor == 1 else scale.convert(m) * factor for m in row]
        for who, row in measures.items()
    }
    if scale.unit.name:
        reading.say(f"loads are in {scale.unit.name}")
    return Costs({who: columns[who].spread(filled(row, kind)) for who, row in rows.items()}, kind)


def _kind(column: Column) -> str:
    if column.text.startswith("mixed value"):
        return "mixed"
    return "goods" if column.role == "value" else "chores"


def _check_direction(column: Column, kind: str) -> None:
    if column.role == "liking" and kind == "chores":
        raise InputError(
            f"{column.place}: under {shown(column.text)} high seems to be good, but for chores it must be bad; "
            f"add --kind goods, or {column_option(column.text, 'disutility')} if high is bad"
        )


def _sign(column: Column, items: list[Measured], kind: str, asked: str | None, reading: Reading) -> int:
    """What turns the table's numbers into those of the kind."""
    if kind == "mixed":
        is_cost = column.role == "disutility" and column.heading.sureness >= FIRMLY
        if is_cost:
            reading.say(f"{shown(column.text)} is a cost, so values are its negatives")
        return -1 if is_cost else 1
    negative = next((item for item in items if item.amount.numerator < 0), None)
    if negative is None:
        return 1
    both = any(item.amount > 0 for item in items)
    if asked == "chores" and not both:
        reading.say("negative values are read as disutilities")
        return -1
    hint = "if some items are goods and some are chores, add --kind mixed" if both else "for chores, add --kind chores"
    raise InputError(f"{negative.cell.place}: must be 0 or more, got {negative.amount}; {hint}")

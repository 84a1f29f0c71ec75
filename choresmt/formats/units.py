"""Brings sizes and budgets that were typed in different units to one."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from choresmt.formats.amounts import HOURS_IN, Amounts
from choresmt.formats.reading import Reading
from choresmt.formats.sheets import Cell
from choresmt.model.errors import InputError, shown
from choresmt.model.unit import Unit

_NAMES = {Fraction(1): "h", Fraction(1, 60): "min", Fraction(1, 3600): "s"}


@dataclass(frozen=True)
class Measured:
    """A size or budget. `unit` is in hours, or None where nothing states it; `own` says that the cell itself does.

    `weeks` is the period that a budget is for, if that is stated.
    """

    amount: Fraction
    unit: Fraction | None
    cell: Cell
    own: bool
    weeks: Fraction | None = None

    @property
    def typed_in(self) -> Fraction | None:
        """The unit that its writer thinks in. For `1:20` that is minutes, since hours would need thirds."""
        if not self.own:
            return self.unit
        words = [HOURS_IN[word] for word in re.findall(r"[a-z]+", self.cell.text.lower()) if word in HOURS_IN]
        return min(words, default=Fraction(1 if (4 * self.amount).denominator == 1 else Fraction(1, 60)))


@dataclass(frozen=True)
class Scale:
    """`convert` gives the instance's numbers, and `unit` shows them."""

    convert: Callable[[Measured], Fraction]
    unit: Unit


def measured(amounts: Amounts, cell: Cell, unit: Fraction | None) -> Measured:
    amount, own = amounts.measure(cell)
    if own and unit not in (None, 1) and isinstance(cell.value, str) and cell.value.count(":") == 1:
        raise InputError(
            f"{cell.place}: {shown(cell.value)} could be hours and minutes, or minutes and seconds; add units"
        )
    return Measured(amount, Fraction(1) if own else unit, cell, own)


def common_scale(sizes: list[Measured], budgets: list[Measured], reading: Reading) -> Scale:
    """Everything in hours if any unit differs; numbers as they are if none does."""
    bare_sizes = [size for size in sizes if size.unit is None]
    if 0 < len(bare_sizes) < len(sizes):
        raise InputError(
            f"{bare_sizes[0].cell.place}: other sizes have a unit and this has none; add one here or in the heading"
        )
    units = {item.unit for item in sizes + budgets}
    typed = min(filter(None, {item.typed_in for item in sizes + budgets}), default=None)
    if typed is None:
        return Scale(lambda item: item.amount, Unit())
    if len(units) == 1:
        return Scale(lambda item: item.amount, Unit(_NAMES[typed], (units.pop() or 1) / typed))
    if None in units:
        _read_bare_as_hours(sizes, budgets, reading)
    return Scale(lambda item: item.amount * (item.unit or 1), Unit(_NAMES[typed], 1 / typed))


def _read_bare_as_hours(sizes: list[Measured], budgets: list[Measured], reading: Reading) -> None:
    """Numbers without a unit, beside some with one, are hours unless minutes are as likely."""
    bare = next(item for item in sizes + budgets if item.unit is None)
    other_units = {item.unit for item in sizes + budgets} - {None, 1}
    if other_units or any(item.own and "min" in str(item.cell.value) for item in budgets):
        raise InputError(f"{bare.cell.place}: this could be hours or minutes; write the unit, as in 5h or 300min")
    if any(size.unit is None or size.own for size in sizes):
        reading.say(f"{bare.cell.place}: numbers without a unit are read as hours")

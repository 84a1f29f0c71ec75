"""The unit in which sizes and budgets are shown."""

from dataclasses import dataclass
from fractions import Fraction

from choresmt.model.numbers import pretty


@dataclass(frozen=True)
class Unit:
    """It changes no result. An amount is multiplied by `scale`, so `Unit("min", 60)` shows hours as minutes.

    >>> Unit("min", Fraction(60)).part(Fraction(5, 12), Fraction(1))
    '25 of 60 min'
    """

    name: str = ""
    scale: Fraction = Fraction(1)

    def show(self, amount: Fraction) -> str:
        return f"{pretty(amount * self.scale)} {self.name}".rstrip()

    def part(self, used: Fraction, budget: Fraction) -> str:
        return f"{pretty(used * self.scale)} of {self.show(budget)}"

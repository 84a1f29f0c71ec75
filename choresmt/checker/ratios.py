"""The checker's own arithmetic on unknowns."""

from collections.abc import Mapping
from fractions import Fraction

from choresmt.algebra.polynomial import Comparison, Terms, combine, compare, multiply, simplified

_ONE: Terms = {(): 1}


class Ratio:
    """`top / bottom`, where `bottom` is positive. `size_of` says which quotients have the name of a density."""

    __slots__ = ("bottom", "size_of", "top")

    def __init__(self, top: Terms, bottom: Terms, size_of: Mapping[str, str]) -> None:
        self.top, self.bottom, self.size_of = top, bottom, size_of

    @staticmethod
    def named(size_of: Mapping[str, str], name: str | None) -> "Ratio":
        """None is the number 0."""
        return Ratio({} if name is None else {(name,): 1}, _ONE, size_of)

    def _lifted(self, other: "Number") -> "Ratio":
        return other if isinstance(other, Ratio) else Ratio({(): other} if other else {}, _ONE, self.size_of)

    def __add__(self, other: "Number") -> "Ratio":
        that = self._lifted(other)
        if self.bottom == that.bottom:
            tops, bottom = (self.top, that.top), self.bottom
        else:
            tops = multiply(self.top, that.bottom), multiply(that.top, self.bottom)
            bottom = multiply(self.bottom, that.bottom)
        return Ratio(combine((1, top.items()) for top in tops), bottom, self.size_of)

    def __mul__(self, other: "Number") -> "Ratio":
        that = self._lifted(other)
        return Ratio(multiply(self.top, that.top), multiply(self.bottom, that.bottom), self.size_of)

    def __rtruediv__(self, other: "Number") -> "Ratio":
        """A formula divides only by what is positive."""
        return Ratio(self.bottom, self.top, self.size_of) * other

    def __neg__(self) -> "Ratio":
        return Ratio({monomial: -each for monomial, each in self.top.items()}, self.bottom, self.size_of)

    def __pos__(self) -> "Ratio":
        return self

    def __sub__(self, other: "Number") -> "Ratio":
        return self + -other

    __radd__, __rmul__ = __add__, __mul__


Number = int | Fraction | Ratio


def at_least(high: Number, low: Number) -> Comparison | bool:
    """One of the two is unknown."""
    difference = high + -low
    assert isinstance(difference, Ratio)
    condition = compare(simplified(difference.top, difference.size_of), False)
    return condition if isinstance(condition, bool) else Comparison(condition)

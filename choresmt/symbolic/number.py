"""A number that stands for every value. Arithmetic builds a rational function; a comparison asks which way to go."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, NoReturn

from choresmt.symbolic.polynomial import Condition, Terms, combine, compare, multiply, simplified

ONE: Terms = {(): 1}
_MAX_DEGREE = 24


class Unsupported(BaseException):
    """The function did something that cannot be followed. Not an `Exception`, so that it is not caught by accident."""


class Tracer:
    """Shared by the numbers of one instance.

    `intern` turns a condition into a token, once; `decide` says whether a token is true on the current path.
    """

    def __init__(self, size_of: Mapping[str, str], intern: Callable[[Condition], int], decide: Callable[[int], bool]):
        self.size_of, self.intern, self.decide = size_of, intern, decide
        self.refusal: str | None = None
        self._numbers: dict[object, Symbolic] = {}

    def variable(self, name: str | None) -> "Symbolic":
        return self.number({} if name is None else {(name,): 1}, ONE)

    def number(self, top: Terms, bottom: Terms) -> "Symbolic":
        """Equal expressions share a memo of what was computed from them."""
        key = frozenset(top.items()), frozenset(bottom.items())
        if key not in self._numbers:
            if len(top) > 2000 or any(len(monomial) > _MAX_DEGREE for monomial in [*top, *bottom]):
                self.refuse("it builds an expression that is too large to follow")
            self._numbers[key] = number = object.__new__(Symbolic)
            number.tracer, number.top, number.bottom, number.memo = self, top, bottom, {}
        return self._numbers[key]

    def refuse(self, reason: str) -> NoReturn:
        self.refusal = reason  # Remembered, in case the function swallows the exception.
        raise Unsupported(reason)


def _arithmetic(name: str, formula: Callable[["Symbolic", "Symbolic"], tuple[Terms, Terms]]) -> Any:
    def method(self: "Symbolic", other: Any) -> Any:
        if type(other) is not Symbolic and (other := self.lift(other)) is None:
            return NotImplemented
        key = name, id(other.memo)
        if key not in self.memo:
            self.memo[key] = self.tracer.number(*formula(self, other))
        # A new object, as with Fractions, so that `is` tells the same in both runs.
        known, result = self.memo[key], object.__new__(Symbolic)
        result.tracer, result.top, result.bottom, result.memo = known.tracer, known.top, known.bottom, known.memo
        return result

    return method


def _sum(a: "Symbolic", b: "Symbolic", sign: int) -> tuple[Terms, Terms]:
    if a.bottom == b.bottom:
        return combine([(1, a.top.items()), (sign, b.top.items())]), a.bottom
    left, right = multiply(a.top, b.bottom), multiply(b.top, a.bottom)
    return combine([(1, left.items()), (sign, right.items())]), multiply(a.bottom, b.bottom)


def _comparison(sign: int, strict: bool) -> Any:
    """`sign * (self - other) > 0`, or `>= 0`."""

    def method(self: "Symbolic", other: Any) -> Any:
        if type(other) is not Symbolic:
            if isinstance(other, float) and not math.isfinite(other):
                return sign * other < 0
            if (other := self.lift(Fraction(other) if isinstance(other, float) else other)) is None:
                return NotImplemented
        key = sign, strict, id(other.memo)
        token = self.memo.get(key)
        if token is None:
            top, _ = _sum(self, other, -1) if sign > 0 else _sum(other, self, -1)
            condition = compare(simplified(top, self.tracer.size_of), strict)
            token = self.memo[key] = condition if isinstance(condition, bool) else self.tracer.intern(condition)
        return token if type(token) is bool else self.tracer.decide(token)

    return method


def _refusal(what: str) -> Any:
    def method(self: "Symbolic", *arguments: object) -> NoReturn:
        self.tracer.refuse(what)

    return method


class Symbolic(Fraction):
    """`top / bottom`, where `bottom` is positive on every path that made it. It passes for a Fraction."""

    __slots__ = ("bottom", "memo", "top", "tracer")
    tracer: Tracer
    top: Terms
    bottom: Terms
    memo: dict[object, Any]

    def lift(self, other: object) -> "Symbolic | None":
        if type(other) is not Fraction and not isinstance(other, int):
            if hasattr(type(other), "__float__") and not hasattr(other, "__len__"):
                self.tracer.refuse(f"it computes with the {type(other).__name__} {other}; use an int or a Fraction")
            return None
        key = other.as_integer_ratio()
        if key not in self.memo:
            self.memo[key] = self.tracer.number({(): Fraction(other)} if other else {}, ONE)
        constant: Symbolic = self.memo[key]
        return constant

    __add__ = __radd__ = _arithmetic("+", lambda a, b: _sum(a, b, 1))
    __sub__ = _arithmetic("-", lambda a, b: _sum(a, b, -1))
    __rsub__ = _arithmetic("r-", lambda a, b: _sum(b, a, -1))
    __mul__ = __rmul__ = _arithmetic("*", lambda a, b: (multiply(a.top, b.top), multiply(a.bottom, b.bottom)))
    _over = _arithmetic("/", lambda a, b: (multiply(a.top, b.bottom), multiply(a.bottom, b.top)))
    __gt__, __ge__ = _comparison(1, True), _comparison(1, False)
    __lt__, __le__ = _comparison(-1, True), _comparison(-1, False)

    def __truediv__(self, other: Any) -> Any:
        if type(other) is not Symbolic and (other := self.lift(other)) is None:
            return NotImplemented
        if other > 0:
            return self._over(other)
        if other < 0:
            return (-self)._over(-other)
        raise ZeroDivisionError("division by zero")

    def __rtruediv__(self, other: Any) -> Any:
        return NotImplemented if (other := self.lift(other)) is None else other / self

    def __pow__(self, exponent: Any) -> Any:
        if type(exponent) is not int or abs(exponent) > _MAX_DEGREE:
            self.tracer.refuse("it raises a number to a power that is not a small integer")
        power = math.prod([self] * abs(exponent), start=self * 0 + 1)
        return power if exponent >= 0 else 1 / power

    def __eq__(self, other: Any) -> Any:
        at_least = self.__ge__(other)
        return at_least if at_least is NotImplemented else at_least and self.__le__(other)

    def __bool__(self) -> bool:
        return not self == 0  # noqa: SIM201

    def __neg__(self) -> Any:
        return self * -1

    def __abs__(self) -> Any:
        return +self if self >= 0 else -self

    def __pos__(self) -> Any:
        return self + 0

    def _itself(self, memo: object = None) -> Any:
        return self

    __copy__ = __deepcopy__ = _itself
    __float__ = _refusal("it converts a number to a float")
    __hash__ = _refusal("it hashes a number, as a set or a dictionary key does")
    __str__ = __repr__ = __format__ = _refusal("it prints or formats a number")
    # Whatever else a Fraction can do reads these.
    numerator = denominator = _numerator = _denominator = property(_refusal("it rounds a number or reads its digits"))

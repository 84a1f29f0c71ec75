"""What a notion's function computes with. Each operation only builds a term."""

import sys
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import reduce
from numbers import Rational
from typing import Any, NoReturn

from choresmt.language.binding import Mistake, made
from choresmt.language.terms import AGENT, GROUP, ITEM, ITEMS, NUMBER, ONE, TRUTH, Term, constant

_MAX_POWER, _MAX_DIGITS = 8, 12
_BRACKETS = "put each comparison in brackets, as in (a <= b) & (c <= d)"


def term_of(value: object) -> Term:
    """A float is read as its shortest decimal."""
    if isinstance(value, Unknown):
        return value.term
    if isinstance(value, bool):
        return Term("truth", TRUTH, (), value)
    if isinstance(value, Rational):
        return constant(Fraction(int(value.numerator), int(value.denominator)))
    if isinstance(value, float) and value - value == 0 and float(f"{value:.{_MAX_DIGITS}g}") == value:
        return constant(Fraction(float.__repr__(value)))
    if isinstance(value, float):
        raise Mistake(f"the float {value} is not exact; write a Fraction, or divide last, as in a / 3")
    if isinstance(value, Iterator | list | tuple | set | frozenset):
        raise Mistake(f"a {type(value).__name__} cannot stand here; use every, some or total, or join sets with |")
    raise Mistake(f"{'None' if value is None else f'a {type(value).__name__}'} cannot be part of a formula")


def set_of(value: object) -> Term:
    """An item or an agent counts as a set of one."""
    return made("a set", "single", term) if (term := term_of(value)).sort in (AGENT, ITEM) else term


def _is_a_set(term: Term) -> bool:
    return term.sort in (GROUP, ITEMS)


def _joined(sign: str, of_sets: str, otherwise: str, left: object, right: object) -> "Unknown":
    a, b = set_of(left), set_of(right)
    if _is_a_set(a) or _is_a_set(b):
        return Unknown(made(sign, of_sets, a, b))
    if sign != "-" and NUMBER in (a.sort, b.sort):
        raise Mistake(f"{sign} joins statements or sets, and binds more tightly than a comparison; {_BRACKETS}")
    return Unknown(made(sign, otherwise, a, made(sign, "negative", b) if sign == "-" else b))


def _at_least(high: object, low: object) -> "Unknown":
    """For sets, that the first has all of the second."""
    a, b = term_of(high), term_of(low)
    if not (_is_a_set(a) or _is_a_set(b)):
        if {a.sort, b.sort} & {AGENT, ITEM}:
            raise Mistake("agents and items have no order or number; use x.others(i) or x.upto(c)")
        return Unknown(made("a comparison", "at_least", a, b))
    outside = made("a comparison of sets", "difference", set_of(low), set_of(high))
    return Unknown(made("", "at_least", constant(0), made("", "count", outside)))


def _more_than(high: object, low: object) -> "Unknown":
    if _is_a_set(term_of(high)) or _is_a_set(term_of(low)):
        return _at_least(high, low) & ~_at_least(low, high)
    return ~_at_least(low, high)


def _equal(left: object, right: object) -> "Unknown":
    a, b = Unknown(set_of(left)), Unknown(set_of(right))
    if a.term.sort == b.term.sort == TRUTH:
        return (a & b) | (~a & ~b)
    if _is_a_set(a.term) != _is_a_set(b.term):
        raise Mistake(f"== cannot compare {term_of(left).sort} with {term_of(right).sort}; labels are not known")
    return _at_least(a, b) & _at_least(b, a)


def _divided(top: object, bottom: object) -> "Unknown":
    if (divisor := term_of(bottom)).op == "constant" and divisor.label:
        return Unknown(made("/", "product", constant(1 / divisor.label), term_of(top)))
    return Unknown(made("/", "quotient", term_of(top), divisor))


def _reflected(operation: Callable[[Any, Any], "Unknown"]) -> Callable[[Any, Any], "Unknown"]:
    return lambda right, left: operation(left, right)


def _refused(advice: str) -> Callable[..., Any]:
    def method(self: "Unknown", *_: object) -> NoReturn:
        raise Mistake(advice.format(self.term.sort))

    return method


class Unknown:
    """An agent, an item, a set, a number, a statement or a domain, about any instance."""

    __slots__ = ("term",)
    __array_ufunc__ = None

    def __init__(self, term: Term) -> None:
        self.term = term

    def __and__(self, other: object) -> "Unknown":
        return _joined("&", "intersection", "and", self, other)

    def __or__(self, other: object) -> "Unknown":
        return _joined("|", "union", "or", self, other)

    def __sub__(self, other: object) -> "Unknown":
        return _joined("-", "difference", "sum", self, other)

    def __add__(self, other: object) -> "Unknown":
        if _is_a_set(set_of(self)):
            raise Mistake("+ adds numbers; join sets with |")
        return Unknown(made("+", "sum", term_of(self), term_of(other)))

    def __mul__(self, other: object) -> "Unknown":
        return Unknown(made("*", "product", term_of(self), term_of(other)))

    def __truediv__(self, other: object) -> "Unknown":
        return _divided(self, other)

    def __pow__(self, exponent: object) -> "Unknown":
        if type(exponent) is not int or not 0 <= exponent <= _MAX_POWER:
            raise Mistake(f"a power must be a whole number from 0 to {_MAX_POWER}; compare whole powers")
        return reduce(Unknown.__mul__, [self] * exponent, Unknown(ONE))

    def __neg__(self) -> "Unknown":
        return Unknown(made("-", "negative", self.term))

    def __invert__(self) -> "Unknown":
        if self.term.sort == NUMBER:
            raise Mistake("~ binds more tightly than a comparison; write ~(a <= b)")
        return Unknown(made("~", "not", self.term))

    def __ge__(self, other: object) -> "Unknown":
        return _at_least(self, other)

    def __le__(self, other: object) -> "Unknown":
        return _at_least(other, self)

    def __gt__(self, other: object) -> "Unknown":
        return _more_than(self, other)

    def __lt__(self, other: object) -> "Unknown":
        return _more_than(other, self)

    def __eq__(self, other: object) -> "Unknown":  # type: ignore[override]
        return _equal(self, other)

    def __ne__(self, other: object) -> "Unknown":  # type: ignore[override]
        return ~_equal(self, other)

    def __iter__(self) -> Iterator[Any]:
        from choresmt.language.loops import loop

        return loop(domain_of(self), sys._getframe(1))

    __rand__, __ror__, __rsub__, __radd__, __rmul__, __rtruediv__ = map(
        _reflected, (__and__, __or__, __sub__, __add__, __mul__, __truediv__)
    )
    __bool__ = _refused(
        "{} of a formula is not known yet, so if, and, or, not, min, max and a <= b <= c cannot use it; "
        "write &, |, ~, implies, every or some"
    )
    __contains__ = _refused("`in` needs a known set; write c <= S for 'c is in S'")
    __len__ = _refused("len() needs a known set; write count(S)")
    __abs__ = _refused("abs() needs a known sign; write (a <= b) & (-a <= b)")
    __getitem__ = _refused("{} of a formula has no positions; range over it with every or some")
    __hash__ = _refused("{} of a formula cannot be looked up or put in braces; write S - c for S without c")
    __index__ = __int__ = __float__ = __round__ = __floordiv__ = __mod__ = __format__ = __str__ = _refused(
        "{} of a formula stands for any one, so it cannot be rounded, printed or used as an index; use what x offers"
    )

    def __repr__(self) -> str:
        return f"<{self.term.sort} of a formula>"


def domain_of(unknown: Unknown) -> Term:
    if (term := set_of(unknown)).sort in (NUMBER, TRUTH):
        raise Mistake(f"{term.sort} has no members to range over")
    return made("", "members", term) if _is_a_set(term) else term

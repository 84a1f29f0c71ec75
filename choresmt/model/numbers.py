"""Exact rationals: reading them, writing them, and scaling them to integers."""

import math
import numbers
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from operator import attrgetter

from choresmt.model import limits
from choresmt.model.errors import InputError, shown

_NUMBER = re.compile(r"[+-]?(?:\d+\s*/\s*\d+|(?:\d+\.?\d*|\.\d+)(?:[eE](?P<exponent>[+-]?\d+))?)", re.ASCII)
_TOO_LARGE = 10**limits.DIGITS


def rational(value: object, place: str) -> Fraction:
    """`value` as an exact rational. A float is read as its shortest decimal, so 0.1 is 1/10."""
    if type(value) is int or type(value) is Fraction:
        number = Fraction(value)  # Always a new object, so that `is` means to an algorithm what it means in a proof.
    elif isinstance(value, bool) or type(value).__name__ in ("bool", "bool_"):
        raise InputError(f"{place}: expected a number, got the boolean {value}")
    elif isinstance(value, numbers.Rational):
        number = Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, str | Decimal | numbers.Real):
        number = _parse(str(value).strip(), place)
    else:
        raise InputError(f"{place}: expected a number, got {shown(value)}")
    if abs(number.numerator) >= _TOO_LARGE or number.denominator >= _TOO_LARGE:
        raise InputError(f"{place}: a number may have at most {limits.DIGITS} digits")
    return number


def _parse(text: str, place: str) -> Fraction:
    if len(text) > limits.DIGITS:
        raise InputError(f"{place}: a number may have at most {limits.DIGITS} digits")
    match = _NUMBER.fullmatch(text)
    if match is None:
        raise InputError(f"{place}: expected a finite number such as 3, 0.25 or 3/2, got {shown(text)}")
    if abs(int(match["exponent"] or 0)) > limits.EXPONENT:
        raise InputError(f"{place}: the exponent of {shown(text)} is beyond the limit of {limits.EXPONENT}")
    try:
        return Fraction("".join(text.split()))
    except ZeroDivisionError:
        raise InputError(f"{place}: {shown(text)} divides by zero") from None


def to_json(number: Fraction) -> int | str:
    return number.numerator if number.denominator == 1 else str(number)


def pretty(number: Fraction) -> str:
    """A short decimal where that is exact, otherwise a fraction."""
    if number.denominator == 1 or 1000 % number.denominator:
        return str(number)
    whole, thousandths = divmod(int(abs(number) * 1000), 1000)
    return f"{'-' if number < 0 else ''}{whole}.{thousandths:03d}".rstrip("0")


def integers(row: Sequence[Fraction]) -> tuple[list[int], int]:
    """The row times its least common denominator, and that denominator."""
    scale = math.lcm(*set(map(attrgetter("denominator"), row)))
    if scale == 1:
        return list(map(attrgetter("numerator"), row)), 1
    return [number.numerator * (scale // number.denominator) for number in row], scale


def add_up(numbers: Sequence[Fraction]) -> Fraction:
    """`sum`, but in integers, which is many times faster."""
    scaled, scale = integers(numbers)
    return Fraction(sum(scaled), scale)


def density_keys(values: Sequence[int], sizes: Sequence[int]) -> list[int]:
    """Integers ordered exactly as the densities are: distinct densities differ by at least 1 / (largest size)^2."""
    shift = 2 * max(sizes, default=1).bit_length()
    return [(value << shift) // size for value, size in zip(values, sizes)]

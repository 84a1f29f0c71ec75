"""Polynomials over the unknowns of an instance, and conditions on their sign.

A variable's first letter says what it is: `s` a size, `B` a budget and `w` a weight, all positive; `d` a disutility,
`r` a density, `x` a share and `o` the offset of mixed values, all 0 or more.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, NoReturn, TypeVar, cast

from choresmt.notions.gates import Formula, Gate

Monomial = tuple[str, ...]
Terms = dict[Monomial, int | Fraction]
Poly = tuple[tuple[Monomial, int], ...]
"""Sorted terms with coprime integer coefficients."""
Condition = tuple[Poly, bool]
"""`poly > 0` if the flag is set, else `poly >= 0`."""
Test = Condition | Gate
Way = tuple[Test, ...]
"""Tests that hold together. A list of ways is their disjunction."""
Exact = TypeVar("Exact", bound=int | Fraction)


def never_asked(_: object) -> NoReturn:
    raise RuntimeError("internal error: a formula was used as a truth value; please report this")


class Comparison(Formula):
    """A condition as part of a formula. `ask` branches on it."""

    __slots__ = ("_opposite", "ask", "condition")

    def __init__(self, condition: Condition, ask: Callable[[Condition], bool] = never_asked) -> None:
        self.condition, self.ask = condition, ask
        self._opposite: Comparison | None = None

    def negated(self) -> "Comparison":
        if self._opposite is None:
            self._opposite = Comparison(negation(self.condition), self.ask)
            self._opposite._opposite = self
        return self._opposite

    def __bool__(self) -> bool:
        return self.ask(self.condition)


def tests_of(gate: Gate) -> list[Test]:
    return [part.condition if isinstance(part, Comparison) else cast(Gate, part) for part in gate.parts]


def as_formula(test: Test) -> Formula:
    return test if isinstance(test, Gate) else Comparison(test)


def conditions_in(ways: Iterable[Way]) -> Iterator[Condition]:
    waiting, seen = [test for way in ways for test in way], set()
    while waiting:
        if not isinstance(test := waiting.pop(), Gate):
            yield test
        elif test not in seen:
            seen.add(test)
            waiting += tests_of(test)


def is_positive(monomial: Monomial) -> bool:
    return all(name[0] in "sBw" for name in monomial)


def is_plain(monomial: Monomial) -> bool:
    """Neither a product nor a density, which linear arithmetic would treat as a free unknown."""
    return len(monomial) < 2 and not "".join(monomial).startswith("r")


def combine(parts: Iterable[tuple[int | Fraction, Iterable[tuple[Monomial, int | Fraction]]]]) -> Terms:
    """A weighted sum of polynomials."""
    result: Terms = {}
    for weight, terms in parts:
        for monomial, coefficient in terms:
            result[monomial] = result.get(monomial, 0) + weight * coefficient
    return {monomial: coefficient for monomial, coefficient in result.items() if coefficient}


def added(left: Terms, right: Terms, sign: int) -> Terms:
    """`left + sign * right`: the common case of `combine`, and twice as fast."""
    result = left.copy()
    for monomial, coefficient in right.items():
        if total := result.get(monomial, 0) + sign * coefficient:
            result[monomial] = total
        else:
            del result[monomial]
    return result


def multiply(left: Terms, right: Terms) -> Terms:
    return combine((a, [(tuple(sorted(x + y)), b) for y, b in right.items()]) for x, a in left.items())


def opposite(poly: Poly) -> Poly:
    return tuple([(monomial, -coefficient) for monomial, coefficient in poly])


def negation(condition: Condition) -> Condition:
    return opposite(condition[0]), not condition[1]


def compare(terms: Terms, strict: bool) -> Condition | bool:
    """`terms > 0` or `terms >= 0` in canonical form, or its truth value if the variables' signs settle it."""
    if not terms:
        return not strict
    if (positive := min(terms.values()) > 0) or max(terms.values()) <= 0:
        if any(map(is_positive, terms)):
            return positive
        if positive != strict:
            return not strict
    return tuple(sorted(zip(terms, _coprime(list(terms.values()))))), strict


def _coprime(numbers: list[Any]) -> list[int]:
    if Fraction in map(type, numbers):
        scale = math.lcm(*[number.denominator for number in numbers])
        numbers = [int(number * scale) for number in numbers]
    common = math.gcd(*numbers)
    return numbers if common == 1 else [number // common for number in numbers]


def ways(options: Iterable[Iterable[Test | bool]]) -> list[Way]:
    """A disjunction of conjunctions, without the parts whose truth is settled."""
    listed = [list(option) for option in options]
    return [tuple(c for c in option if not isinstance(c, bool)) for option in listed if False not in option]


def simplified(terms: Terms, size_of: Mapping[str, str]) -> Terms:
    """Terms of the same sign, and linear where cancelling positive factors or naming densities achieves that."""
    terms = _cancel(terms)
    if max(map(len, terms), default=0) < 2:
        return terms

    def in_densities(monomial: Monomial) -> Monomial:
        return tuple(sorted(v for d in monomial for v in (("r" + d[1:], size_of[d]) if d in size_of else (d,))))

    renamed = _cancel({in_densities(monomial): coefficient for monomial, coefficient in terms.items()})
    return renamed if all(len(monomial) < 2 for monomial in renamed) else terms


def _cancel(terms: Terms) -> Terms:
    for name in next(iter(terms), ()):
        if is_positive((name,)) and all(name in monomial for monomial in terms):
            terms = {m[: m.index(name)] + m[m.index(name) + 1 :]: coefficient for m, coefficient in terms.items()}
    return terms


def with_densities(point: Mapping[str, Exact], size_of: Mapping[str, str]) -> dict[str, Exact | Fraction]:
    """A disutility that the point lacks is 0."""
    return {**point, **{"r" + d[1:]: Fraction(point.get(d, 0), point[s]) for d, s in size_of.items()}}


def evaluated(terms: Iterable[tuple[Monomial, int | Fraction]], point: Mapping[str, int | Fraction]) -> int | Fraction:
    top, bottom = _as_ratio(terms, point)
    return top if bottom == 1 else Fraction(top, bottom)


def _as_ratio(terms: Iterable[tuple[Monomial, int | Fraction]], point: Mapping[str, int | Fraction]) -> tuple[int, int]:
    """Not in lowest terms, since reducing each product is what makes Fractions slow. The second number is positive."""
    top, bottom = 0, 1
    for monomial, coefficient in terms:
        above, below = coefficient.as_integer_ratio()
        for name in monomial:
            numerator, denominator = point.get(name, 0).as_integer_ratio()
            above, below = above * numerator, below * denominator
        top, bottom = (top + above, bottom) if below == bottom else (top * below + above * bottom, bottom * below)
    return top, bottom


def is_true(condition: Test, point: Mapping[str, int | Fraction]) -> bool:
    if isinstance(condition, Gate):
        return (all if condition.conjunctive else any)(is_true(part, point) for part in tests_of(condition))
    top, _ = _as_ratio(condition[0], point)
    return top > 0 if condition[1] else top >= 0


def holds_at(ways: Iterable[Way], point: Mapping[str, int | Fraction]) -> bool:
    return any(all(is_true(test, point) for test in way) for way in ways)

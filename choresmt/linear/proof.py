"""Clauses over numbered conditions, each with the step that justifies it."""

from collections.abc import Iterable, Sequence
from typing import Any

from choresmt.linear.simplex import Conflict, Row
from choresmt.symbolic.polynomial import Condition, Poly, negation, opposite


class Atoms:
    """Literal `k` says that polynomial `k` is positive, and `-k` that it is not. `k` may also name a conjunction."""

    def __init__(self) -> None:
        self.polys: list[Poly] = [()]
        self.conjuncts: dict[int, tuple[int, ...]] = {}
        self._literals: dict[object, int] = {}
        self._rows: dict[int, Row] = {}

    def literal(self, condition: Condition) -> int:
        if (known := self._literals.get(condition)) is None:
            self.polys.append(condition[0] if condition[1] else opposite(condition[0]))
            known = self._literals[condition] = (len(self.polys) - 1) * (1 if condition[1] else -1)
            self._literals[negation(condition)] = -known
        return known

    def conjunction(self, literals: Iterable[int]) -> int:
        """A literal that implies all of `literals`."""
        parts = tuple(sorted(set(literals)))
        if len(parts) == 1:
            return parts[0]
        if parts not in self._literals:
            self._literals[parts] = len(self.polys)
            self.conjuncts[len(self.polys)] = parts
            self.polys.append(())
        return self._literals[parts]

    def condition(self, literal: int) -> Condition:
        return self.row(literal).condition

    def row(self, literal: int) -> Row:
        if literal not in self._rows:
            poly = self.polys[abs(literal)]
            self._rows[literal] = Row((poly, True) if literal > 0 else (opposite(poly), False), literal)
        return self._rows[literal]


class Step:
    """The literals of `core` cannot all be true: the clause of their negations holds.

    docs/certificates.md defines the rules. The multipliers of a `farkas` step are in the order of `order`.
    """

    __slots__ = ("core", "data", "order", "rule", "uses")

    def __init__(self, rule: str, core: Iterable[int], *data: Any, uses: Sequence["Step"] = ()) -> None:
        self.rule, self.order, self.data, self.uses = rule, tuple(core), data, uses
        self.core = frozenset(self.order)


def farkas(conflict: Conflict, recording: bool) -> Step:
    return Step("farkas", conflict.literals, conflict.multipliers() if recording else None)


def trivial(literal: int) -> Step:
    """A literal and its negation."""
    return Step("rup", (literal, -literal))

"""Conditions on polynomials, put to a solver."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from choresmt.model.settings import Settings
from choresmt.smt.session import Session
from choresmt.smt.terms import Term, Terms
from choresmt.symbolic.polynomial import Condition, Way, is_positive


def is_linear(ways: Iterable[Way]) -> bool:
    return all(len(m) < 2 and not "".join(m).startswith("r") for way in ways for poly, _ in way for m, _ in poly)


class Conditions:
    """Disjunctions of ways over signed variables. Use it inside `scratch()`."""

    def __init__(self, settings: Settings, name: str, size_of: Mapping[str, str], *, nonlinear: bool) -> None:
        self.session, self.terms, self.size_of = Session(settings, name, nonlinear=nonlinear), Terms(), size_of
        self._variables: dict[str, Term] = {}
        self._conditions: dict[Condition, Term] = {}

    def add(self, ways: Iterable[Way]) -> None:
        self.session.add(self.terms.any([self.terms.all(map(self._condition, way)) for way in ways]))

    def model(self) -> dict[str, Fraction] | None:
        if not self.session.satisfiable():
            return None
        return {name: self.session.value(term) for name, term in self._variables.items()}

    def _variable(self, name: str) -> Term:
        if name not in self._variables:
            t = self.terms
            term = self._variables[name] = t.real(name)
            self.session.add((t.less if is_positive((name,)) else t.at_most)(t.zero, term))
            if name[0] == "r":
                disutility = "d" + name[1:]
                size = self._variable(self.size_of[disutility])
                self.session.add(t.manager.Equals(t.times(term, size), self._variable(disutility)))
        return self._variables[name]

    def _condition(self, condition: Condition) -> Term:
        if condition not in self._conditions:
            t, (poly, strict) = self.terms, condition
            value = t.sum([t.times(t.number(c), *map(self._variable, monomial)) for monomial, c in poly])
            self._conditions[condition] = (t.less if strict else t.at_most)(t.zero, value)
        return self._conditions[condition]

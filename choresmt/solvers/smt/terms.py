"""pysmt terms with constants folded, so that known numbers never make a formula nonlinear."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from pysmt.environment import get_env
from pysmt.typing import BOOL, REAL

Term = Any
"""A pysmt `FNode`; pysmt ships no types."""


def constant(term: Term) -> Fraction:
    """A real constant's value. pysmt returns gmpy2's numbers when that is installed."""
    value = term.constant_value()
    return Fraction(int(value.numerator), int(value.denominator))


def has_products(formula: Term) -> bool:
    return not get_env().theoryo.get_theory(formula).linear


class Terms:
    """Builds terms in the pysmt environment that is current when it is made."""

    def __init__(self) -> None:
        self.manager = get_env().formula_manager
        self.true, self.false = self.manager.TRUE(), self.manager.FALSE()
        self.zero = self.number(0)

    def number(self, value: Fraction | int) -> Term:
        return self.manager.Real((value.numerator, value.denominator))

    def truth(self, value: bool) -> Term:
        return self.true if value else self.false

    def real(self, name: str) -> Term:
        return self.manager.Symbol(name, REAL)

    def boolean(self, name: str) -> Term:
        return self.manager.Symbol(name, BOOL)

    def fresh(self, stem: str, *, real: bool = False) -> Term:
        return self.manager.FreshSymbol(REAL if real else BOOL, stem + "_%d")

    def all(self, terms: Iterable[Term]) -> Term:
        kept = [term for term in terms if term is not self.true]
        return self.false if any(term is self.false for term in kept) else self.manager.And(kept)

    def any(self, terms: Iterable[Term]) -> Term:
        kept = [term for term in terms if term is not self.false]
        return self.true if any(term is self.true for term in kept) else self.manager.Or(kept)

    def negate(self, term: Term) -> Term:
        return self.truth(term is self.false) if term.is_bool_constant() else self.manager.Not(term)

    def implies(self, premise: Term, conclusion: Term) -> Term:
        return self.any([self.negate(premise), conclusion])

    def sum(self, terms: Iterable[Term]) -> Term:
        listed = list(terms)
        known = sum(constant(term) for term in listed if term.is_constant())
        unknown = [term for term in listed if not term.is_constant()]
        return self.manager.Plus(unknown + ([self.number(known)] if known or not unknown else []))

    def times(self, *terms: Term) -> Term:
        known = math.prod(constant(term) for term in terms if term.is_constant())
        unknown = [term for term in terms if not term.is_constant()]
        if not known or not unknown:
            return self.number(known)
        return self.manager.Times(unknown if known == 1 else [self.number(known), *unknown])

    def minus(self, left: Term, right: Term) -> Term:
        return self.sum([left, self.times(self.number(-1), right)])

    def when(self, condition: Term, term: Term) -> Term:
        """`term` if `condition` holds, else 0."""
        if condition is self.false or term is self.zero:
            return self.zero
        return term if condition is self.true else self.manager.Ite(condition, term, self.zero)

    def less(self, left: Term, right: Term) -> Term:
        if left.is_constant() and right.is_constant():
            return self.truth(constant(left) < constant(right))
        return self.manager.LT(left, right)

    def at_most(self, left: Term, right: Term) -> Term:
        return self.negate(self.less(right, left))

    def equal(self, left: Term, right: Term) -> Term:
        return self.all([self.at_most(left, right), self.at_most(right, left)])

    def at_most_one(self, terms: Iterable[Term]) -> Term:
        seen, clauses = self.false, []
        for term in terms:
            clauses.append(self.negate(self.all([seen, term])))
            seen = self.any([seen, term])
        return self.all(clauses)

"""The conditions along one run of a function, decided by an SMT solver alone."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction

from pysmt.environment import Environment

from choresmt.algebra.polynomial import Condition, Monomial, Way, is_positive
from choresmt.algebra.variables import Variables
from choresmt.model.settings import Settings
from choresmt.solvers.linear.path import Model, Nonlinear
from choresmt.solvers.linear.proof import Atoms, Step, trivial
from choresmt.solvers.smt.polynomials import Translator, is_linear
from choresmt.solvers.smt.session import Session, scratch
from choresmt.solvers.smt.terms import Term, Terms

Point = dict[Monomial, Fraction]


class SolverPath:
    """Does the job of `Path`. Branches treat products and densities as free unknowns; a leaf then asks again exactly.

    A run follows the side of each comparison that the last model is on, so the solver is never called inside a user's
    function. The steps have cores, but no justification.
    """

    def __init__(self, variables: Variables, nonlinear: Nonlinear, settings: Settings) -> None:
        self.atoms, self.variables, self.nonlinear = Atoms(), variables, nonlinear
        self.literals: list[int] = []
        self.true: set[int] = set()
        self.premises: list[list[Way]] = []
        self._points: list[Point] = [{}]
        self._known: dict[object, list[Step]] = defaultdict(list)
        self._unknowns: dict[Monomial, Term] = {}
        self._switches: dict[int, Term] = {}
        self._environment = Environment()
        with scratch(self._environment):
            self._session, self._terms = Session(settings, "path"), Terms()
            self._translator = Translator(self._terms, self._unknown)

    def add_premise(self, step: Step, ways: list[Way]) -> None:
        self.premises.append(ways)
        with scratch(self._environment):
            self._session.add(self._translator.any(ways))

    def push(self, literal: int) -> Step | None:
        if literal in self.true:
            return None
        if -literal in self.true:
            return trivial(literal)
        point = self._points[-1]
        if self.likely(literal) != literal:
            if isinstance(result := self._ask((literal,)), Step):
                return result
            point = result
        self.literals.append(literal)
        self.true.add(literal)
        self._points.append(point)
        return None

    def pop_to(self, length: int) -> None:
        self.true.difference_update(self.literals[length:])
        del self.literals[length:], self._points[length + 1 :]

    def likely(self, literal: int) -> int:
        (poly, strict), point = self.atoms.condition(literal), self._points[-1]
        value = sum(coefficient * point.get(monomial, 1) for monomial, coefficient in poly)
        return literal if (value > 0 if strict else value >= 0) else -literal

    def corner(self) -> Model:
        """Numbers that meet the path's linear conditions, at no cost to the solver."""
        return self._model(self._points[-1])

    def interior(self) -> tuple[Model, list[Condition]]:
        point, strict, ties = self._points[-1], tuple[int, ...](), list[Condition]()
        for poly, is_strict in map(self.atoms.condition, self.literals):
            if is_strict:
                continue
            if isinstance(roomier := self._ask(more := (*strict, self.atoms.literal((poly, True)))), Step):
                ties.append((poly, is_strict))
            else:
                point, strict = roomier, more
        return self._model(point), ties

    def refute(self, way: tuple[int, ...] = (), *, linear_only: bool = False) -> Step | Model | None:
        if isinstance(point := self._ask(way), Step):
            return point
        if linear_only:
            return None
        tests = tuple(map(self.atoms.test, [*self.literals, *way]))
        if all(map(is_linear, [[tests], *self.premises])):
            return self._model(point)
        found = self.nonlinear(tests, self.premises)
        return self._remember(way, [*self.literals, *way]) if found is None else found

    def _ask(self, way: Sequence[int]) -> Step | Point:
        for step in reversed(self._known[way]):
            if step.core.difference(way) <= self.true:
                return step
        with scratch(self._environment):
            assumed = {self._switch(literal): literal for literal in [*self.literals, *way]}
            if (core := self._session.conflict(list(assumed))) is not None:
                return self._remember(way, map(assumed.__getitem__, core))
            return {monomial: self._session.value(term) for monomial, term in self._unknowns.items()}

    def _remember(self, way: Sequence[int], core: Iterable[int]) -> Step:
        self._known[way].append(step := Step("solver", core))
        return step

    def _switch(self, literal: int) -> Term:
        """A Boolean that turns the literal on."""
        if literal not in self._switches:
            switch = self._switches[literal] = self._terms.fresh("on")
            self._session.add(self._terms.implies(switch, self._translator.test(self.atoms.test(literal))))
        return self._switches[literal]

    def _unknown(self, monomial: Monomial) -> list[Term]:
        if monomial and monomial not in self._unknowns:
            t = self._terms
            term = self._unknowns[monomial] = t.real(".".join(monomial))
            self._session.add((t.less if is_positive(monomial) else t.at_most)(t.zero, term))
        return [self._unknowns[monomial]] if monomial else []

    def _model(self, point: Point) -> Model:
        names = [name for poly in self.atoms.polys for monomial, _ in poly for name in monomial]
        return self.variables.completed({name: point.get((name,), Fraction(1)) for name in names})

"""Does every instance of a cube have a fair allocation? Each allocation gives a clause: it fails in some way."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import product

from choresmt.certificates.section import tree_section
from choresmt.finder.backtrack import splits
from choresmt.finder.question import Question
from choresmt.finder.search import search
from choresmt.linear.clauses import Clauses, TooHard, tilted
from choresmt.linear.proof import Step
from choresmt.linear.simplex import solve
from choresmt.model.errors import Undecided
from choresmt.model.settings import Settings
from choresmt.prover.assumptions import exceeds, terms
from choresmt.prover.cube import Answer, Cube, Job
from choresmt.prover.failures import Bundles, Failures
from choresmt.prover.ranking import Ranking
from choresmt.prover.reductions import Case
from choresmt.prover.replay import instance_at
from choresmt.smt.polynomials import Conditions, is_linear
from choresmt.smt.session import scratch
from choresmt.symbolic.polynomial import Condition, Way, compare, is_true, negation

CONFLICTS_PER_CUBE = 120_000
MAX_CLAUSES = 300_000
_MAX_BUDGETED_CLAUSES = 20_000
_MAX_VOCABULARY_CHORES = 10
_SPLIT_FROM = (6_000, 15_000, 50_000)
"""Numbers of allocations from which a case is split once, twice and three times before any solving."""


class Existence:
    def __init__(self, job: Job, case: Case) -> None:
        spec = job.spec
        self.job, self.case, self.variables = job, case, case.variables(spec)
        self.notions = list(spec.guarantee.values())
        self.failures = Failures(self.variables, self.notions, spec.complete)
        self.premises = list(case.premises(spec))
        self.holders = case.size[0] + (not self.failures.must_be_complete)
        self.allocation_count = self.holders ** case.size[1]

    def solve(self, cube: Cube) -> Answer:
        linear = is_linear([cube.conditions, *(way for _, _, premise in self.premises for way in premise)])
        method = self._method(linear)
        if method != "lemmas":
            return self._ask_solver(cube, lazily=method == "cegar", linear=linear)
        children = self._split(cube)
        if children and len(cube.heaviest) < sum(self.allocation_count >= count for count in _SPLIT_FROM):
            return self._cover(cube, children)
        try:
            return self._decide(self._clauses, cube, CONFLICTS_PER_CUBE if children else None)
        except TooHard:
            return self._cover(cube, children)

    def _method(self, linear: bool) -> str:
        """The choice that `python -m benchmarks methods` measures."""
        spec, settings = self.job.spec, self.job.settings
        method = spec.method
        if method == "auto":
            plain = all(notion.is_envy and notion.factor == 1 for notion in self.notions)
            most = _MAX_BUDGETED_CLAUSES if self.variables.budgets else MAX_CLAUSES
            one_formula = plain and linear and "types" not in self.case.reductions and self.allocation_count <= most
            method = "lemmas" if one_formula else "cegar"
        if method == "lemmas" and (not linear or settings.solver != "z3" or settings.smtlib is not None):
            return "formula"
        return method

    def _allocations(self) -> Iterator[Bundles]:
        """All of them, up to identical chores."""
        agents, listed = self.case.size[0], 0
        for counts in product(*(splits(copies, self.holders) for copies in self.case.chore_counts)):
            if (listed := listed + 1) > MAX_CLAUSES:
                raise Undecided(f'over {MAX_CLAUSES:,} allocations are too many for one formula; use method = "cegar"')
            self.job.settings.deadline.check()
            owners = [holder for split in counts for holder, count in enumerate(split) for _ in range(count)]
            yield tuple(tuple([c for c, owner in enumerate(owners) if owner == agent]) for agent in range(agents))

    @cached_property
    def _tilt(self) -> dict[str, int | Fraction] | None:
        """A positive point at which every weak condition is strict, if there is one. See `Clauses`."""
        v = self.variables
        if self.job.spec.predicates or any(notion.family == "PO" for notion in self.notions):
            return None
        weak = [
            compare(dict(poly), True) for _, _, p in self.premises for way in p for poly, strict in way if not strict
        ]
        roomy = [exceeds(terms(budget), terms(*row), strict=True) for budget, row in zip(v.budgets, v.sizes)]
        point = solve(weak + roomy, all_positive=True)
        names = [name for row in (*v.disutilities, *v.sizes, v.budgets) for name in row if name]
        return None if point is None else {name: point.get(name, 1) for name in names}

    @cached_property
    def _clauses(self) -> Clauses:
        clauses = self._clauses_for(list(self._allocations()))
        if self.case.size[0] == 2 and not self.variables.budgets and self.case.size[1] <= _MAX_VOCABULARY_CHORES:
            # With two agents, the clauses compare only complementary bundles. Order facts need the ones in between.
            for row in dict.fromkeys(self.variables.disutilities):
                for sides in product((0, 1, 2), repeat=len(row)):
                    left, right = (terms(*(name for name, at in zip(row, sides) if at == side)) for side in (1, 2))
                    if not isinstance(test := exceeds(left, right, strict=True), bool):
                        clauses.literal(test)
        return clauses

    def _clauses_for(self, allocations: Sequence[Bundles]) -> Clauses:
        clauses = Clauses(self._tilt)
        for name, index, premise in self.premises:
            clauses.add(premise, "premise", name, index)
        for bundles in allocations:
            self.job.settings.deadline.check()
            clauses.add(self.failures.all(bundles), "unfair", bundles)
        return clauses

    def _decide(self, clauses: Clauses, cube: Cube, conflicts: int | None = None) -> Answer:
        deadline, recording = self.job.settings.deadline, self.job.recording
        result = clauses.solve(cube.conditions, deadline, recording=recording, conflicts=conflicts)
        if not isinstance(result, Step):
            return Answer("refuted", model=result)
        return Answer("closed", section=self._section(clauses, cube, result))

    def _section(self, clauses: Clauses, cube: Cube, goal: Step) -> bytes:
        literals = [clauses.atoms.literal(condition) for condition in cube.conditions]
        return tree_section(clauses.atoms, literals, [("closed", goal)]) if self.job.recording else b""

    def _split(self, cube: Cube) -> list[Cube]:
        """One child for each chore that the next agent could find the heaviest of those not yet ranked."""
        rows = list(dict.fromkeys(self.variables.disutilities))[1:]
        row = rows[len(cube.heaviest) % len(rows)] if rows else ()
        names = [name for name in dict.fromkeys(row) if name and name not in cube.heaviest]

        def above(name: str) -> Iterator[Condition]:
            for other in names:
                test = exceeds(terms(name), terms(other), strict=self._tilt is not None or other < name)
                if not isinstance(test, bool):
                    yield tilted(test, self._tilt)

        children = [Cube(self.case, False, (*cube.conditions, *above(name)), (*cube.heaviest, name)) for name in names]
        return children if len(children) > 1 else []

    def _cover(self, cube: Cube, children: list[Cube]) -> Answer:
        """Prove, rather than assume, that the children leave nothing out."""
        clauses = Clauses(None)
        for child in children:
            clauses.add([(negation(condition),) for condition in child.conditions], "cube")
        answer = self._decide(clauses, cube)
        if answer.status != "closed":
            raise RuntimeError("internal error: a split does not cover its cube; please report this")
        return Answer("closed", children, section=answer.section)

    def _ask_solver(self, cube: Cube, *, lazily: bool, linear: bool) -> Answer:
        """One formula with all allocations, or a loop that adds an allocation for each instance proposed."""
        used: list[Bundles] = [] if lazily else list(self._allocations())
        with scratch():
            problem = Conditions(self.job.settings, cube.name, self.variables.size_of, nonlinear=not linear)
            for premise in [[cube.conditions], *(premise for _, _, premise in self.premises)]:
                problem.add(premise)
            for bundles in used:
                self.job.settings.deadline.check()
                problem.add(self.failures.all(bundles))
            while (model := problem.model()) is not None:
                if not lazily or not (fair := self._fair_allocations(model)):
                    return Answer("refuted", model=model)
                for bundles, ways in fair:
                    used.append(bundles)
                    problem.add(ways)
        if not self.job.recording:
            return Answer("closed", nonlinear=not linear)
        clauses = self._clauses_for(used)
        if (answer := self._decide(clauses, cube)).status == "closed":
            return answer
        if linear:
            raise RuntimeError("internal error: two solvers disagree; please report this")
        goal = Step("solver", map(clauses.atoms.literal, cube.conditions), uses=clauses.steps)
        return Answer("closed", nonlinear=True, section=self._section(clauses, cube, goal))

    @cached_property
    def _ranking(self) -> Ranking | None:
        return Ranking.of(self.case, self.variables, self.notions)

    def _fair_allocations(self, model: dict[str, Fraction]) -> list[tuple[Bundles, list[Way]]]:
        """Allocations that are fair at the model, with their ways to fail; none only if an exact search finds none."""
        instance = instance_at(self.job.spec, self.variables, model)
        for bundles in [] if self._ranking is None else self._ranking.most_robust(instance):
            ways = list(dict.fromkeys(self.failures.all(bundles)))
            if not any(all(is_true(condition, model) for condition in way) for way in ways):
                return [(bundles, ways)]
        question = Question(instance, tuple(self.notions), self.job.spec.complete)
        outcome = search(question, Settings(deadline=self.job.settings.deadline), engine="search")
        if not outcome.settled:
            raise Undecided(outcome.reason)
        return [] if outcome.best is None else [(outcome.best.bundles, self.failures.all(outcome.best.bundles))]

"""A cube as clauses, for an SMT solver or for the SAT solver that can show its steps."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, NamedTuple

from choresmt.algebra.polynomial import Way
from choresmt.campaign.cube import Answer, Cube, Job
from choresmt.claims.reductions import Case
from choresmt.claims.spec import Spec
from choresmt.model.deadline import Deadline
from choresmt.model.errors import Undecided
from choresmt.solvers.linear.clauses import Clauses
from choresmt.solvers.linear.proof import Step
from choresmt.solvers.linear.realize import Model
from choresmt.solvers.linear.section import tree_section
from choresmt.solvers.linear.tree import Closed
from choresmt.solvers.smt.polynomials import Conditions
from choresmt.solvers.smt.session import scratch

_OWN_ENGINES = frozenset({"sat", "simplex"})


class Clause(NamedTuple):
    """Every counterexample meets one of `ways`. A certificate cites that by its `rule` and `data`."""

    ways: list[Way]
    rule: str
    data: tuple[Any, ...] = ()


def premises(spec: Spec, case: Case) -> list[Clause]:
    return [Clause(ways, "premise", (name, index)) for name, index, ways in case.premises(spec)]


def for_lemmas(
    clauses: Iterable[Clause], deadline: Deadline, tilt: Mapping[str, int | Fraction] | None = None
) -> Clauses:
    formula = Clauses(tilt)
    for clause in clauses:
        deadline.check()
        formula.add(clause.ways, clause.rule, *clause.data)
    return formula


class Postponed(Exception):
    """The cube has had its turn, and others are waiting."""


def _has_had_its_turn(job: Job, cube: Cube, turn: Deadline) -> bool:
    """A solver may give up a moment early."""
    return turn.left < cube.patience / 20 < math.inf and job.settings.deadline.left > turn.left + cube.patience / 20


def by_lemmas(job: Job, cube: Cube, formula: Clauses, conflicts: float = math.inf) -> Answer:
    """With a budget of `conflicts`, the caller can split the cube, which is better than postponing it."""
    turn = job.settings.deadline.within(cube.patience if math.isinf(conflicts) else math.inf)
    try:
        if job.recording:
            result: Step | Model | None = formula.refute(cube.conditions, turn, conflicts, trusting=job.checking)
        else:
            result = formula.decide(cube.conditions, turn, conflicts)
    except Undecided:
        if _has_had_its_turn(job, cube, turn):
            raise Postponed from None
        raise
    if isinstance(result, dict):
        return Answer("refuted", model=result, engines=_OWN_ENGINES)
    return Answer(
        "closed", section=b"" if result is None else _section(job, cube, formula, result), engines=_OWN_ENGINES
    )


@contextmanager
def for_solver(job: Job, cube: Cube, clauses: Iterable[Clause]) -> Iterator[Conditions]:
    """A nonlinear query may never end, so it gets another turn only in a run that has a time limit."""
    turn = job.settings.within(cube.patience)
    with scratch():
        problem = Conditions(turn, cube.name, cube.case.variables(job.spec).size_of)
        problem.add([cube.conditions])
        for clause in clauses:
            job.settings.deadline.check()
            problem.add(clause.ways)
        try:
            yield problem
        except Undecided:
            is_endless = problem.is_nonlinear and math.isinf(job.settings.deadline.left)
            if _has_had_its_turn(job, cube, turn.deadline) and not is_endless:
                raise Postponed from None
            raise


def refuted_by_solver(job: Job, model: dict[str, Fraction]) -> Answer:
    return Answer("refuted", model=model, engines=frozenset({job.settings.solver}))


def closed_by_solver(job: Job, cube: Cube, formula: Callable[[], Clauses], *, nonlinear: bool) -> Answer:
    """The solver shows no steps, so for a certificate the same clauses are refuted again."""
    engines = frozenset({job.settings.solver})
    if not job.recording:
        return Answer("closed", nonlinear=nonlinear, engines=engines)
    clauses = formula()
    if (again := by_lemmas(job, cube, clauses)).status == "closed":
        return Answer("closed", section=again.section, engines=engines)
    if not nonlinear:
        raise RuntimeError("internal error: two solvers disagree; please report this")
    goal = Step("solver", map(clauses.atoms.literal, cube.conditions), uses=clauses.steps)
    return Answer("closed", nonlinear=True, section=_section(job, cube, clauses, goal), engines=engines)


def _section(job: Job, cube: Cube, formula: Clauses, goal: Step) -> bytes:
    literals = [formula.atoms.literal(condition) for condition in cube.conditions]
    return tree_section(formula.atoms, literals, [Closed(goal)], quickly=job.checking)

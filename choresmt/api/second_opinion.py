"""`verify` with a solver, for the steps that rest on a solver's word."""

from dataclasses import replace

from choresmt.checker import verify as checker
from choresmt.checker.library import Library
from choresmt.checker.verification import Verification
from choresmt.model.errors import Undecided
from choresmt.model.settings import PathLike, Settings
from choresmt.solvers.smt.polynomials import Conditions
from choresmt.solvers.smt.session import scratch


def with_second_opinion(certificate: PathLike, library: Library, solver: str) -> Verification:
    settings = replace(Settings.of(solver or "z3"), deadline=library.deadline)
    result = checker.verify(certificate, library)
    if not result.solver_steps:
        return result
    try:
        for size_of, clauses in result.solver_steps:
            with scratch():
                problem = Conditions(settings, "step", size_of)
                for clause in clauses:
                    problem.add(clause)
                if problem.session.satisfiable():
                    reason = f"{solver} finds that a step taken on a solver's word is false"
                    return Verification("invalid", reason=reason)
    except (Undecided, KeyError) as trouble:
        return replace(result, reason=f"{solver} gave no second opinion: {trouble}")
    return replace(result, reason=f"{solver} agrees with every step that rests on a solver's word")

"""`verify`."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from choresmt.algorithms.routines import built_in
from choresmt.checker import verify as checker
from choresmt.checker.library import Library
from choresmt.checker.verify import Verification
from choresmt.model.errors import Undecided
from choresmt.model.settings import PathLike, Settings


def verify(
    certificate: PathLike,
    *,
    functions: PathLike | Iterable[PathLike] = (),
    solver: str | None = None,
    timeout: float | None = None,
) -> Verification:
    """Check a certificate in exact arithmetic, with the standard library alone.

    A user's function runs only if its file is among `functions`. `solver` gives a second opinion
    on steps that rest on a solver's word; they still keep the result from being `valid`.
    """
    settings = Settings.of(solver or "z3", timeout)
    files = [Path(functions)] if isinstance(functions, str | os.PathLike) else [Path(file) for file in functions]
    result = checker.verify(certificate, Library(files, built_in, settings.deadline))
    if solver is None or not result.solver_steps:
        return result
    from choresmt.solvers.smt.polynomials import Conditions
    from choresmt.solvers.smt.session import scratch

    try:
        for size_of, clauses in result.solver_steps:
            with scratch():
                problem = Conditions(settings, "step", size_of)
                for clause in clauses:
                    problem.add(clause)
                if problem.session.satisfiable():
                    return Verification(
                        "invalid", reason=f"{solver} finds that a step taken on a solver's word is false"
                    )
    except (Undecided, KeyError) as trouble:
        return replace(result, reason=f"{solver} gave no second opinion: {trouble}")
    return replace(result, reason=f"{solver} agrees with every step that rests on a solver's word")

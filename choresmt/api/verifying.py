"""`verify`."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from choresmt.checker import verify as checker
from choresmt.checker.library import Library
from choresmt.checker.verify import Verification
from choresmt.model.errors import InputError, Undecided, shown
from choresmt.model.settings import PathLike, Settings

if TYPE_CHECKING:
    from choresmt.symbolic.routine import Routine

_Function = PathLike | Callable[..., object]


def verify(
    certificate: PathLike,
    *,
    functions: _Function | Iterable[_Function] = (),
    solver: str | None = None,
    timeout: float | None = None,
) -> Verification:
    """Check a certificate in exact arithmetic, with the standard library alone.

    A user's function runs only if it is among `functions`, or its file is. `solver` gives a second opinion
    on steps that rest on a solver's word; they still keep the result from being `valid`.
    """
    settings = Settings.of(solver or "z3", timeout)
    listed = functions if isinstance(functions, Iterable) and not isinstance(functions, str) else [functions]
    result = checker.verify(certificate, Library(list(map(_file_or_function, listed)), _built_in, settings.deadline))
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


def _built_in(name: str) -> "Routine | None":
    from choresmt.algorithms.routines import built_in

    return built_in(name)


def _file_or_function(given: object) -> Path | Callable[..., object]:
    if isinstance(given, str | os.PathLike):
        return Path(given)
    if not callable(given):
        raise InputError(f"functions: expected a file or a function, got {shown(given)}")
    return given

"""`verify`."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from choresmt.checker import verify as checker
from choresmt.checker.library import Algorithm, Library
from choresmt.checker.verification import Verification
from choresmt.model.errors import InputError, Undecided, shown
from choresmt.model.settings import PathLike, Settings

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


def _built_in(name: str) -> Algorithm | None:
    from choresmt.algorithms import BUILTINS, get

    return Algorithm(get(name), BUILTINS[name]) if name in BUILTINS else None


def _file_or_function(given: object) -> Path | Callable[..., object]:
    if isinstance(given, str | os.PathLike):
        return Path(given)
    if not callable(given):
        raise InputError(f"functions: expected a file or a function, got {shown(given)}")
    return given

"""CaDiCaL with its LRAT proof read back as steps."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import filterfalse
from typing import IO, Any

import pysolvers
from pysat.solvers import Solver

from choresmt.model.deadline import Deadline
from choresmt.model.errors import WriteError
from choresmt.solvers.linear.proof import Step

_FORMAT = {"LRAT": 1, "BINARY": 0}
_TUNING = {"INPROCESSING": 0, "LUCKY": 0, "WALK": 0, "STABILIZEONLY": 1, "CHRONO": 0, "REDUCETARGET": 90}
"""A plain search with few restarts takes half the time of the defaults on these formulas."""
_OPTIONS = {f"CADICAL_{name}": str(value) for name, value in (_FORMAT | _TUNING).items()}
_LINE = re.compile(rb"(?:-?[0-9]+ )+0 (?:[0-9]+ )*0\s*")


@dataclass(frozen=True)
class _Derivation:
    clause: list[int]
    hints: list[int]


def proving_solver() -> Any:
    """The proof format must be chosen before the solver exists, which PySAT allows only through the environment."""
    before = {name: os.environ.get(name) for name in _OPTIONS}
    os.environ.update(_OPTIONS)
    try:
        return Solver(name="cadical195", with_proof=True)
    except OSError as error:
        raise _unwritten(error) from None
    finally:
        for name, value in before.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value


def refutation(
    solver: Any, count: int, justify: Callable[[int], Step], deadline: Deadline, *, trusting: bool = False
) -> Step:
    """The steps that the empty clause needs. `justify` explains each of the `count` added clauses, by position.

    The proof does not list the added clauses. CaDiCaL gives them, in order, the numbers that no derived clause has.
    Nothing promises that, so each step is checked here, and a fault is a `WriteError`. With `trusting`, that
    is left to the checker, which is about to see the steps.
    """
    pysolvers.flushpr(solver.solver.prfp)
    file, steps = solver.solver.prfile, dict[int, Step]()
    offsets = _offsets(file, deadline)
    added = (number for number in range(1, count + len(offsets) + 1) if number not in offsets)
    positions = dict(zip(added, range(count)))
    for number, derivation in reversed(_needed(file, offsets, deadline).items()):
        deadline.check()
        for hint in filterfalse(steps.__contains__, derivation.hints):
            _require(hint in positions)
            steps[hint] = justify(positions[hint])
        steps[number] = Step(
            "rup", [-k for k in derivation.clause], uses=list(map(steps.__getitem__, derivation.hints))
        )
        _require(trusting or _propagates(steps[number]))
    _require(not steps[max(offsets)].core)
    return steps[max(offsets)]


def _offsets(file: IO[bytes], deadline: Deadline) -> dict[int, int]:
    """Where each derived clause's line starts, up to the empty clause."""
    file.seek(0)
    offsets, offset = {}, 0
    for line in file:
        if not line.endswith(b"\n"):
            break
        deadline.check()
        number, _, rest = line.partition(b" ")
        if not rest.startswith(b"d"):
            _require(number.isdigit())
            offsets[int(number)] = offset
            if rest.startswith(b"0 "):
                return offsets
        offset += len(line)
    try:
        os.write(file.fileno(), bytes(2**16))  # CaDiCaL ignores a failed write, so ask the disk for the reason.
    except OSError as error:
        raise _unwritten(error) from None
    raise WriteError("the SAT solver's proof is cut short; the folder for temporary files may have been full")


def _needed(file: IO[bytes], offsets: dict[int, int], deadline: Deadline) -> dict[int, _Derivation]:
    """The derived clauses that the last one rests on, from the last to the first."""
    wanted, derivations = {max(offsets)}, {}
    for number in sorted(offsets, reverse=True):
        if number in wanted:
            deadline.check()
            file.seek(offsets[number])
            _require(_LINE.fullmatch(line := file.readline()))
            _, *fields, _ = map(int, line.split())
            end = fields.index(0)
            derivations[number] = _Derivation(fields[:end], fields[end + 1 :])
            wanted.update(derivations[number].hints)
    return derivations


def _propagates(step: Step) -> bool:
    """With the step's core true, each step that it uses forces a literal, until one is contradicted."""
    true = set(step.core)
    for used in step.uses:
        if not (rest := used.core - true):
            return True
        if len(rest) == 1:
            (literal,) = rest
            true.add(-literal)
    return any(-literal in true for literal in true)


def _require(condition: object) -> None:
    if not condition:
        raise WriteError(
            "the SAT solver's proof does not check: this version of python-sat may number its clauses in another way "
            "(please report this)"
        )


def _unwritten(error: OSError) -> WriteError:
    return WriteError(f"the temporary file for the SAT solver's proof: cannot write it: {error.strerror}")

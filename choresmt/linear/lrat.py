"""CaDiCaL with its LRAT proof read back as steps."""

import os
from collections.abc import Callable
from typing import Any

import pysolvers
from pysat.solvers import Solver

from choresmt.linear.proof import Step

_OPTIONS = {"CADICAL_LRAT": "1", "CADICAL_BINARY": "0"}


def proving_solver() -> Any:
    """The proof format must be chosen before the solver exists, which PySAT allows only through the environment."""
    before = {name: os.environ.get(name) for name in _OPTIONS}
    os.environ.update(_OPTIONS)
    try:
        return Solver(name="cadical195", with_proof=True)
    finally:
        for name, value in before.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value


def refutation(solver: Any, justify: Callable[[int], Step]) -> Step:
    """The steps that the empty clause needs. `justify` explains the clause that was added at a position."""
    pysolvers.flushpr(solver.solver.prfp)
    file = solver.solver.prfile
    file.seek(0)
    offsets, offset = {}, 0
    for line in file:
        number, _, rest = line.partition(b" ")
        if not rest.startswith(b"d"):
            offsets[int(number)] = offset
            if rest.startswith(b"0 "):
                break
        offset += len(line)
    # Added and derived clauses share one numbering.
    last = max(offsets)
    added = {number: index for index, number in enumerate(n for n in range(1, last) if n not in offsets)}
    needed, lines = {last}, []
    for number in sorted(offsets, reverse=True):
        if number in needed:
            file.seek(offsets[number])
            _, *fields, _ = map(int, file.readline().split())
            end = fields.index(0)
            needed.update(fields[end + 1 :])
            lines.append((number, fields[:end], fields[end + 1 :]))
    steps = {number: justify(added[number]) for number in needed if number in added}
    for number, clause, hints in reversed(lines):
        steps[number] = Step("rup", [-literal for literal in clause], uses=[steps[hint] for hint in hints])
    return steps[last]

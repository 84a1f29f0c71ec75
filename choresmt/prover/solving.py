"""Solves one cube, with the engine that suits it. This is what a worker runs."""

import threading
from dataclasses import replace

from choresmt.campaign.cube import Answer, Cube, Job
from choresmt.model.errors import Undecided
from choresmt.prover.existence import Existence
from choresmt.prover.explore import Explorer
from choresmt.prover.implication import Implication
from choresmt.prover.outline import Retracer

_ONE_AT_A_TIME = threading.Lock()
_latest: dict[tuple[object, ...], Explorer | Existence | Implication] = {}
_retracers: dict[tuple[object, ...], Retracer] = {}


def attempt(job: Job, cube: Cube, stored: Answer | None) -> Answer:
    return solve(job, cube) if stored is None else _resume(job, cube, stored)


def forget() -> None:
    _latest.clear()
    _retracers.clear()


def solve(job: Job, cube: Cube) -> Answer:
    """A process keeps the solver of the case that it last worked on, with all that it has learned."""
    with _ONE_AT_A_TIME:
        key = job.run, cube.case, cube.paths
        try:
            job.settings.deadline.check()
            if key not in _latest:
                _latest.clear()
                _latest[key] = _engine(job, cube)(job, cube.case)
            return _latest[key].solve(cube)
        except Undecided as undecided:
            return Answer("unknown", reason=str(undecided))


def _engine(job: Job, cube: Cube) -> type[Explorer | Existence | Implication]:
    if cube.paths:
        return Explorer
    return Existence if job.spec.given is None else Implication


def _resume(job: Job, cube: Cube, stored: Answer) -> Answer:
    """The stored answer if the functions still do what it says, otherwise a new one."""
    with _ONE_AT_A_TIME:
        key = job.run, cube.case
        try:
            if key not in _retracers:
                _retracers.clear()
                _retracers[key] = Retracer(job, cube.case)
            if _retracers[key].follows(cube, stored.section):
                return replace(stored, caveats=stored.caveats | _retracers[key].runner.tracer.caveats, retraced=True)
        except Undecided as undecided:
            return Answer("unknown", reason=str(undecided))
    return solve(job, cube)

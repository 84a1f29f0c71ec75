"""`hunt`, and the short hunt with which `prove` may start."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from typing import Any

from choresmt.api.certificates import for_proof
from choresmt.api.explaining import explained_proof
from choresmt.api.extras import Extras
from choresmt.campaign.spool import Spool
from choresmt.campaign.workers import Workers
from choresmt.claims import notes
from choresmt.claims.spec import Spec
from choresmt.claims.spec_files import load_spec
from choresmt.claims.subjects import SomeOnlineRule
from choresmt.formats.load import notify
from choresmt.hunter import compiled
from choresmt.hunter import hunt as hunter
from choresmt.hunter.factors import check_tightening
from choresmt.hunter.kernel.walking import anneal
from choresmt.model.clashes import one_run
from choresmt.model.deadline import Deadline
from choresmt.model.errors import InputError, shown
from choresmt.model.settings import PathLike, Settings
from choresmt.model.watch import Progress
from choresmt.prover.result import Counterexample, Proof
from choresmt.solvers.compiling.jit import HOW_TO_COMPILE, IS_COMPILED, is_ready
from choresmt.solvers.smt.folder import Coverage

DEFAULT_SECONDS = 60.0
_SHORT_TASKS, _SHORT_SECONDS, _TIME_TO_COMPILE = 8, 60.0, 240.0


@one_run()
def hunt(
    spec: Spec | Mapping[str, Any] | PathLike,
    *,
    agents: int | None = None,
    chores: int | None = None,
    items: int | None = None,
    seed: int = 0,
    tighten: bool = False,
    explain: bool = False,
    jobs: int | None = None,
    cluster: str | None = None,
    progress: Progress | None = None,
    timeout: float | None = None,
    certificate: PathLike | None = None,
    lean: PathLike | None = None,
) -> Proof:
    """Search for a counterexample, by default for a minute. The status is `refuted` or `unknown`, never `proved`.

    With `tighten`, go on for all of that time, for the instance on which the first guarantee's best factor is lowest.

    >>> hunt({"algorithm": "densest-first", "guarantee": ["EF1"], "agents": 2, "chores": 4}, jobs=1).status
    'refuted'
    """
    settings, loaded = Settings.of(timeout=DEFAULT_SECONDS if timeout is None else timeout), load_spec(spec)
    extras, loaded = Extras(settings, certificate, lean), loaded.bounded(agents, chores, items).finite()
    if type(seed) is not int:
        raise InputError(f"seed: expected a whole number, got {shown(seed)}")
    if isinstance(loaded.subject, SomeOnlineRule):
        raise InputError("online: a hunt tries instances, and no one instance refutes this claim; use `choresmt prove`")
    if tighten:
        check_tightening(loaded)
    loaded = replace(loaded, grid=None)  # A grid is another way to search, and no part of the claim.
    _say_what_is_slow(loaded)
    plan = hunter.Plan(
        seed=seed,
        deadline=settings.deadline,
        progress=progress or (lambda *_: None),
        tighten=tighten,
        compiles=cluster is None and _must_compile(loaded),
    )
    with closing(Workers(jobs, cluster)) as workers:
        proof = hunter.hunt(loaded, plan, workers).with_notes(notes.for_hunt(loaded))
    proof = explained_proof(proof, settings.deadline) if explain else proof
    return extras.finish(proof, Coverage(), lambda path, by: for_proof(path, proof, Spool(), by))


def _must_compile(spec: Spec) -> bool:
    return IS_COMPILED and compiled.rule_for(spec) is not None and not is_ready(anneal)


def _say_what_is_slow(spec: Spec) -> None:
    if compiled.rule_for(spec) is None:
        return
    if not IS_COMPILED:
        notify(f"this hunt is hundreds of times faster with Numba; {HOW_TO_COMPILE}")
    elif _must_compile(spec):
        notify("the first hunt compiles its inner loop, which takes about 20 seconds of its time")


def short_hunt(spec: Spec, deadline: Deadline, progress: Progress, *, tighten: bool) -> Counterexample | None:
    """A few seconds' worth. Before a plain proof it pays only where it is compiled."""
    is_compiled = IS_COMPILED and compiled.rule_for(spec) is not None
    if not (tighten or is_compiled) or (_must_compile(spec) and deadline.left < _TIME_TO_COMPILE):
        return None
    deadline = deadline.within(min(_SHORT_SECONDS, deadline.left / 4))
    plan = hunter.Plan(seed=0, deadline=deadline, progress=progress, tighten=tighten, tasks=_SHORT_TASKS)
    with closing(Workers(1, None)) as workers:
        return hunter.hunt(spec, plan, workers).counterexample

"""`prove` and `audit`."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from choresmt.api import coverage, unused
from choresmt.api.certificates import for_proof
from choresmt.api.checked import cube_to_redo, with_counterexample_checked, with_redo_noted
from choresmt.api.explaining import explained_proof
from choresmt.api.extras import Extras, Fault, announce, unless_faults
from choresmt.campaign.checkpoint import CheckpointWriteError, announce_checkpoint
from choresmt.campaign.spool import Spool
from choresmt.claims import notes
from choresmt.claims.in_lean import in_lean
from choresmt.claims.spec import Spec
from choresmt.claims.spec_files import bundled_folder, load_spec
from choresmt.claims.subjects import SomeAllocation, SomeOnlineRule
from choresmt.formats.load import notify
from choresmt.hunter import tighten as tightening
from choresmt.hunter.factors import check_tightening
from choresmt.model.clashes import one_run, will_read
from choresmt.model.deadline import Deadline
from choresmt.model.errors import InputError, Undecided, WriteError, choice
from choresmt.model.files import make_folder
from choresmt.model.settings import PathLike, Settings
from choresmt.model.watch import WATCHER, Progress
from choresmt.prover import prove as prover
from choresmt.prover import reach
from choresmt.prover.result import Audit, Counterexample, Proof
from choresmt.solvers.smt.folder import strangers

AUDITED = ("paper", "repairs")
HUNTED_FROM = 200_000
"""From this many allocations, a claim of existence starts with a short hunt."""


@one_run()
def prove(
    spec: Spec | Mapping[str, Any] | PathLike,
    *,
    agents: int | None = None,
    chores: int | None = None,
    items: int | None = None,
    sampling: bool = True,
    tighten: bool = False,
    check: bool = False,
    explain: bool = False,
    redo: str | None = None,
    engine: str = "auto",
    jobs: int | None = None,
    cluster: str | None = None,
    checkpoint: PathLike | None = None,
    progress: Progress | None = None,
    solver: str = "z3",
    timeout: float | None = None,
    smtlib: PathLike | None = None,
    certificate: PathLike | None = None,
    lean: PathLike | None = None,
) -> Proof:
    """Prove a claim for all real numbers up to its bounds, or find its smallest counterexample.

    `spec` is a TOML file, or a mapping with the same keys, in which algorithms, predicates and notions may be
    functions. With `engine="smt"`, the SMT solver decides everything. With `tighten`, the answer is the best
    factor for the first guarantee: it is `proved` if an instance attains the factor that is proved. With `check`,
    the certificate checker sees each part as it is finished; `redo` names a cube of the checkpoint to do again.
    A spec with `chores = "any"` is proved for any number of items, unless `chores` is given here.

    >>> result = prove({"algorithm": "densest-first", "guarantee": ["EF1"], "agents": 2, "chores": 4})
    >>> result.status, result.counterexample.instance.chore_count
    ('refuted', 3)
    """
    extras = Extras(Settings.of(solver, timeout, smtlib), certificate, lean)
    loaded = load_spec(spec).bounded(agents, chores, items)
    smt = choice("engine", "engine", engine, ("auto", "smt")) == "smt" or solver != "z3"
    again = None if redo is None else cube_to_redo(redo, checkpoint, check=check)
    options = prover.Options(
        jobs=jobs,
        cluster=cluster,
        checkpoint=None if checkpoint is None else Path(checkpoint),
        progress=progress or (lambda *_: None),
        sampling=sampling,
        smt=smt,
        check=check,
        redo=again,
    )
    announce_checkpoint(options.checkpoint)
    if loaded.any_size:
        return _for_any_size(loaded, extras, options, tighten=tighten, explain=explain)
    if tighten:
        check_tightening(loaded)
    _warn(loaded, extras.settings, options)
    extras.begin()
    with ExitStack() as stack:
        spools: dict[str, Spool] = {}

        def decide(claim: Spec, start: Counterexample | None = None) -> Proof:
            def attempt(store: PathLike | None) -> Proof:
                spool = spools[repr(claim.claim())] = stack.enter_context(closing(Spool()))
                given = replace(options, checkpoint=None if store is None else Path(store), start=start)
                given = given if tighten else replace(given, held_up=WATCHER.get().held_up)
                return prover.prove(claim, extras.settings, given, None if extras.certificate is None else spool)

            return _despite_write_errors(attempt, extras, checkpoint)

        start = _head_start(loaded, extras.settings.deadline, options, tighten=tighten)
        proof = (
            tightening.tighten(loaded, decide, start, extras.settings.deadline) if tighten else decide(loaded, start)
        )
        proof = with_counterexample_checked(proof, extras.settings.deadline.with_grace()) if check else proof
        proof = proof if again is None else with_redo_noted(proof, again)
        proof = proof.with_notes(notes.for_proof(loaded) + unused.on_method(loaded, extras.settings, options))
        proof = explained_proof(proof, extras.settings.deadline) if explain else proof
        covered = coverage.of_proof(proof, checkpoint=checkpoint is not None, cluster=cluster is not None)
        steps = spools.get(repr(proof.spec.claim()), Spool())
        return extras.finish(proof, covered, lambda path, by: for_proof(path, proof, steps, by))


def _for_any_size(spec: Spec, extras: Extras, options: prover.Options, *, tighten: bool, explain: bool) -> Proof:
    from choresmt.api.any_size import prove_any_size

    if tighten or options.redo is not None:
        raise InputError(f'{"tighten" if tighten else "redo"}: it needs a number of chores, not "any"; add --chores')
    extras.begin()
    return prove_any_size(spec, extras, options, explain=explain)


def _warn(spec: Spec, settings: Settings, options: prover.Options) -> None:
    unused.note_for_proof(spec, settings, options)
    if warning := reach.warning(spec):
        notify(warning)


def _head_start(spec: Spec, deadline: Deadline, options: prover.Options, *, tighten: bool) -> Counterexample | None:
    if isinstance(spec.subject, SomeOnlineRule):
        return None
    large = isinstance(spec.subject, SomeAllocation) and spec.agents[1] ** spec.chores[1] >= HUNTED_FROM
    if not options.sampling or options.smt or not (tighten or (large and not _is_known_to_hold(spec))):
        return None
    from choresmt.api.hunting import short_hunt  # Numba loads only where it can pay.

    return short_hunt(spec, deadline, options.progress, tighten=tighten)


def _is_known_to_hold(spec: Spec) -> bool:
    """With shared disutilities, `manageable-set` is EFX under any budgets. This only spares a hunt that cannot hit."""
    model = spec.model
    is_its_model = (model.kind, model.budgets, model.disutilities) == ("chores", True, "shared")
    follows_from_efx = all(notion.is_envy and notion.removals > 0 for notion in spec.notions)
    return (
        is_its_model
        and follows_from_efx
        and not (spec.complete or model.weights or model.structure or model.valuations)
    )


def _despite_write_errors(
    attempt: Callable[[PathLike | None], Proof], extras: Extras, checkpoint: PathLike | None
) -> Proof:
    """Start again with fewer files until none fails. The checkpoint goes last, since it saves work."""
    while True:
        try:
            return attempt(checkpoint)
        except WriteError as fault:
            if dropped := [path for path in (extras.certificate, extras.settings.smtlib) if path is not None]:
                extras.certificate = None
            elif checkpoint is not None and isinstance(fault, CheckpointWriteError):
                dropped, checkpoint = [checkpoint], None
            else:
                raise
            extras.drop_queries(WriteError(f"{fault}, so the run went on without {' and '.join(map(str, dropped))}"))


@one_run()
def audit(
    folder: PathLike | None = None,
    *,
    engine: str = "auto",
    jobs: int | None = None,
    cluster: str | None = None,
    checkpoint: PathLike | None = None,
    progress: Progress | None = None,
    solver: str = "z3",
    timeout: float | None = None,
    smtlib: PathLike | None = None,
    certificate: PathLike | None = None,
) -> Audit:
    """Run every spec under `folder`, by default the paper's claims and their repairs.

    `timeout` is for each spec. `certificate` and `smtlib` are folders.
    """
    specs, proofs, faults = _specs_in(folder), list[Proof](), list[Fault]()
    announce_checkpoint(None if checkpoint is None else Path(checkpoint))
    for spec in specs:
        announce(_place_for(spec, certificate, ".cert"), _place_for(spec, smtlib))
    for number, spec in enumerate(specs, 1):
        stem = spec.name.removesuffix(".toml")
        if (file := _place_for(spec, certificate, ".cert")) is not None:
            make_folder(file.parent)

        def report(label: str, done: int, known: int, prefix: str = f"{number}/{len(specs)} {stem}") -> None:
            if progress is not None:
                progress(f"{prefix}: {label}", done, known)

        try:
            with _as_part_of_audit(specs, proofs):
                proof = prove(
                    spec,
                    engine=engine,
                    jobs=jobs,
                    cluster=cluster,
                    checkpoint=checkpoint,
                    progress=report,
                    solver=solver,
                    timeout=timeout,
                    smtlib=_place_for(spec, smtlib),
                    certificate=file,
                )
        except (WriteError, Undecided) as fault:
            if fault.result is None:
                raise
            proof = fault.result
            faults.append(fault)
        proofs.append(proof)
    if smtlib is not None:
        _note_other_queries(Path(smtlib), specs)
    return unless_faults(Audit(tuple(proofs)), faults)


def _place_for(spec: Spec, folder: PathLike | None, ending: str = "") -> Path | None:
    return None if folder is None else Path(folder) / (spec.name.removesuffix(".toml") + ending)


def _specs_in(folder: PathLike | None) -> list[Spec]:
    root = bundled_folder() if folder is None else Path(folder)
    if not root.exists() and not root.is_absolute() and (bundled_folder() / root.name).is_dir():
        root = bundled_folder() / root.name
    folders = [root / name for name in AUDITED] if folder is None else [root]
    paths = [path for each in folders for path in sorted(each.rglob("*.toml")) if path.name != "pyproject.toml"]
    if not paths:
        raise InputError(f"{root}: {'it holds no .toml specs' if root.is_dir() else 'no such folder'}")
    for path in paths:  # All of them first, since time may run out while one loads its functions.
        will_read(path)
    return [
        replace(load_spec(path), name=path.relative_to(root).as_posix(), in_lean=in_lean(path, bundled_folder()))
        for path in paths
    ]


@contextmanager
def _as_part_of_audit(specs: list[Spec], proofs: list[Proof]) -> Iterator[None]:
    """The next spec gets its own time limit, and a watcher who stops it sees the whole audit so far."""
    watcher = WATCHER.get()
    stopped = [Proof(spec, "unknown", (), reason="the audit was stopped") for spec in specs[len(proofs) :]]
    watcher.reached(Audit((*proofs, *stopped)))
    watcher.restart()
    token = WATCHER.set(replace(watcher, reached=lambda proof: watcher.reached(Audit((*proofs, proof, *stopped[1:])))))
    try:
        yield
    finally:
        WATCHER.reset(token)


def _note_other_queries(folder: Path, specs: list[Spec]) -> None:
    ours = {_place_for(spec, folder) for spec in specs}
    for note in strangers(folder, [file for file in folder.rglob("*.smt2") if file.parent not in ours]):
        notify(note)

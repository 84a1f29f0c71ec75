"""`prove` and `audit`."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from choresmt.certificates.spool import Spool
from choresmt.certificates.write import for_proof
from choresmt.model.errors import InputError
from choresmt.model.files import check_writable, make_folder
from choresmt.model.settings import PathLike, Settings
from choresmt.prover import prove as prover
from choresmt.prover.campaign import Progress
from choresmt.prover.result import Audit, Proof
from choresmt.prover.spec import Spec, bundled_folder, load_spec

AUDITED = ("paper", "repairs")


def prove(
    spec: Spec | Mapping[str, Any] | PathLike,
    *,
    agents: int | None = None,
    chores: int | None = None,
    sampling: bool = True,
    jobs: int | None = None,
    cluster: str | None = None,
    checkpoint: PathLike | None = None,
    progress: Progress | None = None,
    solver: str = "z3",
    timeout: float | None = None,
    smtlib: PathLike | None = None,
    certificate: PathLike | None = None,
) -> Proof:
    """Prove a claim for all real numbers up to its bounds, or find its smallest counterexample.

    `spec` is a TOML file, or a mapping with the same keys, in which algorithms and predicates may be functions.

    >>> result = prove({"algorithm": "densest-first", "guarantee": ["EF1"], "agents": 2, "chores": 4})
    >>> result.status, result.counterexample.instance.chore_count
    ('refuted', 3)
    """
    check_writable(certificate)
    settings, loaded = Settings.of(solver, timeout, smtlib), load_spec(spec).bounded(agents, chores)
    with closing(Spool()) as spool:
        proof = prover.prove(
            loaded,
            settings,
            jobs=jobs,
            cluster=cluster,
            checkpoint=None if checkpoint is None else Path(checkpoint),
            spool=None if certificate is None else spool,
            progress=progress or (lambda *_: None),
            sampling=sampling,
        )
        if certificate is not None:
            for_proof(certificate, proof, spool, settings.deadline)
    return proof


def audit(
    folder: PathLike | None = None,
    *,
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
    root = bundled_folder() if folder is None else Path(folder)
    if not root.exists() and not root.is_absolute() and (bundled_folder() / root.name).is_dir():
        root = bundled_folder() / root.name
    folders = [root / name for name in AUDITED] if folder is None else [root]
    paths = [path for each in folders for path in sorted(each.rglob("*.toml")) if path.name != "pyproject.toml"]
    if not paths:
        raise InputError(f"{root}: {'it holds no .toml specs' if root.is_dir() else 'no such folder'}")
    specs = [replace(load_spec(path), name=path.relative_to(root).as_posix()) for path in paths]
    proofs = []
    for number, spec in enumerate(specs, 1):
        stem = spec.name.removesuffix(".toml")
        if certificate is not None:
            make_folder((Path(certificate) / stem).parent)

        def report(label: str, done: int, known: int, prefix: str = f"{number}/{len(specs)} {stem}") -> None:
            if progress is not None:
                progress(f"{prefix}: {label}", done, known)

        proofs.append(
            prove(
                spec,
                jobs=jobs,
                cluster=cluster,
                checkpoint=checkpoint,
                progress=report,
                solver=solver,
                timeout=timeout,
                smtlib=None if smtlib is None else Path(smtlib) / stem,
                certificate=None if certificate is None else Path(certificate) / f"{stem}.cert",
            )
        )
    return Audit(tuple(proofs))

"""Finished cubes on disk, keyed by everything that their answers depend on."""

import hashlib
import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Any

from choresmt.model.errors import InputError
from choresmt.prover.cube import Answer, Cube, Job
from choresmt.symbolic import sources
from choresmt.symbolic.routine import Routine
from choresmt.symbolic.snapshot import snapshot

FORMAT = 1
REVISION = 1
"""Raise this when a fix to the prover means that stored answers can no longer be trusted."""


class Checkpoint:
    """An SQLite file, so that a cube is stored whole or not at all. The spec's bounds and title are not in the key."""

    def __init__(self, folder: Path, job: Job) -> None:
        spec, self.path = job.spec, folder / "cubes.sqlite"
        claim = {key: value for key, value in spec.claim().items() if key not in ("agents", "chores")}
        code = [_fingerprint(routine) for routine in (spec.algorithm, *spec.predicates) if routine]
        facts = [REVISION, claim, code, spec.method, job.settings.solver, job.recording]
        self._prefix = hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()
        with self._clear_errors():
            folder.mkdir(parents=True, exist_ok=True)
            self._store = sqlite3.connect(self.path, timeout=60, isolation_level=None)
            (version,) = self._store.execute("pragma user_version").fetchone()
            if version not in (0, FORMAT):
                raise InputError(f"{self.path}: checkpoint format {version}; this version reads format {FORMAT}")
            self._store.execute("create table if not exists cubes (key text primary key, answer text, section blob)")
            self._store.execute(f"pragma user_version = {FORMAT}")

    def get(self, cube: Cube) -> Answer | None:
        with self._clear_errors():
            row = self._store.execute("select answer, section from cubes where key = ?", [self._key(cube)]).fetchone()
            if row is None:
                return None
            data = json.loads(row[0])
            children = [Cube.from_json(cube.case, child) for child in data["children"]]
            model = {name: Fraction(value) for name, value in data["model"].items()}
            return Answer(data["status"], children, model, nonlinear=data["nonlinear"], section=row[1])

    def put(self, cube: Cube, answer: Answer) -> None:
        if answer.status != "unknown":
            data = {
                "status": answer.status,
                "children": [child.to_json() for child in answer.children],
                "model": {name: str(value) for name, value in answer.model.items()},
                "nonlinear": answer.nonlinear,
            }
            with self._clear_errors():
                self._store.execute(
                    "replace into cubes values (?, ?, ?)", [self._key(cube), json.dumps(data), answer.section]
                )

    def close(self) -> None:
        self._store.close()

    def _key(self, cube: Cube) -> str:
        return hashlib.sha256(json.dumps([self._prefix, cube.case.to_json(), cube.to_json()]).encode()).hexdigest()

    @contextmanager
    def _clear_errors(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.Error, KeyError, json.JSONDecodeError) as error:
            raise InputError(f"{self.path}: cannot use it as a checkpoint: {error}") from None


def _fingerprint(routine: Routine) -> list[Any]:
    """A function's text, its helpers' text, and the data that its file holds once it is loaded."""
    if routine.given is not None:
        raise InputError(f'checkpoint: {routine.name} must be named as "file.py:function", so that its source is known')
    # A user's function may call the built-in ones, so their text always counts.
    built_in = [*sorted(sources.PACKAGE.glob("algorithms/*.py")), sources.PACKAGE / "model/view.py"]
    parts: list[Any] = [path.read_text("utf-8") for path in built_in]
    if routine.path is not None and routine.source is not None:
        parts += [
            routine.source,
            sorted((p.name, text) for p, text in sources.helpers(routine.path, routine.source).items()),
        ]
        parts.append(repr(snapshot(routine.module())))
    return parts

"""Finished cubes on disk, keyed by everything that their answers depend on."""

import ast
import hashlib
import json
import sqlite3
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path

from choresmt import algorithms
from choresmt.model.errors import InputError
from choresmt.prover.cube import Answer, Cube, Job
from choresmt.symbolic.routine import Routine

FORMAT = 1


class Checkpoint:
    """An SQLite file, so that a cube is stored whole or not at all. The spec's bounds and title are not in the key."""

    def __init__(self, folder: Path, job: Job) -> None:
        spec, self.path = job.spec, folder / "cubes.sqlite"
        claim = {key: value for key, value in spec.claim().items() if key not in ("agents", "chores")}
        sources = [_sources(routine) for routine in (spec.algorithm, *spec.predicates) if routine]
        self._prefix = json.dumps([claim, sources, spec.method, job.settings.solver, job.recording], sort_keys=True)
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


def _sources(routine: Routine) -> list[str]:
    """The text of a function's file, and of each of the user's files that it imports, in turn."""
    if routine.given is not None:
        raise InputError(f'checkpoint: {routine.name} must be named as "file.py:function", so that its source is known')
    # A user's function may call the built-in ones, so their text always counts.
    package = Path(algorithms.__file__).resolve().parents[1]
    texts = {path: path.read_text("utf-8") for path in [*package.glob("algorithms/*.py"), package / "model/view.py"]}
    if routine.path is not None and routine.source is not None:
        foreign = [package, *(Path(sysconfig.get_path(key)).resolve() for key in ("stdlib", "purelib", "platlib"))]
        roots, waiting = [routine.path.parent, *map(Path, sys.path)], [routine.path]
        texts[routine.path] = routine.source
        while waiting:
            file = waiting.pop()
            for path in _imported(texts[file], file, roots):
                if path not in texts and not any(map(path.is_relative_to, foreign)):
                    texts[path] = path.read_text("utf-8", "replace")
                    waiting.append(path)
    return sorted(hashlib.sha256(text.encode()).hexdigest() for text in texts.values())


def _imported(text: str, file: Path, roots: list[Path]) -> Iterator[Path]:
    try:
        nodes = list(ast.walk(ast.parse(text)))
    except SyntaxError:
        return
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            base = (getattr(node, "module", None) or "").split(".")
            level = getattr(node, "level", 0)
            for alias in node.names:
                parts = [part for part in base + alias.name.split(".") if part]
                for root in file.parents[level - 1 : level] if level else roots:
                    for stem in (root.joinpath(*parts[:count]) for count in range(1, len(parts) + 1)):
                        yield from (p.resolve() for p in (stem.with_suffix(".py"), stem / "__init__.py") if p.is_file())

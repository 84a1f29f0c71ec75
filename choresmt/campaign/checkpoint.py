"""Finished cubes on disk. What a function depends on cannot be listed, so a cube keeps what the function did."""

import hashlib
import json
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from functools import cache, partial
from pathlib import Path
from typing import Any

from choresmt.campaign import first_release
from choresmt.campaign.cube import Answer, Cube, Job
from choresmt.campaign.digest import users_formulas
from choresmt.campaign.redo import Redo
from choresmt.checker.parts import Receipt
from choresmt.claims.reductions import Case
from choresmt.formats.load import notify
from choresmt.model.clashes import will_write
from choresmt.model.errors import InputError, WriteError
from choresmt.symbolic.watch import PACKAGE

FORMAT, _FILE = 1, "cubes.sqlite"
REVISION = 1
"""Raise this when a fix to the prover, the checker or a definition means that stored answers cannot be trusted."""


class CheckpointWriteError(WriteError):
    """The checkpoint itself could not be written."""


def announce_checkpoint(folder: Path | None) -> None:
    if folder is not None:
        will_write("the checkpoint", folder / _FILE)
        will_write("the checkpoint's journal", folder / f"{_FILE}-journal")


class StoredReceipt(Receipt):
    """One that was read from a checkpoint. Its proof is not seen again, so it can only be believed."""


class Trust(Enum):
    FULL = auto()
    """No function is involved, or only built-in ones that have not changed."""
    IF_RETRACED = auto()
    """The functions must still do what the cube's outline says."""
    NONE = auto()
    """There is no outline to hold them to."""


@dataclass(frozen=True)
class Stored:
    answer: Answer
    trust: Trust


class Checkpoint:
    """An SQLite file, so that a cube is stored whole or not at all. The spec's bounds and title are not in the key."""

    def __init__(
        self, folder: Path, job: Job, premises_of: Callable[[Case], str | None], redo: Redo | None = None
    ) -> None:
        """When checking, a closed cube counts only with a receipt that names the `premises_of` its case."""
        routines, self.path = job.spec.routines, folder / _FILE
        self._all_built_in = all(routine.builtin for routine in routines)
        self._is_checking, self._redo = job.checking, redo
        self._premises_of = cache(premises_of)
        self._notions = cache(partial(users_formulas, job))
        self._prefix = _prefix(job, [routine.name for routine in routines])
        self._first_prefix = _prefix(job, [first_release.fingerprint(routine) for routine in routines])
        with self._clear_errors():
            folder.mkdir(parents=True, exist_ok=True)
            self._store = sqlite3.connect(self.path, timeout=60, isolation_level=None)
            (version,) = self._store.execute("pragma user_version").fetchone()
            if version not in (0, FORMAT):
                raise InputError(f"{self.path}: checkpoint format {version}; this version reads format {FORMAT}")
            self._store.execute("create table if not exists cubes (key text primary key, answer text, section blob)")
            if version != FORMAT:  # A run that stores nothing leaves the file as it was.
                self._store.execute(f"pragma user_version = {FORMAT}")

    def has(self, cube: Cube) -> bool:
        return self._read(cube) is not None

    def get(self, cube: Cube) -> Stored | None:
        if (stored := self._read(cube)) is None:
            return None
        if self._is_checking and stored.answer.status == "closed":
            if (receipt := stored.answer.receipt) is None:
                return None
            if receipt.premises != self._premises_of(cube.case):
                notify(f"{self.path}: some receipts assume other premises than this checker; their cubes are redone")
                return None
            if self._redo is not None and self._redo.name == cube.name:
                self._redo.record = stored.answer
                return None
        return stored

    def _read(self, cube: Cube) -> Stored | None:
        with self._clear_errors():
            for prefix in (self._prefix, self._first_prefix):
                query = self._store.execute(
                    "select answer, section from cubes where key = ?", [self._key(prefix, cube)]
                )
                for text, section in query.fetchall():
                    answer = _answer(cube, data := json.loads(text), section)
                    return Stored(answer, self._trust(cube, answer, data.get("code")))
        return None

    def _trust(self, cube: Cube, answer: Answer, code: str | None) -> Trust:
        # Release 0.1.0 stored no `code`. Its built-in algorithms are held to their behaviour by tests/test_stored.py.
        if not cube.paths or (self._all_built_in and code in (None, _built_in_code())):
            return Trust.FULL
        return Trust.IF_RETRACED if answer.status == "closed" and answer.section else Trust.NONE

    def put(self, cube: Cube, answer: Answer) -> None:
        """A refusal withdraws what was stored. A cube that passes when redone keeps its record."""
        if answer.status == "refused":
            with self._clear_errors():
                self._store.execute("delete from cubes where key = ?", [self._key(self._prefix, cube)])
        elif answer.status == "closed" and self._redo and self._redo.record and self._redo.name == cube.name:
            self._redo.new = answer
        elif answer.status in ("closed", "refuted"):
            data = {
                "status": answer.status,
                "children": [child.to_json() for child in answer.children],
                "model": {name: str(value) for name, value in answer.model.items()},
                "nonlinear": answer.nonlinear,
                "engines": sorted(answer.engines),
                "caveats": sorted(answer.caveats),
                "code": _built_in_code(),
                "claim": self._prefix[:8],
                "cube": cube.name,
                "seconds": round(answer.seconds, 2),
                "receipt": answer.receipt,
            }
            with self._clear_errors():
                row = [self._key(self._prefix, cube), json.dumps(data), answer.section]
                self._store.execute("replace into cubes values (?, ?, ?)", row)

    def _key(self, prefix: str, cube: Cube) -> str:
        facts = [prefix, cube.case.to_json(), cube.to_json(), *self._notions(cube.case)]
        return hashlib.sha256(json.dumps(facts).encode()).hexdigest()

    def close(self) -> None:
        self._store.close()

    @contextmanager
    def _clear_errors(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.Error, KeyError, json.JSONDecodeError) as error:
            if getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
                raise CheckpointWriteError(f"{self.path}: cannot write it: {error}") from None
            raise InputError(f"{self.path}: cannot use it as a checkpoint: {error}") from None


@dataclass(frozen=True)
class Entry:
    """A stored cube. With `parts`, its proof shows only that those smaller cubes cover it.

    `claim` is a digest that tells apart the claims that share a checkpoint.
    """

    claim: str
    name: str
    status: str
    seconds: float
    parts: int
    receipt: Receipt | None


def entries(folder: Path) -> list[Entry]:
    """In the order in which they were stored. Release 0.1.0 kept no names or times."""
    path = folder / _FILE
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as store:
            rows = store.execute("select answer from cubes order by rowid")
            return [_entry(json.loads(text)) for (text,) in rows]
    except (sqlite3.Error, KeyError, json.JSONDecodeError) as error:
        raise InputError(f"{path}: cannot read it as a checkpoint: {error}") from None


def _entry(data: dict[str, Any]) -> Entry:
    name, seconds = data.get("cube", "?"), data.get("seconds", 0.0)
    return Entry(data.get("claim", "?"), name, data["status"], seconds, len(data["children"]), _receipt(data))


def _receipt(data: dict[str, Any]) -> Receipt | None:
    return StoredReceipt(*data["receipt"]) if data.get("receipt") else None


def _prefix(job: Job, functions: list[Any]) -> str:
    claim = {key: value for key, value in job.spec.claim().items() if key not in ("agents", "chores")}
    facts = [REVISION, claim, functions, job.spec.method, job.settings.solver, job.recording]
    facts += ["smt"] * (job.smt and job.settings.solver == "z3")  # Another solver is in the key by its name.
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()


def _answer(cube: Cube, data: dict[str, Any], section: bytes) -> Answer:
    return Answer(
        data["status"],
        [Cube.from_json(cube.case, child) for child in data["children"]],
        {name: Fraction(value) for name, value in data["model"].items()},
        nonlinear=data["nonlinear"],
        section=section,
        caveats=frozenset(data.get("caveats", ())),
        engines=frozenset(data.get("engines", ["checkpoint"])),
        receipt=_receipt(data),
        seconds=data.get("seconds", 0.0),
    )


@cache
def _built_in_code() -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(PACKAGE.rglob("*.py")))).hexdigest()

"""One watched run of a user's code: where it is, and whether it has done something that a proof cannot cover."""

import os
import sys
import sysconfig
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from traceback import walk_tb
from types import FrameType
from typing import Any, NoReturn

from choresmt.symbolic.choices import Choices

PACKAGE = Path(__file__).resolve().parents[1]
_STANDARD = Path(sysconfig.get_path("stdlib")).resolve()
_INSTALLED = ("site-packages", "dist-packages")


class Unsupported(BaseException):
    """The function did something that cannot be followed. Not an `Exception`, so that it is not caught by accident."""


class HasSideEffect(Unsupported):
    """A call changed something that the next call can see."""


@dataclass(frozen=True)
class Taint:
    """Why no proof may rely on these `names` of a `file`; with None, on anything."""

    reason: str
    file: str = ""
    names: frozenset[str] | None = None

    def for_function(self, name: str) -> "Taint":
        return self if self.names is not None and name not in self.names else Taint(self.reason)


@dataclass
class Hashes:
    """How one run hashes symbolic numbers: see `hashes.py`. In a census, `keys` lists all that is hashed."""

    pinned: tuple[Any, ...] = ()
    common: int = 0x5CA1AB1E0DDBA11
    keys: list[object] | None = None
    used: bool = False
    meetings: list[tuple[int, int]] = field(default_factory=list)
    """Where a symbolic number was tested for equality with a plain one."""

    def of(self, number: Fraction) -> int:
        self.used = True
        return next((hash(plain) for plain in self.pinned if number >= plain >= number), self.common)


@dataclass
class Watch:
    """`draws` and `ties` settle random choices and arbitrary orders; where they are None, those are refused.

    A file that is being loaded is not `strict`: it runs on after a refusal, since only a proof needs to heed that.
    """

    strict: bool = True
    draws: Choices | None = None
    ties: Choices | None = None
    hashes: Hashes | None = None
    refusal: str | None = None
    exact_arrays: bool = False
    objected_in: set[int] = field(default_factory=set)
    """While a file loads, its own lines that were running at each objection."""
    seeded: dict[int, object] = field(default_factory=dict)
    """The random generators, by identity, that this run has seeded and that therefore repeat themselves."""
    base: FrameType | None = None

    def object_to(self, what: str, where: str | None = None) -> None:
        """`what` says what the code does, and what to write instead."""
        if self.refusal is None:  # Remembered, in case the function swallows the exception.
            where = where or self.place()
            self.refusal = f"at {where} {what}" if where else what
        if self.strict:
            raise Unsupported(self.refusal)
        frames = list(self._frames())
        self.objected_in.add(next((f.f_lineno for f in reversed(frames) if f.f_code.co_name == "<module>"), 0))

    def _frames(self) -> Iterator[FrameType]:
        frame: FrameType | None = sys._getframe(1)
        while frame is not None and frame is not self.base:
            yield frame
            frame = frame.f_back

    def is_importing(self) -> bool:
        return any(frame.f_code.co_filename.startswith("<frozen importlib") for frame in self._frames())

    def is_logging(self) -> bool:
        return any(frame.f_globals.get("__name__") == "logging" for frame in self._frames())

    def users_frames(self) -> Iterator[FrameType]:
        """From the innermost outward. They end at an import, whose library does what it likes."""
        for frame in self._frames():
            if frame.f_code.co_filename.startswith("<frozen importlib"):
                return
            if is_followed(frame) and (self.strict or not is_installed(frame.f_code.co_filename)):
                yield frame

    def place(self) -> str:
        """The line that is running, in the user's own file if there is one on the stack."""
        frames = sorted(self.users_frames(), key=lambda frame: not is_users(frame.f_code.co_filename))
        return line_of(frames[0]) if frames else ""


def line_of(frame: FrameType, line: int | None = None) -> str:
    return f"{os.path.basename(frame.f_code.co_filename)}:{line or frame.f_lineno}"


def raised(error: BaseException) -> str:
    """Where a user's function raised an error, and which."""
    lines = [line_of(frame, line) for frame, line in walk_tb(error.__traceback__) if is_users(frame.f_code.co_filename)]
    return f"{f'at {lines[-1]} ' if lines else ''}it raises {type(error).__name__}"


class _Active(threading.local):
    watch: Watch | None = None


_active = _Active()


def current() -> Watch | None:
    return _active.watch


def responsible() -> Watch | None:
    """The watch, if what is running now was started by the user's code and not by a library's import."""
    watch = _active.watch
    if watch is None:
        return None
    frame: FrameType | None = sys._getframe(1)
    while frame is not None and frame is not watch.base:
        file = frame.f_code.co_filename
        if file.startswith("<frozen importlib"):
            return None
        if is_users(file):
            break
        frame = frame.f_back
    return watch


@contextmanager
def watching(watch: Watch | None) -> Iterator[None]:
    previous, _active.watch = _active.watch, watch
    try:
        yield
    finally:
        _active.watch = previous


def refuse(what: str) -> NoReturn:
    if (watch := _active.watch) is not None:
        watch.object_to(what)
    raise Unsupported(what)


def is_followed(frame: FrameType) -> bool:
    """Watched code, but not what `dataclass` and `namedtuple` write for a class."""
    code = frame.f_code
    if code.co_filename == "<string>" and (
        "__create_fn__" in code.co_qualname or code.co_name[:2] == "__" or "_tuple_new" in frame.f_globals
    ):
        return False
    return is_watched(code.co_filename)


@lru_cache(maxsize=4096)
def is_own(file: str) -> bool:
    return not file.startswith("<") and Path(file).resolve().is_relative_to(PACKAGE)


@lru_cache(maxsize=4096)
def is_installed(file: str) -> bool:
    return any(part in _INSTALLED for part in Path(file).parts)


@lru_cache(maxsize=4096)
def is_users(file: str | None) -> bool:
    """Whether a file is neither this package's, nor the standard library's, nor an installed library's."""
    return file is not None and is_watched(file) and not is_installed(file)


@lru_cache(maxsize=4096)
def is_watched(file: str) -> bool:
    """The user's files and other libraries. The standard library and NumPy are known well enough to go unread."""
    if file.startswith("<"):
        return not file.startswith(("<frozen", "<__array_function__"))
    parts = Path(file).parts
    if is_installed(file):
        return not is_own(file) and not any(a in _INSTALLED and b == "numpy" for a, b in pairwise(parts))
    return not is_own(file) and not Path(file).resolve().is_relative_to(_STANDARD)

"""Refuses a run in which an output would overwrite an input, or another output.

Inputs and outputs are announced as they become known, in either order, and always before the work starts.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from choresmt.model.errors import InputError
from choresmt.model.settings import PathLike


@dataclass(frozen=True)
class _Output:
    """A file; or, with an `ending`, a folder in which the run may write any file that ends so."""

    role: str
    path: Path
    ending: str | None

    def takes(self, file: Path) -> bool:
        """Whether it would be written over `file`, or needs a folder in that place."""
        if os.path.exists(file) and not os.path.isfile(file):  # A device or a pipe has no content to lose.
            return False
        if any(_is_same(file, place) for place in (self.path, *_real(self.path).parents)):
            return True
        if self.ending is None:
            return False
        is_inside = any(name.suffix == self.ending and _is_same(name.parent, self.path) for name in (file, _real(file)))
        return is_inside or any(_is_same(file, old) for old in self.path.glob(f"*{self.ending}"))


@dataclass
class _Run:
    inputs: list[Path] = field(default_factory=list)
    outputs: list[_Output] = field(default_factory=list)


_RUN = ContextVar[_Run | None]("run", default=None)


@contextmanager
def one_run() -> Iterator[None]:
    """Files announced within it are held against each other. A run inside another is part of that one."""
    token = _RUN.set(_RUN.get() or _Run())
    try:
        yield
    finally:
        _RUN.reset(token)


def will_read(path: PathLike | None) -> None:
    """`-` is standard input, which the shell may have opened on a file."""
    if path is None or (run := _RUN.get()) is None:
        return
    file = Path("/dev/stdin" if os.fspath(path) == "-" else path)
    for output in run.outputs:
        _keep_input(file, output)
    run.inputs.append(file)


def will_write(role: str, path: PathLike | None, *, ending: str | None = None) -> None:
    """`role` names the output in a message, as in "the report". With an `ending`, `path` is a folder of such files."""
    if path is None or (run := _RUN.get()) is None or (new := _Output(role, Path(path), ending)) in run.outputs:
        return
    for file in run.inputs:
        _keep_input(file, new)
    for old in run.outputs:
        _keep_apart(old, new)
    _keep_python(new)
    run.outputs.append(new)


def _keep_input(file: Path, output: _Output) -> None:
    if os.path.isfile(file) and output.takes(file):
        raise InputError(f"{output.path}: {output.role} would overwrite the input {file}; choose another name")


def _keep_apart(old: _Output, new: _Output) -> None:
    if any(file.ending is None and other.takes(file.path) for file, other in ((old, new), (new, old))):
        raise InputError(f"{new.path}: {new.role} would clash with {old.role}, {old.path}; give each its own name")


def _keep_python(output: _Output) -> None:
    """Which files a user's function imports is known only once it has run, so none that it could is overwritten."""
    if os.path.isfile(output.path) and ".py" in (output.path.suffix, _real(output.path).suffix):
        raise InputError(f"{output.path}: {output.role} would overwrite a Python file; choose another name")


def _real(path: Path) -> Path:
    try:
        return Path(os.path.normcase(os.path.realpath(path)))
    except (OSError, ValueError):  # Whoever opens it says what is wrong with the name.
        return path


def _is_same(one: Path, other: Path) -> bool:
    """Through links of either kind. A file that does not exist yet is known by where it would be."""
    try:
        return os.path.samefile(one, other)
    except (OSError, ValueError):
        return _real(one) == _real(other)

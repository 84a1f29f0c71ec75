"""Reading files within a limit, and writing them atomically."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from choresmt.model import limits
from choresmt.model.clashes import will_read
from choresmt.model.errors import InputError, WriteError
from choresmt.model.settings import PathLike
from choresmt.model.watch import WATCHER


def read_bytes(path: PathLike, limit: int = limits.FILE_BYTES) -> bytes:
    """A file's content; `-` is standard input."""
    will_read(path)
    try:
        if os.fspath(path) == "-":
            if sys.stdin is None:
                raise ValueError("standard input is closed")
            data = sys.stdin.buffer.read(limit + 1)
        else:
            with open(path, "rb") as file:
                data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot read it: {getattr(error, 'strerror', error)}") from None
    if len(data) > limit:
        raise InputError(f"{path}: larger than the limit of {limit // 2**20} MiB")
    return data


def check_writable(path: PathLike | None) -> None:
    """Refuse a bad destination before the work, not after it."""
    if path is not None and (Path(path).is_dir() or not Path(path).parent.is_dir()):
        raise InputError(f"{path}: cannot write it: {'it is a folder' if Path(path).is_dir() else 'no such folder'}")


@contextmanager
def replacing(path: PathLike, *, parents: bool = False) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only if the block completes."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:100]}.{os.urandom(6).hex()}.tmp")
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # A device or a pipe cannot be replaced.
            with open(path, "wb") as file:
                yield file
            return
        if parents:
            target.parent.mkdir(parents=True, exist_ok=True)
        WATCHER.get().drafting(draft)
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
        WATCHER.get().written(Path(path))
    except OSError as error:
        raise WriteError(f"{path}: cannot write it: {error.strerror}") from None
    finally:
        if os.path.lexists(draft):
            draft.unlink()


def write_text(path: PathLike, text: str, *, parents: bool = False) -> None:
    with replacing(path, parents=parents) as file:
        file.write(text.encode())


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise WriteError(f"{path}: cannot make the folder: {error.strerror}") from None

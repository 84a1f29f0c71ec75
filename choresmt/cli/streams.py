"""Standard output and error that never raise.

Click and Rich answer a broken pipe with exit code 1, and a failed `print` in a user's function would pass for the
function's own error. Either would read as a verdict.
"""

import io
import os
import select
import sys
from typing import Any


class Outlet(io.RawIOBase):
    """Keeps the first error in `fault`, and drops what is written from then on."""

    def __init__(self, raw: Any) -> None:
        self._raw = raw
        self.fault: OSError | None = None

    def write(self, data: Any) -> int:
        try:
            while self.fault is None:
                if (written := self._raw.write(data)) is not None:
                    return int(written)
                select.select([], [self._raw], [])  # A pipe that does not block is full.
        except OSError as error:
            self.fault = error
        return len(data)

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return bool(self._raw.isatty())

    def fileno(self) -> int:
        return int(self._raw.fileno())


def install() -> Outlet:
    """Replace both streams, and return what lies under standard output."""
    _fill_closed_descriptors()
    output, errors = Outlet(_raw(sys.stdout, 1)), Outlet(_raw(sys.stderr, 2))
    sys.stdout, sys.stderr = _text(output, sys.stdout), _text(errors, sys.stderr)
    return output


def tell(message: object) -> None:
    print("".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(message)), file=sys.stderr, flush=True)


def _fill_closed_descriptors() -> None:
    """The next file opened would take a closed stream's number, and with it whatever a library prints."""
    for descriptor, mode in enumerate((os.O_RDONLY, os.O_RDONLY, os.O_WRONLY)):  # A write to the output must fail.
        try:
            os.fstat(descriptor)
        except OSError:
            os.set_inheritable(os.open(os.devnull, mode), True)


def _raw(stream: Any, descriptor: int) -> Any:
    if stream is None:
        return io.FileIO(descriptor, "w", closefd=False)
    return getattr(stream.buffer, "raw", stream.buffer)


def _text(outlet: Outlet, original: Any) -> io.TextIOWrapper:
    encoding = getattr(original, "encoding", None)
    return io.TextIOWrapper(io.BufferedWriter(outlet), encoding, "backslashreplace", line_buffering=True)

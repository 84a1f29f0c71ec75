"""Holds finished sections on disk until the verdict is known."""

import tempfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import IO

from choresmt.claims.reductions import Case
from choresmt.model.deadline import Deadline
from choresmt.model.errors import Undecided
from choresmt.solvers.linear.section import compressed


@dataclass(frozen=True)
class _Place:
    start: int
    length: int


class Spool:
    """If the disk fills, the proof goes on, and `chunks` raises the error when the certificate is written."""

    def __init__(self) -> None:
        self._file: IO[bytes] | None = None
        self._places: dict[Case, list[_Place]] = {}
        self._fault: OSError | Undecided | None = None

    def add(self, case: Case, section: bytes) -> None:
        if self._fault is not None:
            return
        try:
            self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115
            self._places.setdefault(case, []).append(_Place(self._file.tell(), len(section)))
            self._file.write(section)
            self._file.flush()
        except OSError as error:
            self._fault = OSError(error.errno, f"{error.strerror}, in the folder for temporary files")
            self.close()

    def give_up(self, reason: str) -> None:
        """The verdict stands, but its steps could not be found."""
        self._fault = Undecided(reason)

    def chunks(self, deadline: Deadline) -> Iterator[bytes]:
        """A cube finishes before its children start, so in reverse every section follows those that it cites."""
        if self._fault is not None:
            raise self._fault
        if self._file is None:
            return
        for case, places in self._places.items():
            yield compressed([["case", case.to_json()]])
            for place in reversed(places):
                deadline.check()
                self._file.seek(place.start)
                yield self._file.read(place.length)

    def close(self) -> None:
        if self._file is not None:
            with suppress(OSError):  # Closing tries again to write what the disk refused.
                self._file.close()

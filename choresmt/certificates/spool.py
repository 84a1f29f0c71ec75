"""Holds finished sections on disk until the verdict is known."""

import tempfile
from collections.abc import Iterator

from choresmt.certificates.section import compressed
from choresmt.prover.reductions import Case


class Spool:
    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._places: dict[Case, list[tuple[int, int]]] = {}

    def add(self, case: Case, section: bytes) -> None:
        self._places.setdefault(case, []).append((self._file.tell(), len(section)))
        self._file.write(section)

    def chunks(self) -> Iterator[bytes]:
        """A cube finishes before its children start, so in reverse every section follows those that it cites."""
        for case, places in self._places.items():
            yield compressed([["case", case.to_json()]])
            for start, length in reversed(places):
                self._file.seek(start)
                yield self._file.read(length)

    def close(self) -> None:
        self._file.close()

"""A folder of SMT-LIB files, kept so that "all are unsatisfiable" is never true by accident."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from choresmt.model.errors import WriteError
from choresmt.model.files import write_text

_SIGNATURE = "; Written by choresmt. Its next run into this folder removes this file.\n"
_PLACEHOLDER = "not-established"
_PLACEHOLDER_SCRIPT = (
    "; This is satisfiable on purpose: the other files here do not establish the claim.",
    "(set-logic QF_LRA)",
    "(check-sat)",
)


@dataclass(frozen=True)
class Coverage:
    """`gaps` say what the queries leave out of a verdict.

    `misleading` means that they may all be unsatisfiable although the verdict is not fair, none or proved.
    """

    gaps: tuple[str, ...] = ()
    misleading: bool = False


def write_query(folder: Path, name: str, lines: Iterable[str]) -> None:
    write_text(folder / f"{name}.smt2", _SIGNATURE + "\n".join(lines) + "\n", parents=True)


class QueryFolder:
    """A satisfiable placeholder stands in it from the start, so that a run that is cut short proves nothing."""

    def __init__(self, path: Path) -> None:
        self.path, self._placeholder = path, path / f"{_PLACEHOLDER}.smt2"
        stale = [file for file in path.glob("*.smt2") if file != self._placeholder and _is_ours(file)]
        write_query(path, _PLACEHOLDER, _PLACEHOLDER_SCRIPT)
        try:
            for file in stale:
                file.unlink()
        except OSError as error:
            raise WriteError(f"{error.filename}: cannot remove this earlier query: {error.strerror}") from None

    def close(self, coverage: Coverage) -> list[str]:
        """Returns notes for the user."""
        if not coverage.misleading:
            self._placeholder.unlink(missing_ok=True)
        notes = [f"{self.path}: the SMT-LIB files do not cover the verdict: {gap}" for gap in coverage.gaps]
        return notes + strangers(self.path, [file for file in self.path.glob("*.smt2") if not _is_ours(file)])


def strangers(folder: Path, files: list[Path]) -> list[str]:
    """A note on files that could be taken for this run's, if there are any."""
    names = sorted(file.relative_to(folder).as_posix() for file in files)
    more = f" and {len(names) - 5:,} more" if len(names) > 5 else ""
    return [f"{folder}: these SMT-LIB files are not from this run: {', '.join(names[:5])}{more}"] if names else []


def _is_ours(file: Path) -> bool:
    if not file.is_file():
        return False
    try:
        with file.open("rb") as content:
            return content.read(len(_SIGNATURE)) == _SIGNATURE.encode()
    except OSError:
        return False

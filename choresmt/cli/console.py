"""What commands have in common: reading their input, showing progress, and delivering a result."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from choresmt.model.errors import InputError, shown

if TYPE_CHECKING:
    from choresmt.model.instance import Instance

EXIT_CODES = {
    **dict.fromkeys(("holds", "found", "proved", "valid"), 0),
    **dict.fromkeys(("violated", "none", "refuted", "invalid"), 1),
    **dict.fromkeys(("unknown", "vacuous"), 3),
}
_LOG_EVERY = 5.0


def tell(message: object) -> None:
    print("".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(message)), file=sys.stderr, flush=True)


def read_instance(path: str, budget: list[str] | None, budgets: str | None, **options: Any) -> "Instance":
    from choresmt.formats.load import load_instance

    if budget and budgets:
        raise InputError("--budget and --budgets: give one or the other")
    named: dict[str, str] = {}
    for entry in budget or ():
        name, _, amount = (part.strip() for part in entry.rpartition("="))
        if not name or name in named:
            raise InputError(
                f"--budget: {f'{name} is given twice' if name else f'expected NAME=AMOUNT, got {shown(entry)}'}"
            )
        named[name] = amount
    return load_instance(path, budgets=named or budgets, **options)


@dataclass(frozen=True)
class Delivery:
    """Where a result goes. Destinations are checked before any work is done."""

    as_json: bool
    output: Path | None
    report: Path | None
    certificate: Path | None = None

    def __post_init__(self) -> None:
        from choresmt.model.files import check_writable
        from choresmt.report.save import check_destination

        check_writable(self.report)
        if self.output is not None:
            check_destination(self.output)

    def deliver(self, result: Any, status: str) -> NoReturn:
        from choresmt.model.files import write_text
        from choresmt.report.save import as_json, save

        if self.as_json:
            sys.stdout.write(as_json(result))
        else:
            from choresmt.report.terminal import show

            show(result)
        if self.output is not None:
            save(result, self.output)
        if self.report is not None:
            from choresmt.report.html import page

            write_text(self.report, page(result))
        if self.certificate is not None and status == "unknown":
            tell("note: what is unknown gets no certificate")
        sys.stdout.flush()
        raise SystemExit(EXIT_CODES[status])


@contextmanager
def progress() -> Iterator[Callable[[str, int, int], None]]:
    """A live line on a terminal; elsewhere, a line every few seconds. Splits add cubes, so the estimate can grow."""
    from rich.console import Console
    from rich.text import Text

    console, stage = Console(stderr=True), ""
    started = logged = time.monotonic()
    status = console.status("")

    def update(label: str, done: int, known: int) -> None:
        nonlocal stage, started, logged
        now = time.monotonic()
        if label != stage:
            stage, started = label, now
        if known > 1:
            label += f": {done} of {known} cubes"
            if done > 1 and now > started + 2:
                seconds = round((now - started) * (known - done) / done)
                label += f", about {seconds // 60}:{seconds % 60:02} left for these"
        if console.is_terminal:
            status.update(Text(label))
        elif now > logged + _LOG_EVERY:
            logged = now
            tell(label)

    if console.is_terminal:
        status.start()
    try:
        yield update
    finally:
        if console.is_terminal:
            status.stop()

"""What commands have in common: reading their input and showing progress."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from choresmt.cli.streams import tell
from choresmt.model.errors import InputError, shown

if TYPE_CHECKING:
    from choresmt.model.instance import Instance

_LOG_EVERY = 5.0


def read_instance(
    path: str, budget: list[str] | None, budgets: str | None, column: list[str] | None, **options: Any
) -> "Instance":
    from choresmt.formats.load import load_instance

    if budget and budgets:
        raise InputError("--budget and --budgets: give one or the other")
    named, columns = _pairs(budget, "--budget", "NAME=AMOUNT"), _pairs(column, "--column", "HEADING=ROLE")
    return load_instance(path, budgets=named or budgets, columns=columns, explain=True, **options)


def _pairs(entries: list[str] | None, flag: str, form: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for entry in entries or ():
        name, _, value = (part.strip() for part in entry.rpartition("="))
        if not name or name in pairs:
            raise InputError(f"{flag}: {f'{name} is given twice' if name else f'expected {form}, got {shown(entry)}'}")
        pairs[name] = value
    return pairs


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

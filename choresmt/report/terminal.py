"""Results for a terminal. Users' text is never read as markup or as control codes."""

import io
import re

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from choresmt.judge.results import Judgement
from choresmt.model.status import TONES, Tone
from choresmt.report import grids, words
from choresmt.report.outline import MAX_ROWS, outline

_COLOURS: dict[Tone, str] = {"good": "green", "bad": "red", "open": "yellow"}
_STYLES = {status: _COLOURS[tone] for status, tone in TONES.items()}
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def for_standard_output(result: object) -> str:
    """With colours, and at the window's width, if standard output is a terminal."""
    console = Console()
    return _rendered(result, console if console.is_terminal else Console(width=max(console.width, 120)))


def as_text(result: object) -> str:
    return _rendered(result, Console(file=io.StringIO(), width=120, color_system=None))


def _rendered(result: object, console: Console) -> str:
    with console.capture() as captured:
        _show(result, console)
    return captured.get()


def _show(result: object, console: Console) -> None:
    for number, block in enumerate(outline(result)):
        if number and block.kind != "lead":
            console.print()
        if block.kind in ("grid", "bundles"):
            _table(console, block.content if block.kind == "grid" else grids.bundles(block.content, MAX_ROWS))
        elif block.kind == "verdicts":
            _verdicts(console, block.content)
        else:
            lines = (
                [f"{n}. {step}" for n, step in enumerate(block.content, 1)]
                if block.kind == "steps"
                else [block.content]
            )
            style = "bold" if block.kind == "title" else _STYLES.get(block.status, "")
            console.print(Text("\n".join(map(printable, lines)), style), soft_wrap=True)


def _table(console: Console, grid: grids.Grid) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for heading in grid.head:
        table.add_column(Text(printable(heading)), overflow="fold")
    for row in grid.rows:
        table.add_row(*(Text(printable(cell), _STYLES.get(cell, "")) for cell in row))
    console.print(table)


def _verdicts(console: Console, judgement: Judgement) -> None:
    width = max(map(len, judgement.verdicts), default=0)
    for name, verdict in judgement.verdicts.items():
        why = printable(words.verdict(judgement.allocation, verdict))
        status = Text(f"{verdict.status:8}", _STYLES[verdict.status])
        console.print(Text.assemble(f"{name:{width}}  ", status, f"  ({verdict.engine})  {why}"), soft_wrap=True)

"""Results for a terminal. Users' text is never read as markup or as control codes."""

import io
import re

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from choresmt.model.results import Judgement
from choresmt.report import grids, words
from choresmt.report.outline import MAX_ROWS, outline

_STYLES = {
    **dict.fromkeys(("holds", "found", "proved", "valid"), "green"),
    **dict.fromkeys(("violated", "none", "refuted", "invalid"), "red"),
    **dict.fromkeys(("unknown", "vacuous", "none on grid"), "yellow"),
}
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def show(result: object, console: Console | None = None) -> None:
    if console is None:
        console = Console()
        if not console.is_terminal:
            console = Console(width=max(console.width, 120))
    for number, block in enumerate(outline(result)):
        if number and block.kind != "lead":
            console.print()
        if block.kind in ("grid", "bundles"):
            _table(console, block.content if block.kind == "grid" else grids.bundles(block.content).cut(MAX_ROWS))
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


def as_text(result: object) -> str:
    file = io.StringIO()
    show(result, Console(file=file, width=120, color_system=None))
    return file.getvalue()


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

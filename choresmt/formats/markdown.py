"""Tables in Markdown."""

import re
from dataclasses import replace

from choresmt.formats.sheets import Sheet, sheet_of
from choresmt.model.errors import InputError

_MOST = 50
_RULE = re.compile(r"^(?=[^\n]*\|)[ \t|]*:?-+:?[ \t]*(?:\|[ \t]*:?-+:?[ \t]*)*\|?[ \t]*$", re.MULTILINE)
_EMPHASIS = re.compile(r"^(\*\*|__|\*|`)(.+)\1$")
_BAR = re.compile(r"(?<!\\)\|")


def is_markdown(text: str) -> bool:
    """Whether a line of dashes and bars lies under some heading."""
    return "|" in text and any(
        len(line) < 5000 and "-" in line and _RULE.match(line) for line in text[:200_000].split("\n")[1:]
    )


def read_markdown(text: str, place: str) -> list[Sheet]:
    """A sheet for each table. Its rows are numbered as the lines of the file are."""
    sheets: list[Sheet] = []
    lines, end = text.split("\n"), 0
    for rule, line in enumerate(lines):
        if rule <= end or len(line) >= 5000 or not _RULE.match(line):
            continue
        end = next((n for n in range(rule, len(lines)) if "|" not in lines[n]), len(lines))
        rows = [_cells(lines[n]) if n >= rule - 1 and n != rule else [] for n in range(end)]
        sheet = sheet_of(f"{place}, table {len(sheets) + 1}" if sheets else place, rows, "|")
        sheets.append(replace(sheet, bold=_bold_lines(lines, range(rule + 1, end))))
        if len(sheets) > _MOST:
            raise InputError(f"{place}: it has more than {_MOST} tables; keep the chores and the budgets")
    return [sheet for sheet in sheets if sheet.rows]


def _cells(line: str) -> list[str]:
    inner = re.sub(r"^\||(?<!\\)\|$", "", line.strip())
    cells = [cell.strip().replace("\\|", "|") for cell in _BAR.split(inner)]
    return [_EMPHASIS.sub(r"\2", cell) for cell in cells]


def _bold_lines(lines: list[str], numbers: range) -> frozenset[int]:
    """Those that start in bold, counted from 1."""
    return frozenset(n + 1 for n in numbers if lines[n].lstrip("| \t").startswith(("**", "__")))

"""Tables that compile in plain LaTeX, with no package."""

import re
import unicodedata
from typing import Any

from choresmt.model.errors import InputError
from choresmt.model.instance import Instance
from choresmt.report import grids
from choresmt.report.no_result import NoResult

_SPECIAL = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": r"\textless{}",
    ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}", "`": "{`}", "\u2019": "'",
    "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "ł": r"\l{}", "Ł": r"\L{}",
    "\u2013": "--", "\u2014": "---",
}  # fmt: skip
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc"))


def to_latex(result: Any) -> str:
    """An instance, a counterexample or another result as `tabular` environments.

    A character that pdfLaTeX cannot set without packages appears as its code, such as [U+6D17].
    """
    found = getattr(result, "counterexample", None) or result
    allocation = getattr(found, "allocation", None)
    instance = found if isinstance(found, Instance) else getattr(allocation or found, "instance", None)
    if instance is not None:
        tables = [grids.chores(instance), *[grids.budgets(instance)] * bool(instance.budgets)]
        tables += [] if allocation is None else [grids.bundles(allocation)]
    elif hasattr(result, "proofs") or hasattr(result, "sizes"):
        tables = [grids.claims(result) if hasattr(result, "proofs") else grids.sizes(result)]
    elif isinstance(result, NoResult):
        tables = [grids.keys(result)]
    else:
        raise InputError(f"a {type(result).__name__} has no LaTeX form")
    return "\\par\\medskip\n".join(map(_tabular, tables))


def _tabular(grid: grids.Grid) -> str:
    def column(cells: list[str]) -> str:
        if max(map(len, cells)) > 40:
            return r"p{0.3\linewidth}"
        return "r" if all(re.fullmatch(r"[0-9./]*", cell) for cell in cells[1:]) else "l"

    head, *rows = (" & ".join(map(_escape, row)) + r" \\" for row in [grid.head, *grid.rows])
    columns = "".join(column(list(cells)) for cells in zip(grid.head, *grid.rows))
    return "\n".join(
        [rf"\begin{{tabular}}{{{columns}}}", r"\hline", head, r"\hline", *rows, r"\hline", "\\end{tabular}\n"]
    )


def _escape(text: str) -> str:
    return "".join(map(_character, unicodedata.normalize("NFC", " ".join(text.split()))))


def _character(character: str) -> str:
    if character in _SPECIAL or (character.isascii() and character.isprintable()):
        return _SPECIAL.get(character, character)
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"

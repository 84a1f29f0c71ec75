"""What a column's heading means."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from choresmt.formats.amounts import HOURS_IN
from choresmt.formats.sheets import Cell, Sheet
from choresmt.model.errors import InputError

_WORDS = {
    "name": "name names",
    "chore": "chore chores task tasks job jobs item items good goods activity",
    "agent": "agent agents person people who member assignee owner holder assigned",
    "size": "size sizes time duration length weight hours hour hrs minutes mins min",
    "disutility": "disutility disutilities cost costs effort dislike burden unpleasantness",
    "value": "value values utility worth",
    "budget": "budget budgets capacity available availability limit",
    "share": "share fraction",
    "note": "note notes comment comments description remark remarks id no category room",
}
_ROLES = {word: role for role, words in _WORDS.items() for word in words.split()}
_FILLERS = {"in", "of", "for", "to", "per", "week", "weekly", "the"}


@dataclass(frozen=True)
class Heading:
    """`Alice's time (min)` has the role `size`, the owner `Alice`, and a unit of 1/60 of an hour."""

    cell: Cell
    role: str | None
    owner: str = ""
    unit: Fraction | None = None


def heading(cell: Cell) -> Heading:
    text = cell.text.lstrip("#").strip()
    # The form that choresmt writes, which allows any name.
    if (exact := re.fullmatch(r"(size|disutility|value): (.+)", text, re.DOTALL)) is not None:
        return Heading(cell, exact[1], exact[2])
    words = re.findall(r"[^\W_]+(?:[-'\u2019][^\W_]+)*", text[:200])
    roles = [_ROLES[word.lower()] for word in words if word.lower() in _ROLES]
    # Beside another word, `name` and `hours` only qualify it: `task name`, `hours available`.
    role = min(
        roles,
        key=lambda role: ("note", "budget", "share", "disutility", "value", "size", "chore", "agent", "name").index(
            role
        ),
        default=None,
    )
    units = [HOURS_IN[word.lower()] for word in words if word.lower() in HOURS_IN] if role in ("size", "budget") else []
    rest = [
        w
        for w in words
        if w.lower() not in _ROLES and w.lower() not in _FILLERS and not (units and w.lower() in HOURS_IN)
    ]
    owner = " ".join(re.sub(r"['\u2019]s$", "", word) for word in rest if not re.fullmatch(r"[0-9]+-[0-9]+", word))
    return Heading(cell, role, owner, units[0] if units else None)


def is_known(text: str) -> bool:
    found = heading(Cell(text, "", 0, 0))
    return found.role is not None and not found.owner


def find_header(sheet: Sheet, fits: Callable[[set[str | None]], bool]) -> tuple[list[Heading], list[list[Cell]]] | None:
    """The first row of two or more cells whose plain headings fit, and the rows below. Rows above it are a title."""
    for number, row in enumerate(sheet.rows[:50]):
        headings = [heading(cell) for cell in row]
        if sum(not cell.empty for cell in row) > 1 and fits(
            {h.role for h in headings if not h.owner} | {None for h in headings if h.cell.empty}
        ):
            return headings, sheet.rows[number + 1 :]
    return None


def only(headings: list[Heading], *roles: str) -> Heading | None:
    """The one column of the first of `roles` that has any."""
    for role in roles:
        found = [h for h in headings if h.role == role and not h.owner]
        if len(found) > 1:
            raise InputError(
                f"{found[1].cell.place}: {found[1].cell.text!r} and {found[0].cell.text!r} both name the {role} column"
            )
        if found:
            return found[0]
    return None

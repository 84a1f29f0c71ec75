"""What a column's heading means, and which row has the headings."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from choresmt.formats.amounts import HOURS_IN
from choresmt.formats.joined import folded, spaced
from choresmt.formats.options import column_option, key
from choresmt.formats.periods import PER, PERIOD
from choresmt.formats.sheets import Cell, Sheet
from choresmt.formats.vocabulary import FILLERS, FIRM, HEDGES, LOOSE, Role
from choresmt.model.errors import InputError, shown

_FIRM = {word: role for role, words in FIRM.items() for word in words.split()}
_LOOSE = {word: role for role, words in LOOSE.items() for word in words.split()}
_FILLERS, _HEDGES = set(FILLERS.split()), set(HEDGES.split())
_EXACT: dict[str, Role] = {"size": "size", "disutility": "disutility", "value": "value", "mixed value": "value"}
_PHRASES: dict[Role, str] = {
    "total": r"^times (done|completed)$|\b(done|completed|completion|streak) count$",
    "copies": r"\b(no|number)\.? of times\b|^(days |x ?|# ?)?(per|a|each|/) ?(day|week|month)$|^(week|month)ly$"
    r"|^(mal|fois|veces|keer|volte|vezes) (pro|par|por|per|al?) ",
    "except": r"\bwho (cannot|can't)\b|^not (for|by)\b",
    "only": r"\bwho (can|must|may)\b|\b(can|must) be done by\b|\b(only|fixed|always) (for|to|by)\b",
    "budget": r"\b(max|maximum|free|spare)\.? (time|hours|minutes)\b|\b(time|hours|minutes) (free|(do|can) you)\b",
    "size": r"\bhow long\b",
    "other": r"^(start|end|completion|submission|last modified) time$|\btime of day\b|\bage$|^#$|^unnamed: ",
}
_SURNAMED = re.compile(r"(?!(?:last|next|due|start|end|unit|per|week|which|what|total) )\w+ (price|day|child|gross)")
_PATTERNS = {role: re.compile(pattern) for role, pattern in _PHRASES.items()}

GUESSED, FIRMLY, GIVEN = range(3)
"""How sure a role is: from a loose word, from a firm one, or from `--column`."""


@dataclass(frozen=True)
class Heading:
    """`Alice's time (min)` has the role `size`, the owner `Alice`, and a unit of 1/60 of an hour.

    `exact` says that the owner is certainly a person.
    """

    cell: Cell
    role: Role | None
    owner: str = ""
    unit: Fraction | None = None
    sureness: int = FIRMLY
    exact: bool = False

    @property
    def text(self) -> str:
        return self.cell.text

    @property
    def is_unknown(self) -> bool:
        """`pet-time` has a known word in it, but is as likely to be a chore as somebody's time."""
        return self.role is None or (self.sureness == GUESSED and heading(self.cell, split=False).role is None)

    @property
    def wording(self) -> str:
        """In the form of the vocabulary: `Durée_Totale` is `duree totale`."""
        return folded(key(spaced(self.text)))


def heading(cell: Cell, given: Mapping[str, Role] | None = None, *, split: bool = True) -> Heading:
    """`split` takes joined words apart. That is not for what may be the name of a chore, such as `time-limit`."""
    found = _as_worded(cell, spaced(cell.text) if split else cell.text[:200])
    role = (given or {}).get(key(cell.text))
    return found if role is None else replace(found, role=role, sureness=GIVEN, owner=found.owner if found.role else "")


def _as_worded(cell: Cell, text: str) -> Heading:
    # The form that choresmt writes, which allows any name.
    if exact := re.fullmatch(r"(size|disutility|value|mixed value)(?:: (.+))?", cell.text.lstrip("#").strip(), re.S):
        return Heading(cell, _EXACT[exact[1]], exact[2] or "", exact=bool(exact[2]))
    lowered = [low for _, low in _words(text)]
    role, sureness = _role(folded(key(text)), lowered)
    if not any(word in _FIRM for _, word in _words(cell.text[:200])):
        sureness = GUESSED
    units = [HOURS_IN[word] for word in lowered if word in HOURS_IN] if role in ("size", "budget") else []
    return Heading(cell, role, _owner(text, role, has_unit=bool(units)), units[0] if units else None, sureness)


def _owner(text: str, role: Role | None, *, has_unit: bool) -> str:
    """The words that are left, without those that say what the column is."""
    if role in ("size", "budget"):  # A period is nobody's name. But `Monthly budget`, with no unit, can be a chore.
        text = (PERIOD if has_unit else PER).sub(" ", text)
    rest = [word for word, low in _words(text) if not _is_vocabulary(low) and not (has_unit and low in HOURS_IN)]
    owner = " ".join(re.sub(r"['\u2019]s$", "", word) for word in rest)
    return re.sub(r"\b[0-9]+-[0-9]+\b", "", owner).strip()


def _words(text: str) -> list[tuple[str, str]]:
    """Each as it is written, and as the vocabulary has it."""
    words = re.findall(r"[^\W_]+(?:[-'\u2019][^\W_]+)*", text)
    return [(word, folded(word)) for word in words]


def _is_vocabulary(word: str) -> bool:
    loose = word in _LOOSE and _LOOSE[word] not in ("agent", "other")  # `Student 1` is somebody's name.
    return loose or word in _FIRM or word in _FILLERS or word in _HEDGES or word == "level"


def _role(text: str, words: list[str]) -> tuple[Role | None, int]:
    if phrase := next((role for role, pattern in _PATTERNS.items() if pattern.search(text)), None):
        return phrase, GUESSED
    role, guess = _first(FIRM, _FIRM, words), None if _SURNAMED.fullmatch(text) else _first(LOOSE, _LOOSE, words)
    # In `task difficulty`, the word `task` only says what is rated.
    if role is None or (role in ("chore", "agent", "name") and guess not in (None, "other", "agent", "chore")):
        return guess, GUESSED
    if role == "name" and guess in ("agent", "chore"):
        return guess, FIRMLY
    return role, GUESSED if guess == "total" else FIRMLY


def _first(order: Iterable[Role], roles: Mapping[str, Role], words: list[str]) -> Role | None:
    found = set(map(roles.get, words))
    return next((role for role in order if role in found), None)


def is_known(text: str) -> bool:
    found = heading(Cell(text, "", 0, 0))
    return found.role is not None and not found.owner


def find_header(
    sheet: Sheet,
    fits: Callable[[set[str | None]], bool],
    read: Callable[[list[Cell]], list[Heading]] = lambda row: list(map(heading, row)),
) -> tuple[list[Heading], list[list[Cell]]] | None:
    """The first row of two or more cells whose plain headings fit, and the rows below. Rows above it are a title."""
    for number, row in enumerate(sheet.rows[:50]):
        headings = read(row)
        if sum(not cell.empty for cell in row) > 1 and fits({h.role for h in headings if not h.owner}):
            return headings, sheet.rows[number + 1 :]
    return None


def only(headings: list[Heading], *roles: Role) -> Heading | None:
    """The one column of the first of `roles` that has any."""
    for role in roles:
        if found := surest([h for h in headings if h.role == role and not h.owner], role):
            return found
    return None


def surest(rivals: list[Heading], role: Role) -> Heading | None:
    """The one heading that has the best claim to a role."""
    best = max((h.sureness for h in rivals), default=0)
    first, second, *_ = [*(h for h in rivals if h.sureness == best), None, None]
    if first is not None and second is not None:
        raise InputError(
            f"{second.cell.place}: {second.text!r} and {first.text!r} both name the {role} column; "
            + ("give that role to one of them" if best == GIVEN else f"choose, as in {column_option(first.text, role)}")
        )
    return first


def check_widths(headings: list[Heading], rows: list[list[Cell]]) -> None:
    last = max(h.cell.column for h in headings if not h.cell.empty)
    for cell in (cell for row in rows for cell in row[last + 1 :] if not cell.empty):
        raise InputError(f"{cell.place}: {shown(cell.value)} has no heading; a comma in a name or number needs quotes")

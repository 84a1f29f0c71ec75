"""Takes apart headings such as `durationMinutes`, `times_per_week`, `due-date` and `taskname`."""

import re
import unicodedata
from functools import lru_cache

from choresmt.formats.vocabulary import FILLERS, FIRM, HEDGES, IN_NAMES, LOOSE

_KNOWN = frozenset(" ".join([*FIRM.values(), *LOOSE.values(), FILLERS, HEDGES, "max monthly daily free"]).split())
_MEASURES = " ".join([FIRM["size"], FIRM["disutility"], LOOSE["size"], LOOSE["copies"], LOOSE["disutility"]]).split()
_LONG = "|".join(sorted((word for word in _MEASURES if len(word) > 5), key=len, reverse=True))
_AT_AN_END = re.compile(rf"({_LONG})(.{{3,}})|(.{{3,}}?)({_LONG})")
_TOKEN = re.compile(r"[^\W_]+(?:-[^\W_]+)*")
_TELLING = 4
"""A shorter word turns up in names by chance: `Ji-min` has no minutes in it, and `Sumin` is no sum."""


def folded(word: str) -> str:
    """As the vocabulary has it: in lower case, and without accents."""
    if word.isascii():
        return word.lower()
    letters = unicodedata.normalize("NFD", word.lower().replace("\u2019", "'"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=4096)
def spaced(text: str) -> str:
    """The start of the text, with spaces between its words. Names such as `Mary-Jo` and `DeShawn` stay whole."""
    return _TOKEN.sub(lambda token: " ".join(_parts(token[0])), text[:200]).replace("_", " ")


def _parts(token: str) -> list[str]:
    if len(token) <= _TELLING or folded(token) in _KNOWN:
        return [token]
    parts = [part for piece in token.split("-") for part in _at_capitals(piece)]
    if len(parts) == 1:
        parts = _run_together(token)
    known = [word for word in map(folded, parts) if word in _KNOWN]
    telling = [word for word in known if not (token[0].isupper() and word in IN_NAMES)]
    return parts if any(len(known) == len(parts) or len(word) >= _TELLING for word in telling) else [token]


def _at_capitals(piece: str) -> list[str]:
    cuts = [at for at in range(1, len(piece)) if piece[at].isupper() and not piece[at - 1].isupper()]
    return [piece[start:end] for start, end in zip([0, *cuts], [*cuts, len(piece)])]


def _run_together(token: str) -> list[str]:
    """Nothing marks the joints. So all of it must be known words, or an end of it a long word for a measure."""
    word = folded(token)
    if (words := _known_words(word)) and max(map(len, words)) >= _TELLING:
        return words
    found = None if token.istitle() else _AT_AN_END.fullmatch(word)
    return [token] if found is None else list(filter(None, found.groups()))


def _known_words(text: str) -> list[str] | None:
    """The fewest that spell the text."""
    spellings: dict[int, list[str]] = {0: []}
    for end in range(1, min(len(text), 40) + 1):
        ways = [[*words, text[start:end]] for start, words in spellings.items() if text[start:end] in _KNOWN]
        if ways:
            spellings[end] = min(ways, key=len)
    return spellings.get(len(text))

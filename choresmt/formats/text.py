"""Bytes to text, in the one place that does it."""

import codecs
import re
from dataclasses import dataclass

from choresmt.model.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class Decoded:
    """`guess` is a notice for the user, if the encoding had to be assumed."""

    text: str
    guess: str = ""


def decode(data: bytes, place: str, encoding: str | None = None) -> Decoded:
    """A byte-order mark decides; then `encoding`; then UTF-16 by its zero bytes, UTF-8, and Windows-1252."""
    known = _known_encoding(data, encoding)
    try:
        decoded = _utf8_or_windows(data, place) if known is None else Decoded(data.decode(known or "utf-8"))
    except UnicodeError as error:
        where = f" at byte {error.start}" if isinstance(error, UnicodeDecodeError) else ""
        raise InputError(f"{place}: not {known or 'UTF-8'} text{where}; save it as UTF-8, or give --encoding") from None
    except LookupError:
        raise InputError(f"encoding: unknown encoding {encoding!r}") from None
    if "\0" in decoded.text:
        raise InputError(f"{place}: it has a NUL character, so it is not a text file")
    text = decoded.text.lstrip("\ufeff").rstrip("\x1a")
    return Decoded(re.sub(r"\r\r?\n?", "\n", text) if "\r" in text else text, decoded.guess)


def unfenced(text: str) -> str:
    """Without the lines of backticks that come with text copied from a chat or a web page. Lines keep their numbers."""
    inner = text.strip()
    if inner.startswith("```") and inner.endswith("\n```"):
        return "\n" * (text[: text.index("```")].count("\n") + 1) + inner[:-3].partition("\n")[2]
    return text


def _known_encoding(data: bytes, given: str | None) -> str | None:
    known = next((name for mark, name in _MARKS if data.startswith(mark)), given)
    if known is None and 4 * data[:200].count(0) > len(data[:200]):
        return "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    return known


def _utf8_or_windows(data: bytes, place: str) -> Decoded:
    try:
        return Decoded(data.decode("utf-8"))
    except UnicodeDecodeError:
        # A file that is partly UTF-8 is damaged, not in a code page.
        if re.search("[\u00c0-\u024f\u2010-\u2027]", data.decode("utf-8", "ignore")):
            raise
    guess = f"{place} is not UTF-8, so it was read as Windows-1252; if names look wrong, give --encoding"
    return Decoded(data.decode("cp1252"), guess)

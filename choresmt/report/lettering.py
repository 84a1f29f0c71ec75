"""How wide text is, and where to break it.

The widths are those of DejaVu Sans, rounded up, since a viewer that lacks Helvetica may fall back on that,
and it is among the widest.
"""

import unicodedata

_EMS = {
    character: width
    for characters, width in (
        ("ijl'", 0.28), (" .,IJ", 0.32), (":;|/f\\", 0.36), ("!rt()[]-", 0.41), ("*csz?_", 0.55),
        ("aekovxyFLPTY", 0.62),
        ("bdghnpqu0123456789$ES", 0.64), ("ABCKRVXZ", 0.7), ("wM#+<=>^~", 0.87), ("mW%@", 1.0),
    )
    for character in characters
}  # fmt: skip
_BOLD = 1.17


def width(text: str, size: float, *, bold: bool = False) -> float:
    return sum(map(_ems, unicodedata.normalize("NFD", text))) * size * (_BOLD if bold else 1)


def wrap(text: str, room: float, size: float, *, bold: bool = False) -> list[str]:
    """Lines no wider than `room`. A word that is wider is broken, and a no-break space joins two words."""
    lines = [""]
    for word in filter(None, text.split(" ")):
        if width(joined := f"{lines[-1]} {word}".lstrip(" "), size, bold=bold) <= room:
            lines[-1] = joined
            continue
        if width(word, size, bold=bold) > room and "\xa0" in word:
            lines[-1:] = wrap(joined.replace("\xa0", " "), room, size, bold=bold)
            continue
        lines.append("")
        for character in word:
            if width(lines[-1] + character, size, bold=bold) > room:
                lines.append("")
            lines[-1] += character
    return [line.replace("\xa0", " ") for line in lines if line]


def shortened(text: str, most: int) -> str:
    """Both ends are kept, since long names often differ only at the end."""
    return text if len(text) <= most else f"{text[: most * 2 // 3]}...{text[-(most // 3 - 3) :]}"


def _ems(character: str) -> float:
    if character in _EMS:
        return _EMS[character]
    if unicodedata.combining(character):
        return 0
    if character == "\xa0":
        return _EMS[" "]
    if unicodedata.east_asian_width(character) in "WF":
        return 1.25 if unicodedata.category(character) == "So" else 1.02
    return 0.8 if character.isascii() or character.islower() else 1.0

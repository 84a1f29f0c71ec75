"""What each status means for the one who asked, which decides its colour and its exit code."""

from typing import Literal

Tone = Literal["good", "bad", "open"]

_STATUSES: dict[Tone, tuple[str, ...]] = {
    "good": ("holds", "found", "proved", "valid"),
    "bad": ("violated", "none", "refuted", "invalid"),
    "open": ("unknown", "vacuous", "none on grid"),
}
TONES: dict[str, Tone] = {status: tone for tone, statuses in _STATUSES.items() for status in statuses}

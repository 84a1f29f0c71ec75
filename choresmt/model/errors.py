"""The errors that callers are meant to catch, and two that stop a proof about a user's function."""

import difflib
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any


class InputError(ValueError):
    """Bad input or usage. The message names the place and the cause."""


class WriteError(InputError):
    """A file could not be written. `result` is what the run established all the same, if anything."""

    result: Any = None


class AlgorithmError(Exception):
    """An algorithm returned no allocation: it raised, got stuck, or returned something else."""


class NoneExists(AlgorithmError):
    """There is no allocation to return, and that is proved. No other `AlgorithmError` is a verdict."""


class Undecided(Exception):
    """Time ran out, or a solver gave up. If that only cost a certificate, `result` has the verdict."""

    result: Any = None


class Unsupported(BaseException):
    """A user's function did something that cannot be followed. No `except Exception` catches it by accident."""


class Contradicted(Undecided):
    """A real run at `point` does not end as the symbolic one did, so no symbolic run of the function can be trusted."""

    def __init__(self, reason: str, point: Mapping[str, int | Fraction]) -> None:
        super().__init__(reason, point)
        self.reason, self.point = reason, {name: Fraction(value) for name, value in point.items()}

    def __str__(self) -> str:
        return self.reason


def shown(value: object) -> str:
    """A value as it appears in a message, cut short if it is long."""
    text = "a huge integer" if isinstance(value, int) and value.bit_length() > 200 else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def unknown(place: str, what: str, name: object, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among `choices`, with the nearest one."""
    options = list(choices)
    by_lower = {option.lower(): option for option in options[:10_000]}
    close = difflib.get_close_matches(str(name).lower()[:100], by_lower, n=1)
    if close:
        hint = f"; did you mean {by_lower[close[0]]!r}?"
    else:
        hint = f"; expected one of: {', '.join(options)}" if 0 < len(options) <= 20 else ""
    return InputError(f"{place}: unknown {what} {shown(name)}{hint}")


def choice(place: str, what: str, name: object, choices: Iterable[str]) -> str:
    """`name`, if it is one of `choices`."""
    options = list(choices)
    if not isinstance(name, str) or name not in options:
        raise unknown(place, what, name, options)
    return name


def check_keys(place: str, given: Iterable[object], allowed: Iterable[str]) -> None:
    options = list(allowed)
    for key in given:
        choice(place, "key", key, options)

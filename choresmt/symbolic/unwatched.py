"""Runs of a user's function as she would make them: on actual numbers, with nothing in Python replaced."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from types import FrameType
from typing import Any

from choresmt.model.errors import Unsupported
from choresmt.symbolic.run import ENDLESS, MAX_LINES, Call
from choresmt.symbolic.sources import users_code
from choresmt.symbolic.stage import quietly
from choresmt.symbolic.watch import is_watched, line_of


@contextmanager
def unwatched() -> Iterator[None]:
    """For any number of calls. What they print is dropped."""
    with users_code(), quietly():
        yield


def bounded(call: Call, arguments: tuple[object, ...]) -> Any:
    """Counting lines takes time, and changes nothing but that an endless run raises `Unsupported`."""
    lines, previous = count(), sys.gettrace()

    def on_line(frame: FrameType, event: str, argument: object) -> Any:
        if next(lines) > 2 * MAX_LINES:  # Returns count too.
            raise Unsupported(f"at {line_of(frame)} {ENDLESS}")
        return on_line

    sys.settrace(lambda frame, *_: on_line if is_watched(frame.f_code.co_filename) else None)
    try:
        return call.made(arguments)
    finally:
        sys.settrace(previous)

"""A time limit that long loops poll."""

import math
import time
from dataclasses import dataclass

from choresmt.model.errors import InputError, Undecided, shown


@dataclass(frozen=True)
class Deadline:
    """A moment on the wall clock, so that it means the same in every worker."""

    at: float = math.inf

    @staticmethod
    def after(seconds: float | None) -> "Deadline":
        if seconds is None:
            return Deadline()
        if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not seconds >= 0:
            raise InputError(f"timeout: expected a number of seconds, 0 or more, got {shown(seconds)}")
        return Deadline(time.time() + seconds)

    def within(self, seconds: float) -> "Deadline":
        return Deadline(min(self.at, time.time() + seconds))

    def with_grace(self) -> "Deadline":
        """A moment later, for the quick steps that turn a search's outcome into a result."""
        return Deadline(self.at + 0.5)

    @property
    def left(self) -> float:
        return max(0.0, self.at - time.time())

    def check(self) -> None:
        if time.time() >= self.at:
            raise Undecided("time ran out")


NEVER = Deadline()

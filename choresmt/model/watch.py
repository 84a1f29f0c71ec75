"""What a run tells whoever may have to stop it from outside."""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Progress = Callable[[str, int, int], None]
"""Takes what is being done, how many of its parts are finished, and how many are known."""


@dataclass(frozen=True)
class Watcher:
    reached: Callable[[Any], None]
    """Takes a result that is true as it stands, to be shown if the run gets no further."""
    drafting: Callable[[Path], None]
    """Takes a file that is about to exist, and must not outlive the run."""
    written: Callable[[Path], None]
    """Takes a file that is now in place."""
    restart: Callable[[], None]
    """The time limit counts from now, as it does for each spec of an audit."""
    held_up: Callable[[str], None]
    """Takes the reason to give if time runs out from now on. An empty one restores the usual reason."""


def _ignore(*_: object) -> None:
    pass


_NOBODY = Watcher(_ignore, _ignore, _ignore, _ignore, _ignore)
WATCHER = ContextVar("watcher", default=_NOBODY)

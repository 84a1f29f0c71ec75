"""A user's function on actual numbers, in search of a failure. That needs none of what a proof needs."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any

from choresmt.model.errors import Unsupported
from choresmt.symbolic.guard import Guard
from choresmt.symbolic.unwatched import bounded, unwatched
from choresmt.symbolic.watch import Hashes

Afresh = Callable[[], AbstractContextManager[Callable[..., Any]]]


class Tried:
    """It is still watched, so that state which it sets only once is known to a proof that comes later.

    `doubt` says why another run on the same instance may end otherwise. Then the answer is that of a run with no
    watch. If the function keeps state, that run is of a copy that is loaded `afresh`, so that a user can repeat it.
    Only a run that would not end raises `Unsupported`.
    """

    def __init__(self, guard: Guard, afresh: Afresh) -> None:
        self.guard, self._afresh, self.doubt = guard, afresh, ""

    def __call__(self, *arguments: object) -> Any:
        guard = self.guard
        guard.prepare()
        if guard.side_effect is None:
            run = guard.run(guard.call, arguments, Hashes())
            if run.watch.refusal is None:
                return run.outcome()
            if run.is_cut_short:
                raise Unsupported(run.watch.refusal)
            self.doubt = self.doubt or run.watch.refusal
        if guard.side_effect is None:
            with unwatched():
                return bounded(guard.call, arguments)
        self.doubt = self.doubt or guard.side_effect
        with unwatched(), self._afresh() as function:
            return bounded(replace(guard.call, function=function), arguments)


def doubt_about(*functions: object) -> str:
    """Why their runs so far may not repeat themselves. Otherwise this is empty."""
    return next((each.doubt for each in functions if isinstance(each, Tried) and each.doubt), "")


def side_effect_of(*functions: object) -> str:
    """What one of their runs has changed for the next. Otherwise this is empty."""
    return next(filter(None, (each.guard.side_effect for each in functions if isinstance(each, Tried))), "")

"""Calls a user's function under watch, and refuses what a proof could not cover.

This catches honest mistakes. It is no sandbox: the function runs with the user's own rights.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from choresmt.symbolic import chance, hashes
from choresmt.symbolic.run import Call, Run
from choresmt.symbolic.state import Holding
from choresmt.symbolic.surroundings import Surroundings
from choresmt.symbolic.watch import Hashes, HasSideEffect, Taint, Unsupported

_SIDE_EFFECTS: dict[int, tuple[object, str]] = {}
"""By a function's identity. A change that is made only once is seen by one guard, and must stop all the others."""


class Guard:
    """Calls a function, or raises `Unsupported` with the line at which it leaves what can be followed."""

    def __init__(self, call: Call, taint: Taint | None = None) -> None:
        self.call, self.surroundings = call, Surroundings(call.function, taint)

    def __call__(self, *arguments: object) -> Any:
        call, run = self._first_run(arguments)
        if run.watch.hashes is not None and run.watch.hashes.used:
            how = hashes.settled(lambda how: self._run(call, arguments, how), self.surroundings.keys)
            run = self._run(call, arguments, how)
        if (tracer := call.tracer) is not None:
            tracer.caveats |= {"chance"} if run.watch.draws and run.watch.draws.used else set()
            tracer.ties += run.watch.ties.story if run.watch.ties else []
        if run.error is not None:
            raise run.error
        return run.result

    def _first_run(self, arguments: tuple[object, ...]) -> tuple[Call, Run]:
        """NumPy's own arrays are used wherever they will do. If they will not, the run starts again with stand-ins."""
        call, tracer = self.call, self.call.tracer
        try:
            run = self._run(call, arguments, Hashes())
            if tracer is not None and run.met_numpy_late:
                run = self._run(call, arguments, Hashes())
            if tracer is None or not (run.error and self.surroundings.uses_numpy):
                return call, run
        except Unsupported as refusal:
            if tracer is None or not self.surroundings.uses_numpy or isinstance(refusal, HasSideEffect):
                raise
        tracer.refusal, call = None, replace(call, exact_arrays=True)
        tracer.note_floats()
        return call, self._run(call, arguments, Hashes())

    def _run(self, call: Call, arguments: tuple[object, ...], how: Hashes) -> Run:
        if id(call.function) not in _SIDE_EFFECTS:
            run = Run(call, self.surroundings, how)
            run.go(arguments)
            if run.watch.refusal is not None:
                raise Unsupported(run.watch.refusal)
            if (change := self._change(run, arguments)) is None:
                return run
            _SIDE_EFFECTS[id(call.function)] = call.function, change
        raise HasSideEffect(_SIDE_EFFECTS[id(call.function)][1])

    def _change(self, run: Run, arguments: tuple[object, ...]) -> str | None:
        """What the run has changed for the next. A second run, checked line by line, finds where."""
        holdings = self.surroundings.holdings
        until: Callable[[Run], bool]
        if run.generators.have_moved(run.watch):
            where = next((holding.where for holding in holdings if holding.generators), self.surroundings.where)
            what, until = chance.UNSEEN_DRAW, lambda again: again.generators.have_moved(again.watch)
        elif changed := next((holding for holding in [*holdings, *run.cached] if holding.has_changed()), None):
            where, now = changed.where, Holding(changed.name, "", changed.value)
            what, until = changed.keeps_state(), lambda _: now.has_changed()
        else:
            return None
        again = Run(run.call, self.surroundings, Hashes(), until)
        with suppress(Unsupported):
            again.go(arguments)
        return f"at {again.stopped_at or where} {what}"

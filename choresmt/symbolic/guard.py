"""Calls a user's function under watch, and refuses what a proof could not cover.

This catches honest mistakes. It is no sandbox: the function runs with the user's own rights.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from choresmt.model.errors import Unsupported
from choresmt.symbolic import chance, hashes
from choresmt.symbolic.run import Call, Culprit, Run
from choresmt.symbolic.state import Holding
from choresmt.symbolic.surroundings import Surroundings
from choresmt.symbolic.watch import Hashes, Taint

_SIDE_EFFECTS: dict[int, tuple[object, str]] = {}
"""By a function's identity. A change that is made only once is seen by one guard, and must stop all the others."""


class Guard:
    """Calls a function, or raises `Unsupported` with the line at which it leaves what can be followed.

    `prepare` comes before each call.
    """

    def __init__(self, call: Call, taint: Taint | None = None, prepare: Callable[[], object] = tuple) -> None:
        self.call, self.prepare = call, prepare
        self.surroundings = Surroundings(call.function, taint, judging=call.judging)

    def __call__(self, *arguments: object) -> Any:
        self.prepare()
        call, run = self._first_run(arguments)
        if run.watch.hashes is not None and run.watch.hashes.used:
            how = hashes.settled(lambda how: self._followed(call, arguments, how), self.surroundings.keys)
            run = self._followed(call, arguments, how)
        if (tracer := call.tracer) is not None:
            tracer.caveats |= {"chance"} if run.watch.draws and run.watch.draws.used else set()
            tracer.ties += run.watch.ties.story if run.watch.ties else []
        return run.outcome()

    @property
    def side_effect(self) -> str | None:
        """What a call, under any guard, has changed for the next."""
        known = _SIDE_EFFECTS.get(id(self.call.function))
        return None if known is None else known[1]

    def run(self, call: Call, arguments: tuple[object, ...], how: Hashes) -> Run:
        """One run, whose watch has any refusal. A library may compile its code in a run before that."""
        run = self._once(call, arguments, how)
        if run.compiled_at and run.watch.refusal is None:
            run = self._once(call, arguments, how)
            run.watch.refusal = run.watch.refusal or run.compiled_at or None
        return run

    def _once(self, call: Call, arguments: tuple[object, ...], how: Hashes) -> Run:
        run = Run(call, self.surroundings, how)
        run.go(arguments)
        if not run.is_cut_short and (change := run.watch.lasting or self._change(run, arguments)) is not None:
            _SIDE_EFFECTS[id(call.function)] = call.function, change
            run.watch.refusal = run.watch.refusal or change
        return run

    def _first_run(self, arguments: tuple[object, ...]) -> tuple[Call, Run]:
        """NumPy's own arrays are used wherever they will do. If they will not, the run starts again with stand-ins."""
        call, tracer = self.call, self.call.tracer
        try:
            run = self._followed(call, arguments, Hashes())
            if tracer is not None and run.met_numpy_late:
                run = self._followed(call, arguments, Hashes())
            if tracer is None or not (run.error and self.surroundings.uses_numpy):
                return call, run
        except Unsupported:
            if tracer is None or not self.surroundings.uses_numpy or self.side_effect:
                raise
        tracer.refusal, call = None, replace(call, exact_arrays=True)
        tracer.note_floats()
        return call, self._followed(call, arguments, Hashes())

    def _followed(self, call: Call, arguments: tuple[object, ...], how: Hashes) -> Run:
        if self.side_effect is not None:
            raise Unsupported(self.side_effect)
        if (run := self.run(call, arguments, how)).watch.refusal is not None:
            raise Unsupported(run.watch.refusal)
        return run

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
        again = Run(run.call, self.surroundings, Hashes(), Culprit(until, what))
        with suppress(Unsupported):
            again.go(arguments)
        return again.culprit or f"at {where} {what}"

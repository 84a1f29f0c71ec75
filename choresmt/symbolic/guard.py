"""Runs a user's function under watch, and refuses what a proof could not cover.

This catches honest mistakes. It is no sandbox: the function runs with the user's own rights.
"""

import gc
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, suppress
from types import FrameType
from typing import Any

from choresmt.symbolic import chance, hashes, order
from choresmt.symbolic.choices import TIE, Choices
from choresmt.symbolic.number import Tracer
from choresmt.symbolic.override import overridden
from choresmt.symbolic.sources import users_code
from choresmt.symbolic.stage import Stage, quietly
from choresmt.symbolic.state import Holding
from choresmt.symbolic.surroundings import Surroundings
from choresmt.symbolic.text import is_only_shown
from choresmt.symbolic.watch import (
    Hashes,
    HasSideEffect,
    Unsupported,
    Watch,
    is_watched,
    line_of,
    responsible,
    watching,
)

MAX_LINES = 1_000_000
_ONLY_ON_OBJECTS = (TypeError, AttributeError, ZeroDivisionError)
"""What an array of symbolic numbers can raise where an array of floats would not."""


class Guard:
    """Calls `function`, or raises `Unsupported` with the line at which it leaves what can be followed.

    `tracer` is given if the numbers are symbolic. `draws` starts the random choices of a run; without it there may
    be none. `refusal` is a reason that is known beforehand.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        tracer: Tracer | None,
        draws: Callable[[], Choices] | None,
        *,
        refusal: str | None = None,
    ) -> None:
        self.function, self.tracer, self.draws = function, tracer, draws
        self.surroundings = Surroundings(function)
        self._refusal = refusal

    def __call__(self, instance: object) -> Any:
        run = self._first_run(instance)
        if run.watch.hashes is not None and run.watch.hashes.used:
            run = self._run(instance, hashes.settled(lambda how: self._run(instance, how), self.surroundings.keys))
        if self.tracer is not None:
            self.tracer.caveats |= {"chance"} if run.watch.draws and run.watch.draws.used else set()
            self.tracer.ties += run.watch.ties.story if run.watch.ties else []
        if run.error is not None:
            raise run.error
        return run.result

    def _first_run(self, instance: object) -> "_Run":
        """NumPy's stand-ins come too late for a run that is the first to import it."""
        if "numpy" not in sys.modules:
            try:
                run = self._run(instance, Hashes())
                if "numpy" not in sys.modules:
                    return run
            except Unsupported:
                if "numpy" not in sys.modules:
                    raise
            if self.tracer is not None:
                self.tracer.refusal = None
        return self._run(instance, Hashes())

    def _run(self, instance: object, how: Hashes) -> "_Run":
        if self._refusal is not None:
            raise HasSideEffect(self._refusal)
        run = _Run(self, how)
        run.go(instance)
        if run.watch.refusal is not None:
            raise Unsupported(run.watch.refusal)
        self._refusal = self._side_effect(run, instance)
        if self._refusal is not None:
            raise HasSideEffect(self._refusal)
        return run

    def _side_effect(self, run: "_Run", instance: object) -> str | None:
        """What the run has changed for the next. A second run, checked line by line, finds where."""
        if run.generators.have_moved(run.watch):
            first = next((holding for holding in self.surroundings.holdings if holding.generators), None)
            what, where = chance.UNSEEN_DRAW, first.where if first else self.surroundings.where
            again = _Run(self, Hashes(), until=lambda run: run.generators.have_moved(run.watch))
        elif changed := next((h for h in [*self.surroundings.holdings, *run.cached] if h.has_changed()), None):
            what, where, now = changed.keeps_state(), changed.where, Holding(changed.name, "", changed.value)
            again = _Run(self, Hashes(), until=lambda _: now.has_changed())
        else:
            return None
        with suppress(Unsupported):
            again.go(instance)
        return f"at {again.stopped_at or where} {what}"


class _Run:
    """One call. With `until`, it notes the first line after which that is true."""

    def __init__(self, guard: Guard, how: Hashes, until: "Callable[[_Run], bool] | None" = None) -> None:
        tracer, self.function, self.surroundings, self.until = guard.tracer, guard.function, guard.surroundings, until
        self.stage = Stage.for_numbers(symbolic=tracer is not None)
        self.watch = Watch(draws=guard.draws and guard.draws(), hashes=how if tracer else None)
        if tracer is not None and guard.draws is not None:
            self.watch.ties = Choices.unknown(TIE, tracer.variable)
        self.generators = chance.Generators(self.surroundings.generators)
        self.cached: list[Holding] = []
        """What cached functions have returned, which their next callers would get too."""
        self.result: Any = None
        self.error: BaseException | None = None
        self.stopped_at = self._last_line = self._doubt = ""
        self._lines, self._is_watched = 0, self.surroundings.is_watched
        self._resources = ExitStack()

    def go(self, instance: object) -> None:
        watch, surroundings = self.watch, self.surroundings
        if surroundings.objection is not None:
            watch.refusal = surroundings.objection
            return
        counting = watch.hashes is not None and watch.hashes.keys is not None
        more = [*(hashes.census_overrides() if counting else ()), *surroundings.overrides(self.stage)]
        surroundings.clear_caches()
        watch.base = sys._getframe()
        try:
            with users_code(), quietly(), self.stage.set(watch, self._on_call, more) as self._resources:
                if order.LISTS_SKIP_ITER:
                    gc.collect(0)
                    order.expose(self._resources, surroundings.sets)
                self.result = _materialized(self.function(instance))
        except (Exception, SystemExit) as error:
            self.error = error
        except Unsupported as refusal:
            watch.refusal = watch.refusal or str(refusal)
        finally:
            surroundings.take_in_imports()
            surroundings.clear_caches()
        if self._doubt and self.error is None:
            watch.refusal = watch.refusal or self._doubt
        self._check_progress(self._last_line)

    def _on_call(self, frame: FrameType, event: str, argument: object) -> Any:
        watched = self._is_watched.get(id(frame.f_code))
        if watched is None:
            watched = self._meet(frame)
        if not watched:
            return None
        if order.LISTS_SKIP_ITER:
            frame.f_trace = self._on_event  # Without it, the next line has no effect.
            frame.f_trace_opcodes = self.surroundings.has_sets
        return self._on_event

    def _meet(self, frame: FrameType) -> bool:
        """Whether to follow code that is new."""
        code = frame.f_code
        if not is_watched(code.co_filename):
            module = frame.f_globals.get("__name__")
            if chance.is_outside(module) and (module != "threading" or code.co_name == "start"):  # Locks do no harm.
                if responsible() is not None and not is_only_shown():
                    self.watch.object_to(f"it uses {module}, {chance.ON_THE_INSTANCE_ALONE}")
            else:
                self.surroundings.note(code, watched=False)
            return False
        if _is_importing(frame, self.watch):
            return False
        with watching(None):
            self.surroundings.take_in(code, frame.f_globals)
            self.generators.add(self.surroundings.generators)
            self._resources.enter_context(overridden(self.surroundings.overrides(self.stage)))
            if order.LISTS_SKIP_ITER:
                order.expose(self._resources, self.surroundings.sets)
        if self.surroundings.objection is not None:
            self.watch.refusal = self.watch.refusal or self.surroundings.objection
            raise Unsupported(self.watch.refusal)
        return True

    def _on_event(self, frame: FrameType, event: str, argument: Any) -> Any:
        if event == "line":
            self._lines += 1
            if self._lines > MAX_LINES:
                self.watch.object_to(
                    f"it has run {MAX_LINES:,} lines on one input, so it may never end; bound its loops"
                )
            if self.until is not None:
                self._check_progress(line_of(frame))
        elif event == "opcode":
            order.expose(self._resources)
        elif event == "exception":
            self._note_exception(frame, argument[0])
        elif event == "return":
            self._note_return(frame, argument)
        return self._on_event

    def _note_exception(self, frame: FrameType, kind: type) -> None:
        if self.watch.has_arrays and issubclass(kind, _ONLY_ON_OBJECTS) and not self._doubt:
            self._doubt = (
                f"at {line_of(frame)} it catches a {kind.__name__} that an array of floats may not raise; use a list"
            )

    def _note_return(self, frame: FrameType, value: object) -> None:
        if order.LISTS_SKIP_ITER and frame.f_back is not None and self.surroundings.has_sets:
            frame.f_back.f_trace_opcodes = True
        if self.surroundings.is_cached(frame.f_code):
            with watching(None):
                self.cached.append(Holding(f"what {frame.f_code.co_name} returns", line_of(frame), value))

    def _check_progress(self, line: str) -> None:
        if self.until is not None and not self.stopped_at:
            with watching(None):
                self.stopped_at = self._last_line if self.until(self) else ""
        self._last_line = line


def _materialized(result: Any, depth: int = 2) -> Any:
    """The result with its generators run, since their code is the function's too."""
    if not depth:
        return result
    if isinstance(result, Mapping):
        return {key: _materialized(part, depth - 1) for key, part in result.items()}
    if isinstance(result, set | frozenset) and depth > 1:
        order.require_order(result)
    if isinstance(result, Iterator | list | tuple | type({}.values())):
        return [_materialized(part, depth - 1) for part in result]
    return result


def _is_importing(frame: FrameType | None, watch: Watch) -> bool:
    while frame is not None and frame is not watch.base:
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            return True
        frame = frame.f_back
    return False

"""One run of a user's function, followed line by line."""

import inspect
import sys
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from types import FrameType
from typing import Any

from choresmt.symbolic import chance, hashes
from choresmt.symbolic.choices import TIE, Choices
from choresmt.symbolic.exposure import LISTS_SKIP_ITER, Exposure
from choresmt.symbolic.number import Tracer
from choresmt.symbolic.override import overridden
from choresmt.symbolic.sources import users_code
from choresmt.symbolic.stage import Stage, quietly
from choresmt.symbolic.state import Holding, is_wholly_compared
from choresmt.symbolic.surroundings import Surroundings
from choresmt.symbolic.text import is_only_shown
from choresmt.symbolic.watch import Hashes, Unsupported, Watch, is_followed, line_of, responsible, watching

MAX_LINES = 1_000_000
_ENDLESS = f"it has run {MAX_LINES:,} lines on one input, so it may never end; bound its loops"
_PARTIAL_KEY = "it caches results under keys that leave out part of the arguments; make the cache inside the function"


@dataclass(frozen=True)
class Call:
    """`finish` reads the result while the watch lasts, since that can run the user's code too.

    `tracer` is given if the numbers are symbolic. `draws` starts the random choices of a run; without it there may
    be none. With `exact_arrays`, NumPy's arrays of floats are replaced by ones that can hold symbolic numbers.
    """

    function: Callable[..., Any]
    finish: Callable[[Any], Any]
    tracer: Tracer | None = None
    draws: Callable[[], Choices] | None = None
    exact_arrays: bool = False


class Run:
    """With `until`, it notes the first line after which that is true."""

    def __init__(
        self, call: Call, surroundings: Surroundings, how: Hashes, until: "Callable[[Run], bool] | None" = None
    ) -> None:
        self.call, self.surroundings, self.until, tracer = call, surroundings, until, call.tracer
        self.stage, self._had_numpy = Stage.for_numbers(symbolic=tracer is not None), "numpy" in sys.modules
        self.watch = Watch(
            draws=call.draws and call.draws(), hashes=how if tracer else None, exact_arrays=call.exact_arrays
        )
        if tracer is not None and call.draws is not None:
            self.watch.ties = Choices.unknown(TIE, tracer.variable)
        self.generators = chance.Generators(surroundings.generators)
        self.cached: list[Holding] = []
        """What cached functions have returned, which their next callers would get too."""
        self.result: Any = None
        self.error: BaseException | None = None
        self.stopped_at = self._last_line = self._doubt = ""
        self._lines, self._is_watched = 0, surroundings.is_watched
        self._resources = ExitStack()
        self._exposure = Exposure()

    @property
    def met_numpy_late(self) -> bool:
        """NumPy's stand-ins come too late for a run that is the first to import it."""
        return not self._had_numpy and "numpy" in sys.modules

    def go(self, arguments: tuple[object, ...]) -> None:
        watch, surroundings = self.watch, self.surroundings
        if surroundings.objection is not None:
            watch.refusal = surroundings.objection
            return
        counting = watch.hashes is not None and watch.hashes.keys is not None
        more = [*(hashes.census_overrides() if counting else ()), *surroundings.overrides(self.stage)]
        surroundings.clear_caches()
        watch.base = sys._getframe()
        try:
            with users_code(), quietly(), self.stage.set(watch, self._on_call, more) as self._resources, self._exposure:
                self._exposure.add(surroundings.sets)
                self.result = self.call.finish(self.call.function(*map(_fresh, arguments)))
        except (Exception, SystemExit) as error:
            self.error = error
        except Unsupported as refusal:
            watch.refusal = watch.refusal or str(refusal)
        finally:
            surroundings.take_in_imports()
            surroundings.clear_caches()
        if surroundings.dtype_at and self.call.tracer is not None and self.call.tracer.has_floats:
            self._doubt = f"at {surroundings.dtype_at} it reads a dtype, which is not float in a proof; do without"
        if self._doubt and self.error is None:
            watch.refusal = watch.refusal or self._doubt
        self._check_progress(self._last_line)

    def _on_call(self, frame: FrameType, event: str, argument: object) -> Any:
        watched = self._is_watched.get(id(frame.f_code))
        if watched is None:
            watched = self._meet(frame)
        if not watched:
            return None
        if self.surroundings.is_cached(frame.f_code):
            self._check_key(frame)
        if LISTS_SKIP_ITER:
            frame.f_trace = self._on_event  # Without it, the next line has no effect.
            frame.f_trace_opcodes = self.surroundings.has_sets
        return self._on_event

    def _meet(self, frame: FrameType) -> bool:
        """Whether to follow code that is new."""
        if not is_followed(frame):
            self._meet_library(frame)
            return False
        if self.watch.is_importing():
            return False
        with watching(None):
            self.surroundings.take_in(frame.f_code, frame.f_globals)
            self.generators.add(self.surroundings.generators)
            self._resources.enter_context(overridden(self.surroundings.overrides(self.stage)))
            self._exposure.add(self.surroundings.sets)
        if self.surroundings.objection is not None:
            self.watch.refusal = self.watch.refusal or self.surroundings.objection
            raise Unsupported(self.watch.refusal)
        return True

    def _meet_library(self, frame: FrameType) -> None:
        module = frame.f_globals.get("__name__")
        if not chance.is_outside(module) or (module == "threading" and frame.f_code.co_name != "start"):
            self.surroundings.note(frame.f_code, watched=False)  # Locks do no harm.
        elif responsible() is not None and not is_only_shown() and not self.watch.is_logging():
            self.watch.object_to(f"it uses {module}, {chance.ON_THE_INSTANCE_ALONE}")

    def _check_key(self, frame: FrameType) -> None:
        """Emptying a cache between calls would hide the stale results that such a key gives."""
        with watching(None):
            whole = all(map(is_wholly_compared, inspect.getargvalues(frame).locals.values()))
        if not whole:
            self.watch.object_to(_PARTIAL_KEY)

    def _on_event(self, frame: FrameType, event: str, argument: Any) -> Any:
        if event == "line":
            self._lines += 1
            if self._lines > MAX_LINES:
                self.watch.object_to(_ENDLESS)
            if self.until is not None:
                self._check_progress(line_of(frame))
        elif event == "opcode":
            self._exposure.refresh()
        elif event == "exception":
            self._note_exception(frame, argument[0])
        elif event == "return":
            self._note_return(frame, argument)
        return self._on_event

    def _note_exception(self, frame: FrameType, kind: type) -> None:
        """A stand-in for a float can raise what a float would not, and NumPy's floats divide by zero."""
        if self._doubt or self.call.tracer is None or not self.call.tracer.has_floats:
            return
        if issubclass(kind, TypeError | AttributeError) or (kind is ZeroDivisionError and self.surroundings.uses_numpy):
            self._doubt = f"at {line_of(frame)} it catches a {kind.__name__} that real floats may not raise; test first"

    def _note_return(self, frame: FrameType, value: object) -> None:
        if LISTS_SKIP_ITER and frame.f_back is not None and self.surroundings.has_sets:
            frame.f_back.f_trace_opcodes = True
        if self.surroundings.is_cached(frame.f_code):
            with watching(None):
                self.cached.append(kept := Holding(f"what {frame.f_code.co_name} returns", line_of(frame), value))
                lives_on = bool(kept.objection() or kept.generators)
            if lives_on:
                self.watch.object_to(kept.keeps_state(), kept.where)

    def _check_progress(self, line: str) -> None:
        if self.until is not None and not self.stopped_at:
            with watching(None):
                self.stopped_at = self._last_line if self.until(self) else ""
        self._last_line = line


def _fresh(argument: object) -> object:
    """Each run gets its own lists of a notion's bundles, which it is free to change."""
    return [list(bundle) for bundle in argument] if isinstance(argument, tuple) else argument

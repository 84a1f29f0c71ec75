"""Watches a user's file while it loads. A constant that chance chose there would make a proof one of a lucky run."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import CodeType, FrameType
from typing import Any

from choresmt.symbolic import chance, order
from choresmt.symbolic.override import overridden
from choresmt.symbolic.reading import read
from choresmt.symbolic.stage import Stage
from choresmt.symbolic.watch import Watch, is_users, line_of, watching


@contextmanager
def watched_loading(base: FrameType) -> Iterator[Watch]:
    """The code runs as it would unwatched. Afterward the watch's `refusal` says what a proof cannot rely on."""
    loading = _Loading()
    loading.watch.base = base
    with loading.stage.set(loading.watch, loading.on_call) as loading.resources:
        yield loading.watch
    loading.check_numpy("")


class _Loading:
    def __init__(self) -> None:
        self.watch, self.stage, self.resources = Watch(strict=False), Stage.for_numbers(symbolic=False), ExitStack()
        self._generators = chance.Generators()
        self._makes_sets: dict[tuple[CodeType, int], bool] = {}
        self._lines: dict[str, None] = {}

    def on_call(self, frame: FrameType, event: str, argument: object) -> Any:
        code = frame.f_code
        if not is_users(code.co_filename):
            return None
        if (key := (code, id(frame.f_globals))) not in self._makes_sets:
            with watching(None):
                reading = read(code, frame.f_globals)
                self._makes_sets[key] = reading.makes_sets
                self.resources.enter_context(overridden(self.stage.bind(frame.f_globals, reading.globals, sets=True)))
        if order.LISTS_SKIP_ITER and self._makes_sets[key]:
            frame.f_trace, frame.f_trace_opcodes = self._on_event, True
        return self._on_event if code.co_name == "<module>" or frame.f_trace_opcodes else None

    def _on_event(self, frame: FrameType, event: str, argument: object) -> Any:
        if event == "opcode":
            order.expose(self.resources)
        elif event == "line" and (line := line_of(frame)) not in self._lines:
            self.check_numpy(line)
        return self._on_event

    def check_numpy(self, next_line: str) -> None:
        with watching(None):
            self._generators.add(chance.numpys_generator())
            if self._generators.have_moved(self.watch):
                self.watch.object_to(chance.UNSEEN_DRAW, next(reversed(self._lines)))
        self._lines[next_line] = None

"""Watches a user's file while it loads. A constant that chance chose there would make a proof one of a lucky run."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import CodeType, FrameType
from typing import Any

from choresmt.symbolic import chance
from choresmt.symbolic.exposure import LISTS_SKIP_ITER, Exposure
from choresmt.symbolic.override import Patch
from choresmt.symbolic.reading import read
from choresmt.symbolic.stage import Stage
from choresmt.symbolic.watch import Purpose, Watch, is_followed, is_in_users_file, line_of, watching


@contextmanager
def watched_loading(base: FrameType) -> Iterator[Watch]:
    """The code runs as it would unwatched. Afterward the watch's `refusal` says what a proof cannot rely on."""
    loading = _Loading()
    loading.watch.base = base
    with loading.stage.set(loading.watch, loading.on_call) as loading.resources, loading.exposure:
        yield loading.watch
    loading.check_numpy()


class _Loading:
    def __init__(self) -> None:
        self.watch, self.stage, self.resources = Watch(Purpose.LOADING), Stage.for_numbers(symbolic=False), ExitStack()
        self.exposure, self._generators = Exposure(), chance.Generators()
        self._makes_sets: dict[tuple[CodeType, int], bool] = {}
        self._seen: set[str] = set()
        self._main: FrameType | None = None
        self._where, self._main_lines = "", set[int]()

    def on_call(self, frame: FrameType, event: str, argument: object) -> Any:
        code = frame.f_code
        if not is_in_users_file(frame) or not is_followed(frame):
            return None
        self._main = self._main or frame
        if (key := (code, id(frame.f_globals))) not in self._makes_sets:
            with watching(None):
                reading = read(code, frame.f_globals)
                self._makes_sets[key] = reading.makes_sets
                self.resources.enter_context(
                    Patch(self.stage.bind(frame.f_globals, reading.globals, sets=True)).applied()
                )
        if LISTS_SKIP_ITER and self._makes_sets[key]:
            frame.f_trace, frame.f_trace_opcodes = self._on_event, True
        return self._on_event if code.co_name == "<module>" or frame.f_trace_opcodes else None

    def _on_event(self, frame: FrameType, event: str, argument: object) -> Any:
        if event == "opcode":
            self.exposure.refresh()
        elif event == "line" and self._main is not None:
            if (line := line_of(frame)) not in self._seen:
                self.check_numpy()
                self._seen.add(line)
            self._where = line
            self._main_lines.add(self._main.f_lineno)
        return self._on_event

    def check_numpy(self) -> None:
        """Blames the lines that have run since the last check."""
        with watching(None):
            if self._generators.have_moved(self.watch):
                self.watch.refusal = self.watch.refusal or f"at {self._where} {chance.UNSEEN_DRAW}"
                self.watch.objected_in |= self._main_lines
            self._generators, self._main_lines = chance.Generators(chance.numpys_generator()), set()

"""Tells a number that is only being shown, as by a `print` left in for debugging, from one whose text is used.

A symbolic number has no digits. Any text will do for it if that text cannot reach the function's result.
"""

import builtins
import dis
import logging
import pprint
import re
import warnings
from bisect import bisect_right
from functools import lru_cache
from itertools import islice, pairwise
from types import CodeType, FrameType, FunctionType
from typing import Any, NamedTuple

from choresmt.symbolic.watch import current

_LEVELS = ("debug", "info", "warning", "error", "critical", "log")
_PRINTERS = (print, pprint.pprint, pprint.pp, warnings.warn, *(getattr(logging, level) for level in _LEVELS))
_STREAMS = (("sys", "stdout", "write"), ("sys", "stderr", "write"))
_MAKE_TEXT = ("__repr__", "__str__", "__format__", "<listcomp>", "<genexpr>", "<dictcomp>", "<setcomp>")
_CALLS = ("CALL", "CALL_KW", "CALL_FUNCTION_EX")
_LOGGER = re.compile(r"((^|_)(log|LOG)|Log)(ger|GER|ging)?$")
_MAX_WRAPPERS = 3


class Span(NamedTuple):
    """The source of an expression, from one (line, column) to another."""

    start: tuple[int, int]
    end: tuple[int, int]

    def covers(self, other: "Span | None") -> bool:
        return other is not None and self.start <= other.start and other.end <= self.end


def is_only_shown(*, as_number: bool = False) -> bool:
    """Whether the user's code is in the middle of an expression that is only printed, logged or raised.

    An exception can carry a number to the code that catches it, so `as_number` leaves raising out.
    """
    watch = current()
    for frame in () if watch is None else watch.users_frames():
        if _is_in_sink(frame, raising=not as_number):
            return True
        if frame.f_code.co_name not in _MAKE_TEXT:
            break
    return False


def is_only_shown_at(code: CodeType, namespace: dict[str, Any], offset: int) -> bool:
    """Whether an instruction lies inside a call that prints or logs."""
    step = next(step for step in _steps(code) if step.offset == offset)
    return any(sink.covers(_span(step)) for sink in _sinks(code, namespace, _MAX_WRAPPERS))


def is_formatting() -> bool:
    """Whether the user's code is at a `%`, rather than in a call such as `math.sqrt`, which may raise."""
    watch = current()
    frame = None if watch is None else next(watch.users_frames(), None)
    return frame is not None and _running(frame).argrepr == "%"


def _running(frame: FrameType) -> dis.Instruction:
    steps: list[dis.Instruction] = _steps(frame.f_code)
    return steps[bisect_right(steps, frame.f_lasti, key=lambda step: step.offset) - 1]


def _is_in_sink(frame: FrameType, *, raising: bool) -> bool:
    steps, running = _steps(frame.f_code), _running(frame)
    sinks = _sinks(frame.f_code, frame.f_globals, _MAX_WRAPPERS)
    if raising:
        sinks += [span for step in steps if step.opname == "RAISE_VARARGS" and (span := _span(step))]
    if any(sink.covers(_span(running)) for sink in sinks):
        return True
    stored = _destination(steps, running)
    return stored is not None and _only_in(sinks, frame.f_code, stored)


def _sinks(code: CodeType, namespace: dict[str, Any], depth: int) -> list[Span]:
    """The calls that print or log."""
    calls = ((names, span) for names, span in _calls(code) if not _names_a_file(code, span))
    printing = [span for names, span in calls if names in _STREAMS or _prints(_resolved(names, namespace), depth)]
    return [span for span in printing + _logger_calls(code) if not _assigns(code, span)]


@lru_cache(maxsize=4096)
def _assigns(code: CodeType, call: Span) -> bool:
    """Whether a `:=` carries something out of a call."""
    pairs = pairwise(_steps(code))
    return any(one.opname == "COPY" and "STORE" in other.opname and call.covers(_span(other)) for one, other in pairs)


@lru_cache(maxsize=4096)
def _names_a_file(code: CodeType, call: Span) -> bool:
    """Whether a call may print to something that can be read back."""
    inside = [step for step in _steps(code) if call.covers(_span(step))]
    constants = [code.co_consts[step.arg or 0] for step in inside if step.opname in ("KW_NAMES", "LOAD_CONST")]
    keywords = [name for constant in constants for name in (constant if isinstance(constant, tuple) else [constant])]
    elsewhere = "file" in keywords or "stream" in keywords
    return elsewhere and not any(step.argval in ("stdout", "stderr") for step in inside if step.opcode in dis.hasname)


@lru_cache(maxsize=1024)
def _logger_calls(code: CodeType) -> list[Span]:
    """Such as `self.log.debug(...)`, whose logger is known only by its name."""
    steps, calls = _steps(code), list[Span]()
    for index, step in enumerate(steps):
        if step.opname in ("LOAD_METHOD", "LOAD_ATTR") and step.argval in _LEVELS[:-1] and (method := _span(step)):
            owner = [str(s.argval) for s in steps[:index] if method.covers(_span(s)) and "LOAD" in s.opname]
            spans = (_span(later) for later in steps[index:] if later.opname in _CALLS)
            if any(map(_LOGGER.search, owner)):
                calls += islice((span for span in spans if span and span.start == method.start), 1)
    return calls


def _prints(function: object, depth: int) -> bool:
    """One of the known printers, or a user's function that hands its arguments to nothing else."""
    if any(function is printer for printer in _PRINTERS):
        return True
    if isinstance(getattr(function, "__self__", None), logging.Logger):
        return getattr(function, "__name__", "") in _LEVELS
    if not isinstance(function, FunctionType) or not depth:
        return False
    code = function.__code__
    sinks = _sinks(code, function.__globals__, depth - 1)
    returns_nothing = all(
        step.argval is None and step.opname == "LOAD_CONST"
        for step, following in pairwise(_steps(code))
        if following.opname == "RETURN_VALUE"
    )
    return bool(sinks) and returns_nothing and all(_only_in(sinks, code, name) for name in code.co_varnames)


def _only_in(sinks: list[Span], code: CodeType, variable: str) -> bool:
    if variable in code.co_cellvars:
        return False
    reads = [s for s in _steps(code) if "LOAD_FAST" in s.opname and variable in _names(s)]
    return all(any(sink.covers(_span(read)) for sink in sinks) for read in reads)


def _destination(steps: list[dis.Instruction], running: dis.Instruction) -> str | None:
    """The local variable that an f-string goes straight into."""
    rest = [step for step in steps if step.offset >= running.offset]
    if running.opname not in ("FORMAT_VALUE", "FORMAT_SIMPLE", "FORMAT_WITH_SPEC", "CONVERT_VALUE"):
        return None
    for step, following in pairwise(rest):
        whole = _span(step)
        if following.opname.startswith("STORE_FAST"):
            made = step is running or (step.opname == "BUILD_STRING" and whole and whole.covers(_span(running)))
            return _names(following)[0] if made else None
    return None


def _names(step: dis.Instruction) -> tuple[str, ...]:
    return step.argval if isinstance(step.argval, tuple) else (step.argval,)


def _resolved(names: tuple[str, ...], namespace: dict[str, Any]) -> object:
    value = namespace.get(names[0], vars(builtins).get(names[0]))
    for name in names[1:]:
        known = isinstance(value, logging.Logger) or type(value) is type(builtins)
        value = getattr(value, name, None) if known else None
    return value


@lru_cache(maxsize=1024)
def _steps(code: CodeType) -> list[dis.Instruction]:
    return list(dis.get_instructions(code))


@lru_cache(maxsize=1024)
def _calls(code: CodeType) -> list[tuple[tuple[str, ...], Span]]:
    """Each call of a global name such as `logging.info`, with its span."""
    steps, calls = _steps(code), []
    for index, step in enumerate(steps):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and (first := _span(step)):
            names = [step.argval]
            for following in steps[index + 1 :]:
                if following.opname not in ("LOAD_ATTR", "LOAD_METHOD"):
                    break
                names.append(following.argval)
            spans = (_span(later) for later in steps[index:] if later.opname in _CALLS)
            if call := next((span for span in spans if span and span.start == first.start), None):
                calls.append((tuple(names), call))
    return calls


def _span(step: dis.Instruction) -> Span | None:
    at = step.positions
    if at is None or at.lineno is None or at.end_lineno is None or at.col_offset is None or at.end_col_offset is None:
        return None
    return Span((at.lineno, at.col_offset), (at.end_lineno, at.end_col_offset))

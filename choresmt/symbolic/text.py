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
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice, pairwise
from operator import attrgetter
from types import CodeType, FrameType, FunctionType
from typing import Any, NamedTuple

from choresmt.symbolic.watch import current, is_followed, is_users, watching

_LEVELS = ("debug", "info", "warning", "error", "critical", "log")
_PRINTERS = (print, pprint.pprint, pprint.pp, warnings.warn, *(getattr(logging, level) for level in _LEVELS))
_STREAMS = (("sys", "stdout", "write"), ("sys", "stderr", "write"))
_MAKE_TEXT = ("__repr__", "__str__", "__format__", "<listcomp>", "<genexpr>", "<dictcomp>", "<setcomp>")
_CALLS = ("CALL", "CALL_KW", "CALL_FUNCTION_EX")
_LOGGER = re.compile(r"((^|_)(log|LOG)|Log)(ger|GER|ging)?$")
_MAX_WRAPPERS = 3
_FORMATS = ("FORMAT_", "CONVERT_VALUE")
_PASSES_ON = (
    *_FORMATS, "LOAD_", "BUILD_", "LIST_", "MAP_ADD", "SET_ADD", "DICT_MERGE", "BINARY_SLICE", "UNARY_NEGATIVE",
    "PRECALL", "KW_NAMES", "PUSH_NULL", "CALL_INTRINSIC", "JUMP_FORWARD", "JUMP_BACKWARD", "EXTENDED_ARG", "NOP",
    "END_FOR", "POP_TOP", "SWAP", "STORE_FAST",
)  # fmt: skip
"""How the names of the instructions start that do the same whatever digits they are given."""
_HARMLESS = frozenset({
    "str", "repr", "format", "join", "ljust", "rjust", "center", "zfill", "strip", "rstrip", "replace", "upper",
    "lower", "dumps", "pformat", "array2string", "int", "float", "round", "floor", "ceil", "trunc", "abs", "len",
    "sum", "min", "max", "sorted", "list", "tuple", "dict", "zip", "enumerate", "type", "array", "astype", "tolist",
    "argsort", "now", "today", "ctime", "strftime", "isoformat", "getpid",
})  # fmt: skip
"""Functions and methods that change nothing, and do not fail on some digits only."""


class Span(NamedTuple):
    """The source of an expression, from one (line, column) to another."""

    start: tuple[int, int]
    end: tuple[int, int]

    def covers(self, other: "Span | None") -> bool:
        return other is not None and self.start <= other.start and other.end <= self.end


def is_only_shown(*, as_number: bool = False) -> bool:
    """Whether what the user's code is computing can only be printed, logged or raised.

    An exception can carry a number to the code that catches it, so `as_number` leaves raising out.
    """
    watch = current()
    for frame in () if watch is None else watch.users_frames():
        code, index = frame.f_code, _index(frame)
        sinks = _sinks(code, frame.f_globals, _MAX_WRAPPERS)
        if watch and not as_number and _raises(code) and not any(map(_reads_exceptions, watch.users_frames())):
            sinks += _raises(code)
        flow = _Flow(code, frame.f_globals, sinks)
        if (flow.is_inside(index) or _steps(code)[index].opname.startswith(_FORMATS)) and flow.is_harmless(index):
            return True
        if code.co_name not in _MAKE_TEXT or not _Flow(code, frame.f_globals, sinks, returns=True).is_harmless(index):
            break
    return False


def is_only_shown_at(code: CodeType, namespace: dict[str, Any], offset: int) -> bool:
    """Whether what an instruction loads is only printed or logged."""
    index = next(index for index, step in enumerate(_steps(code)) if step.offset == offset)
    flow = _Flow(code, namespace, _sinks(code, namespace, _MAX_WRAPPERS))
    return flow.is_inside(index) and flow.is_harmless(index)


def is_kept_comparison(frame: FrameType) -> bool:
    """Whether the user's code is at a comparison whose result it does not just branch on."""
    if not is_followed(frame):
        return False
    steps, index = _steps(frame.f_code), _index(frame)
    return steps[index].opname == "COMPARE_OP" and not steps[index + 1].opname.startswith("POP_JUMP")


def is_formatting() -> bool:
    """Whether the user's code is at a `%`, rather than in a call such as `math.sqrt`, which may raise."""
    watch = current()
    frame = None if watch is None else next(watch.users_frames(), None)
    return frame is not None and _steps(frame.f_code)[_index(frame)].argrepr == "%"


def _index(frame: FrameType) -> int:
    """That of the running instruction."""
    return bisect_right(_steps(frame.f_code), frame.f_lasti, key=attrgetter("offset")) - 1


@dataclass(frozen=True)
class _Flow:
    """Follows a value through the expressions around it. With `returns`, it may also be the code's result."""

    code: CodeType
    namespace: dict[str, Any]
    sinks: list[Span]
    returns: bool = False

    def is_inside(self, index: int) -> bool:
        return any(sink.covers(_spans(self.code)[index]) for sink in self.sinks)

    def is_harmless(self, start: int, seen: tuple[str, ...] = ()) -> bool:
        """Whether an instruction's result gets to a sink with no say in what else the run does."""
        steps, spans, last = _steps(self.code), _spans(self.code), start
        is_loop = steps[start].opname == "FOR_ITER"
        for index in range(start, len(steps)):
            name, span = steps[index].opname, spans[index]
            if name.startswith("STORE_FAST") and index == last + 1 and not is_loop:
                return self.holds_only(_names(steps[index])[0], seen)
            if (span and span.covers(spans[start])) or (is_loop and name in (*_CALLS, "COPY")):
                if self._is_end(index, start):
                    return True
                if not (is_loop and index == start) and not self._passes_on(index, last):
                    return False
                last = index
        return self.returns and self.code.co_name.startswith("<")

    def holds_only(self, variable: str, seen: tuple[str, ...] = ()) -> bool:
        """Whether a local variable holds only what is shown."""
        if variable in self.code.co_cellvars or variable in seen:
            return variable in seen
        reads = (i for i, s in enumerate(_steps(self.code)) if "LOAD_FAST" in s.opname and variable in _names(s))
        return all(self.is_harmless(read, (*seen, variable)) for read in reads)

    def _is_end(self, index: int, start: int) -> bool:
        steps, spans = _steps(self.code), _spans(self.code)
        if steps[index].opname not in (*_CALLS, "RAISE_VARARGS"):
            return self.returns and steps[index].opname in ("RETURN_VALUE", "YIELD_VALUE")
        following = (i for i in range(index + 1, len(steps)) if not steps[i].opname.startswith("LOAD_"))
        ends = [index, *(i for i in islice(following, 1) if steps[i].opname == "RAISE_VARARGS")]
        return any(spans[i] in self.sinks for i in ends) and self.is_inside(start) and self._maps_plainly(index)

    def _passes_on(self, index: int, last: int) -> bool:
        """`last` is the instruction that has handled the value before."""
        steps = _steps(self.code)
        step, before = steps[index], steps[index - 1]
        if step.opname in _CALLS:
            return self._is_known(_callee(self.code, index)) and self._maps_plainly(index)
        if step.opname == "BINARY_OP" and step.argrepr in ("/", "//", "%"):
            first = _inside(self.code, index)[0]
            is_text = first.opname == "LOAD_CONST" and isinstance(first.argval, str)
            return is_text or (last != index - 1 and not step.is_jump_target)
        if step.opname == "BINARY_OP":
            return step.argrepr in ("+", "-", "*") or (step.argrepr == "+=" and self.returns)
        if step.opname == "BINARY_SUBSCR":
            return (before.opname, before.arg) == ("BUILD_SLICE", 2)
        return step.opname.startswith(_PASSES_ON)

    def _maps_plainly(self, call: int) -> bool:
        """Whether no `map` among a call's arguments hands values on to unknown code."""
        pairs = pairwise(step for step in _inside(self.code, call) if step.opname.startswith("LOAD_"))
        return all(self._is_known(step) for before, step in pairs if before.argval in ("map", "filter"))

    def _is_known(self, load: dis.Instruction | None) -> bool:
        if load is None or isinstance(load.argval, CodeType):
            return load is not None and load.argval.co_name in _MAKE_TEXT
        if load.opname not in ("LOAD_GLOBAL", "LOAD_NAME"):
            return load.opname in ("LOAD_ATTR", "LOAD_METHOD") and load.argval in _HARMLESS
        function = self.namespace.get(load.argval)
        return load.argval in _HARMLESS and not (
            type(function) is FunctionType and is_users(function.__code__.co_filename)
        )


@lru_cache(maxsize=4096)
def _inside(code: CodeType, index: int) -> list[dis.Instruction]:
    """The instructions that make an instruction's operands, and itself."""
    steps, whole = _steps(code), _spans(code)[index]
    return [step for step in steps[:index] if whole and whole.covers(_span(step))] + [steps[index]]


@lru_cache(maxsize=4096)
def _callee(code: CodeType, call: int) -> dis.Instruction | None:
    """The instruction that loads what is called."""
    whole, loads = _spans(code)[call], (step for step in _inside(code, call)[::-1] if step.opname.startswith("LOAD_"))
    return next((step for step in loads if whole and (span := _span(step)) and span.start == whole.start), None)


@lru_cache(maxsize=1024)
def _raises(code: CodeType) -> list[Span]:
    return [span for step in _steps(code) if step.opname == "RAISE_VARARGS" and (span := _span(step))]


def _reads_exceptions(frame: FrameType) -> bool:
    """Whether its code may do more with an exception that it catches than show it."""
    code, steps = frame.f_code, _steps(frame.f_code)
    flow = _Flow(code, frame.f_globals, _sinks(code, frame.f_globals, _MAX_WRAPPERS) + _raises(code))
    bound = (s for test, s in zip(steps, steps[2:]) if test.opname.startswith("CHECK_E") and "STORE" in s.opname)
    fetches = {"exc_info", "format_exc"} & set(code.co_names)
    return bool(fetches) or not all("FAST" in s.opname and flow.holds_only(_names(s)[0]) for s in bound)


def _sinks(code: CodeType, namespace: dict[str, Any], depth: int) -> list[Span]:
    """The calls that print or log."""
    calls = ((names, span) for names, span in _calls(code) if not _names_a_file(code, span))
    printing = [span for names, span in calls if names in _STREAMS or _prints(_resolved(names, namespace), depth)]
    return printing + _logger_calls(code)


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
    flow = _Flow(code, function.__globals__, _sinks(code, function.__globals__, depth - 1))
    returns_nothing = all(
        step.argval is None and step.opname == "LOAD_CONST"
        for step, following in pairwise(_steps(code))
        if following.opname == "RETURN_VALUE"
    )
    return bool(flow.sinks) and returns_nothing and all(map(flow.holds_only, code.co_varnames))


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
    with watching(None):  # It shows the code's constant sets.
        return list(dis.get_instructions(code))


@lru_cache(maxsize=1024)
def _spans(code: CodeType) -> list[Span | None]:
    return list(map(_span, _steps(code)))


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

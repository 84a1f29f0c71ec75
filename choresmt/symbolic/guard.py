"""Runs a user's function under watch, and refuses what a symbolic run cannot follow.

This catches honest mistakes. It is no sandbox: the function runs with the user's own rights.
"""

import builtins
import dis
import gc
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from types import CodeType, FrameType, FunctionType, ModuleType
from typing import Any

from choresmt.symbolic.number import Symbolic, Unsupported
from choresmt.symbolic.snapshot import captured, snapshot
from choresmt.symbolic.sources import users_code

MAX_LINES = 1_000_000
_OWN = str(Path(__file__).parent.parent) + os.sep
_OUTSIDE_WORLD = {"random", "_random", "secrets", "uuid", "time", "datetime", "os", "posix", "nt", "threading"}
_INTROSPECTION = {"type", "id", "open", "input", "eval", "exec", "globals", "__import__"}
_UNORDERED = "a set of strings, whose order differs from run to run; use a tuple"
_PATCHING = threading.RLock()


class Guard:
    """Calls `function`, raising `Unsupported` on chance, clocks, state kept between calls, or an endless loop."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self._watched: dict[CodeType, bool] = {}
        self._state: dict[int, tuple[str, object, object]] = {}
        self._lines = 0
        self._refusal: str | None = None
        self._remember(getattr(function, "__name__", "the function"), function)

    def __call__(self, instance: object) -> Any:
        self._lines, previous = 0, sys.gettrace()
        try:
            with _fractions_accept_symbols(), users_code(), _no_collection():
                sys.settrace(self._on_call)
                try:
                    result = self.function(instance)
                    return list(result) if isinstance(result, Iterator) else result
                finally:
                    sys.settrace(previous)
        finally:
            for name, value, before in self._state.values():
                if self._refusal is None and snapshot(value) != before:
                    self._refusal = f"it keeps state between calls, in {name}"
            if self._refusal is not None:
                raise Unsupported(self._refusal)

    def _refuse(self, reason: str) -> None:
        self._refusal = reason
        raise Unsupported(reason)

    def _on_call(self, frame: FrameType, event: str, argument: object) -> Any:
        code = frame.f_code
        if code not in self._watched:
            if _is_importing(frame):
                return None
            module = str(frame.f_globals.get("__name__"))
            self._check_origin(module)
            library = (
                frame.f_globals.get("__spec__") is not None and module.partition(".")[0] in sys.stdlib_module_names
            )
            self._watched[code] = not library and not code.co_filename.startswith(_OWN)
            if self._watched[code]:
                self._scan(code, frame.f_globals)
        return self._on_line if self._watched[code] else None

    def _on_line(self, frame: FrameType, event: str, argument: object) -> Any:
        self._lines += 1
        if self._lines > MAX_LINES:
            self._refuse(f"it ran over {MAX_LINES:,} lines on one input, so it may never end")
        return self._on_line

    def _scan(self, code: CodeType, namespace: dict[str, Any]) -> None:
        steps = list(dis.get_instructions(code))
        if _orders_text(steps):
            self._refuse(f"it builds {_UNORDERED}")
        for step in steps:
            name = str(step.argval)
            if step.opname == "STORE_GLOBAL":
                self._refuse(f"it keeps state between calls, in {name}")
            elif step.opname in ("IMPORT_NAME", "IMPORT_FROM") or (step.opname == "LOAD_ATTR" and name == "random"):
                self._check_origin(name)
            elif step.opname == "LOAD_GLOBAL" and name in namespace:
                self._remember(name, namespace[name])
            elif step.opname == "LOAD_GLOBAL" and name in _INTROSPECTION and hasattr(builtins, name):
                self._refuse(f"it calls {name}(), which can tell a symbolic run from a real one")
        if self._refusal is not None:
            self._refuse(self._refusal)

    def _check_origin(self, module: str) -> None:
        if _is_outside(module):
            self._refuse(f"it uses {module}, so its result does not depend on the instance alone")

    def _remember(self, name: str, value: Any) -> None:
        """Note what outlives a call, to see later whether it has changed."""
        owner = getattr(value, "__self__", None) or value
        module = owner.__name__ if isinstance(owner, ModuleType) else str(getattr(owner, "__module__", ""))
        if _is_outside(module) or _is_outside(type(owner).__module__):
            self._refusal = f"it uses {name}, so its result does not depend on the instance alone"
        elif _is_set_of_text(owner):
            self._refusal = f"{name} is {_UNORDERED}"
        elif isinstance(owner, Iterator):
            self._refusal = f"it keeps state between calls, in {name}"
        elif not module.startswith("choresmt.") and id(owner) not in self._state:
            self._state[id(owner)] = name, owner, snapshot(owner)
            for part in captured(owner) if isinstance(owner, FunctionType) else ():
                self._remember(name, part)


def _is_importing(frame: FrameType | None) -> bool:
    while frame is not None and frame.f_code is not Guard.__call__.__code__:
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            return True
        frame = frame.f_back
    return False


@contextmanager
def _no_collection() -> Iterator[None]:
    """The collector's callbacks would be taken for part of the function."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _is_outside(module: str) -> bool:
    return module.partition(".")[0] in _OUTSIDE_WORLD or module.startswith("numpy.random")


def _orders_text(steps: list[dis.Instruction]) -> bool:
    """Whether code builds a set of strings for more than a membership test."""
    return any(
        (_is_set_of_text(step.argval) and following.opname != "CONTAINS_OP")
        or (step.opname == "LOAD_CONST" and isinstance(step.argval, str) and following.opname == "BUILD_SET")
        for step, following in pairwise(steps)
    )


def _is_set_of_text(value: object) -> bool:
    return isinstance(value, set | frozenset) and any(isinstance(item, str) for item in value)


@contextmanager
def _fractions_accept_symbols() -> Iterator[None]:
    """Let `Fraction(x)` and `Fraction(d, s)` pass symbolic numbers through, however Fraction was imported."""
    with _PATCHING:
        original = vars(Fraction)["__new__"]

        def new(cls: type, numerator: Any = 0, denominator: Any = None, **options: Any) -> Any:
            if Symbolic in (type(numerator), type(denominator)):
                return +numerator if denominator is None else numerator / denominator
            return original(cls, numerator, denominator, **options)

        setattr(Fraction, "__new__", staticmethod(new))  # noqa: B010
        try:
            yield
        finally:
            setattr(Fraction, "__new__", original)  # noqa: B010

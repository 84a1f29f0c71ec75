"""Replaces attributes for a while, those of built-in types included.

Python has no hook for "this set is being iterated" or "this integer is being hashed", and a proof has to know both.
So a built-in type is made writable for the moment of the assignment, by clearing one flag in it.
"""

import ctypes
import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

_IMMUTABLE_TYPE = 1 << 8
_ABSENT = object()


class Override(NamedTuple):
    """`owner` is a module, a class, or the dictionary of a module's globals."""

    owner: Any
    name: str
    value: object


@contextmanager
def overridden(overrides: Iterable[Override]) -> Iterator[None]:
    undo = []
    try:
        for override in overrides:
            undo.append((override, _namespace(override.owner).get(override.name, _ABSENT)))
            _assign(*override)
        yield
    finally:
        for (owner, name, value), before in reversed(undo):
            if _namespace(owner).get(name) is value:  # Otherwise the user's code has bound the name since.
                _assign(owner, name, before)


def _namespace(owner: Any) -> Any:
    return owner if isinstance(owner, dict) else vars(owner)


def _assign(owner: Any, name: str, value: object) -> None:
    if not isinstance(owner, type):
        _store(_namespace(owner), name, value)
    elif owner.__flags__ & _IMMUTABLE_TYPE:
        _assign_in_built_in(owner, name, value)
    elif value is _ABSENT:
        delattr(owner, name)
    else:
        setattr(owner, name, value)


def _store(namespace: dict[str, object], name: str, value: object) -> None:
    if value is _ABSENT:
        del namespace[name]
    else:
        namespace[name] = value


def _assign_in_built_in(owner: type, name: str, value: object) -> None:
    """`setattr` brings the type's C slots up to date. In Python 3.12 and 3.13 it misses the dictionary itself."""
    flags, (namespace,) = _flags(owner), gc.get_referents(vars(owner))
    before = namespace[name]  # Keeps it alive until the interpreter's caches have let go of it.
    namespace[name] = value
    flags.value &= ~_IMMUTABLE_TYPE
    try:
        setattr(owner, name, value)
    finally:
        flags.value |= _IMMUTABLE_TYPE
        del before


@cache
def _flags(owner: type) -> ctypes.c_ulong:
    words = (ctypes.c_ulong * (type.__basicsize__ // ctypes.sizeof(ctypes.c_ulong))).from_address(id(owner))
    return ctypes.c_ulong.from_buffer(words, list(words).index(owner.__flags__) * ctypes.sizeof(ctypes.c_ulong))


@contextmanager
def recast(value: object, subclass: type) -> Iterator[None]:
    """Let an object of a built-in type pass for one of a subclass that adds no fields."""
    original = type(value)
    words = (ctypes.c_void_p * (object.__basicsize__ // ctypes.sizeof(ctypes.c_void_p))).from_address(id(value))
    position = list(words).index(id(original))
    words[position] = id(subclass)
    try:
        yield
    finally:
        words[position] = id(original)

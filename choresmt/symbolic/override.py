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


class Patch:
    """Overrides, sorted out once, since a proof applies them for each of its runs."""

    def __init__(self, overrides: Iterable[Override]) -> None:
        self._in_classes: list[Override] = []
        self._in_namespaces: list[tuple[dict[str, object], str, object]] = []
        for override in overrides:
            owner, name, value = override
            if isinstance(owner, type):
                self._in_classes.append(override)
            else:
                self._in_namespaces.append((owner if isinstance(owner, dict) else vars(owner), name, value))

    @contextmanager
    def applied(self) -> Iterator[None]:
        of_classes = [vars(owner).get(name, _ABSENT) for owner, name, _ in self._in_classes]
        of_namespaces = [namespace.get(name, _ABSENT) for namespace, name, _ in self._in_namespaces]
        try:
            for owner, name, value in self._in_classes:
                _assign(owner, name, value)
            for namespace, name, value in self._in_namespaces:
                namespace[name] = value
            yield
        finally:
            for (namespace, name, value), before in zip(self._in_namespaces, of_namespaces):
                if namespace.get(name) is not value:
                    continue  # The user's code has bound the name since.
                if before is _ABSENT:
                    del namespace[name]
                else:
                    namespace[name] = before
            for (owner, name, value), before in zip(self._in_classes, of_classes):
                if vars(owner).get(name) is value:
                    _assign(owner, name, before)


def _assign(owner: type, name: str, value: object) -> None:
    if owner.__flags__ & _IMMUTABLE_TYPE:
        _assign_in_built_in(owner, name, value)
    elif value is _ABSENT:
        delattr(owner, name)
    else:
        setattr(owner, name, value)


def _assign_in_built_in(owner: type, name: str, value: object) -> None:
    """`setattr` brings the type's C slots up to date. In Python 3.12 and 3.13 it misses the dictionary itself."""
    flags, namespace = _flags(owner), _dictionary(owner)
    before = namespace[name]  # Keeps it alive until the interpreter's caches have let go of it.
    namespace[name] = value
    flags.value &= ~_IMMUTABLE_TYPE
    try:
        setattr(owner, name, value)
    finally:
        flags.value |= _IMMUTABLE_TYPE
        del before


@cache
def _dictionary(owner: type) -> Any:
    return gc.get_referents(vars(owner))[0]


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

"""The data that outlives a call of a user's function: what is in it, and whether a call has changed it."""

import gc
import io
import logging
import sys
from collections import deque
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cached_property, lru_cache, partial
from numbers import Number
from types import (
    BuiltinFunctionType,
    CodeType,
    FrameType,
    FunctionType,
    MappingProxyType,
    MethodType,
    MethodWrapperType,
    ModuleType,
)
from typing import Any

from choresmt.symbolic import chance
from choresmt.symbolic.closed import Opaque
from choresmt.symbolic.number import Symbolic
from choresmt.symbolic.watch import is_installed, is_own, is_users, is_watched

Cache: Any = type(lru_cache(abs))
_PLAIN = (int, float, str, bytes, bool, type(None))
_CACHES_OF_CLASSES = ("_abc_impl", "_value2member_map_")


class Holding:
    """Something that the function refers to by `name`, first at the line `where`, and all that it reaches."""

    def __init__(self, name: str, where: str, value: object) -> None:
        self.name, self.where, self.value = name, where, value
        self.reached: dict[int, Any] = {}
        self._before = _fingerprint(value, self.reached)

    def has_changed(self) -> bool:
        return _fingerprint(self.value, {}) != self._before

    def accept_changes(self) -> None:
        self._before = _fingerprint(self.value, {})

    def of_kind(self, kind: Any) -> list[Any]:
        return [value for value in self.reached.values() if isinstance(value, kind)]

    @cached_property
    def generators(self) -> list[Any]:
        return [generator for value in self.reached.values() for generator in chance.generators_in(value)]

    @cached_property
    def classes(self) -> list[type]:
        return [kind for kind in self.of_kind(type) if _is_users_class(kind)]

    def objection(self) -> str | None:
        """Why a function that reaches this cannot be followed. A module's contents count once they are used."""
        for value in _reached_outside_modules(self.value):
            if chance.is_from_outside(value):
                return f"it uses {self.name}, {chance.ON_THE_INSTANCE_ALONE}"
            if isinstance(value, Iterator) and not _gives_nothing(value):
                return self.keeps_state()
        return None

    def keeps_state(self) -> str:
        return f"it keeps state between calls, in {self.name}; make that a local variable"


def _gives_nothing(iterator: object) -> bool:
    """Whether it is a file that is closed, or only for writing."""
    try:
        return isinstance(iterator, io.IOBase) and not iterator.readable()
    except ValueError:
        return True


def is_wholly_compared(value: Any) -> bool:
    """Whether all that is equal to a value is the same for any function's purpose."""
    equals: Any = type(value).__eq__
    if equals in (tuple.__eq__, frozenset.__eq__):
        return not _attributes(value) and all(map(is_wholly_compared, value))
    if not _is_users_class(type(value)) or equals is object.__eq__ or isinstance(value, Enum):
        return True
    if not is_dataclass(value) or equals.__code__.co_filename != "<string>":
        return False
    others = set(getattr(value, "__dict__", ())) - {f.name for f in fields(value)}
    derived = all(isinstance(getattr(type(value), name, None), cached_property) for name in others)
    return derived and all(f.compare and is_wholly_compared(getattr(value, f.name)) for f in fields(value))


def _reached_outside_modules(value: object) -> Iterator[object]:
    seen, waiting = {}, [value]
    while waiting:
        if id(value := waiting.pop()) not in seen:
            seen[id(value)] = value
            yield value
            waiting += () if isinstance(value, ModuleType) else _parts(value) or ()


def _fingerprint(value: Any, reached: dict[int, Any]) -> object:
    if type(value) in _PLAIN:
        return repr(value) if type(value) is not int else value
    if isinstance(value, Symbolic | Opaque):
        return "a stand-in"
    if id(value) in reached:
        return "seen"
    reached[id(value)] = value
    parts = _parts(value)
    if parts is None:
        return _opaque(value)
    if isinstance(value, set | frozenset):
        return sorted(repr(_fingerprint(part, dict(reached))) for part in parts)
    return [_fingerprint(part, reached) for part in parts]


def _opaque(value: Any) -> object:
    """Random generators have their own check, and libraries' code is taken to be constant."""
    if callable(value) or isinstance(value, ModuleType | io.IOBase | logging.Logger) or chance.generators_in(value):
        return None
    if hasattr(value, "tobytes"):
        return value.tobytes()
    return repr(value)


def _parts(value: Any) -> list[Any] | None:
    """What a value holds. None for what is not looked into."""
    if type(value) in _PLAIN or isinstance(value, Number | io.IOBase | logging.Logger) or chance.generators_in(value):
        return None
    if isinstance(value, FunctionType | ModuleType | type):
        return _parts_of_code(value)
    if isinstance(value, MethodType | BuiltinFunctionType | MethodWrapperType):
        return [getattr(value, "__func__", None), value.__self__]
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, Cache | staticmethod | classmethod):
        return [value.__wrapped__]
    if isinstance(value, dict | MappingProxyType):
        return [*value.keys(), *value.values(), getattr(value, "default_factory", None), *_attributes(value)]
    if isinstance(value, list | tuple | deque | set | frozenset):
        return [*value, *_attributes(value)]
    if getattr(getattr(value, "dtype", None), "hasobject", False):
        return list(value.flat)
    attributes = _attributes(value)
    return [type(value), *attributes] if attributes or _is_users_class(type(value)) else _hidden_parts(value)


def _hidden_parts(value: object) -> list[Any] | None:
    """What a compiled object holds, such as a property's functions, a view's dictionary or a DataFrame's arrays."""
    if isinstance(value, ContextVar):
        return [value.get(None)]
    parts = [] if callable(value) or isinstance(value, Iterator | CodeType | FrameType) else gc.get_referents(value)
    return [part for part in parts if not isinstance(part, type)] or None


def _parts_of_code(value: Any) -> list[Any] | None:
    if isinstance(value, ModuleType):
        return _data_of(value) if is_users(vars(value).get("__file__")) else None
    if isinstance(value, type):
        return [*_data_of(value), *value.__bases__] if _is_users_class(value) else None
    return None if is_own(value.__code__.co_filename) else _parts_of_function(value)


def _parts_of_function(value: FunctionType) -> list[Any]:
    cells = [part for cell in value.__closure__ or () for part in gc.get_referents(cell)]
    if not is_watched(value.__code__.co_filename):  # A library's decorator, perhaps around a user's function.
        return [part for part in cells if isinstance(part, FunctionType | Cache)]
    data = _data_of(value)
    if is_installed(value.__globals__.get("__file__") or ""):  # One that is compiled on first use may keep its text.
        data = [part for part in data if not isinstance(part, str)]
    return [*cells, *(value.__defaults__ or ()), *(value.__kwdefaults__ or {}).values(), *data]


def _data_of(owner: Any) -> list[Any]:
    """The attributes, without Python's own and without the stand-ins that come and go."""
    return [
        part
        for name, part in list(vars(owner).items())
        if (isinstance(part, FunctionType) or not name.startswith("__"))
        and name not in _CACHES_OF_CLASSES
        and not _is_library_code(part)
    ]


def _is_library_code(value: object) -> bool:
    if isinstance(value, FunctionType):
        return is_own(value.__code__.co_filename)
    if isinstance(value, BuiltinFunctionType):
        return isinstance(value.__self__, ModuleType | None)
    return isinstance(value, type) and not _is_users_class(value)


def _attributes(value: object) -> list[Any]:
    slots = [name for kind in type(value).__mro__ for name in vars(kind).get("__slots__", ()) if name[:2] != "__"]
    named = getattr(value, "__dict__", {})
    return [*named.values(), *(getattr(value, name, None) for name in slots)]


def _is_users_class(kind: type) -> bool:
    module = sys.modules.get(str(kind.__module__))
    if module is None:
        return True
    file = vars(module).get("__file__")
    return kind.__module__ == "__main__" if file is None else is_watched(file)

"""The data that a user's code can reach, in a form that can be compared later or in another process."""

from collections import deque
from functools import lru_cache
from types import FunctionType, ModuleType
from typing import Any

from choresmt.symbolic.number import Symbolic
from choresmt.symbolic.sources import is_users

_is_users = lru_cache(maxsize=1024)(is_users)


def snapshot(value: Any, seen: set[int] | None = None) -> object:
    """It follows containers, objects' attributes, and the user's own modules and functions, but no library."""
    seen = set() if seen is None else seen
    if isinstance(value, Symbolic):
        return "a symbolic number"
    if isinstance(value, int | float | str | bytes | None):
        return repr(value)
    if id(value) in seen:
        return "seen"
    seen.add(id(value))
    if isinstance(value, dict):
        return [(snapshot(k, seen), snapshot(v, seen)) for k, v in value.items() if not str(k).startswith("__")]
    if isinstance(value, list | tuple | deque):
        return [snapshot(item, seen) for item in value]
    if isinstance(value, set | frozenset):
        return sorted(repr(snapshot(item)) for item in value)
    if isinstance(value, FunctionType):
        return [snapshot(part, seen) for part in captured(value)] if _is_users(value.__code__.co_filename) else None
    if isinstance(value, ModuleType):
        return snapshot(vars(value), seen) if _is_users(vars(value).get("__file__")) else None
    if hasattr(value, "__dict__"):
        return [(name, snapshot(part, seen)) for name, part in vars(value).items() if not name.startswith("__")]
    return (
        value.tobytes()
        if hasattr(value, "tobytes")
        else None
        if callable(value)
        else repr(value).partition(" at 0x")[0]
    )


def captured(function: FunctionType) -> list[object]:
    """What a function carries from call to call."""
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    return [*cells, *(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values(), *vars(function).values()]

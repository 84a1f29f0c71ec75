"""How release 0.1.0 named the code behind a stored cube, so that its checkpoints can still be found. Do not change it.

The name took in the text of all built-in algorithms, which `first_release.json.gz` keeps for that purpose alone.
"""

import gzip
import json
from collections import deque
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from choresmt.symbolic import sources
from choresmt.symbolic.routine import Routine
from choresmt.symbolic.watch import is_users


def fingerprint(routine: Routine) -> list[Any]:
    parts: list[Any] = json.loads(gzip.decompress(Path(__file__).with_suffix(".json.gz").read_bytes()))
    if routine.path is not None and routine.source is not None:
        helpers = sorted((path.name, text) for path, text in sources.helpers(routine.path, routine.source).items())
        parts += [routine.source, helpers, repr(_snapshot(routine.loaded().module, set()))]
    return parts


def _snapshot(value: Any, seen: set[int]) -> object:
    if isinstance(value, int | float | str | bytes | None):
        return repr(value)
    if id(value) in seen:
        return "seen"
    seen.add(id(value))
    if isinstance(value, dict):
        return [(_snapshot(k, seen), _snapshot(v, seen)) for k, v in value.items() if not str(k).startswith("__")]
    if isinstance(value, list | tuple | deque):
        return [_snapshot(item, seen) for item in value]
    if isinstance(value, set | frozenset):
        return sorted(repr(_snapshot(item, set())) for item in value)
    return _of_object(value, seen)


def _of_object(value: Any, seen: set[int]) -> object:
    if isinstance(value, FunctionType):
        return [_snapshot(part, seen) for part in _captured(value)] if is_users(value.__code__.co_filename) else None
    if isinstance(value, ModuleType):
        return _snapshot(vars(value), seen) if is_users(vars(value).get("__file__")) else None
    if hasattr(value, "__dict__"):
        return [(name, _snapshot(part, seen)) for name, part in vars(value).items() if not name.startswith("__")]
    if hasattr(value, "tobytes"):
        return value.tobytes()
    return None if callable(value) else repr(value).partition(" at 0x")[0]


def _captured(function: FunctionType) -> list[object]:
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    return [*cells, *(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values(), *vars(function).values()]

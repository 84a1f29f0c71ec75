"""What a piece of the user's code refers to, read from its bytecode just before it first runs."""

import builtins
import dis
import os
from dataclasses import dataclass
from types import CodeType
from typing import Any

_BLIND_SPOTS = {
    "type": "which tells a symbolic number from a real one; use isinstance",
    **dict.fromkeys(("input", "eval", "exec", "globals", "__import__"), "which hides what it depends on; do without"),
}
_MAKE_SETS = ("set", "frozenset", "keys", "items")


@dataclass(frozen=True)
class Mention:
    name: str
    where: str


@dataclass(frozen=True)
class Reading:
    """`objections` are what the code cannot be followed through. Their `name` says what that is."""

    globals: list[Mention]
    imports: list[Mention]
    objections: list[Mention]
    constant_sets: list[frozenset[Any]]
    makes_sets: bool


def read(code: CodeType, namespace: dict[str, Any]) -> Reading:
    used, imports, objections, makes_sets = [], [], [], any(name in _MAKE_SETS for name in code.co_names)
    for step in dis.get_instructions(code):
        line = (step.positions and step.positions.lineno) or code.co_firstlineno
        name, where = (
            str(step.argval) if step.opcode in dis.hasname else "",
            f"{os.path.basename(code.co_filename)}:{line}",
        )
        makes_sets |= step.opname == "BUILD_SET"
        if step.opname in ("STORE_GLOBAL", "DELETE_GLOBAL"):
            objections.append(Mention(f"it keeps state between calls, in {name}; make that a local variable", where))
        elif step.opname == "IMPORT_NAME":
            imports.append(Mention(name, where))
        elif step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            used.append(Mention(name, where))
            if name in _BLIND_SPOTS and name not in namespace:
                objections.append(Mention(f"it calls {name}(), {_BLIND_SPOTS[name]}", where))
    constant_sets = [constant for constant in code.co_consts if isinstance(constant, frozenset)]
    return Reading(used, imports, objections, constant_sets, makes_sets or bool(constant_sets))


def resolved(name: str, namespace: dict[str, Any]) -> object:
    return namespace[name] if name in namespace else vars(builtins).get(name)

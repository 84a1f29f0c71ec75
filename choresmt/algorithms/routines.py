"""An algorithm as a spec or a command names it."""

from pathlib import Path

from choresmt.algorithms import BUILTINS, NAMES, get
from choresmt.model.errors import choice
from choresmt.symbolic.routine import Routine, is_users_function


def built_in(name: str) -> Routine | None:
    return Routine(name, given=get(name), builtin=BUILTINS[name]) if name in BUILTINS else None


def algorithm_named(reference: object, folder: Path = Path()) -> Routine:
    """A built-in one, `file.py:function` beside `folder`, or a function."""
    if is_users_function(reference):
        return Routine.named(reference, folder).of_an_instance("algorithm")
    routine = built_in(choice("algorithm", "algorithm", reference, [*NAMES, "file.py:function"]))
    assert routine is not None
    return routine

"""An algorithm as a spec or a command names it."""

from pathlib import Path

from choresmt.algorithms import BUILTINS, NAMES, get
from choresmt.model.errors import choice
from choresmt.symbolic.routine import Routine, is_users_function


def algorithm_named(reference: object, folder: Path = Path()) -> Routine:
    """A built-in one, `file.py:function` beside `folder`, or a function."""
    if is_users_function(reference):
        return Routine.named(reference, folder).of_an_instance("algorithm")
    name = choice("algorithm", "algorithm", reference, [*NAMES, "file.py:function"])
    return Routine(name, given=get(name), builtin=BUILTINS[name])

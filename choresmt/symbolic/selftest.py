"""The watch leans on how the interpreter works inside, so it is tried out before any proof relies on it."""

import platform
from functools import cache

from choresmt.model.errors import Unsupported
from choresmt.symbolic.guard import Guard
from choresmt.symbolic.run import Call

_MUST_BE_REFUSED = ("[*{a, b}]", "list({a} | {b})", "[x for x in {a, b}]", "{a, b}.pop()", "dict.fromkeys({a, b})")


@cache
def blind_spot() -> str | None:
    """Why users' functions cannot be followed on this Python, if that is so."""
    for expression in _MUST_BE_REFUSED:
        try:
            Guard(Call(eval(f"lambda a='a', b='b': {expression}", {}), bool))()
        except Unsupported:
            continue
        return f"Python {platform.python_version()} hides what `{expression}` does; use Python 3.11, 3.12 or 3.13"
    return None

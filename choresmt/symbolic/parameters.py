"""Whether the third parameter of a user's notion is the agent, or a setting such as a factor."""

import dis
import inspect
from collections.abc import Iterator
from itertools import pairwise
from types import CodeType

from choresmt.model.errors import InputError
from choresmt.symbolic.routine import Routine

_AGENTS = ("agent", "who", "person", "player")
_EITHER = ("a", "i", "j")
_SETTINGS = ("alpha", "beta", "gamma", "delta", "eps", "epsilon", "factor", "ratio", "slack", "tol", "tolerance")


def asks_each_agent(routine: Routine, place: str) -> bool:
    """Taking a setting for the agent would quietly make another notion, so where that is in doubt it is an error."""
    function = routine.function()
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        parameters = {}.values()
    positional = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    if len(positional) < 2 or any(parameter.default is parameter.empty for parameter in positional[3:]):
        advice = "; for a formula of x, put @notion above it" if len(positional) == 1 else ""
        raise InputError(f"{place}: {routine.name} must take (instance, bundles) or (instance, bundles, agent){advice}")
    if len(positional) == 2:
        return False
    name, default = positional[2].name, positional[2].default
    is_an_index = name in _indices(getattr(inspect.unwrap(function), "__code__", None))
    if default is inspect.Parameter.empty:
        is_clear = name not in _SETTINGS or is_an_index
    elif _may_be_the_agent(name, default, is_an_index):
        is_clear = name in _AGENTS or (name in _EITHER and is_an_index)
    else:
        return False
    if not is_clear:
        raise InputError(
            f"{place}: {routine.name}: is its third parameter, {name}, the agent? If so, call it agent. "
            f"If it is a setting, put a * before it and give it a default, as in (instance, bundles, *, {name}=1)"
        )
    return True


def _may_be_the_agent(name: str, default: object, is_an_index: bool) -> bool:
    could_be_one = default is None or type(default) is int
    return could_be_one and (name.partition("_")[0] in _AGENTS or name in _EITHER or is_an_index)


def _indices(code: CodeType | None) -> Iterator[str]:
    """The variables that stand alone in square brackets, as in `bundles[i]`."""
    if code is None:
        return
    for one, other in pairwise(dis.get_instructions(code)):
        if other.opname == "BINARY_SUBSCR" and ("LOAD_FAST" in one.opname or one.opname == "LOAD_DEREF"):
            yield one.argval[-1] if isinstance(one.argval, tuple) else one.argval
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from (name for name in _indices(inner) if name in inner.co_freevars)

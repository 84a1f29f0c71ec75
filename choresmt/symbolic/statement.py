"""A formula in a user's hands. Whatever is done with it other than combining it, it branches and acts as a bool."""

import dis
import operator
import sys
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from types import CodeType, FrameType
from typing import Any

from choresmt.notions.logic import Formula, Truth
from choresmt.symbolic import watch

_HARMLESS: dict[int, CodeType] = {}
"""By identity, since code is slow to hash. Keeping the code keeps its identity from being used again."""
_MAX_REMEMBERED = 1024


class Statement:
    __slots__ = ("formula",)

    def __init__(self, formula: Formula) -> None:
        self.formula = formula

    def __bool__(self) -> bool:
        return bool(self.formula)

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """So that `isinstance` tells the same in a proof as in a real run."""
        return bool


def _as_bool(operation: Callable[..., Any], *, reflected: bool = False) -> Callable[..., Any]:
    def method(self: Statement, *others: Any) -> Any:
        return operation(*others, bool(self)) if reflected else operation(bool(self), *others)

    return method


for _name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "and", "or", "xor"):
    setattr(Statement, f"__{_name}__", _as_bool(getattr(operator, f"__{_name}__")))
    setattr(Statement, f"__r{_name}__", _as_bool(getattr(operator, f"__{_name}__"), reflected=True))
for _name in ("eq", "ne", "lt", "le", "gt", "ge", "neg", "pos", "abs", "invert", "index"):
    setattr(Statement, f"__{_name}__", _as_bool(getattr(operator, _name)))
for _function in (hash, int, float, repr, format):
    setattr(Statement, f"__{_function.__name__}__", _as_bool(_function))


def truth_of(value: object) -> Truth:
    return value.formula if type(value) is Statement else bool(value)


def stated(truth: Truth) -> bool | Statement:
    if not isinstance(truth, Formula):
        return bool(truth)
    if (run := watch.current()) is not None and _identity_is_tested(run):
        watch.refuse("it tests with `is True` or `is False`, which a formula cannot answer; test the value itself")
    return Statement(truth)


def _identity_is_tested(run: watch.Watch) -> bool:
    """This runs for every comparison, so a bare loop first rules out nearly every stack."""
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame is not run.base:
        if id(code := frame.f_code) not in _HARMLESS:
            if not watch.is_own(code.co_filename) and _tests_identity(code):
                return any(_tests_identity(each.f_code) for each in run.users_frames())
            if len(_HARMLESS) >= _MAX_REMEMBERED:
                _HARMLESS.clear()
            _HARMLESS[id(code)] = code
        frame = frame.f_back
    return False


@lru_cache(maxsize=_MAX_REMEMBERED)
def _tests_identity(code: CodeType) -> bool:
    steps = pairwise(dis.get_instructions(code))
    return any(type(one.argval) is bool and other.opname == "IS_OP" for one, other in steps) or any(
        _tests_identity(inner) for inner in code.co_consts if isinstance(inner, CodeType)
    )

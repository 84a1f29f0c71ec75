"""A formula in a user's hands. In arithmetic, in comparisons and in arrays, it branches and acts as a bool."""

import operator
import sys
from collections.abc import Callable, Iterator
from types import FunctionType, MethodType
from typing import Any

from choresmt.notions.gates import Formula
from choresmt.notions.logic import Truth
from choresmt.symbolic import order, watch
from choresmt.symbolic.closed import Asker, asker, close, is_about_collections

_NO_NEGATION = "which gives -1 or -2, and both count as true; write `not` or fails()"
_TWO_KINDS = "it computes with a comparison of floats, and NumPy's bools do that unlike Python's; put bool() around it"
_UNLIKE_IN_NUMPY = (operator.add, operator.sub, operator.mul, operator.neg, operator.pos, operator.abs)


class Statement:
    """If its `formula` is a plain bool, a real run may have either Python's bool or NumPy's in its place."""

    __slots__ = ("formula",)

    def __init__(self, formula: Formula | bool) -> None:
        self.formula = formula

    def __bool__(self) -> bool:
        return bool(self.formula)

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """So that `isinstance` tells the same in a proof as in a real run."""
        return bool

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        """In an array of objects, `~` and `+` would mean something else than in one of bools."""
        return sys.modules["numpy"].array(bool(self), dtype)

    def __getattr__(self, name: str) -> Any:
        is_watched = asker(sys._getframe(1)) is Asker.WATCHED_CODE
        if hasattr(bool, name) or (is_watched and not is_about_collections(name)):
            watch.refuse(_undecided(self, name))
        raise AttributeError(f"'bool' object has no attribute {name!r}")

    def __deepcopy__(self, memo: object = None) -> "Statement":
        return self

    __copy__ = __deepcopy__


def _undecided(statement: Statement, name: str) -> str:
    if type(statement.formula) is bool:
        return _TWO_KINDS
    if name == "__invert__":
        return f"it applies ~ to a statement, {_NO_NEGATION}"
    return f"it asks a statement for {name}, which a proof cannot tell; put bool() around the statement"


def _as_bool(operation: Callable[..., Any], *, reflected: bool = False) -> Callable[..., Any]:
    def method(self: Statement, *others: Any) -> Any:
        is_of_floats = type(self.formula) is bool
        if is_of_floats and operation in _UNLIKE_IN_NUMPY and all(map(_is_truth, others)):
            watch.refuse(_TWO_KINDS)
        result = operation(*others, bool(self)) if reflected else operation(bool(self), *others)
        return Statement(result) if is_of_floats and type(result) is bool else result

    return method


for _name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "and", "or", "xor"):
    setattr(Statement, f"__{_name}__", _as_bool(getattr(operator, f"__{_name}__")))
    setattr(Statement, f"__r{_name}__", _as_bool(getattr(operator, f"__{_name}__"), reflected=True))
for _name in ("eq", "ne", "lt", "le", "gt", "ge", "neg", "pos", "abs", "index"):
    setattr(Statement, f"__{_name}__", _as_bool(getattr(operator, _name)))
for _function in (hash, int, float, str, repr, format):
    setattr(Statement, f"__{_function.__name__}__", _as_bool(_function))
close(Statement, _undecided)


def truth_of(value: object) -> Truth:
    return value.formula if type(value) is Statement else bool(meant_as_truth(value))


def meant_as_truth(value: Any) -> Any:
    """The value, unless it is one of the slips that Python would take for true whatever the numbers."""
    if type(value) is bool or type(value) is Statement:
        return value
    if isinstance(value, Iterator):
        raise TypeError("a generator is not a truth value; put all() or any() around it, or every() or some()")
    if isinstance(value, list | tuple | set) and value and all(map(_is_truth, value)):
        raise TypeError(f"a {type(value).__name__} of truth values is not one itself; put all() or any() around it")
    run = watch.current()
    if type(value) is int and value in (-1, -2) and run is not None and watch.Habit.INVERSION in run.habits:
        raise TypeError(f"{value} looks like ~ of a truth value, {_NO_NEGATION}")
    if isinstance(value, FunctionType | MethodType):
        raise TypeError("a function is not a truth value; call it")
    return value


def _is_truth(value: object) -> bool:
    return type(value) is Statement or type(value).__name__ in ("bool", "bool_")


def _without_slips(real: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return order.blind(lambda values: real(map(meant_as_truth, values)))


STAND_INS: dict[Any, Any] = {all: _without_slips(all), any: _without_slips(any)}
"""For notions and predicates."""


def stated(truth: Truth) -> bool | Statement:
    return handed_out(truth) if isinstance(truth, Formula) else bool(truth)


def handed_out(truth: Formula | bool) -> Statement:
    if (run := watch.current()) is not None:
        run.has_statements = True
    return Statement(truth)

"""Sets whose order is not fixed. Strings and most objects hash differently in each process, and numbers by value.

Such a set may be searched, counted, summed and sorted. Anything that would see its order is refused.
"""

import dis
import operator
import sys
from collections.abc import Callable, Iterable, Iterator
from enum import Enum
from fractions import Fraction
from itertools import pairwise
from numbers import Number
from types import CodeType, FrameType, GeneratorType
from typing import Any

from choresmt.symbolic.number import Symbolic, expression
from choresmt.symbolic.override import Override
from choresmt.symbolic.text import is_only_shown
from choresmt.symbolic.watch import current, is_own, responsible

_ORDER = (
    "it depends on the order of a set of {}, which is not fixed; use a list, or loop over sorted(the_set), with no ties"
)
_BOOKKEEPERS = frozenset({"abc", "copy", "dataclasses", "enum", "functools", "inspect", "re", "typing", "logging"})
"""Modules that go through sets of names or types for their own ends."""
_ITERATORS: dict[type, Callable[[Any], Iterator[Any]]] = {set: set.__iter__, frozenset: frozenset.__iter__}
_POP, _FROM_KEYS, _GET_ITER = set.pop, vars(dict)["fromkeys"], dis.opmap["GET_ITER"]


def has_fixed_hash(value: object) -> bool:
    if type(value) in (int, bool, Fraction, range) or (type(value) is float and value == value):
        return True
    if isinstance(value, str | bytes | Enum | Symbolic | None) or type(value).__hash__ is object.__hash__:
        return False
    if isinstance(value, tuple | frozenset):
        return all(map(has_fixed_hash, _members(value)))
    if isinstance(value, Number):
        return value == value
    return _hashes_only_fields(value) and bool(fields := fields_of(value)) and all(map(has_fixed_hash, fields))


def _hashes_only_fields(value: Any) -> bool:
    code = getattr(type(value).__hash__, "__code__", None)
    if code is None or any(isinstance(constant, str | bytes | tuple) for constant in code.co_consts):
        return False
    own = {*getattr(value, "__dict__", ()), *getattr(value, "__slots__", ())}
    return set(code.co_names) <= {"hash", *own}


def _members(collection: Any) -> Iterator[Any]:
    kind = next((kind for kind in _ITERATORS if isinstance(collection, kind)), None)
    return iter(collection) if kind is None else _ITERATORS[kind](collection)


def fields_of(value: object) -> list[object]:
    slots = [name for kind in type(value).__mro__ for name in getattr(kind, "__slots__", ()) if name[:2] != "__"]
    return [*getattr(value, "__dict__", {}).values(), *(getattr(value, name, None) for name in slots)]


def is_unordered(value: object) -> bool:
    return isinstance(value, set | frozenset) and len(value) > 1 and not all(map(has_fixed_hash, _members(value)))


def _object_to(members: Iterable[object]) -> None:
    if (watch := responsible()) is not None:
        odd = next((member for member in members if not has_fixed_hash(member)), None)
        kind = "strings" if isinstance(odd, str) else "numbers" if isinstance(odd, Symbolic) else "objects"
        watch.object_to(_ORDER.format(kind), lasting=False)


class _Unordered:
    """An iterator over such a set, which objects when it is used. `in_loop` says that a `for` asked for it."""

    def __init__(self, members: list[Any], in_loop: bool) -> None:
        self.members, self.in_loop, self.excused = members, in_loop, False
        self._rest = iter(members)

    def __iter__(self) -> "_Unordered":
        return self

    def __next__(self) -> Any:
        if not self.excused and not is_only_shown():
            _object_to(self.members)
            self.excused = True
        return next(self._rest)


def _iter(collection: Any) -> Iterator[Any]:
    if current() is not None:
        caller = sys._getframe(1)
        if not is_own(caller.f_code.co_filename) and is_unordered(collection) and not _is_bookkeeper(caller):
            return _Unordered(list(_members(collection)), caller.f_code.co_code[caller.f_lasti] == _GET_ITER)
    return _members(collection)


def _is_bookkeeper(frame: FrameType) -> bool:
    module = str(frame.f_globals.get("__name__")).partition(".")[0]
    return module in _BOOKKEEPERS or (module == "statistics" and frame.f_code.co_name in ("_sum", "_ss"))


def require_order(collection: Any) -> None:
    if current() is not None and is_unordered(collection):
        _object_to(_members(collection))


def _pop(collection: set[Any]) -> Any:
    require_order(collection)
    return _POP(collection)


def _from_keys(kind: type, keys: Any, value: object = None, /) -> Any:
    require_order(keys)
    return _FROM_KEYS(kind, keys, value)


OVERRIDES = (
    Override(set, "__iter__", _iter),
    Override(frozenset, "__iter__", _iter),
    Override(set, "pop", _pop),
    Override(dict, "fromkeys", classmethod(_from_keys)),
)


def _in_any_order(iterable: Any) -> list[Any] | None:
    """What an unordered set holds, or a plain generator expression makes of one, listed alike in every process."""
    if current() is None:
        return None
    if is_unordered(iterable):
        return _canonical(list(_members(iterable)))
    if type(iterable) is not GeneratorType or iterable.gi_frame is None or iterable.gi_code.co_name != "<genexpr>":
        return None
    source = iterable.gi_frame.f_locals.get(".0")
    if not isinstance(source, _Unordered) or not source.in_loop or source.excused or _has_effects(iterable.gi_code):
        return None
    source.members[:], source.excused = _canonical(source.members), True
    return list(iterable)


def _has_effects(code: CodeType) -> bool:
    return any(
        step.opname.startswith(("CALL", "STORE_DEREF", "STORE_GLOBAL")) and "INTRINSIC" not in step.opname
        for step in dis.get_instructions(code)
    )


def _canonical(members: list[Any]) -> list[Any]:
    """The checker must make the same comparisons as the prover did, so it must meet the members in the same order."""
    named = sorted(((_label(member, 4), member) for member in members), key=lambda pair: pair[0])
    if any(one[0] == other[0] for one, other in pairwise(named)):
        _object_to(members)
    return [member for _, member in named]


def _label(value: object, depth: int) -> str:
    if isinstance(value, Symbolic):
        return expression(value)
    if isinstance(value, str | bytes | Number | Enum | None):
        return repr(value)
    if not depth:
        return ""
    parts = _members(value) if isinstance(value, tuple | list | set | frozenset) else fields_of(value)
    labels = [_label(part, depth - 1) for part in parts]
    return f"{type(value).__name__}{sorted(labels) if isinstance(value, set | frozenset) else labels}"


def with_ties_in_any_order(
    ranked: list[Any], differ: Callable[[Any, Any], bool], same: Callable[[Any, Any], bool] = operator.is_
) -> list[Any] | None:
    """A sorted list with each run of equals shuffled by free choices. None if there are ties and no choices."""
    watch, runs = current(), [ranked[:1]]
    for one, other in pairwise(ranked):
        runs.append([other]) if differ(one, other) else runs[-1].append(other)
    settled = [all(same(*pair) for pair in pairwise(run)) for run in runs]
    if all(settled):
        return ranked
    if watch is None or watch.ties is None:
        return None
    watch.ties.story.append(watch.place())
    return [item for run, stays in zip(runs, settled) for item in (run if stays else watch.ties.shuffled(run))]


def _sorted(iterable: Any, /, *, key: Any = None, reverse: bool = False) -> list[Any]:
    if (items := _in_any_order(iterable)) is None:
        return sorted(iterable, key=key, reverse=reverse)
    keyed = sorted(zip(map(key or _itself, items), items), key=lambda pair: pair[0], reverse=reverse)
    ranked = with_ties_in_any_order(keyed, lambda a, b: a[0] < b[0] or b[0] < a[0], lambda a, b: _same(a[1], b[1]))
    if ranked is None:
        _object_to(items)
    return [item for _, item in ranked or keyed]


def _extreme(real: Callable[..., Any]) -> Callable[..., Any]:
    def stand_in(*arguments: Any, **options: Any) -> Any:
        if len(arguments) != 1 or not (items := _in_any_order(arguments[0])):
            return real(*arguments, **options)
        keyed = list(zip(map(options.get("key") or _itself, items), items))
        best, first = real(keyed, key=lambda pair: pair[0])
        rivals = [item for rank, item in keyed if not _same(item, first) and not (rank < best or best < rank)]
        watch = current()
        if rivals and watch is not None and watch.ties is not None:
            watch.ties.story.append(watch.place())
            return [first, *rivals][watch.ties.below(len(rivals) + 1)]
        if rivals:
            _object_to(items)
        return first

    return stand_in


def _same(one: Any, other: Any) -> bool:
    """Whether it makes no difference which of the two comes first."""
    plain = isinstance(one, Number | str) and isinstance(other, Number | str)
    return one is other or (plain and bool(one == other))


def _itself(value: Any) -> Any:
    return value


def _sum(iterable: Any, /, start: Any = 0) -> Any:
    items = _in_any_order(iterable) if isinstance(start, Number) else None  # Adding up lists would keep their order.
    return sum(iterable if items is None else items, start)


def blind(real: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda iterable, /: real(iterable if (items := _in_any_order(iterable)) is None else items)


def _hash(value: object, /) -> int:
    watch = responsible()
    if watch is not None and not has_fixed_hash(value) and sys._getframe(1).f_code.co_name != "__hash__":
        watch.object_to("it calls hash(), whose result is not fixed; use an index", lasting=False)
    return hash(value)


def _id(value: object, /) -> int:
    if (watch := responsible()) is not None:
        watch.object_to("it calls id(), whose result is not fixed; use an index", lasting=False)
    return id(value)


def _address(value: object) -> str:
    if (watch := responsible()) is not None and not is_only_shown():
        watch.object_to("it turns an object into text that holds its address; give the class a __repr__", lasting=False)
    return object.__repr__(value)


def without_address(kind: Any) -> list[Override]:
    return [Override(kind, "__repr__", _address)] if kind.__repr__ is object.__repr__ else []


STAND_INS: dict[Any, Any] = {hash: _hash, id: _id}
ORDER_BLIND: dict[Any, Any] = {
    sorted: _sorted, min: _extreme(min), max: _extreme(max), sum: _sum, any: blind(any), all: blind(all),
}  # fmt: skip
"""These only spare a function a refusal, so code without sets can keep the faster originals."""

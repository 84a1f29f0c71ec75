"""Symbolic numbers as members of sets and keys of dictionaries.

All of them get the same hash, so Python compares them with `==`, and the proof branches on that. What this would miss
is a symbolic number that equals a plain one in the same container, as in `cost in {0, 1}`. So a run that hashes a
symbolic number is repeated: once to list the plain numbers that are hashed, and once for each of those with its hash
as the common one, which shows whether the two ever meet. A plain number that does is *pinned*: from then on a
symbolic number is compared with it first, and takes its hash if they are equal.
"""

import math
import sys
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from numbers import Number
from types import FrameType
from typing import Any

from choresmt.model.errors import Unsupported
from choresmt.symbolic.number import Symbolic
from choresmt.symbolic.order import fields_of
from choresmt.symbolic.override import Override
from choresmt.symbolic.watch import Hashes, current, is_watched

MAX_PLAIN_KEYS = 200


def settled(run: Callable[[Hashes], object], constants: Callable[[], Iterable[object]]) -> Hashes:
    """The way to hash under which `run` behaves as on real numbers. `constants` are the keys made before the run."""
    pinned: tuple[Any, ...] = ()
    while True:
        run(census := Hashes(pinned, keys=[]))
        keys = [*(census.keys or ()), *constants()]
        plain = sorted({0, 1, *(number for key in keys for number in _plain_numbers(key))}.difference(pinned))
        if len(plain) > MAX_PLAIN_KEYS:
            raise Unsupported("it hashes the instance's numbers beside too many others; keep them in a list instead")
        met = [number for number in _in_compound_keys(keys) if number not in pinned]
        for number in () if met else plain:
            run(probe := Hashes(pinned, common=hash(number)))
            if probe.meetings != census.meetings:
                met.append(number)
        if not met:
            return Hashes(pinned)
        pinned = tuple(sorted({*pinned, *met}))


def _in_compound_keys(keys: list[object]) -> list[Any]:
    """A key like (x, y) could equal (0, 1), and (x, 1) could equal (0, y). No single common hash would show that."""
    flat = [leaves for key in keys if len(leaves := list(_leaves(key))) > 1]
    patterns = {tuple(type(leaf) is Symbolic for leaf in leaves) for leaves in flat}
    return [number for leaves in flat for pattern in patterns for number in _facing(leaves, pattern)]


def _facing(leaves: list[object], pattern: tuple[bool, ...]) -> list[Any]:
    """A key's plain numbers, if it differs in two or more places from keys whose symbolic places are `pattern`."""
    symbolic = sum(type(leaf) is Symbolic for leaf in leaves)
    moved = any(type(leaf) is Symbolic and not there for leaf, there in zip(leaves, pattern))
    numbers = list(_plain_numbers(tuple(leaves)))
    several = sum(pattern) - symbolic > 1 and len(set(numbers)) > 1
    return numbers if len(leaves) == len(pattern) and (several or (moved and any(pattern))) else []


def _leaves(key: object, depth: int = 6) -> Iterator[object]:
    if isinstance(key, tuple | frozenset):
        parts: Iterable[object] = key
    elif isinstance(key, Number | str | bytes | None) or type(key).__hash__ is object.__hash__ or not depth:
        yield key
        return
    else:
        parts = fields_of(key)
    for part in parts:
        yield from _leaves(part, depth - 1)


def _plain_numbers(key: object) -> Iterator[Any]:
    for leaf in _leaves(key):
        if isinstance(leaf, _plain_types()) and type(leaf) is not Symbolic:
            number: Any = leaf.item() if hasattr(leaf, "item") else leaf
            if isinstance(number, int | Fraction) or math.isfinite(number):
                yield Fraction(number) if isinstance(number, Decimal) else number


def _plain_types() -> tuple[type, ...]:
    numpy = sys.modules.get("numpy")
    kinds = () if numpy is None else dict.fromkeys(numpy.dtype(code).type for code in "bBhHiIlLqQefd")
    return int, float, Fraction, Decimal, *kinds


def census_overrides() -> Iterator[Override]:
    for kind in (*_plain_types(), tuple, frozenset):
        yield Override(kind, "__hash__", _listing(vars(kind)["__hash__"]))


def _listing(real: Callable[[Any], int]) -> Callable[[Any], int]:
    def stand_in(key: object) -> int:
        watch = current()
        if watch is not None and watch.hashes is not None and (keys := watch.hashes.keys) is not None:
            watch.hashes.keys = None  # Finding the caller hashes things too.
            try:
                keys += [key] * _is_for_the_user(sys._getframe(1))
            finally:
                watch.hashes.keys = keys
        return real(key)

    return stand_in


def _is_for_the_user(frame: FrameType | None) -> bool:
    """Whether the user's code asked, perhaps through a helper such as `subsets`, rather than a stand-in."""
    while frame is not None and frame.f_globals.get("__package__") != __package__:
        if is_watched(frame.f_code.co_filename):
            return True
        frame = frame.f_back
    return False

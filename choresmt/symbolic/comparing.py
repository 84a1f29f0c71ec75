"""Holds symbolic runs against real ones: at several scales, one after another, with the function's caches left alone.

The watch knows the ways in which a symbolic run can stray from a real one. This notices those that it does not know.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from choresmt.algebra.points import Point
from choresmt.model.errors import Contradicted
from choresmt.model.numbers import to_json
from choresmt.model.view import View
from choresmt.symbolic.guard import Guard
from choresmt.symbolic.number import Tracer
from choresmt.symbolic.unwatched import bounded, unwatched

THOROUGH = 8
"""So many paths of each size are tried at every scale. Each later one is tried at one, by turns."""
_SCALES = (Fraction(1, 7001), Fraction(1), Fraction(1, 3 * 10**13), Fraction(10**17 + 3))
_GENTLE_SCALES = (Fraction(1, 2**12), Fraction(1), Fraction(1, 2**30), Fraction(2**10))
"""Powers of two, which do not change how floats round. None is too large to print a bar of."""
_STRAYS = "real floats lead it elsewhere than exact numbers do; use Fractions and lists"
_ASKS = "it runs differently on actual numbers than on unknowns; treat all numbers alike, whatever their class"
_STALE = (
    "an earlier call changes its result, through a cache whose key leaves something out; make the cache in the call"
)

Caller = Callable[..., Any]
"""Takes a `Guard` and the arguments for its function."""


class Check(NamedTuple):
    """`agrees` makes the real run on the `view` of the `point`."""

    point: Point
    view: View
    agrees: Callable[["Check", Caller], bool]
    has_floats: bool


@dataclass
class _History:
    """By size: how many paths of a function this process has compared, and the first check."""

    paths: Counter[tuple[int, int]] = field(default_factory=Counter)
    first: dict[tuple[int, int], Check] = field(default_factory=dict)


@lru_cache(maxsize=16)
def _history(identity: object) -> _History:
    return _History()


class Comparer:
    """Gathers checks of some functions at one size. Symbolic runs empty the caches, so the checks wait for `settle`."""

    def __init__(
        self, identity: object, guards: Sequence[Guard], size: tuple[int, int], pace: Callable[[], None]
    ) -> None:
        self.guards, self._size, self._pace, self._history = guards, size, pace, _history(identity)
        self.waiting: list[Check] = []

    @property
    def is_thorough(self) -> bool:
        return self._history.paths[self._size] < THOROUGH

    def next_scales(self, tracer: Tracer) -> Sequence[Fraction]:
        """Those for the path that has just run."""
        scales, turn = (
            _GENTLE_SCALES if tracer.has_floats or tracer.prints_digits else _SCALES,
            self._history.paths[self._size],
        )
        self._history.paths[self._size] += 1
        return scales if turn < THOROUGH else [scales[turn % len(scales)]]

    def settle(self) -> None:
        """Raises `Contradicted` unless every check passes."""
        checks, self.waiting = self.waiting, []
        if not checks:
            return
        is_first = self._history.first.setdefault(self._size, checks[0]) is checks[0]
        self._in_turn(checks)
        if self._has_caches:  # A cache keeps what it is told first, so others get to go first too.
            self._in_turn(checks[::-1])
            self._in_turn([*self._history.first.values(), *checks])
        if is_first:
            self._check_state(checks[0])

    def _check_state(self, check: Check) -> None:
        """Later changes show in the next symbolic run, or in these runs' results."""
        for guard in self.guards:
            guard.surroundings.accept_compilations()
            if changed := next((holding for holding in guard.surroundings.holdings if holding.has_changed()), None):
                what = f"on actual numbers {changed.keeps_state()}"
                raise Contradicted(f"the function cannot be followed: at {changed.where} {what}", check.point)

    def passes(self, check: Check) -> bool:
        """On its own, with empty caches."""
        return self._first_difference([check]) is None

    @property
    def _has_caches(self) -> bool:
        return any(guard.surroundings.caches for guard in self.guards)

    def _in_turn(self, checks: Sequence[Check]) -> None:
        if (check := self._first_difference(checks)) is not None:
            cause = _STALE if self.passes(check) else _STRAYS if check.has_floats else _ASKS
            numbers = ", ".join(f"{name} {_shown(getattr(check.view, name))}" for name in _given(check.view))
            where = self.guards[-1].surroundings.where
            raise Contradicted(f"the function at {where} cannot be followed: with {numbers}, {cause}", check.point)

    def _first_difference(self, checks: Sequence[Check]) -> Check | None:
        """A stale cache or rounding can make a loop endless. Other runs are spared the cost of counting lines."""
        counting = _counting if self._has_caches or any(check.has_floats for check in checks) else _plain
        try:
            with unwatched():
                for check in checks:
                    self._pace()
                    if not check.agrees(check, counting):
                        return check
            return None
        finally:
            for guard in self.guards:
                guard.surroundings.clear_caches()


def _plain(guard: Guard, *arguments: object) -> Any:
    guard.prepare()
    return guard.call.made(arguments)


def _counting(guard: Guard, *arguments: object) -> Any:
    guard.prepare()
    return bounded(guard.call, arguments)


def _given(view: View) -> list[str]:
    costs = "tables" if view.tables else "disutilities" if view.kind == "chores" else "values"
    return [name for name in (costs, "sizes", "budgets", "weights") if name == costs or getattr(view, name)]


def _shown(table: Any) -> str:
    return f"[{', '.join(map(_shown, table))}]" if isinstance(table, tuple) else str(to_json(table))

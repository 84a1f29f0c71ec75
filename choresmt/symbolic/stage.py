"""Sets the stage for a user's code: the stand-ins that watch it, and the silence that it runs in."""

import gc
import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from fractions import Fraction
from functools import cache
from numbers import Integral
from types import FrameType, ModuleType
from typing import Any

from choresmt.symbolic import chance, classes, floats, order, statement
from choresmt.symbolic.number import OVERFLOWS, Symbolic
from choresmt.symbolic.override import Override, Patch
from choresmt.symbolic.reading import Mention, resolved
from choresmt.symbolic.watch import Watch, is_installed, refuse, watching

Trace = Callable[[FrameType, str, Any], Any]
_ONE_AT_A_TIME = threading.RLock()
_NEW_FRACTION = Fraction.__new__
_ORDER_BLIND = {id(original): stand_in for original, stand_in in order.ORDER_BLIND.items()}
_JUDGING = {id(original): stand_in for original, stand_in in statement.STAND_INS.items()}


def _new_fraction(cls: Any, numerator: Any = 0, denominator: Any = None, **options: Any) -> Any:
    """`Fraction(x)` and `Fraction(d, s)` pass symbolic numbers through."""
    if type(numerator) is Symbolic or type(denominator) is Symbolic:
        if any(isinstance(part, Integral) and not isinstance(part, int) for part in (numerator, denominator)):
            refuse(OVERFLOWS)
        return (numerator if denominator is None else numerator / denominator).as_fraction()
    return _NEW_FRACTION(cls, numerator, denominator, **options)


class Stage:
    """`overrides` act on modules and classes. `bind` reaches names that were imported from those beforehand."""

    def __init__(self, overrides: list[Override], built_ins: dict[Any, Any]) -> None:
        self._patch = Patch(overrides)
        self._stand_ins = {id(original): stand_in for original, stand_in in built_ins.items()}
        for owner, name, stand_in in overrides:
            if isinstance(owner, ModuleType) and not name.startswith("_"):
                self._stand_ins[id(getattr(owner, name))] = stand_in

    @staticmethod
    def for_numbers(*, symbolic: bool, exact_arrays: bool = False) -> "Stage":
        return _stage(symbolic, symbolic and "numpy" in sys.modules, exact_arrays)

    def bind(
        self, namespace: dict[str, Any], names: Iterable[Mention], *, sets: bool, judging: bool = False
    ) -> list[Override]:
        """`judging` is for a notion or a predicate."""
        stand_ins = self._stand_ins | (_ORDER_BLIND if sets else {})
        stand_ins |= _JUDGING if judging and not is_installed(namespace.get("__file__") or "") else {}
        found = {mention.name: stand_ins.get(id(resolved(mention.name, namespace))) for mention in names}
        return [Override(namespace, name, stand_in) for name, stand_in in found.items() if stand_in is not None]

    @contextmanager
    def set(self, watch: Watch, trace: Trace, more: Iterable[Override] = ()) -> Iterator[ExitStack]:
        """What is added to the stack lasts as long as the stage does."""
        with _ONE_AT_A_TIME, self._patch.applied(), Patch(more).applied(), ExitStack() as resources:
            previous = sys.gettrace()
            try:
                with watching(watch):
                    sys.settrace(trace)
                    yield resources
            finally:
                sys.settrace(previous)


@cache
def _stage(symbolic: bool, with_numpy: bool, exact_arrays: bool) -> Stage:
    with _ONE_AT_A_TIME:
        overrides, built_ins = [*chance.OVERRIDES, *order.OVERRIDES], dict(order.STAND_INS)
        if symbolic:
            overrides += [Override(Fraction, "__new__", staticmethod(_new_fraction)), *floats.STANDARD]
            overrides += floats.for_numpy(sys.modules["numpy"], exact=exact_arrays) if with_numpy else []
            built_ins |= classes.STAND_INS
        return Stage(overrides, built_ins)


@contextmanager
def quietly() -> Iterator[None]:
    """A proof runs a function thousands of times, so what it prints is dropped.

    The collector pauses, since its callbacks would be taken for part of the function.
    """
    enabled = gc.isenabled()
    gc.disable()
    try:
        with (
            _ONE_AT_A_TIME,
            open(os.devnull, "w", errors="ignore") as nowhere,
            redirect_stdout(nowhere),
            redirect_stderr(nowhere),
        ):
            yield
    finally:
        if enabled:
            gc.enable()

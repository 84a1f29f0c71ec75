"""From Python 3.13, `list(s)` reads an exact set without asking it for an iterator, which the watch would miss.

A subclass is still asked. So between any two instructions, each set whose order is not fixed is recast as one.
"""

import gc
import sys
from collections.abc import Iterable
from contextlib import ExitStack
from typing import Any

from choresmt.symbolic.order import is_unordered
from choresmt.symbolic.override import recast
from choresmt.symbolic.watch import watching

LISTS_SKIP_ITER = sys.version_info >= (3, 13)
_SUBCLASSES: dict[type, type] = {kind: type(kind.__name__, (kind,), {"__slots__": ()}) for kind in (set, frozenset)}
_MAX_YOUNG = 200


class Exposure(ExitStack):
    """It finds new sets in the collector's youngest generation. On exit, they are all as they were."""

    def __init__(self) -> None:
        super().__init__()
        self._sets: dict[int, Any] = {}

    def add(self, sets: Iterable[Any]) -> None:
        if LISTS_SKIP_ITER:
            self._sets |= {id(each): each for each in sets}
            self.refresh()

    def refresh(self) -> None:
        young = gc.get_objects(0)
        self._sets |= {id(value): value for value in young if type(value) in _SUBCLASSES}
        crowded = len(young) > _MAX_YOUNG
        del young
        with watching(None):
            for key in list(self._sets):
                if type(self._sets[key]) not in _SUBCLASSES or sys.getrefcount(self._sets[key]) <= 2:
                    del self._sets[key]  # It is recast already, or nothing else refers to it.
                elif is_unordered(self._sets[key]):
                    self.enter_context(recast(self._sets[key], _SUBCLASSES[type(self._sets[key])]))
        if crowded:
            gc.collect(0)

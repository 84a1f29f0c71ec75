"""A `for` over an unknown set, in a generator expression. It opens a binder, and closes it when it ends."""

import dis
import sys
from collections.abc import Iterator
from types import FrameType
from typing import Any

from choresmt.language.binding import BARE_LOOP, Mistake, Open, closing, opening, session
from choresmt.language.terms import Term


def loop(domain: Term, asker: FrameType) -> Iterator[Any]:
    """Only a `for` may ask for it: `enumerate` and its like would take the turns for members."""
    if dis.opname[asker.f_code.co_code[asker.f_lasti]] != "GET_ITER":
        raise Mistake(BARE_LOOP)
    return _Loop(domain)


class _Loop:
    def __init__(self, domain: Term) -> None:
        self._domain, self._is_over = domain, False
        self._open: Open | None = None

    def __iter__(self) -> "_Loop":
        return self

    def __next__(self) -> Any:
        current, asker = session(), sys._getframe(1)
        if self._is_over or not current.gatherings or asker is not (gathering := current.gatherings[-1]).frame:
            raise Mistake(BARE_LOOP)
        if self._open is None:
            self._open = opening(_target(asker), self._domain)
            gathering.loops.append(self._open)
        if len(self._open.turns) < current.turns:
            self._open.turns.append([])
            return current.stand_in(self._open.variable, self._domain)
        if not gathering.loops or gathering.loops.pop() is not self._open:
            raise Mistake(BARE_LOOP)
        self._is_over = True
        gathering.add(closing(gathering.op, self._open))
        raise StopIteration


def _target(frame: FrameType) -> object:
    """The name after `for`."""
    stored = next(step for step in dis.get_instructions(frame.f_code) if step.offset > frame.f_lasti).argval
    return stored[0] if isinstance(stored, tuple) else stored

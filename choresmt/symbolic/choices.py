"""Free choices as unknowns, so that a proof branches on a choice as it does on any comparison."""

import hashlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain, count, takewhile
from typing import TypeVar

T = TypeVar("T")
DRAW, TIE = "x0_", "x1_"
"""How the names begin, for a random generator's draws and for ties that Python or NumPy breaks as it likes."""


class Choices:
    """The choices of one run. `numbers` gives a fresh number, 0 or more, each time that it is called."""

    def __init__(self, numbers: Callable[[], Fraction]) -> None:
        self._next = numbers
        self.used: list[Fraction] = []
        self.story: list[str] = []

    @staticmethod
    def unknown(stem: str, variable: Callable[[str], Fraction]) -> "Choices":
        positions = count()
        return Choices(lambda: variable(f"{stem}{next(positions)}"))

    def _take(self) -> Fraction:
        self.used.append(self._next())
        return self.used[-1]

    def below(self, bound: int) -> int:
        """Any of 0 to `bound - 1`: each positive number moves on by one."""
        return sum(takewhile(bool, (self._take() > 0 for _ in range(bound - 1))))

    def fraction(self) -> Fraction:
        """Any number from 0 up to 1. Comparing it with a constant, or with another, is linear."""
        number = self._take()
        return number / (1 + number)

    def shuffled(self, items: Sequence[T]) -> list[T]:
        rest = list(items)
        return [rest.pop(self.below(len(rest))) for _ in items]


class Script:
    """Fixes the draws of real runs: `numbers`, then seeded ones. `latest` has those of the last run."""

    def __init__(self, numbers: Sequence[Fraction] = ()) -> None:
        self.numbers = numbers
        self.latest = Choices(Fraction)

    def start(self) -> Choices:
        self.latest = Choices(chain(self.numbers, _arbitrary()).__next__)
        return self.latest


def _arbitrary() -> Iterator[Fraction]:
    """Varied enough to end a loop that draws until it is lucky. `random` itself is under watch here."""
    for position in count():
        byte = hashlib.sha256(str(position).encode()).digest()[0]
        yield Fraction(0) if byte < 80 else Fraction(byte - 79, 256 - byte)


def draws_at(point: Mapping[str, int | Fraction]) -> tuple[Fraction, ...]:
    """The draws that a solution stands for."""
    drawn = {int(name.removeprefix(DRAW)): Fraction(x) for name, x in point.items() if name.startswith(DRAW)}
    return tuple(drawn.get(position, Fraction(0)) for position in range(max(drawn, default=-1) + 1))

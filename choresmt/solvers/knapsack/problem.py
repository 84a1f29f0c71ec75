"""A knapsack question, and the best answer so far, which the exact searches share."""

from collections.abc import Iterator
from dataclasses import dataclass

from choresmt.model.errors import Undecided

Search = Iterator[int]
"""It yields the work of each step, counted in states. It ends once no subset can beat the record."""


class OutOfRoom(Undecided):
    """A search has given up. Another may still succeed."""

    def __init__(self, reason: str = "the knapsack engine reached its memory limit") -> None:
        super().__init__(reason)


@dataclass(frozen=True, slots=True)
class Knapsack:
    """Items in order of falling density. Each fits alone and has a positive value; together they do not fit."""

    values: list[int]
    sizes: list[int]
    capacity: int


@dataclass(slots=True)
class Record:
    """The worth to beat, which only ever rises, and the subset that set it, if one did."""

    worth: int
    subset: set[int] | None = None

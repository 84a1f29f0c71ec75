"""How an algorithm tells its steps."""

from collections.abc import Callable, Sequence

Bundles = list[list[int]]
Log = Callable[[str, int, Sequence[int]], None]
"""Takes a sentence with the fields `{agent}` and `{chores}`, and their indices."""


def silent(sentence: str, agent: int, chores: Sequence[int]) -> None:
    """The log of a run that nobody watches."""

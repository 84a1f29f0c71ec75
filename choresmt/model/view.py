"""The numbers of an instance, as an algorithm sees them. They may be exact or symbolic."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

Row = tuple[Fraction, ...]


def total(row: Sequence[Fraction], chores: Iterable[int]) -> Fraction:
    """The sum of a row over a bundle."""
    return sum((row[chore] for chore in chores), Fraction(0))


@dataclass(frozen=True, kw_only=True)
class View:
    """`disutilities` and `sizes` are one row, or a row per agent. Without budgets, `sizes` and `budgets` are empty."""

    agent_count: int
    chore_count: int
    disutilities: tuple[Any, ...]
    sizes: tuple[Any, ...]
    budgets: Row
    kind: str = "chores"
    divisible: bool = False

    @property
    def values(self) -> tuple[Any, ...]:
        """What goods call their disutilities."""
        return self.disutilities

    @property
    def per_agent_disutilities(self) -> bool:
        return _is_matrix(self.disutilities)

    @property
    def per_agent_sizes(self) -> bool:
        return _is_matrix(self.sizes)

    def disutility_row(self, agent: int) -> Row:
        return self.disutilities[agent] if self.per_agent_disutilities else self.disutilities

    def size_row(self, agent: int) -> Row:
        return self.sizes[agent] if self.per_agent_sizes else self.sizes

    def value(self, agent: int, items: Iterable[int]) -> Fraction:
        """What a bundle is worth to an agent. Higher is better, so for chores it is at most 0."""
        return self._weight(agent, items) if self.kind == "goods" else -self._weight(agent, items)

    def disutility(self, agent: int, items: Iterable[int]) -> Fraction:
        """The negative of `value`."""
        return -self._weight(agent, items) if self.kind == "goods" else self._weight(agent, items)

    def _weight(self, agent: int, items: Iterable[int]) -> Fraction:
        return total(self.disutility_row(agent), items)

    def by_density(self) -> list[int]:
        """The chores, densest first; among equals the smaller, then the lower index. Agent 0 judges."""
        disutility, size = self.disutility_row(0), self.size_row(0)
        return sorted(range(self.chore_count), key=lambda chore: (-disutility[chore] / size[chore], size[chore]))

    def by_density_for(self, judge: int, target: int) -> list[int]:
        """The chores, densest first, by one agent's disutilities and another's sizes."""
        if not self.per_agent_disutilities and not self.per_agent_sizes:
            return self.by_density()
        disutility, size = self.disutility_row(judge), self.size_row(target)
        return sorted(range(self.chore_count), key=lambda chore: -disutility[chore] / size[chore])


def _is_matrix(table: tuple[Any, ...]) -> bool:
    return bool(table) and isinstance(table[0], tuple)

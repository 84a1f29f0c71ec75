"""The oracle of `coveted-set`: knapsack tables on rounded disutilities, whose size does not depend on the numbers."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import NamedTuple

from choresmt.model.deadline import Deadline
from choresmt.model.view import Row, View, total


class _Entry(NamedTuple):
    size: Fraction
    chores: tuple[int, ...]


def table_oracle(instance: View, deadline: Deadline, agent: int, load: Fraction, pool: list[int]) -> list[int] | None:
    """A subset of `pool` that the agent covets. There is an answer whenever she craves some subset."""
    disutility, size, budget = instance.disutility_row(agent), instance.size_row(agent), instance.budgets[agent]
    pool = [chore for chore in instance.by_density() if chore in pool]  # So that labels decide nothing.
    for low, high in combinations_with_replacement(sorted({disutility[chore] for chore in pool}), 2):
        window = [chore for chore in pool if low <= disutility[chore] <= high]
        # Rounding takes less than a step off each chore, and so at most (high - low) / 2 off a set.
        step = (high - low) / (2 * len(window))
        rounded = {chore: (disutility[chore] - low) // step if step else 0 for chore in window}
        for entry in _smallest_sets(rounded, size, budget, deadline):
            if total(disutility, entry.chores) - load > (high - low) / 2:
                return list(entry.chores)
    return None


def _smallest_sets(rounded: dict[int, int], size: Row, budget: Fraction, deadline: Deadline) -> Iterable[_Entry]:
    """For each count and each rounded sum, the set of least size, if it fits."""
    table = {(0, 0): _Entry(Fraction(0), ())}
    for chore, steps in rounded.items():
        for (count, level), entry in list(table.items()):
            deadline.check()
            key, grown = (count + 1, level + steps), _Entry(entry.size + size[chore], (*entry.chores, chore))
            if grown.size <= budget and (key not in table or grown.size < table[key].size):
                table[key] = grown
    return table.values()

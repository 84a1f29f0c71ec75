"""An instance in integers, for the searches. Scaling changes no comparison that a notion makes."""

from fractions import Fraction

from choresmt.model.numbers import integers
from choresmt.model.view import Row, View


class Scaled:
    """A row of `costs` and of `sizes` per agent; shared rows are one list. A cost times `unit` is a disutility.

    Without budgets, every size and budget is 0, so everything fits.
    """

    def __init__(self, view: View) -> None:
        n, m = view.agent_count, view.chore_count
        self.costs, scale = _rows([view.disutility_row(a) for a in range(n if view.per_agent_disutilities else 1)], n)
        self.unit = Fraction(1, scale)
        if view.budgets:
            self.sizes, scale = _rows([view.size_row(a) for a in range(n if view.per_agent_sizes else 1)], n)
            self.size_unit = Fraction(1, scale)
            # A sum of integers fits a budget exactly when it fits the budget's floor.
            self.budgets = [int(budget * scale) for budget in view.budgets]
        else:
            self.sizes, self.budgets, self.size_unit = [[0] * m] * n, [0] * n, Fraction(1)


def _rows(rows: list[Row], count: int) -> tuple[list[list[int]], int]:
    flat, scale = integers([number for row in rows for number in row])
    if len(rows) == 1:
        return [flat] * count, scale
    width = len(rows[0])
    return [flat[index * width : (index + 1) * width] for index in range(count)], scale

"""What makes a bundle feasible for an agent. Each constraint gives every item a weight, and caps their sum."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from choresmt.model.numbers import pretty
from choresmt.model.view import View


@dataclass(frozen=True)
class Only:
    """Some items are for some agents only."""

    view: View

    def weight(self, agent: int, item: int) -> int:
        return int(not self.view.can_hold(agent, item))

    def cap(self, agent: int) -> int:
        return 0

    def breaches(self, agent: int, name: str, held: Sequence[tuple[int, str]], used: Fraction) -> Iterator[str]:
        """For a bundle that is over the cap. `held` has its items with their names."""
        return (f"{name} cannot hold {label}" for item, label in held if self.weight(agent, item))


@dataclass(frozen=True)
class Budgets:
    """The sizes in a bundle add up to at most its agent's budget."""

    view: View

    def weight(self, agent: int, item: int) -> Fraction:
        return self.view.size_row(agent)[item]

    def cap(self, agent: int) -> Fraction:
        return self.view.budgets[agent]

    def breaches(self, agent: int, name: str, held: Sequence[tuple[int, str]], used: Fraction) -> Iterator[str]:
        yield f"{name} has a bundle of size {pretty(used)}, over the budget of {pretty(self.cap(agent))}"


Constraint = Only | Budgets


def constraints_of(view: View) -> list[Constraint]:
    """Those that read no numbers come first, so that they settle what they can before an unknown is compared."""
    present: list[tuple[type[Constraint], object]] = [(Only, view.only), (Budgets, view.budgets)]
    return [kind(view) for kind, given in present if given]


def weight_of(constraint: Constraint, agent: int, items: Iterable[int]) -> Any:
    return sum([constraint.weight(agent, item) for item in items])

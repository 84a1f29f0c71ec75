"""For an algorithm's shares of divisible chores: every way in which they are infeasible or cause envy.

Take the chores in order of falling density, and measure holdings by size. If the target has, on every prefix of that
order, as much as the holder has or as fits her, there is no envy: that is summation by parts. This test is linear
wherever the sizes that an algorithm hands out are, so the exact condition is needed only where it fails.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from choresmt.algebra.polynomial import Condition
from choresmt.model.view import View
from choresmt.notions.definition import Notion
from choresmt.notions.scene import judge, pairs
from choresmt.symbolic.number import exceeding

Tests = list[Condition | bool]
Holding = Sequence[Fraction]


@dataclass(frozen=True)
class Risk:
    """The shares fail if all of `first` and all of `rest()` hold. `first` alone is usually contradictory."""

    first: Tests
    rest: Callable[[], Tests] = list


class Division:
    """Each agent's share of each chore. Making one sorts the chores, which may branch."""

    def __init__(self, view: View, shares: Sequence[Holding]) -> None:
        self.view, self.shares = view, shares
        self.leftover = [Fraction(1) - sum(column) for column in zip(*shares)]
        self._orders = {pair: view.by_density_for(judge(view, *pair), pair[1]) for pair in pairs(view) if view.budgets}

    def risks(self, notions: Sequence[Notion], complete: bool) -> Iterator[Risk]:
        view = self.view
        yield from (Risk([exceeding(0, share)]) for holding in (*self.shares, self.leftover) for share in holding)
        if complete or not view.budgets:
            yield from (Risk([exceeding(share, 0)]) for share in self.leftover)
        for agent, budget in enumerate(view.budgets):
            yield Risk([exceeding(_weight(view.size_row(agent), self.shares[agent]), budget)])
        for notion in notions:
            for holder, target in pairs(view):
                yield from self._envy(notion.factor, holder, target)

    def _envy(self, factor: Fraction, holder: int | None, target: int) -> Iterator[Risk]:
        view, own = self.view, self.shares[target]
        held, costs = (
            self.leftover if holder is None else self.shares[holder],
            view.disutility_row(judge(view, holder, target)),
        )
        if not view.budgets:
            yield Risk([exceeding(factor * _weight(costs, held), _weight(costs, own))])
            return
        sizes, budget, order = view.size_row(target), view.budgets[target], self._orders[holder, target]
        exactly = partial(
            _beats_every_price, factor, budget, [_Piece(costs[c], sizes[c], held[c], own[c]) for c in order]
        )
        theirs = hers = Fraction(0)
        for chore in order:
            theirs, hers = theirs + sizes[chore] * held[chore], hers + sizes[chore] * own[chore]
            yield Risk([exceeding(factor * budget, hers), exceeding(factor * theirs, hers)], exactly)


@dataclass(frozen=True)
class _Piece:
    cost: Fraction
    size: Fraction
    held: Fraction
    own: Fraction


def _beats_every_price(factor: Fraction, budget: Fraction, pieces: list[_Piece]) -> Tests:
    """The heaviest part that fits weighs the least, over prices p, of p * budget + the surplus of the denser chores."""
    against = sum((piece.cost * piece.own for piece in pieces), Fraction(0))
    tests = []
    for count, price in enumerate([*(piece.cost / piece.size for piece in pieces), Fraction(0)]):
        surplus = sum(piece.held * (piece.cost - price * piece.size) for piece in pieces[:count])
        tests.append(exceeding(factor * (price * budget + surplus), against))
    return tests


def _weight(row: Sequence[Fraction], holding: Holding) -> Fraction:
    return sum((number * share for number, share in zip(row, holding)), Fraction(0))

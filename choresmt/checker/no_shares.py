"""Checks that an instance with divisible chores has no envy-free allocation."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from choresmt.algebra.polynomial import Condition, Way, combine, compare, ways
from choresmt.checker.fields import Number
from choresmt.checker.instance import Instance
from choresmt.checker.reader import MAX_WAYS, require, within
from choresmt.checker.section import Conditions, Section
from choresmt.notions.definition import Notion


def check_no_shares(instance: Instance, notions: list[Notion], complete: bool, lines: Iterator[Any]) -> None:
    require(next(lines) == ["section"], "a section is missing")
    within(len(notions) * (instance.n * (instance.m + 1)) ** 2, 4 * MAX_WAYS, "the number of terms")
    shares = _Shares(instance, instance.n + (bool(instance.B) and not complete))
    premises = {
        "whole": [shares.whole(chore) for chore in range(instance.m)],
        "fit": [shares.fit(agent) for agent in range(len(instance.B))],
        "envy-free": [shares.envy_free(notion.factor, *pair) for notion in notions for pair in instance.pairs()],
    }
    section = Section(Conditions(), premises)
    require(not section.check(lines) and not section.on_trust, "the refutation is not complete")


class _Shares:
    """Premises over the shares `x{holder}_{chore}`."""

    def __init__(self, instance: Instance, holders: int) -> None:
        self.instance, self.holders, self.chores = instance, range(holders), range(instance.m)

    def whole(self, chore: int) -> list[Way]:
        return ways([[self._at_least_zero(sign, *((-sign, h, chore) for h in self.holders)) for sign in (1, -1)]])

    def fit(self, agent: int) -> list[Way]:
        sizes = self.instance.s[agent]
        return ways([[self._at_least_zero(self.instance.B[agent], *((-sizes[c], agent, c) for c in self.chores))]])

    def envy_free(self, factor: Number, holder: int, target: int) -> list[Way]:
        """By duality a pair has no envy exactly if some price, 0 or a density, bounds it."""
        instance, chores, options = self.instance, self.chores, []
        factor = instance.factor(factor, holder, target)
        d, s = instance.d[instance.judge(holder, target)], instance.s[target] if instance.B else [0] * instance.m
        for price in [Fraction(0), *(Fraction(d[c]) / s[c] for c in chores if instance.B)]:
            surplus = [(-factor * max(Fraction(0), d[c] - price * s[c]), holder, c) for c in chores]
            own = [(d[c], target, c) for c in chores]
            options.append([self._at_least_zero(-factor * price * instance.budget(target), *surplus, *own)])
        return ways(options)

    def _at_least_zero(self, constant: Number, *terms: tuple[Number, int, int]) -> Condition | bool:
        """A term is a weight, a holder and a chore."""
        shares = ((weight, [((f"x{h}_{c}",), 1)]) for weight, h, c in terms if h in self.holders)
        return compare(combine([(constant, [((), 1)]), *shares]), False)

"""For a fixed allocation and unknown numbers: every way in which it is infeasible or unfair."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations, product

from choresmt.model.allocation import Bundle
from choresmt.model.notion import Notion
from choresmt.symbolic.polynomial import Condition, Terms, Way, compare, ways
from choresmt.symbolic.variables import Variables

Bundles = Sequence[Bundle]
Pair = tuple[int, int, int, Bundle, Bundle]
"""A notion's index, the judge, the target, the holder's bundle and the target's."""


class Failures:
    def __init__(self, variables: Variables, notions: Sequence[Notion], complete: bool) -> None:
        self.v, self.notions = variables, notions
        self.must_be_complete, self.goods = complete or not variables.budgets, variables.kind == "goods"
        self.agents, self.chores = range(len(variables.disutilities)), tuple(range(len(variables.disutilities[0])))
        self._heavier, self._fits = cache(self._compare), cache(self._fitting)
        self.envy = cache(self._envy)

    def all(self, bundles: Bundles) -> list[Way]:
        return self.other(bundles) + [way for pair in self.pairs(bundles) for way in self.envy(pair)]

    def pairs(self, bundles: Bundles) -> Iterator[Pair]:
        leftover = self._leftover(bundles)
        for index, notion in enumerate(self.notions):
            for holder, bundle in enumerate([*bundles, leftover]):
                if notion.is_envy and len(bundle) > notion.removals:
                    for target in self.agents:
                        if target != holder:
                            judge = target if self.goods or holder == len(bundles) else holder
                            yield index, judge * self.v.per_agent_disutilities, target, bundle, bundles[target]

    def whole(self, pair: Pair) -> list[Way]:
        """Envy over the whole bundle, whether or not it fits. Without it, there is none over any subset."""
        index, judge, _, bundle, against = pair
        return ways(self._outweighs(self.notions[index], judge, bundle, against))

    def _envy(self, pair: Pair) -> list[Way]:
        index, judge, target, bundle, against = pair
        if not self.v.budgets:
            return self.whole(pair)
        notion = self.notions[index]
        return ways(
            [self._fits(target, subset), *option]
            for size in range(len(bundle), notion.removals, -1)
            for subset in combinations(bundle, size)
            for option in self._outweighs(notion, judge, subset, against)
        )

    def other(self, bundles: Bundles) -> list[Way]:
        """The ways that are not envy."""
        if self.must_be_complete and self._leftover(bundles):
            return [()]
        options = [[self._fits(agent, bundles[agent], True)] for agent in self.agents if self.v.budgets]
        for notion in self.notions:
            if notion.family == "PO":
                options += self._improvements(bundles)
            elif not notion.is_envy:
                options += [way for agent in self.agents for way in self._shortfalls(notion, agent, bundles[agent])]
        return list(dict.fromkeys(ways(options)))

    def _outweighs(self, notion: Notion, judge: int, subset: Bundle, against: Bundle) -> list[list[Condition | bool]]:
        tests = [
            self._heavier(judge, kept, against, notion.factor, True)
            for kept in combinations(subset, len(subset) - notion.removals)
        ]
        if notion.family == "EF":
            return [tests]
        if notion.family == "EFX":
            return [[test] for test in tests]
        return [[test, self._heavier(judge, (chore,), (), 1, True)] for test, chore in zip(tests, reversed(subset))]

    def _improvements(self, bundles: Bundles) -> Iterator[list[Condition | bool]]:
        for other in self._assignments(sorted(chore for bundle in bundles for chore in bundle)):
            sides = [(new, old) if self.goods else (old, new) for new, old in zip(other, bundles)]
            allowed = [self._heavier(agent, *sides[agent], 1, False) for agent in self.agents]
            allowed += [self._fits(agent, other[agent]) for agent in self.agents if self.v.budgets]
            yield from ([*allowed, self._heavier(agent, *sides[agent], 1, True)] for agent in self.agents)

    def _shortfalls(self, notion: Notion, agent: int, bundle: Bundle) -> list[list[Condition | bool]]:
        if notion.family == "MMS":
            partitions = dict.fromkeys(tuple(sorted(parts)) for parts in self._assignments(self.chores))
            sides = [[(part, bundle) if self.goods else (bundle, part) for part in parts] for parts in partitions]
            return [[self._heavier(agent, *side, notion.weight, True) for side in parts] for parts in sides]
        n, toggles = (
            len(self.agents),
            [(c,) for c in self.chores if (c in bundle) != self.goods and notion.family != "PROP"],
        )
        adjusted = [tuple(sorted(set(bundle).symmetric_difference(toggle))) for toggle in toggles] or [bundle]
        tests = [
            self._heavier(agent, self.chores, own, Fraction(1, n), True)
            if self.goods
            else self._heavier(agent, own, self.chores, n, True)
            for own in adjusted
        ]
        return [[test] for test in tests] if notion.family == "PROPX" else [tests]

    def _assignments(self, items: Sequence[int]) -> Iterator[list[Bundle]]:
        for owners in product(self.agents, repeat=len(items)):
            yield [tuple(item for item, owner in zip(items, owners) if owner == agent) for agent in self.agents]

    def _leftover(self, bundles: Bundles) -> Bundle:
        if sum(map(len, bundles)) == len(self.chores):
            return ()
        return tuple(chore for chore in self.chores if not any(chore in bundle for bundle in bundles))

    def _compare(
        self, judge: int, left: Bundle, right: Bundle, factor: int | Fraction, strict: bool
    ) -> Condition | bool:
        """`factor * d(left)` against `d(right)`."""
        return _signed(self.v.disutilities[judge], left, factor.numerator, right, -factor.denominator, {}, strict)

    def _fitting(self, agent: int, bundle: Bundle, negated: bool = False) -> Condition | bool:
        sign = 1 if negated else -1
        return _signed(self.v.sizes[agent], bundle, sign, (), 0, {(self.v.budgets[agent],): -sign}, negated)


def _signed(
    row: Sequence[str | None], left: Bundle, up: int, right: Bundle, down: int, terms: Terms, strict: bool
) -> Condition | bool:
    for bundle, weight in ((left, up), (right, down)):
        for chore in bundle:
            if name := row[chore]:
                terms[name,] = terms.get((name,), 0) + weight
    return compare({monomial: weight for monomial, weight in terms.items() if weight}, strict)

"""Rebuilds, from a claim, what is assumed of an instance."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, pairwise, product
from typing import Any

from choresmt.checker.instance import assignments
from choresmt.checker.reader import MAX_WAYS, Invalid, within
from choresmt.symbolic.polynomial import Condition, Terms, Way, combine, compare, multiply, simplified, ways
from choresmt.symbolic.variables import Variables

Test = Condition | bool
Name = str | None
ONE: Terms = {(): 1}


def add(names: Iterable[Name]) -> Terms:
    return combine((1, [((name,), 1)]) for name in names if name is not None)


def over(left: Terms, right: Terms, strict: bool = True) -> Test:
    """`left > right`, or `left >= right`."""
    return compare(combine([(1, left.items()), (-1, right.items())]), strict)


def no_less(left: Name, right: Name) -> Test:
    return over(add([left]), add([right]), False)


class Premises:
    def __init__(self, v: Variables) -> None:
        self.v, self.d, self.s, self.B = v, v.disutilities, v.sizes, v.budgets
        self.agents, self.chores = range(len(self.d)), range(len(self.d[0]))

    def cost(self, agent: int, chores: Iterable[int]) -> Terms:
        return add([self.d[agent][chore] for chore in chores])

    def fits(self, chores: Iterable[int], agent: int) -> Test:
        return not self.B or over(add([self.B[agent]]), add(self.s[agent][chore] for chore in chores), False)

    def denser(self, agent: int, a: int, b: int, strict: bool = False) -> Test:
        left, right = (multiply(self.cost(agent, [x]), add([self.s[agent][y]])) for x, y in ((a, b), (b, a)))
        return compare(simplified(combine([(1, left.items()), (-1, right.items())]), self.v.size_of), strict)

    def premises(self, name: str, count: Any = None) -> list[list[Way]]:
        """An assumption or a reduction, as lists of ways. `count` limits types, or is the first chore sorted."""
        return [ways(options) for options in self._premises(name, count)]

    def _premises(self, name: str, count: Any) -> Iterator[Iterable[Iterable[Test]]]:
        d, s, budgets, chores = self.d, self.s, self.B, self.chores
        costs = list(dict.fromkeys(cost for row in d for cost in row))
        match name:
            case "identical-budgets" | "two-budgets":
                yield from _few([(budget,) for budget in budgets], 1 + name.startswith("two"))
            case "identical-sizes" | "two-sizes" | "identical-disutilities":
                for row in dict.fromkeys(s if name.endswith("sizes") else d):
                    yield from _few([(item,) for item in row], 1 + name.startswith("two"))
            case "identical-densities":
                yield from (
                    [[self.denser(i, a, b), self.denser(i, b, a)]] for i in self.agents for a, b in pairwise(chores)
                )
            case "binary-disutilities":
                yield from (
                    [[no_less(None, x)], [over(add([x]), ONE, False), over(ONE, add([x]), False)]] for x in costs
                )
            case "positive":
                yield from ([[over(add([cost]), {})]] for cost in costs)
            case "bivalued":
                yield from _few([(cost,) for cost in costs], 2)
            case "identical-order":
                for one, other, (a, b) in product(d, d, combinations(chores, 2)):
                    yield [[no_less(one[b], one[a])], [no_less(other[a], other[b])]]
            case "packable":
                yield [
                    [self.fits(packed[a], a) for a in self.agents] for packed in assignments(chores, len(d), MAX_WAYS)
                ]
            case "agent_types":
                yield from _few([d[a] + (s[a] + (budgets[a],) if budgets else ()) for a in self.agents], count)
            case "chore_types":
                yield from _few(list(zip(*d, *s)), count)
            case "density-order":
                yield from ([[self.denser(0, a, b)]] for a, b in combinations(chores, 2))
                yield from ([[self.denser(0, a, b, True)], [no_less(s[0][b], s[0][a])]] for a, b in pairwise(chores))
            case "sorted-chores":
                yield from ([[no_less(b, a)]] for a, b in combinations(d[0][count:], 2))
            case "heaviest-first":
                yield from ([[no_less(a, b)]] for a, b in combinations(d[0], 2))
            case "common-order":
                yield from ([[no_less(b, a)]] for row in d for a, b in combinations(row, 2))
            case "sorted-agents":
                yield from ([[no_less(b, a)]] for a, b in combinations(budgets, 2))
            case "distinct-cheapest":
                yield from ([[no_less(cost, d[agent][agent])]] for agent in self.agents for cost in d[agent])
            case "agent-rotation":
                yield from ([[no_less(d[0][2], d[0][1])]], [[no_less(d[1][0], d[1][2])]])
            case "types" | "free-cheapest" | "bundle-sizes" | "sorted-bundles":
                pass  # These act through the case itself.
            case _:
                raise Invalid("an assumption or reduction is unknown")


def _few(items: Sequence[tuple[Name, ...]], count: int) -> Iterator[list[list[Test]]]:
    """At most `count` distinct tuples: among any `count + 1`, two are equal."""
    within(math.comb(len(set(items)), count + 1), MAX_WAYS, "the number of premises")
    for chosen in combinations(dict.fromkeys(items), count + 1):
        yield [[no_less(*p) for x, y in zip(a, b) for p in ((x, y), (y, x))] for a, b in combinations(chosen, 2)]

"""Instances and allocations, as the checker reads them."""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any

from choresmt.checker.reader import MAX_ENUMERATION, index, require, within
from choresmt.model.view import View

Number = int | Fraction
Holding = dict[int, Number]


def number(value: Any) -> Number:
    if type(value) is int:
        return value
    require(isinstance(value, str) and re.fullmatch(r"-?[0-9]+(/[0-9]+)?", value), "a number is malformed")
    return Fraction(value)


def total(row: Sequence[Number], chores: Iterable[int]) -> Number:
    return sum([row[chore] for chore in chores])


def measure(row: Sequence[Number], holding: Holding) -> Number:
    return sum([row[chore] * share for chore, share in holding.items()])


def assignments(items: Sequence[int], agents: int, limit: int = MAX_ENUMERATION) -> Iterator[list[tuple[int, ...]]]:
    """Every way to give all the items to the agents."""
    within(agents ** min(len(items), 64), limit, "the number of assignments")
    for owners in product(range(agents), repeat=len(items)):
        yield [tuple(item for item, owner in zip(items, owners) if owner == agent) for agent in range(agents)]


def disjoint_bundles(data: Any, agents: int, chores: int) -> list[tuple[int, ...]]:
    """The agents' bundles, and last the housekeeper's."""
    bundles = [tuple(sorted(index(chore, chores) for chore in bundle)) for bundle in data]
    held = {chore for bundle in bundles for chore in bundle}
    require(len(bundles) == agents and len(held) == sum(map(len, bundles)), "the bundles are not an allocation")
    return [*bundles, tuple(chore for chore in range(chores) if chore not in held)]


class Instance:
    """`d` and `s` have a row for each agent. Holder `n` is the housekeeper. Without budgets `s` and `B` are empty."""

    def __init__(self, data: dict[str, Any]) -> None:
        self.data, self.goods, self.divisible = data, data.get("kind") == "goods", data.get("divisible") is True
        key = "values" if self.goods else "disutilities"
        meaningful = {key, *["kind"] * self.goods, *["divisible"] * self.divisible}
        require(data.keys() - meaningful in ({"sizes", "budgets"}, {"agents"}, set()), "the instance has stray keys")
        require(data.get("budgets") != [], "the instance has no agents")
        costs = data[key]
        self.B = [number(budget) for budget in data.get("budgets", [])]
        self.n = len(self.B) or index(data.get("agents", len(costs)), MAX_ENUMERATION)
        self.per_agent = [bool(table) and isinstance(table[0], list) for table in (costs, data.get("sizes", []))]
        self.d = self._table(costs, self.per_agent[0])
        self.s = self._table(data["sizes"], self.per_agent[1]) if self.B else []
        self.m = len(self.d[0])
        sizes = self.s if self.per_agent[1] else self.s[:1]
        self.rows = (self.d if self.per_agent[0] else self.d[:1]) + sizes
        require(all(len(row) == self.m and min(row, default=0) >= 0 for row in self.rows), "the instance is malformed")
        require(min(self.B, default=1) > 0 and not any(0 in row for row in sizes), "a size or budget is not positive")

    def _table(self, table: Any, per_agent: bool) -> list[list[Number]]:
        rows = [list(map(number, row)) for row in table] if per_agent else [list(map(number, table))] * self.n
        require(len(rows) == self.n, "the instance is malformed")
        return rows

    @cached_property
    def view(self) -> View:
        """The numbers as a definition sees them."""

        def table(rows: list[list[Number]], per_agent: bool) -> tuple[Any, ...]:
            exact = tuple(tuple(map(Fraction, row)) for row in (rows if per_agent else rows[:1]))
            return exact if per_agent or not exact else exact[0]

        return View(
            agent_count=self.n,
            chore_count=self.m,
            disutilities=table(self.d, self.per_agent[0]),
            sizes=table(self.s, self.per_agent[1]),
            budgets=tuple(map(Fraction, self.B)),
            kind="goods" if self.goods else "chores",
            divisible=self.divisible,
        )

    def pairs(self) -> Iterator[tuple[int, int]]:
        within(self.n**2, 4 * MAX_ENUMERATION, "the number of pairs")
        return (
            (holder, target) for holder in range(self.n + bool(self.B)) for target in range(self.n) if holder != target
        )

    def deciding_pairs(self, holdings: Sequence[Mapping[int, Number]]) -> Iterator[tuple[int, int]]:
        """Pairs such that, if none of them has envy, no pair has.

        An empty holding causes no envy, and equal holdings of agents of one kind cause the same. Of two targets of
        one kind, the one with no more load and no less budget is the harder. If that is the holder herself, no part
        of her holding outweighs the other's.
        """
        kinds = [*self.kinds, None]
        holders = {(kinds[h], tuple(holdings[h].items())): h for h in range(self.n + bool(self.B)) if holdings[h]}
        targets: dict[int | None, list[int]] = {}
        count = 0
        for holder in holders.values():
            judge = None if self.goods else kinds[holder]  # None: each target judges for herself.
            if judge not in targets:
                targets[judge] = self._hardest_targets(holder, holdings)
            count += len(targets[judge])
            within(count, 4 * MAX_ENUMERATION, "the number of pairs")
            yield from ((holder, target) for target in targets[judge] if target != holder)

    def _hardest_targets(self, holder: int, holdings: Sequence[Mapping[int, Number]]) -> list[int]:
        def load(target: int) -> Number:
            row = self.d[self.judge(holder, target)]
            return sum([row[chore] * share for chore, share in holdings[target].items()])

        largest: dict[int, Number] = {}
        hardest = []
        for target in sorted(range(self.n), key=lambda target: (load(target), -self.budget(target))):
            if self.budget(target) > largest.get(self.kinds[target], -1):
                largest[self.kinds[target]] = self.budget(target)
                hardest.append(target)
        return hardest

    @cached_property
    def kinds(self) -> list[int]:
        """For each agent, the first agent who has her disutilities and sizes."""
        tables = [table for table, per_agent in zip((self.d, self.s), self.per_agent) if per_agent]
        firsts: dict[object, int] = {}
        return [firsts.setdefault(tuple(tuple(table[a]) for table in tables), a) for a in range(self.n)]

    def budget(self, agent: int) -> Number:
        return self.B[agent] if self.B else 0

    def judge(self, holder: int, target: int) -> int:
        return target if self.goods or holder == self.n else holder

    def fits(self, chores: Iterable[int], agent: int) -> bool:
        return not self.B or total(self.s[agent], chores) <= self.B[agent]

    def __str__(self) -> str:
        return f"the instance {brief(self.data)}"


def brief(data: object) -> str:
    """Data in full, or its digest if it is long."""
    text = json.dumps(data)
    return (
        text
        if len(text) < 1500
        else f"whose JSON in the certificate has SHA-256 {hashlib.sha256(text.encode()).hexdigest()}"
    )

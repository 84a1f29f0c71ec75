"""Checks that one allocation satisfies a notion, or violates it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import Any

from choresmt.checker.definitions import Instance, Notion, Number, assignments, disjoint_bundles, number, total
from choresmt.checker.reader import MAX_STATES, index, require, within

Holding = dict[int, Number]


def read_holdings(instance: Instance, data: Any) -> list[Holding]:
    """The share that each agent, and last the housekeeper, has of each chore."""
    if not instance.divisible:
        return [dict.fromkeys(bundle, 1) for bundle in disjoint_bundles(data, instance.n, instance.m)]
    holdings = [{index(chore, instance.m): number(share) for chore, share in part} for part in data]
    require(list(map(len, holdings)) == list(map(len, data)), "a holding lists a chore twice")
    rest = {chore: 1 - sum(holding.get(chore, 0) for holding in holdings) for chore in range(instance.m)}
    holdings.append(rest)
    require(len(holdings) == instance.n + 1, "the shares are not an allocation")
    require(all(share >= 0 for holding in holdings for share in holding.values()), "a share is negative")
    return [{chore: share for chore, share in holding.items() if share} for holding in holdings]


def measure(row: Sequence[Number], holding: Holding) -> Number:
    return sum([row[chore] * share for chore, share in holding.items()])


def is_feasible(instance: Instance, holdings: list[Holding]) -> bool:
    if not instance.B:
        return not holdings[-1]
    return all(measure(row, held) <= budget for row, held, budget in zip(instance.s, holdings, instance.B))


def check_violated(instance: Instance, holdings: list[Holding], notion: Notion, witness: Any) -> None:
    bundles = [list(holding) for holding in holdings]
    if notion.is_envy:
        holder, target = index(witness[0], instance.n + bool(instance.B)), index(witness[1], instance.n)
        part = {chore: number(share) for chore, share in witness[2]}
        require(
            all(0 < x <= holdings[holder][c] and (instance.divisible or x == 1) for c, x in part.items()),
            "the subset is not held",
        )
        require(not instance.B or measure(instance.s[target], part) <= instance.B[target], "the subset does not fit")
        row = instance.d[instance.judge(holder, target)]
        left = notion.left(row[chore] * share for chore, share in part.items())
        require(notion.factor * left > measure(row, holdings[target]), f"the witness does not violate {notion.name}")
    elif notion.family == "PO":
        require(
            improves(instance, bundles, disjoint_bundles(witness, instance.n, instance.m)), "that is no improvement"
        )
    else:
        require(misses_share(instance, bundles, notion, *witness), f"the witness does not violate {notion.name}")


def check_holds(instance: Instance, holdings: list[Holding], notion: Notion, prices: Any) -> None:
    bundles, agents = [list(holding) for holding in holdings], range(instance.n)
    if notion.is_envy:
        priced = {(holder, target): index(chore, instance.m) for holder, target, chore in prices}
        for pair in instance.deciding_pairs(holdings):
            require(
                _no_envy(instance, holdings, notion, *pair, priced.get(pair)),
                f"{notion.name} fails for the pair {pair}",
            )
    elif notion.family == "PO":
        shared = all(row == instance.d[0] for row in instance.d)  # Then the loads always have the same sum.
        held = [chore for bundle in bundles[:-1] for chore in bundle]
        require(
            shared or not any(improves(instance, bundles, new) for new in assignments(held, instance.n)), "PO fails"
        )
    else:
        for parts in assignments(range(instance.m), instance.n) if notion.family == "MMS" else [[]]:
            require(not any(misses_share(instance, bundles, notion, a, parts) for a in agents), f"{notion.name} fails")


def improves(instance: Instance, old: Sequence[Sequence[int]], new: Sequence[Sequence[int]]) -> bool:
    agents, sign = range(instance.n), 1 if instance.goods else -1
    gains = [sign * (total(instance.d[a], new[a]) - total(instance.d[a], old[a])) for a in agents]
    return (
        min(gains) >= 0 < max(gains)
        and sorted(c for a in agents for c in old[a]) == sorted(c for a in agents for c in new[a])
        and all(instance.fits(new[a], a) for a in agents)
    )


def misses_share(instance: Instance, bundles: Sequence[Sequence[int]], notion: Notion, agent: int, parts: Any) -> bool:
    row, bundle = instance.d[index(agent, instance.n)], bundles[agent]
    load = total(row, bundle)
    if notion.family == "MMS":
        *partition, rest = disjoint_bundles(parts, instance.n, instance.m)
        sums = [total(row, part) for part in partition]
        return not rest and (notion.factor * min(sums) > load if instance.goods else notion.factor * load > max(sums))
    movable = [row[c] for c in range(instance.m) if (c in bundle) != instance.goods and notion.family != "PROP"] or [0]
    moved = max(movable) if notion.family == "PROP1" else min(movable)
    return instance.n * (load + moved) < sum(row) if instance.goods else instance.n * (load - moved) > sum(row)


def _no_envy(
    instance: Instance, holdings: list[Holding], notion: Notion, holder: int, target: int, priced: int | None
) -> bool:
    row, held = instance.d[instance.judge(holder, target)], holdings[holder]
    bound = Fraction(measure(row, holdings[target])) / notion.factor
    if notion.left(row[chore] * share for chore, share in held.items()) <= bound:
        return True
    if not instance.B:
        return False
    knapsack = _Knapsack(row, instance.s[target], instance.B[target], held)
    price = knapsack.critical_density() if priced is None else knapsack.density(priced)
    if knapsack.priced_bound(price) <= bound:
        return True
    if instance.divisible:
        return False
    if notion.family == "EF" and notion.k and knapsack.filling() <= bound:
        return True
    return knapsack.stays_within(notion, bound, price)


@dataclass(frozen=True)
class _Knapsack:
    """The parts of a holding that fit a budget."""

    row: Sequence[Number]
    sizes: Sequence[Number]
    budget: Number
    held: Holding

    def density(self, chore: int) -> Fraction:
        return Fraction(self.row[chore]) / self.sizes[chore]

    def densest_first(self) -> list[int]:
        return sorted(self.held, key=lambda chore: (-self.density(chore), self.sizes[chore]))

    def critical_density(self) -> Fraction:
        """The best price: the density at which the budget runs out."""
        room = self.budget
        for chore in self.densest_first():
            if (room := room - self.held[chore] * self.sizes[chore]) < 0:
                return self.density(chore)
        return Fraction(0)

    def surplus(self, price: Fraction) -> Holding:
        return {chore: share * (self.row[chore] - price * self.sizes[chore]) for chore, share in self.held.items()}

    def priced_bound(self, price: Fraction) -> Fraction:
        """For any price p >= 0, a part that fits weighs at most p * budget + the sum of max(0, d - p * s)."""
        return price * self.budget + sum(max(0, gain) for gain in self.surplus(price).values())

    def filling(self) -> Number:
        """The weight of a densest-first filling X. Without its heaviest chore, no subset S that fits weighs more.

        Let c be the first chore of S that X passes over. What X took before c is larger than S - c, since c did not
        fit beside it, and is at least as dense as the chores of S - c that it lacks.
        """
        room, taken = self.budget, []
        for chore in self.densest_first():
            if self.sizes[chore] <= room:
                room -= self.sizes[chore]
                taken.append(chore)
        return total(self.row, taken)

    def stays_within(self, notion: Notion, bound: Fraction, price: Fraction) -> bool:
        """Decide the chores one by one, in removal order, keeping the states that the priced bound does not close."""
        row, sizes, budget, surplus = self.row, self.sizes, self.budget, self.surplus(price)
        chores = [chore for chore in self.held if row[chore] or notion.family != "EFX+"]
        chores.sort(key=lambda c: row[c] if notion.k else max(surplus[c], -surplus[c]), reverse=notion.family == "EF")
        scale = math.lcm(*(x.denominator for x in [bound, budget, *(r[c] for c in chores for r in (row, sizes))]))
        top, bottom, limit = price.numerator, price.denominator, int(bound * scale)
        to_come = list(accumulate((int(max(0, surplus[c]) * scale * bottom) for c in reversed(chores)), initial=0))
        states, work = [(0, int(budget * scale), 0)], 0  # Chores removed, room left, weight left.
        for chore in chores:
            cost, size, _ = int(row[chore] * scale), int(sizes[chore] * scale), to_come.pop()
            states += [
                (k + 1, room - size, w) if k < notion.k else (k, room - size, w + cost)
                for k, room, w in states
                if room >= size
            ]
            kept: list[tuple[int, int, int]] = []
            for k, room, weight in sorted(states, reverse=True):
                if weight > limit:
                    return False
                dominated = kept and kept[-1][0] == k and kept[-1][2] >= weight
                if not dominated and weight * bottom + top * room + to_come[-1] >= (limit + 1) * bottom:
                    kept.append((k, room, weight))
            states, work = kept, work + len(kept)
            within(work, MAX_STATES, "the number of knapsack states")
            within(len(kept), MAX_STATES // 10, "the number of knapsack states at once")
        return True

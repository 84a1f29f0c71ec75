"""Checks that one allocation satisfies a notion, or violates it."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, assert_never

from choresmt.checker.envy import has_envy
from choresmt.checker.formulas import Handout, Reading
from choresmt.checker.instance import Holding, Instance, assignments, disjoint_bundles, measure, number, total
from choresmt.checker.library import Effort
from choresmt.checker.reader import MAX_EXACT_COMPARISONS, Invalid, index, require
from choresmt.model.deadline import Deadline
from choresmt.notions.definition import Notion
from choresmt.notions.exact import Evaluator
from choresmt.notions.shapes import Maximin, Pareto, Proportional, Removal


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


def is_feasible(instance: Instance, holdings: list[Holding]) -> bool:
    if not all(instance.can_hold(agent, chore) for agent, held in enumerate(holdings[:-1]) for chore in held):
        return False
    if not instance.B:
        return not holdings[-1]
    return all(measure(row, held) <= budget for row, held, budget in zip(instance.s, holdings, instance.B))


def check_violated(instance: Instance, holdings: list[Holding], notion: Notion, witness: Any, limit: Deadline) -> None:
    bundles = [list(holding) for holding in holdings]
    match shape := notion.shape:
        case Removal():
            fails = _shows_envy(instance, holdings, notion, *witness)
        case Pareto():
            fails = improves(instance, bundles, disjoint_bundles(witness, instance.n, instance.m))
        case Proportional() | Maximin():
            fails = misses_share(instance, bundles, notion, *witness)
        case None:
            fails = not is_feasible(instance, holdings) or ByDefinition(instance, notion, limit).fails(bundles)
        case _:
            assert_never(shape)
    require(fails, f"the witness does not violate {notion}")


def check_holds(instance: Instance, holdings: list[Holding], notion: Notion, prices: Any, limit: Deadline) -> None:
    bundles = [list(holding) for holding in holdings]
    match shape := notion.shape:
        case Removal():
            fails = has_envy(instance, holdings, notion, prices)
        case Pareto():
            fails = _is_improvable(instance, bundles)
        case Proportional():
            fails = any(misses_share(instance, bundles, notion, agent, []) for agent in range(instance.n))
        case Maximin():
            splits = assignments(range(instance.m), instance.n)
            fails = any(
                misses_share(instance, bundles, notion, a, split) for split in splits for a in range(instance.n)
            )
        case None:
            fails = ByDefinition(instance, notion, limit).fails(bundles)
        case _:
            assert_never(shape)
    require(not fails, f"{notion} fails")


class ByDefinition:
    def __init__(self, instance: Instance, notion: Notion, deadline: Deadline) -> None:
        self.instance, self.notion, self.effort = instance, notion, Effort(deadline, MAX_EXACT_COMPARISONS)
        self.formula, self.reading = notion.formula(instance.view), Reading(instance.view, notion.weight, self.effort)

    def fails(self, bundles: Sequence[Sequence[int]], rest: Sequence[int] = ()) -> bool:
        """However the items of `rest` are added. Only a formula can tell before there are none."""
        self.effort.restart()
        held = bundles[: self.instance.n]
        if self.formula is None:
            return not rest and self._evaluator.failure(held) is not None
        left = frozenset(range(self.instance.m)).difference(*held, rest)
        self.reading.given = Handout((*map(frozenset, held), left), frozenset(rest))
        return not self.reading.statement(self.formula, (), False)

    @cached_property
    def _evaluator(self) -> Evaluator:
        return Evaluator(self.notion, self.instance.view, self.effort)


def _shows_envy(
    instance: Instance, holdings: list[Holding], notion: Notion, holder: int, target: int, taken: Any
) -> bool:
    holder, target = index(holder, instance.n + bool(instance.B)), index(target, instance.n)
    part = {chore: number(share) for chore, share in taken}
    held = all(0 < x <= holdings[holder][c] and (instance.divisible or x == 1) for c, x in part.items())
    require(held, "the subset is not held")
    require(all(instance.can_hold(target, chore) for chore in part), "the subset does not fit")
    require(not instance.B or measure(instance.s[target], part) <= instance.B[target], "the subset does not fit")
    row = instance.d[instance.judge(holder, target)]
    left = notion.removal.left([row[chore] * share for chore, share in part.items()])
    return bool(instance.factor(notion.factor, holder, target) * left > measure(row, holdings[target]))


def _is_improvable(instance: Instance, bundles: Sequence[Sequence[int]]) -> bool:
    if all(row == instance.d[0] for row in instance.d):
        return False  # The loads always have the same sum.
    held = [chore for bundle in bundles[:-1] for chore in bundle]
    return any(improves(instance, bundles, new) for new in assignments(held, instance.n))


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
    load, weight = total(row, bundle), notion.weight
    match shape := notion.shape:
        case Maximin():
            *partition, rest = disjoint_bundles(parts, instance.n, instance.m)
            sums = [total(row, part) for part in partition]
            return not rest and (weight * min(sums) > load if instance.goods else weight * load > max(sums))
        case Proportional():
            moved = total(row, shape.moved(row, [c for c in range(instance.m) if (c in bundle) != instance.goods]))
            return instance.n * (load + moved) < sum(row) if instance.goods else instance.n * (load - moved) > sum(row)
        case _:
            raise Invalid(f"{notion} has no share to miss")

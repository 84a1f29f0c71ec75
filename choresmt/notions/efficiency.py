"""Notions about the allocation as a whole: that no reshuffle improves it."""

import math
from collections.abc import Iterable, Sequence
from itertools import permutations, product
from typing import Any

from choresmt.model.allocation import Allocation
from choresmt.model.witness import Improvement, recheck
from choresmt.notions.bundles import NOTHING, Items, each_of, handouts
from choresmt.notions.definition import Definition, Notion
from choresmt.notions.logic import Truth, every, fails, implies, more_than, some
from choresmt.notions.scene import Held, Scene, Whole
from choresmt.notions.shapes import Pareto


def pareto_optimal(x: Scene, whole: Whole) -> Truth:
    agents, old = range(len(whole.bundles)), whole.bundles

    def improves(new: tuple[Items, ...]) -> Truth:
        fits = every(x.fits(a, new[a]) for a in agents)
        none_worse = every(x.as_good(x.value(a, new[a]), x.value(a, old[a])) for a in agents)
        return every([none_worse, fits, some(more_than(x.value(a, new[a]), x.value(a, old[a])) for a in agents)])

    return every(handouts(NOTHING.union(*old), len(old)), lambda new: fails(improves(new)))


def fractionally_pareto_optimal(x: Scene, whole: Whole) -> Truth:
    """Parts of items can improve an allocation only through one misplaced item, or a cycle of trades."""
    agents = range(len(whole.bundles))

    def rates(trade: tuple[Held, ...]) -> Truth:
        """Each agent of `trade` takes some of her item from its holder."""
        taken = math.prod(x.weight(taker, item) for taker, item in trade)
        given = math.prod(x.weight(holder[item], item) for _, item in trade)
        better, worse = (taken, given) if x.goods else (given, taken)
        if len(trade) == 1:
            return implies(more_than(better, 0), more_than(worse, 0))
        x.pace()
        return fails(more_than(better, worse))

    holder = {item: agent for agent in agents for item in each_of(whole.bundles[agent])}
    moves = ((Held(taker, item),) for item in holder for taker in agents if taker != holder[item])
    cycles = (
        tuple(map(Held, cycle[1:] + cycle[:1], items))
        for length in range(2, len(agents) + 1)
        for cycle in permutations(agents, length)
        if cycle[0] == min(cycle)
        for items in product(*(each_of(whole.bundles[agent]) for agent in cycle))
    )
    return every(every(trades, rates) for trades in (moves, cycles))


def envy_freeable(x: Scene, whole: Whole) -> Truth:
    def welfare(handout: Iterable[tuple[int, Items]]) -> Any:
        return sum(x.value(agent, bundle) for agent, bundle in handout)

    now, agents = welfare(enumerate(whole.bundles)), range(len(whole.bundles))
    swaps = (tuple(map(Held, agents, bundles)) for bundles in permutations(whole.bundles))
    return every(swaps, lambda swapped: x.as_good(now, welfare(swapped)))


def witness(allocation: Allocation, bundles: Sequence[Iterable[int]]) -> Improvement:
    """A better allocation that some engine has found, rechecked in exact arithmetic."""
    better = Allocation(allocation.instance, tuple(tuple(sorted(bundle)) for bundle in bundles))
    sign = 1 if allocation.instance.kind == "goods" else -1
    gains = [sign * (new - old) for new, old in zip(better.loads, allocation.loads)]
    recheck(sorted(c for b in better.bundles for c in b) == sorted(c for b in allocation.bundles for c in b))
    recheck(min(gains) >= 0 and max(gains) > 0)
    recheck(all(used <= budget for used, budget in zip(better.used, better.instance.budgets)))
    return Improvement(better)


def _testify(allocation: Allocation, notion: Notion, whole: Whole, branch: tuple[Any, ...]) -> Improvement:
    return witness(allocation, branch[0])


PARETO_OPTIMAL = Definition(
    name="PO",
    test=pareto_optimal,
    at=Whole,
    says="No feasible allocation of the same allocated items is better for one agent and worse for none.",
    source="Pareto (1906)",
    meaning="No other way to share the same {item}s is better for one and worse for none.",
    violation=_testify,
    budgets=True,
    shape=Pareto(),
)
FRACTIONALLY_PARETO_OPTIMAL = Definition(
    name="fPO",
    test=fractionally_pareto_optimal,
    at=Whole,
    says="No allocation is better for one agent and worse for none, even if items may be split.",
    source="Barman, Krishnamurthy and Vaish (2018)",
    meaning="No other way to share the {item}s is better for one and worse for none, even if they may be split.",
    violation="Someone gains and nobody loses if suitable parts change hands: {0}.",
)
ENVY_FREEABLE = Definition(
    name="envy-freeable",
    test=envy_freeable,
    at=Whole,
    says="Some payments to the agents end all envy. That is so exactly when no reassignment of the bundles raises the "
    "sum of the agents' values.",
    source="Halpern and Shah (2019)",
    meaning="Some payments would end all envy.",
    violation="No payments end all envy, since the agents do better in sum with the bundles reassigned: {0}.",
    aliases=("EFable", "envy-freeability"),
)

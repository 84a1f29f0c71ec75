"""Notions about the allocation as a whole: that no reshuffle improves it."""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import chain, permutations, product
from typing import Any, NamedTuple

from choresmt.model.allocation import Allocation
from choresmt.model.view import KINDS
from choresmt.model.witness import Improvement, recheck
from choresmt.notions.bundles import NOTHING, Items, each_of, handouts
from choresmt.notions.definition import Definition, Notion
from choresmt.notions.logic import Truth, at_least, every, fails, more_than, some
from choresmt.notions.scene import Held, Scene, Whole
from choresmt.notions.shapes import Pareto


def pareto_optimal(x: Scene, whole: Whole) -> Truth:
    agents, old = range(len(whole.bundles)), whole.bundles

    def improves(new: tuple[Items, ...]) -> Truth:
        fits = every(x.fits(a, new[a]) for a in agents)
        none_worse = every(x.as_good(x.value(a, new[a]), x.value(a, old[a])) for a in agents)
        return every([none_worse, fits, some(more_than(x.value(a, new[a]), x.value(a, old[a])) for a in agents)])

    return every(handouts(NOTHING.union(*old), len(old)), lambda new: fails(improves(new)))


class _Trade(NamedTuple):
    """What one agent gains and another loses, if `move.agent` takes over the one item of `move.bundle`."""

    move: Held
    gain: Any
    loss: Any


def _trades(x: Scene, whole: Whole, gainer: int, loser: int) -> list[_Trade]:
    """She takes a good, or hands over a chore."""
    goods = each_of(whole.bundles[loser]) if x.kind != "chores" else []
    chores = each_of(whole.bundles[gainer]) if x.kind != "goods" else []
    return [_Trade(Held(gainer, item), x.value(gainer, item), x.value(loser, item)) for item in goods] + [
        _Trade(Held(loser, item), -x.value(gainer, item), -x.value(loser, item)) for item in chores
    ]


def fractionally_pareto_optimal(x: Scene, whole: Whole) -> Truth:
    """Parts of items can improve an allocation only through one misplaced item, or a cycle of trades."""
    agents = range(len(whole.bundles))
    trades = {pair: _trades(x, whole, *pair) for pair in permutations(agents, 2)}
    cycles = (
        product(*(trades[pair] for pair in zip(cycle, cycle[1:] + cycle[:1])))
        for length in range(2, len(agents) + 1)
        for cycle in permutations(agents, length)
        if cycle[0] == min(cycle)
    )
    for_free = ((trade,) for options in trades.values() for trade in options)
    rings = chain(for_free, chain.from_iterable(cycles))
    return every(every([tuple(trade.move for trade in ring)], partial(_gains_nothing, x, ring)) for ring in rings)


def _gains_nothing(x: Scene, ring: tuple[_Trade, ...], moves: tuple[Held, ...]) -> Truth:
    x.pace()
    return fails(_pays(x, ring))


def _pays(x: Scene, ring: tuple[_Trade, ...]) -> Truth:
    if len(ring) == 1:
        return every([more_than(ring[0].gain, 0), at_least(0, ring[0].loss)])
    signs = [more_than(number, 0) for trade in ring for number in (trade.gain, trade.loss)] if x.kind == "mixed" else []
    return every([*signs, more_than(math.prod(t.gain for t in ring), math.prod(t.loss for t in ring))])


def envy_freeable(x: Scene, whole: Whole) -> Truth:
    def welfare(handout: Iterable[tuple[int, Items]]) -> Any:
        return sum(x.value(agent, bundle) for agent, bundle in handout)

    now, agents = welfare(enumerate(whole.bundles)), range(len(whole.bundles))
    swaps = (tuple(map(Held, agents, bundles)) for bundles in permutations(whole.bundles))
    return every(swaps, lambda swapped: x.as_good(now, welfare(swapped)))


def witness(allocation: Allocation, bundles: Sequence[Iterable[int]]) -> Improvement:
    """A better allocation that some engine has found, rechecked in exact arithmetic."""
    better = Allocation(allocation.instance, tuple(tuple(sorted(bundle)) for bundle in bundles))
    sign = -1 if allocation.instance.kind == "chores" else 1
    gains = [sign * (new - old) for new, old in zip(better.loads, allocation.loads)]
    recheck(sorted(c for b in better.bundles for c in b) == sorted(c for b in allocation.bundles for c in b))
    recheck(min(gains) >= 0 and max(gains) > 0)
    recheck(all(used <= budget for used, budget in zip(better.used, better.instance.budgets)))
    recheck(all(better.instance.can_hold(a, chore) for a, bundle in enumerate(better.bundles) for chore in bundle))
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
    testify=_testify,
    kinds=KINDS,
    weights=True,
    tables=True,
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
    kinds=KINDS,
    weights=True,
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
    kinds=KINDS,
    tables=True,
    aliases=("EFable", "envy-freeability"),
)

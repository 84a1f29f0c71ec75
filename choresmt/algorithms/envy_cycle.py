"""Top-trading envy-cycle elimination (Bhaskar, Sricharan and Vaish, 2021), for instances without budgets."""

import heapq
from collections.abc import Callable
from fractions import Fraction

from choresmt.algorithms.log import Bundles, Log, silent
from choresmt.model.deadline import NEVER, Deadline
from choresmt.model.numbers import integers
from choresmt.model.view import View

TUNED_FROM = 65
"""From this many chores or agents, shared disutilities go through a heap. The output is the same."""


def envy_cycle(instance: View, log: Log = silent, deadline: Deadline = NEVER) -> Bundles:
    """A chore goes to an agent who envies nobody, a good to one whom nobody envies. EF1, for any monotone valuations.

    With shared additive disutilities the heaviest go first, which makes the result EFX.
    """
    shared = not instance.per_agent_disutilities and not instance.tables
    if shared and max(instance.chore_count, instance.agent_count) >= TUNED_FROM:
        return _to_the_lightest(instance)
    agents, goods = range(instance.agent_count), instance.kind == "goods"
    bundles: Bundles = [[] for _ in agents]
    # seen_as[j][i] is bundle j in agent i's eyes. A row is replaced, never changed, so the empty bundles share one.
    seen_as = [[Fraction(0) for _ in agents]] * instance.agent_count

    def source_of_unrest(agent: int) -> int | None:
        """For a chore, the agent's favourite bundle if it is not hers. For a good, someone who envies her."""
        deadline.check()
        if goods:
            return next((other for other in agents if seen_as[agent][other] > seen_as[other][other]), None)
        favourite = min(agents, key=lambda other: seen_as[other][agent])
        return favourite if seen_as[favourite][agent] < seen_as[agent][agent] else None

    order = list(range(instance.chore_count))
    if shared:
        order.sort(key=instance.disutilities.__getitem__, reverse=True)
    for chore in order:
        while (taker := next((agent for agent in agents if source_of_unrest(agent) is None), None)) is None:
            cycle = _cycle(source_of_unrest)[:: -1 if goods else 1]
            traded = [(bundles[other], seen_as[other]) for other in cycle[1:] + cycle[:1]]
            for agent, (bundle, view) in zip(cycle, traded):
                bundles[agent], seen_as[agent] = bundle, view
                log("along an envy cycle, {agent} trades for {chores}", agent, bundle)
        log("{agent} takes {chores}", taker, (chore,))
        bundles[taker].append(chore)
        seen_as[taker] = _grown(instance, seen_as[taker], bundles[taker])
    return bundles


def _cycle(successor: Callable[[int], int | None]) -> list[int]:
    """When every agent points to another, a walk from the first ends in a cycle."""
    walk = [0]
    while (step := successor(walk[-1]) or 0) not in walk:
        walk.append(step)
    return walk[walk.index(step) :]


def _grown(instance: View, before: list[Fraction], bundle: list[int]) -> list[Fraction]:
    """A bundle in each agent's eyes, now that it has its last item."""
    if instance.tables:
        return [instance.amount(agent, bundle) for agent in range(instance.agent_count)]
    return [seen + instance.disutility_row(agent)[bundle[-1]] for agent, seen in enumerate(before)]


def _to_the_lightest(instance: View) -> Bundles:
    """With shared disutilities there are no envy cycles, and each item goes to the first of the lightest bundles."""
    costs, _ = integers(instance.disutilities)
    bundles: Bundles = [[] for _ in range(instance.agent_count)]
    loads = [(0, agent) for agent in range(instance.agent_count)]
    for chore in sorted(range(instance.chore_count), key=costs.__getitem__, reverse=True):
        load, agent = loads[0]
        bundles[agent].append(chore)
        heapq.heapreplace(loads, (load + costs[chore], agent))
    return bundles

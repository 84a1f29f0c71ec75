"""Round robin for instances without budgets, and its likeness under budgets."""

from collections import deque
from collections.abc import Callable
from fractions import Fraction

from choresmt.algorithms.log import Bundles, Log, silent
from choresmt.model.deadline import NEVER, Deadline
from choresmt.model.scaled import Scaled
from choresmt.model.view import View


def round_robin(instance: View, log: Log = silent, deadline: Deadline = NEVER) -> Bundles:
    """In turn, each agent takes the remaining item that she likes best. EF1 for additive items of one sign."""
    return pick_in_order(instance, [turn % instance.agent_count for turn in range(instance.chore_count)], log, deadline)


def pick_in_order(instance: View, turns: list[int], log: Log, deadline: Deadline) -> Bundles:
    best = min if instance.kind == "chores" else max
    bundles: Bundles = [[] for _ in range(instance.agent_count)]
    remaining = list(range(instance.chore_count))
    for agent in turns:
        deadline.check()
        chore = best(remaining, key=_ranking(instance, agent, bundles[agent]))
        log("{agent} takes {chores}", agent, (chore,))
        remaining.remove(chore)
        bundles[agent].append(chore)
    return bundles


def _ranking(instance: View, agent: int, bundle: list[int]) -> Callable[[int], Fraction]:
    """With tables, an item is as good as the bundle that it makes."""
    if instance.tables:
        return lambda chore: instance.amount(agent, [*bundle, chore])
    return instance.disutility_row(agent).__getitem__


def take_turns(instance: View) -> Bundles:
    """In turn, each agent takes her lightest remaining chore that fits. It is feasible, and promises nothing more."""
    scaled, remaining = Scaled(instance), set(range(instance.chore_count))
    bundles: Bundles = [[] for _ in scaled.budgets]
    wishes = [iter(sorted(range(instance.chore_count), key=costs.__getitem__)) for costs in scaled.costs]
    room, queue = list(scaled.budgets), deque(range(instance.agent_count))
    while queue:
        agent = queue.popleft()
        sizes = scaled.sizes[agent]
        chore = next((c for c in wishes[agent] if c in remaining and sizes[c] <= room[agent]), None)
        if chore is not None:
            remaining.remove(chore)
            bundles[agent].append(chore)
            room[agent] -= sizes[chore]
            queue.append(agent)
    return bundles

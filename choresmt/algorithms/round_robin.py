"""Round robin for instances without budgets, and its likeness under budgets."""

from collections import deque

from choresmt.algorithms.log import Bundles, Log, silent
from choresmt.model.deadline import NEVER, Deadline
from choresmt.model.scaled import Scaled
from choresmt.model.view import View


def round_robin(instance: View, log: Log = silent, deadline: Deadline = NEVER) -> Bundles:
    """In turn, each agent takes the remaining item that she likes best. EF1."""
    best = max if instance.kind == "goods" else min
    bundles: Bundles = [[] for _ in range(instance.agent_count)]
    remaining = list(range(instance.chore_count))
    for turn in range(instance.chore_count):
        deadline.check()
        agent = turn % instance.agent_count
        chore = best(remaining, key=instance.disutility_row(agent).__getitem__)
        log("{agent} takes {chores}", agent, (chore,))
        remaining.remove(chore)
        bundles[agent].append(chore)
    return bundles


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

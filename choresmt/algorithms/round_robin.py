"""Round robin, for instances without budgets."""

from choresmt.algorithms.log import Bundles, Log, silent
from choresmt.model.view import View


def round_robin(instance: View, log: Log = silent) -> Bundles:
    """In turn, each agent takes the remaining item that she likes best. EF1."""
    best = max if instance.kind == "goods" else min
    bundles: Bundles = [[] for _ in range(instance.agent_count)]
    remaining = list(range(instance.chore_count))
    for turn in range(instance.chore_count):
        agent = turn % instance.agent_count
        chore = best(remaining, key=instance.disutility_row(agent).__getitem__)
        log("{agent} takes {chores}", agent, (chore,))
        remaining.remove(chore)
        bundles[agent].append(chore)
    return bundles

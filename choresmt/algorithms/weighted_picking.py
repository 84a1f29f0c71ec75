"""Weighted picking sequences, for instances without budgets."""

import heapq
from fractions import Fraction

from choresmt.algorithms.log import Bundles, Log, silent
from choresmt.algorithms.round_robin import pick_in_order
from choresmt.model.deadline import NEVER, Deadline
from choresmt.model.view import View


def weighted_picking(instance: View, log: Log = silent, deadline: Deadline = NEVER) -> Bundles:
    """The next turn goes to the agent with the fewest turns for her weight. Weighted EF1.

    Goods are picked in that order (Chakraborty, Igarashi, Suksompong and Zick, 2021), and chores in the reverse
    (Wu, Zhang and Zhou, 2023).
    """
    weights = instance.weights or [Fraction(1)] * instance.agent_count
    waiting, turns = [(Fraction(0), agent, 0) for agent in range(instance.agent_count)], []
    for _ in range(instance.chore_count):
        _, agent, taken = waiting[0]
        heapq.heapreplace(waiting, ((taken + 1) / weights[agent], agent, taken + 1))
        turns.append(agent)
    return pick_in_order(instance, turns[::-1] if instance.kind == "chores" else turns, log, deadline)

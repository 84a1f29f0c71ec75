"""The questions behind shares and Pareto improvements, in integers, at a cost that identical agents do not square."""

import math
from collections.abc import Sequence
from fractions import Fraction

from choresmt.model.deadline import Deadline
from choresmt.model.scaled import Scaled
from choresmt.solvers.knapsack import assignment

Parts = list[list[int]]


def misses_proportion(load: int, moved: int, total: int, agents: int, goods: bool) -> bool:
    """Whether a load misses 1/n of the total, after dropping a chore or adding a good of the weight `moved`."""
    return agents * (load + moved) < total if goods else agents * (load - moved) > total


def maximin_bound(weight: Fraction, load: int, goods: bool) -> int:
    """What every part of a split must reach (goods) or stay within (chores) to show that a load misses its share."""
    return math.floor(load / weight) + 1 if goods else math.ceil(load * weight) - 1


def partition(row: Sequence[int], count: int, bound: int, goods: bool, deadline: Deadline) -> Parts | None:
    """With more parts than items one part is empty, and further empty ones change nothing."""
    searched = min(count, len(row) + 1)
    parts = assignment.partition(row, searched, bound, goods, deadline)
    return None if parts is None else parts + [[] for _ in range(count - searched)]


def improvement(scaled: Scaled, bundles: Sequence[Sequence[int]], goods: bool, deadline: Deadline) -> Parts | None:
    """Bundles of the same items that are better for one agent and worse for none."""
    items = sum(map(len, bundles))
    if not items or len(scaled.firsts) == 1:
        return None  # The loads always have the same sum.
    agents = scaled.takers(bundles, items)
    if len(agents) == len(bundles):
        return assignment.improve(scaled, bundles, goods, deadline)
    better = assignment.improve(scaled.among(agents), [bundles[agent] for agent in agents], goods, deadline)
    if better is None:
        return None
    by_agent = dict(zip(agents, better))
    return [by_agent.get(agent, []) for agent in range(len(bundles))]

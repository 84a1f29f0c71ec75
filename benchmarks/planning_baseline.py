"""`allocate`'s aims as one CP-SAT model: EF1, then the least left undone, then the least total disutility.

It is asked for EF1 only, which is easier than what we aim for. Under budgets, envy is about every subset that fits.
The model bounds those as a linear program would: at any price for size, no subset outweighs the price of the budget
plus the surplus of the bundle's chores. The solver picks one of a few prices for each pair.
"""

import statistics
from functools import cache, partial
from itertools import permutations

from ortools.sat.python import cp_model

from choresmt.model.scaled import Scaled

FINENESS = 20
dot = cp_model.LinearExpr.weighted_sum


def plan(instance, seconds):
    """The bundles, or None if it has found none. Building the model does not count toward the seconds."""
    scaled, model, agents = Scaled(instance), cp_model.CpModel(), range(instance.agent_count)
    held = [[model.new_bool_var("") for _ in instance.chores] for _ in range(len(agents) + 1)]
    for column in zip(*held):
        model.add_exactly_one(column if instance.budgets else column[:-1])
    for agent in agents:
        model.add(dot(held[agent], scaled.sizes[agent]) <= scaled.budgets[agent])
    removed = cache(partial(_removed, model, scaled, held))
    for holder, target in permutations(range(len(agents) + bool(instance.budgets)), 2):
        if target in agents:
            _without_envy(model, scaled, held, removed, holder, target)
    totals = [sum(column) for column in zip(*scaled.costs)]
    cost = sum(dot(held[agent], scaled.costs[agent]) for agent in agents)
    model.minimize(sum(map(max, zip(*scaled.costs))) * dot(held[-1], totals) * bool(instance.budgets) + cost)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 8, seconds
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return [[chore for chore, x in enumerate(row) if solver.value(x)] for row in held[:-1]]


def _without_envy(model, scaled, held, removed, holder, target):
    judge = target if holder == len(scaled.costs) else holder
    sizes, budget = scaled.sizes[target], scaled.budgets[target]
    costs = [cost if size <= budget else 0 for cost, size in zip(scaled.costs[judge], sizes)]
    hers = dot(held[target], scaled.costs[judge])
    options = [dot(held[holder], costs) - removed(holder, judge) <= hers]
    if budget:
        for density in statistics.quantiles([cost / size for cost, size in zip(costs, sizes)], n=4):
            price = round(density * FINENESS)
            surplus = [max(0, FINENESS * cost - price * size) for cost, size in zip(costs, sizes)]
            options.append(price * budget + dot(held[holder], surplus) <= FINENESS * hers)
    chosen = [model.new_bool_var("") for _ in options]
    model.add_bool_or(chosen)
    for option, literal in zip(options, chosen):
        model.add(option).only_enforce_if(literal)


def _removed(model, scaled, held, holder, judge):
    """At most the bundle's heaviest chore: a cost that some chore of it has."""
    levels = {cost: model.new_bool_var("") for cost in set(scaled.costs[judge])}
    model.add_at_most_one(levels.values())
    for level, literal in levels.items():
        model.add_bool_or([~literal, *(x for x, cost in zip(held[holder], scaled.costs[judge]) if cost == level)])
    return dot(list(levels.values()), list(levels))

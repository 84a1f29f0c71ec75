"""`allocate`'s aims as one CP-SAT model: EF1, then the least left undone, then the least total disutility.

It is asked for EF1 only, which is easier than what we aim for. Under budgets, envy is about every subset that fits.
The model bounds those as a linear program would: at any price for size, no subset outweighs the price of the budget
plus the surplus of the bundle's chores. The solver picks one of a few prices for each pair. Envy is the first term of
the objective and not a constraint, so that the solver has an answer early, as we do.

With a variable for each agent and chore, a large model does not even load in time. So there each chore is offered only
to the few agents who mind it least, and to the one who has it when the agents take turns. That allocation is given as
a hint.
"""

import random
import statistics
from functools import cache
from itertools import permutations
from typing import NamedTuple

from ortools.sat.python import cp_model

from choresmt.algorithms.round_robin import take_turns
from choresmt.model.deadline import NEVER
from choresmt.model.scaled import Scaled

FINENESS = 20
OFFERS, LEAST_CHOICE = 3000, 3
"""So many offers in all, and at least so many for each chore."""


class Answer(NamedTuple):
    """`seconds` is when the solver found it."""

    bundles: list
    seconds: float


class _Clock(cp_model.CpSolverSolutionCallback):
    def on_solution_callback(self):
        self.latest = self.wall_time


def plan(instance, seconds):
    """None if it has found nothing. Building the model does not count toward the seconds."""
    model, solver, clock = _Model(instance), cp_model.CpSolver(), _Clock()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 8, seconds
    if solver.solve(model.model, clock) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    held = model.held[: instance.agent_count]
    return Answer([[chore for chore, x in row.items() if solver.value(x)] for row in held], clock.latest)


class _Model:
    """`held` has a variable for each chore that an agent is offered. Under budgets the housekeeper comes last."""

    def __init__(self, instance):
        self.scaled, self.model, agents = Scaled(instance), cp_model.CpModel(), range(instance.agent_count)
        self.costs, self.limited = list(map(tuple, self.scaled.costs)), bool(instance.budgets)
        self.held = [{} for _ in range(len(agents) + self.limited)]
        self._total, self._removed = cache(self._new_total), cache(self._new_removed)
        self._offer(instance.chore_count)
        self.envy = [self.model.new_int_var(0, max(map(sum, self.costs)), "") for _ in self.held]
        for agent in agents if self.limited else ():
            self.model.add(self._sum(agent, self.scaled.sizes[agent]) <= self.scaled.budgets[agent])
        for holder, target in permutations(range(len(self.held)), 2):
            if target in agents:
                self._without_envy(holder, target, self.costs[holder if holder in agents else target])
        cost, columns = sum(self._total(agent, self.costs[agent]) for agent in agents), list(zip(*self.costs))
        undone = self._sum(-1, list(map(sum, columns))) if self.limited else 0
        most_cost, most_undone = sum(map(max, columns)), sum(map(sum, columns)) * self.limited
        self.model.minimize((sum(self.envy) * (most_undone + 1) + undone) * most_cost + cost)

    def _offer(self, chores):
        rng, scaled = random.Random(0), self.scaled
        turns = take_turns(scaled, NEVER, likes_large=False)
        hinted = {chore: agent for agent, bundle in enumerate(turns) for chore in bundle}
        for chore in range(chores):
            able = [agent for agent, budget in enumerate(scaled.budgets) if scaled.sizes[agent][chore] <= budget]
            able.sort(key=lambda agent: (self.costs[agent][chore], rng.random()))
            owner = hinted.get(chore, -1)
            takers = dict.fromkeys([owner, *able[: max(LEAST_CHOICE, OFFERS // chores)], *[-1] * self.limited])
            for taker in takers:
                self.held[taker][chore] = self.model.new_bool_var("")
                self.model.add_hint(self.held[taker][chore], taker == owner)
            self.model.add_exactly_one(self.held[taker][chore] for taker in takers)

    def _sum(self, holder, row):
        return cp_model.LinearExpr.weighted_sum(list(self.held[holder].values()), [row[c] for c in self.held[holder]])

    def _new_total(self, holder, row):
        """A variable for a sum that many pairs use."""
        total = self.model.new_int_var(0, sum(row[chore] for chore in self.held[holder]), "")
        self.model.add(total == self._sum(holder, row))
        return total

    def _without_envy(self, holder, target, row):
        if not self.limited:
            left = self._total(holder, row) - self._removed(holder, row)
            self.model.add(left <= self._sum(target, row) + self.envy[holder])
            return
        sizes, budget = self.scaled.sizes[target], self.scaled.budgets[target]
        hers = self._total(target, row) + self.envy[holder]
        costs = tuple(cost if size <= budget else 0 for cost, size in zip(row, sizes))
        options = [self._total(holder, costs) - self._removed(holder, row) <= hers]
        for density in statistics.quantiles([cost / size for cost, size in zip(costs, sizes)], n=4):
            price = round(density * FINENESS)
            surplus = tuple(max(0, FINENESS * cost - price * size) for cost, size in zip(costs, sizes))
            options.append(price * budget + self._total(holder, surplus) <= FINENESS * hers)
        chosen = [self.model.new_bool_var("") for _ in options]
        self.model.add_bool_or(chosen)
        for option, literal in zip(options, chosen):
            self.model.add(option).only_enforce_if(literal)

    def _new_removed(self, holder, row):
        """At most the bundle's heaviest chore: a cost that some chore of it has."""
        held = self.held[holder]
        levels = {cost: self.model.new_bool_var("") for cost in {row[chore] for chore in held}}
        self.model.add_at_most_one(levels.values())
        for level, literal in levels.items():
            self.model.add_bool_or([~literal, *(x for chore, x in held.items() if row[chore] == level)])
        return cp_model.LinearExpr.weighted_sum(list(levels.values()), list(levels))

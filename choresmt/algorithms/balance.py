"""A quick feasible allocation for models in which no rule has a guarantee."""

from fractions import Fraction

from choresmt.algorithms.log import Bundles
from choresmt.model.deadline import Deadline
from choresmt.model.scaled import Scaled
from choresmt.model.view import View


def balance(instance: View, deadline: Deadline) -> Bundles:
    """Each item goes to the agent with the least for her weight, of those whom it fits.

    The items that the fewest agents can hold go first, and then the largest.
    """
    scaled, agents = Scaled(instance), range(instance.agent_count)
    bundles: Bundles = [[] for _ in agents]
    room, loads = list(scaled.budgets), [0 for _ in agents]

    def takers(chore: int) -> list[int]:
        deadline.check()
        return [agent for agent in agents if scaled.sizes[agent][chore] <= room[agent]]

    for chore in sorted(
        range(instance.chore_count), key=lambda c: (len(takers(c)), -sum(abs(r[c]) for r in scaled.costs))
    ):
        if fitting := takers(chore):
            agent = min(fitting, key=lambda agent: Fraction(loads[agent], scaled.weights[agent]))
            bundles[agent].append(chore)
            room[agent] -= scaled.sizes[agent][chore]
            loads[agent] += abs(scaled.costs[agent][chore])
    return bundles

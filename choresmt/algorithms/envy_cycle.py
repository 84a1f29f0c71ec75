"""Top-trading envy-cycle elimination (Bhaskar, Sricharan and Vaish, 2021), for instances without budgets."""

from fractions import Fraction

from choresmt.algorithms.log import Bundles, Log, silent
from choresmt.model.view import View


def envy_cycle(instance: View, log: Log = silent) -> Bundles:
    """A chore goes to an agent who envies nobody, a good to one whom nobody envies. EF1.

    With shared disutilities the heaviest go first, which makes the result EFX.
    """
    agents, goods = range(instance.agent_count), instance.kind == "goods"
    bundles: Bundles = [[] for _ in agents]
    seen_as = [[Fraction(0) for _ in agents] for _ in agents]  # seen_as[j][i]: bundle j in agent i's eyes.

    def source_of_unrest(agent: int) -> int | None:
        """For a chore, the agent's favourite bundle if it is not hers. For a good, someone who envies her."""
        if goods:
            return next((other for other in agents if seen_as[agent][other] > seen_as[other][other]), None)
        favourite = min(agents, key=lambda other: seen_as[other][agent])
        return favourite if seen_as[favourite][agent] < seen_as[agent][agent] else None

    order = list(range(instance.chore_count))
    if not instance.per_agent_disutilities:
        order.sort(key=instance.disutilities.__getitem__, reverse=True)
    for chore in order:
        while (taker := next((agent for agent in agents if source_of_unrest(agent) is None), None)) is None:
            walk = [0]
            while (step := source_of_unrest(walk[-1]) or 0) not in walk:
                walk.append(step)
            cycle = walk[walk.index(step) :][:: -1 if goods else 1]
            traded = [(bundles[other], seen_as[other]) for other in cycle[1:] + cycle[:1]]
            for agent, (bundle, view) in zip(cycle, traded):
                bundles[agent], seen_as[agent] = bundle, view
                log("along an envy cycle, {agent} trades for {chores}", agent, bundle)
        log("{agent} takes {chores}", taker, (chore,))
        bundles[taker].append(chore)
        seen_as[taker] = [seen_as[taker][agent] + instance.disutility_row(agent)[chore] for agent in agents]
    return bundles

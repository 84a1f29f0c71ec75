"""Double round robin (Aziz, Caragiannis, Igarashi and Walsh, 2022), for mixed items."""

from itertools import cycle

from choresmt.algorithms.log import Bundles, Log, silent
from choresmt.model.deadline import NEVER, Deadline
from choresmt.model.view import View


def double_round_robin(instance: View, log: Log = silent, deadline: Deadline = NEVER) -> Bundles:
    """What nobody wants goes round in order. The rest goes round in reverse, and an agent may pass. EF1."""
    agents, items = range(instance.agent_count), range(instance.chore_count)
    values = [[instance.value(agent, [item]) for item in items] for agent in agents]
    wanted = [item for item in items if any(row[item] > 0 for row in values)]
    unwanted = sorted(set(items).difference(wanted))
    bundles: Bundles = [[] for _ in agents]

    def pick(agent: int, pool: list[int], *, may_pass: bool) -> None:
        deadline.check()
        best = max(pool, key=values[agent].__getitem__)
        if not may_pass or values[agent][best] > 0:
            log("{agent} takes {chores}", agent, (best,))
            pool.remove(best)
            bundles[agent].append(best)

    # The first agents take dummy items, so that all have equally many turns.
    for turn in range(-len(unwanted), 0):
        pick(turn % len(agents), unwanted, may_pass=False)
    for agent in cycle(reversed(agents)):
        if not wanted:
            break
        pick(agent, wanted, may_pass=True)
    return bundles

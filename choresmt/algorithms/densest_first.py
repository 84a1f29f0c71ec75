"""Algorithm 2 of the paper, DensestFirst, and the variant that stops early."""

from collections.abc import Sequence
from fractions import Fraction

from choresmt.algorithms.log import Bundles, Log, silent
from choresmt.model.view import View

TUNED_FROM = 65
"""From this many chores or agents, a variant with the same output and near-linear time takes over."""


def densest_first(instance: View, log: Log = silent) -> Bundles:
    """The least-loaded live agent takes the densest chore that fits her. EF2 (Theorem 3)."""
    return deal(instance, instance.budgets, log)


def densest_first_stop(instance: View, log: Log = silent) -> Bundles:
    """As `densest_first`, but stop once the least-loaded agent can take nothing. EF1 if budgets are identical."""
    return deal(instance, instance.budgets, log, stop=True)


def deal(
    instance: View, budgets: Sequence[Fraction], log: Log, *, stop: bool = False, without: Sequence[int] = ()
) -> Bundles:
    """DensestFirst for agents with these `budgets`, on all chores but those in `without`."""
    if max(instance.chore_count, len(budgets)) >= TUNED_FROM:
        from choresmt.algorithms.densest_first_tuned import deal_tuned

        return deal_tuned(instance, budgets, stop=stop, without=without)

    sizes, order = instance.sizes, instance.by_density()
    housekeeper = set(order) - set(without)
    bundles: Bundles = [[] for _ in budgets]
    load, room = [Fraction(0) for _ in budgets], list(budgets)
    # Room only shrinks, so a chore that an agent has passed over need not be offered again.
    offers = [iter(order) for _ in budgets]
    live = list(range(len(budgets)))
    while live and housekeeper:
        agent = min(live, key=load.__getitem__)
        chore = next((c for c in offers[agent] if c in housekeeper and sizes[c] <= room[agent]), None)
        if chore is None:
            log("{agent} is least loaded and can take nothing more", agent, ())
            if stop:
                break
            live.remove(agent)
        else:
            log("{agent} is least loaded and takes {chores}, the densest chore that fits", agent, (chore,))
            housekeeper.remove(chore)
            bundles[agent].append(chore)
            load[agent] += instance.disutilities[chore]
            room[agent] -= sizes[chore]
    return bundles

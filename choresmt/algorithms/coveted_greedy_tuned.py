"""The greedy phase on integers, with running totals for its top-ups. Tests tie it to the reference, step for step."""

from bisect import bisect_left
from itertools import accumulate
from operator import sub
from typing import NamedTuple

from choresmt.algorithms.coveted_greedy import Claim, Greedy, Outlook
from choresmt.algorithms.densest_first_tuned import density_order
from choresmt.algorithms.log import Log
from choresmt.model.deadline import Deadline
from choresmt.model.scaled import Scaled
from choresmt.model.view import View


class _Filling(NamedTuple):
    """The ranks of the chores that a filling takes, its room before each and after the last, and its weight."""

    ranks: list[int]
    rooms: list[int]
    weight: int


class _Glance(NamedTuple):
    """The first `length` chores of a bundle, as a rival sees them.

    No subset that fits her weighs over `ceiling`. That is the bound `p * budget + sum(max(0, d - p * s))`, rounded up,
    where the price p is the density of the chore `split`, or 0. `filling` is None if a new chore may have changed it.
    """

    length: int
    weight: int
    heaviest: int
    size: int
    ceiling: int
    split: int | None = None
    filling: _Filling | None = None

    @staticmethod
    def at(outlook: Outlook, chores: list[int]) -> "_Glance":
        costs = list(map(outlook.costs.__getitem__, chores))
        weight = sum(costs)
        return _Glance(len(chores), weight, max(costs), sum(map(outlook.sizes.__getitem__, chores)), weight)

    def plus(self, outlook: Outlook, chore: int) -> "_Glance":
        cost, size, rank, filling = outlook.costs[chore], outlook.sizes[chore], outlook.rank[chore], self.filling
        if filling and size <= filling.rooms[bisect_left(filling.ranks, rank)]:
            filling = None
        paid = 0 if self.split is None else size * outlook.costs[self.split] // outlook.sizes[self.split]
        ceiling, heaviest = self.ceiling + max(0, cost - paid), max(self.heaviest, cost)
        return _Glance(self.length + 1, self.weight + cost, heaviest, self.size + size, ceiling, self.split, filling)

    def refilled(self, outlook: Outlook, chores: list[int]) -> "_Glance":
        """With the filling and the fractional bound worked out afresh. The chores must not all fit."""
        taken = list(outlook.filling(chores))
        ranks, costs = list(map(outlook.rank.__getitem__, taken)), list(map(outlook.costs.__getitem__, taken))
        rooms = list(accumulate(map(outlook.sizes.__getitem__, taken), sub, initial=outlook.budget))
        cut = min(map(outlook.rank.__getitem__, set(chores).difference(taken)))
        whole, split = bisect_left(ranks, cut), outlook.order[cut]
        ceiling = sum(costs[:whole]) + rooms[whole] * outlook.costs[split] // outlook.sizes[split] + 1
        return self._replace(ceiling=ceiling, split=split, filling=_Filling(ranks, rooms, sum(costs)))


class TunedGreedy(Greedy):
    def __init__(self, instance: View, log: Log, deadline: Deadline) -> None:
        super().__init__(instance, log, deadline)
        self._glances: list[dict[int, _Glance]] = [{} for _ in self.agents]

    def _rival(self, agent: int, chore: int) -> int | None:
        if not self.bundles[agent]:
            return None
        loads, glances = self.loads, {}
        # With shared disutilities, her bundle without the new chore cannot outweigh a load as large as her own.
        lighter = (other for other, load in enumerate(loads) if load < loads[agent])
        for other in lighter if self.shared else self.agents:
            if other != agent:
                glances[other], has_offer = self._look(agent, chore, other)
                if has_offer:
                    return other
        self._glances[agent].update(glances)
        return None

    def _look(self, agent: int, chore: int, rival: int) -> tuple[_Glance, bool]:
        """How the rival sees the agent's bundle with this chore, and whether she has an offer from it."""
        outlook, load, bundle = self.outlooks[rival], self.loads[rival], self.bundles[agent]
        glances = self._glances[agent]
        if rival not in glances:
            glances[rival] = _Glance.at(outlook, bundle)
        for unseen in bundle[glances[rival].length :]:
            glances[rival] = glances[rival].plus(outlook, unseen)
        glance = glances[rival].plus(outlook, chore)
        if glance.weight - glance.heaviest <= load or glance.ceiling <= load:
            return glance, False
        if glance.size <= outlook.budget:
            return glance, True
        if glance.filling is None:
            self.deadline.check()
            glance = glance.refilled(outlook, [*bundle, chore])
        assert glance.filling is not None
        return glance, glance.filling.weight > load

    def _swap(self, claim: Claim) -> None:
        super()._swap(claim)
        self._glances[claim.agent].clear()

    def _outlooks(self, instance: View) -> list[Outlook]:
        scaled, outlooks = Scaled(instance), list[Outlook]()
        for costs, sizes, budget in zip(scaled.costs, scaled.sizes, scaled.budgets):
            self.deadline.check()
            if outlooks and costs is outlooks[0].costs and sizes is outlooks[0].sizes:
                outlooks.append(outlooks[0]._replace(budget=budget))
                continue
            first = outlooks[0].order if outlooks else range(len(costs))
            places = density_order([costs[chore] for chore in first], [sizes[chore] for chore in first])
            order = [first[place] for place in places]
            outlooks.append(Outlook.of(costs, sizes, budget, order))
        return outlooks

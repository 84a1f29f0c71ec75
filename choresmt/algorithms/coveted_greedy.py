"""The greedy phase of `coveted-set`. It only adds and compares numbers, so `prove` can follow it."""

import heapq
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from choresmt.algorithms.log import Bundles, Log
from choresmt.model.deadline import Deadline
from choresmt.model.view import View


class Claim(NamedTuple):
    """An agent, and a set for which she could swap her bundle."""

    agent: int
    chores: list[int]


class Outlook(NamedTuple):
    """One agent's numbers. `order` lists the chores by her densities, and `rank` is each chore's place in it."""

    costs: Sequence[Any]
    sizes: Sequence[Any]
    budget: Any
    order: list[int]
    rank: list[int]

    @staticmethod
    def of(costs: Sequence[Any], sizes: Sequence[Any], budget: Any, order: list[int]) -> "Outlook":
        return Outlook(costs, sizes, budget, order, sorted(range(len(order)), key=order.__getitem__))

    def filling(self, chores: Sequence[int]) -> Iterator[int]:
        """What she takes of these chores, densest first, passing over any that no longer fits."""
        sizes, room = self.sizes, self.budget
        for chore in sorted(chores, key=self.rank.__getitem__):
            if sizes[chore] <= room:
                room -= sizes[chore]
                yield chore


class _Turn(NamedTuple):
    load: Any
    agent: int

    def __lt__(self, other: Any) -> bool:
        """The lighter agent first, then the lower index. It takes one comparison of loads, where tuples take three."""
        return bool(self.load <= other.load if self.agent < other.agent else self.load < other.load)


class Greedy:
    """Loads only rise, and nobody ever has an offer from an agent's bundle when it is formed."""

    def __init__(self, instance: View, log: Log, deadline: Deadline) -> None:
        self.log, self.deadline = log, deadline
        self.shared = not instance.per_agent_disutilities
        self.agents = range(instance.agent_count)
        self.outlooks = self._outlooks(instance)
        self.bundles: Bundles = [[] for _ in self.agents]
        self.loads: list[Any] = [0 for _ in self.agents]
        self.housekeeper = set(range(instance.chore_count))
        self._heaviest_first: dict[int, list[int]] = {}

    def settle(self, swaps: int) -> bool:
        """Top up and swap. True if nobody has an offer from the housekeeper, within that many swaps: that is EF1."""
        for swap in range(swaps):
            # An agent's densest chores may weigh little to her and much to others. Heavy ones end such stand-offs.
            self._top_up(self._by_density if self.shared or swap % 2 == 0 else self._by_weight)
            claim = self._first_offer(list(filter(self.housekeeper.__contains__, self.outlooks[0].order)))
            if claim is None:
                return True
            while smaller := self._first_offer(claim.chores):
                claim = smaller
            self._swap(claim)
        return False

    def _offer(self, agent: int, chores: list[int]) -> list[int] | None:
        """The shortest start of her filling that outweighs her load. If None, no subset causes EF1 envy toward her."""
        self.deadline.check()
        outlook, load = self.outlooks[agent], self.loads[agent]
        costs = list(map(outlook.costs.__getitem__, chores))
        if len(costs) < 2 or sum(costs) - max(costs) <= load:
            return None
        offer, weight = [], 0
        for chore in outlook.filling(chores):
            offer.append(chore)
            weight += outlook.costs[chore]
            if weight > load:
                return offer
        return None

    def _first_offer(self, chores: list[int]) -> Claim | None:
        offers = ((turn.agent, self._offer(turn.agent, chores)) for turn in self._lightest_first())
        return next((Claim(agent, offer) for agent, offer in offers if offer), None)

    def _lightest_first(self) -> list[_Turn]:
        return sorted(_Turn(self.loads[agent], agent) for agent in self.agents)

    def _top_up(self, wishes: Callable[[int], list[int]]) -> None:
        """DensestFirst, except that an agent whose next chore would give someone an offer waits for that rival."""
        live = self._lightest_first()
        waiting_for: dict[int, list[_Turn]] = {}
        candidates = [self._candidates(agent, wishes) for agent in self.agents]
        while live and self.housekeeper:
            self.deadline.check()
            turn = heapq.heappop(live)
            if (chore := next(candidates[turn.agent], None)) is None:
                continue
            if (rival := self._rival(turn.agent, chore)) is not None:
                waiting_for.setdefault(rival, []).append(turn)
                continue
            self._take(turn.agent, chore)
            for woken in [_Turn(self.loads[turn.agent], turn.agent), *waiting_for.pop(turn.agent, ())]:
                heapq.heappush(live, woken)

    def _by_density(self, agent: int) -> list[int]:
        """She goes on from her last chore. Denser ones that were given back are left for a lighter agent's swap."""
        outlook, bundle = self.outlooks[agent], self.bundles[agent]
        return outlook.order[outlook.rank[bundle[-1]] :] if bundle else outlook.order

    def _by_weight(self, agent: int) -> list[int]:
        if agent not in self._heaviest_first:
            outlook = self.outlooks[agent]
            self._heaviest_first[agent] = sorted(outlook.order, key=outlook.costs.__getitem__, reverse=True)
        return self._heaviest_first[agent]

    def _candidates(self, agent: int, wishes: Callable[[int], list[int]]) -> Iterator[int]:
        """Each time, the first of her wishes that the housekeeper holds and that she has room for."""
        outlook, bundle, housekeeper = self.outlooks[agent], self.bundles[agent], self.housekeeper
        sizes = outlook.sizes
        room = outlook.budget - sum(map(sizes.__getitem__, bundle))
        for chore in filter(housekeeper.__contains__, wishes(agent)):
            if sizes[chore] <= room:
                while chore in housekeeper:
                    yield chore
                if bundle and bundle[-1] == chore:
                    room -= sizes[chore]

    def _rival(self, agent: int, chore: int) -> int | None:
        """The first other agent who would have an offer from her bundle with this chore."""
        grown = [*self.bundles[agent], chore]
        return next((other for other in self.agents if other != agent and self._offer(other, grown)), None)

    def _take(self, agent: int, chore: int) -> None:
        self.housekeeper.remove(chore)
        self.bundles[agent].append(chore)
        self.loads[agent] += self.outlooks[agent].costs[chore]
        self.log("{agent} tops up her bundle with {chores}", agent, (chore,))

    def _swap(self, claim: Claim) -> None:
        self.housekeeper.difference_update(claim.chores)
        self.housekeeper.update(self.bundles[claim.agent])
        self.bundles[claim.agent] = claim.chores
        self.loads[claim.agent] = sum(map(self.outlooks[claim.agent].costs.__getitem__, claim.chores))
        self.log("{agent} swaps her bundle for her offer {chores}", claim.agent, claim.chores)

    def _outlooks(self, instance: View) -> list[Outlook]:
        outlooks, first = [], instance.by_density()
        for agent, budget in enumerate(instance.budgets):
            costs, sizes, order = instance.disutility_row(agent), instance.size_row(agent), first
            if agent and (instance.per_agent_disutilities or instance.per_agent_sizes):
                order = sorted(first, key=lambda chore: (-costs[chore] / sizes[chore], sizes[chore]))
            outlooks.append(Outlook.of(costs, sizes, budget, order))
        return outlooks

"""The subset search of Algorithm 1 with knapsack bounds. Tests tie it to the reference, output for output."""

from collections.abc import Sequence

from choresmt.algorithms.densest_first_tuned import density_order
from choresmt.model.deadline import Deadline
from choresmt.model.scaled import Scaled
from choresmt.model.view import View
from choresmt.solvers.knapsack.zero_one import pack


class TunedSearch:
    def __init__(self, instance: View, deadline: Deadline) -> None:
        self.scaled, self.deadline = Scaled(instance), deadline
        self._ranks: dict[tuple[int, int], dict[int, int]] = {}

    def first_subset(self, agent: int, chores: list[int], bundle: Sequence[int]) -> list[int] | None:
        """The reference takes a chore exactly when some completion exists, so ask the knapsack that instead."""
        costs, sizes, room = self.scaled.costs[agent], self.scaled.sizes[agent], self.scaled.budgets[agent]
        lacking = sum(map(costs.__getitem__, bundle))
        if sum(map(costs.__getitem__, chores)) <= lacking:
            return None
        completion = self._completion(agent, chores, room, lacking)
        if completion is None:
            return None
        subset = []
        for index, chore in enumerate(chores):
            if sizes[chore] > room:
                continue
            if costs[chore] > lacking:
                subset.append(chore)
                break
            if chore not in completion:
                other = self._completion(agent, chores[index + 1 :], room - sizes[chore], lacking - costs[chore])
                if other is None:
                    continue
                completion = other
            subset.append(chore)
            room, lacking = room - sizes[chore], lacking - costs[chore]
        return subset

    def _completion(self, agent: int, chores: list[int], room: int, lacking: int) -> set[int] | None:
        self.deadline.check()
        costs, sizes = self.scaled.costs[agent], self.scaled.sizes[agent]
        if (rows := (id(costs), id(sizes))) not in self._ranks:
            self._ranks[rows] = {chore: rank for rank, chore in enumerate(density_order(costs, sizes))}
        items = sorted(filter(costs.__getitem__, chores), key=self._ranks[rows].__getitem__)
        found = pack(costs, sizes, items, room, lacking, first=True, deadline=self.deadline)
        return None if found is None else set(found)

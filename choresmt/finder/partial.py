"""A partial allocation, and the reasons why no completion of it can be fair."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from choresmt.certifier import shares
from choresmt.finder.question import Question
from choresmt.knapsack.pool import Pool, left_of
from choresmt.model.deadline import Deadline
from choresmt.model.notion import Notion
from choresmt.model.scaled import Scaled

Reason = list[Any]
"""Why a branch is dead, as a certificate states it. docs/certificates.md lists the forms."""


class Partial:
    """Identical chores form a class, and `depth` classes have been handed out. Holder `n` is the housekeeper."""

    def __init__(self, question: Question, deadline: Deadline) -> None:
        instance = question.instance
        self.notions, self.deadline, self.scaled = question.notions, deadline, Scaled(instance)
        self.n, self.goods, self.budgeted = instance.agent_count, instance.kind == "goods", bool(instance.budgets)
        self.holders = self.n + question.has_housekeeper
        self.kinds, firsts = self.scaled.kinds, self.scaled.firsts
        self.rows = [self.scaled.costs[agent] for agent in firsts]  # These, `totals` and `rest` go by kind.
        self.totals = [sum(row) for row in self.rows]
        columns = defaultdict(list)
        for chore, column in enumerate(zip(*self.rows, *(self.scaled.sizes[agent] for agent in firsts))):
            columns[column].append(chore)
        voices = list(zip(self.rows, self.totals, Counter(self.kinds).values()))
        self.classes = sorted(
            columns.values(), key=lambda same: -sum(row[same[0]] / (t or 1) * agents for row, t, agents in voices)
        )
        self.rest = [self.still_to_come(row) for row in self.rows]
        self.items_left = self.still_to_come([1] * instance.chore_count)
        self.depth = 0
        self.bundles: list[list[int]] = [[] for _ in range(self.holders)]
        self.seen = [[0] * len(firsts)] * self.holders  # seen[j][k]: bundle j in the eyes of kind k.
        self.room = list(self.scaled.budgets)
        self._partitions: dict[tuple[int, int], list[list[int]] | None] = {}

    def still_to_come(self, row: Sequence[int]) -> list[int]:
        """For each depth, the row's sum over the classes not yet handed out."""
        return [0, *accumulate(row[same[0]] * len(same) for same in reversed(self.classes))][::-1]

    @property
    def full(self) -> bool:
        return self.depth == len(self.classes)

    def load(self, agent: int) -> int:
        return self.seen[agent][self.kinds[agent]]

    def give(self, counts: Sequence[int]) -> None:
        same, start = self.classes[self.depth], 0
        for holder, count in enumerate(counts):
            if count:
                self.bundles[holder] += same[start : start + count]
                start += count
                self._account(holder, same[0], count)
        self.depth += 1

    def take_back(self, counts: Sequence[int]) -> None:
        self.depth -= 1
        for holder, count in enumerate(counts):
            if count:
                del self.bundles[holder][-count:]
                self._account(holder, self.classes[self.depth][0], -count)

    def _account(self, holder: int, chore: int, count: int) -> None:
        self.seen[holder] = [seen + count * row[chore] for seen, row in zip(self.seen[holder], self.rows)]
        if holder < self.n:
            self.room[holder] -= count * self.scaled.sizes[holder][chore]

    def refusal(self, *, early_shares: bool = True) -> Reason | None:
        """Why no completion is feasible and fair. On a full allocation, None means that it is both."""
        if min(self.room) < 0:
            return ["overfull"]
        for index, notion in enumerate(self.notions):
            if notion.is_envy:
                if reason := self._envy(notion):
                    return [reason[0], index, reason[1]]
            elif notion.family != "PO" and (early_shares or self.full):
                for agent in self.scaled.takers(self.bundles, 1):
                    if (parts := self._short_of_share(notion, agent)) is not None:
                        return ["share", index, agent, parts]
        # Without budgets, an improvement on some of the items is one on all of them.
        if (self.full or not self.budgeted) and any(notion.family == "PO" for notion in self.notions):
            better = shares.improvement(self.scaled, self.bundles[: self.n], self.goods, self.deadline)
            return None if better is None else ["better", better]
        return None

    def _envy(self, notion: Notion) -> Reason | None:
        """A target must catch up with each subset that already outweighs her bundle, from the chores to come."""
        above, below, depth = notion.factor.numerator, notion.factor.denominator, self.depth
        costs, sizes, budgets = self.scaled.costs, self.scaled.sizes, self.scaled.budgets
        seen, kinds, behind = self.seen, self.kinds, {}
        for holder, bundle in enumerate(self.bundles):
            if len(bundle) <= notion.removals:
                continue
            own = holder < self.n and not self.goods
            left = above * left_of(notion, [costs[holder][chore] for chore in bundle]) if own else 0
            owed, debts = 0, list[Reason]()
            for target in range(self.n):
                judge = holder if own else target
                kind = kinds[judge]
                against, rest = seen[target][kind], self.rest[kind][depth]
                if target == holder or seen[holder][kind] <= against:
                    continue
                if not own:
                    left = above * left_of(notion, [costs[judge][chore] for chore in bundle])
                gap = left - below * against
                if gap <= 0:
                    continue
                if not self.budgeted or sum(sizes[target][chore] for chore in bundle) <= budgets[target]:
                    behind[target] = [holder, target, bundle]
                    if not own:  # Each target judges her own debt.
                        owed, debts = 0, []
                    owed += gap
                    debts.append(behind[target])
                    if owed > below * rest:
                        return ["weight", debts]
                elif gap > below * rest:
                    pool, floor = Pool(costs[judge], sizes[target], bundle), (against + rest) * below // above
                    if subset := pool.worst(notion, budgets[target], floor, first=True, deadline=self.deadline):
                        return ["weight", [[holder, target, subset]]]
        to_come = self.items_left[depth]
        return ["number", list(behind.values())[: to_come + 1]] if len(behind) > to_come else None

    def _short_of_share(self, notion: Notion, agent: int) -> list[list[int]] | None:
        """Not None if the agent misses her share even at best: the partition that shows it, for MMS."""
        kind, goods = self.kinds[agent], self.goods
        row, load = self.rows[kind], self.load(agent) + (self.rest[kind][self.depth] if goods else 0)
        if notion.family == "MMS":
            bound = shares.maximin_bound(notion, load, goods)
            if (kind, bound) not in self._partitions:
                self._partitions[kind, bound] = shares.partition(row, self.n, bound, goods, self.deadline)
            return self._partitions[kind, bound]
        sources = (bundle for j, bundle in enumerate(self.bundles) if j != agent) if goods else [self.bundles[agent]]
        movable = (row[chore] for bundle in sources for chore in bundle)
        return [] if shares.misses_proportion(notion, load, movable, self.totals[kind], self.n, goods) else None

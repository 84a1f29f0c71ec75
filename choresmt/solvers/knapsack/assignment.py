"""Branch and bound over assignments: Pareto improvements and maximin partitions."""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate

from choresmt.model.deadline import Deadline
from choresmt.model.scaled import Scaled

_MAX_REMEMBERED = 1_000_000
State = tuple[tuple[int, ...], tuple[int, ...]]
"""What is left of each cap, and of each budget. It is a plain tuple because the search makes and hashes millions."""
Moves = Callable[[State, int], Iterator[tuple[int, State]]]
"""Given how many items remain: each agent who may take the next, and the state that follows."""


def improve(
    scaled: Scaled, bundles: Sequence[Sequence[int]], goods: bool, deadline: Deadline
) -> list[list[int]] | None:
    """Bundles of the same items that are better for one agent and worse for none."""
    if all(row == scaled.costs[0] for row in scaled.costs):
        return None  # The loads always have the same sum.
    sign = -1 if goods else 1
    costs = [[sign * cost for cost in row] for row in scaled.costs]
    caps = [sum(row[item] for item in bundle) for row, bundle in zip(costs, bundles)]
    items = [item for bundle in bundles for item in bundle]
    return _assign(costs, scaled.sizes, scaled.budgets, items, caps, spare=1, alike=False, deadline=deadline)


def partition(row: Sequence[int], count: int, bound: int, goods: bool, deadline: Deadline) -> list[list[int]] | None:
    """`count` parts that are each worth at least `bound` (goods), or cost at most `bound` (chores)."""
    sign = -1 if goods else 1
    costs, sizes = [[sign * cost for cost in row]] * count, [[0] * len(row)] * count
    caps = [sign * bound] * count
    return _assign(costs, sizes, [0] * count, range(len(row)), caps, spare=0, alike=True, deadline=deadline)


def _assign(
    costs: list[list[int]], sizes: list[list[int]], budgets: list[int], items: Sequence[int], caps: list[int], *,
    spare: int, alike: bool, deadline: Deadline,
) -> list[list[int]] | None:  # fmt: skip
    """Give out all `items` so that each load is within its cap, with `spare` left in total. Goods cost under 0."""
    agents = range(len(caps))
    order = sorted(items, key=lambda item: -max(abs(row[item]) for row in costs))[::-1]
    cheapest = [0, *accumulate(min(row[item] for row in costs) for item in order)]
    relief = [[0, *accumulate(min(0, row[item]) for item in order)] for row in costs]

    def viable(slack: tuple[int, ...], remaining: int) -> bool:
        if sum(slack) - cheapest[remaining] < spare or any(slack[a] < relief[a][remaining] for a in agents):
            return False
        return cheapest[remaining] > 0 or sum(min(0, s) for s in slack) >= cheapest[remaining]

    def moves(state: State, remaining: int) -> Iterator[tuple[int, State]]:
        (slack, room), item = state, order[remaining - 1]
        for a in sorted(agents, key=lambda a: (costs[a][item], -abs(slack[a]))):
            new_slack = slack[:a] + (slack[a] - costs[a][item],) + slack[a + 1 :]
            if sizes[a][item] <= room[a] and viable(new_slack, remaining - 1):
                yield a, (new_slack, room[:a] + (room[a] - sizes[a][item],) + room[a + 1 :])

    if not viable(tuple(caps), len(order)):
        return None
    owners = _depth_first(moves, (tuple(caps), tuple(budgets)), len(order), alike=alike, deadline=deadline)
    if owners is None:
        return None
    return [sorted(item for item, owner in zip(reversed(order), owners) if owner == a) for a in agents]


def _depth_first(moves: Moves, start: State, count: int, *, alike: bool, deadline: Deadline) -> list[int] | None:
    """An owner for each of `count` items. If agents are `alike`, states that differ only in their order are one."""
    seen: set[tuple[int, State]] = set()
    owners: list[int] = []
    stack = [moves(start, count)]
    while len(owners) < count:
        deadline.check()
        move = next(stack[-1], None)
        if move is None:
            if not owners:
                return None
            stack.pop()
            owners.pop()
            continue
        agent, state = move
        slack, room = state
        key = len(owners), ((tuple(sorted(slack)), room) if alike else state)
        if key not in seen:
            if len(seen) < _MAX_REMEMBERED:
                seen.add(key)
            owners.append(agent)
            stack.append(moves(state, count - len(owners)))
    return owners

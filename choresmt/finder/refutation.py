"""The refutation behind "this instance has no such allocation"."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from choresmt.finder.backtrack import Counts, splits_among, spread
from choresmt.finder.partial import Partial
from choresmt.finder.pruning import Pruner
from choresmt.finder.question import Question
from choresmt.model.allocation import Holder
from choresmt.model.deadline import Deadline
from choresmt.model.view import Row
from choresmt.notions.bundles import splits
from choresmt.notions.scene import holders, judge, pairs
from choresmt.solvers.linear.proof import Step
from choresmt.solvers.linear.section import compressed, tree_section
from choresmt.solvers.linear.tree import Closed
from choresmt.symbolic.polynomial import Condition, combine, compare, ways

_FEW_TWINS = 4
"""Up to so many identical agents, a tree has plain splits, which every version of the checker reads."""
_DISAGREEMENT = "internal error: two engines disagree on whether an allocation exists; please report this"


def refutation(question: Question, deadline: Deadline) -> Iterator[bytes]:
    if question.instance.divisible:
        yield _by_multipliers(question, deadline)
        return
    nodes = _tree(Partial(question, deadline))
    while chunk := compressed(nodes, limit=50_000):
        yield chunk


def _tree(partial: Partial) -> Iterator[Any]:
    """Every branch, with identical chores merged. A node is valid until the next is made."""
    yield ["classes", partial.classes]
    pruner = Pruner(partial, early_shares=False)
    crowded = max(map(len, partial.scaled.twins())) > _FEW_TWINS
    stack: list[Iterator[Counts]] = []
    path: list[Counts] = []
    while True:
        partial.deadline.check()
        reason = pruner.dead_end()
        if reason is None and partial.full:
            raise RuntimeError(_DISAGREEMENT)
        yield reason.line() if reason else ["split-among-first" if crowded else "split"]
        stack.append(iter(()) if reason else _children(partial, crowded))
        while (counts := next(stack[-1], None)) is None:
            stack.pop()
            if not stack:
                return
            partial.take_back(path.pop())
        partial.give(counts)
        path.append(counts)


def _children(partial: Partial, crowded: bool) -> Iterator[Counts]:
    copies, holders = len(partial.classes[partial.depth]), partial.holders
    if not crowded:
        return splits(copies, holders)
    takers = [*partial.scaled.takers(partial.bundles, copies), *range(partial.n, holders)]
    return (spread(portions, holders) for portions in splits_among(copies, takers))


def _by_multipliers(question: Question, deadline: Deadline) -> bytes:
    from choresmt.solvers.linear.clauses import Clauses

    instance, clauses = question.instance, Clauses(None)
    chores, present = range(instance.chore_count), holders(instance)[: instance.agent_count + question.has_housekeeper]

    def nonnegative(constant: Fraction | int, *parts: tuple[Holder, Row]) -> Condition | bool:
        terms = [(row[c], [((f"x{present.index(h)}_{c}",), 1)]) for h, row in parts if h in present for c in chores]
        return compare(combine([(constant, [((), 1)]), *terms]), False)

    for chore in chores:
        sides = [(sign, tuple(Fraction(-sign * (c == chore)) for c in chores)) for sign in (1, -1)]
        clauses.add(
            ways([[nonnegative(sign, *((h, row) for h in present)) for sign, row in sides]]), "premise", "whole", chore
        )
    for agent, budget in enumerate(instance.budgets):
        clauses.add(
            ways([[nonnegative(budget, (agent, tuple(-s for s in instance.size_row(agent))))]]), "premise", "fit", agent
        )
    for number, (notion, (holder, target)) in enumerate((n, p) for n in question.notions for p in pairs(instance)):
        deadline.check()
        costs, sizes = instance.disutility_row(judge(instance, holder, target)), instance.size_row(target)
        options = [[nonnegative(0, (holder, tuple(-notion.factor * d for d in costs)), (target, costs))]]
        for price in (d / s for d, s in zip(costs, sizes)):
            surplus = tuple(-notion.factor * max(Fraction(0), d - price * s) for d, s in zip(costs, sizes))
            options.append(
                [nonnegative(-notion.factor * price * instance.budgets[target], (holder, surplus), (target, costs))]
            )
        clauses.add(ways(options), "premise", "envy-free", number)
    goal = clauses.solve((), deadline, recording=True)
    if not isinstance(goal, Step):
        raise RuntimeError(_DISAGREEMENT)
    return tree_section(clauses.atoms, (), [Closed(goal)])

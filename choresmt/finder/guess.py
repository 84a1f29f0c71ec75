"""A first candidate for a crowd of agents with the same numbers, where each node of a search costs n^2."""

from dataclasses import replace

from choresmt import algorithms
from choresmt.certifier.by_knapsack import Examiner
from choresmt.finder.question import Question
from choresmt.model.allocation import Allocation, build_allocation
from choresmt.model.deadline import Deadline
from choresmt.model.errors import Undecided
from choresmt.model.scaled import Scaled

CROWD, SECONDS = 32, 10.0


def guess(question: Question, deadline: Deadline) -> Allocation | None:
    """What a built-in algorithm gives, if that answers the question."""
    instance = question.instance
    holders = instance.agent_count if instance.divisible else min(instance.agent_count, instance.chore_count)
    if holders <= CROWD or len((scaled := Scaled(instance)).firsts) > 1:
        return None
    name = "equal-split" if instance.divisible else "manageable-set" if instance.budgets else "envy-cycle"
    shared = replace(instance.view(), disutilities=instance.disutility_row(0), sizes=instance.size_row(0))
    deadline = deadline.within(min(SECONDS, deadline.left / 2))
    try:
        output = algorithms.get(name)(shared, **({"deadline": deadline} if algorithms.BUILTINS[name].timed else {}))
        allocation = build_allocation(instance, output)
        if allocation.problems or (question.complete and allocation.housekeeper):
            return None
        examiner = Examiner(allocation, scaled)
        return None if any(examiner.violation(notion, deadline) for notion in question.notions) else allocation
    except Undecided:
        return None

"""A candidate from a built-in algorithm, for agents with the same numbers."""

from contextlib import suppress
from dataclasses import replace

from choresmt import algorithms
from choresmt.finder.question import Question
from choresmt.judge.by_knapsack import Examiner
from choresmt.model.allocation import Allocation, build_allocation
from choresmt.model.deadline import Deadline
from choresmt.model.errors import Undecided
from choresmt.model.instance import Instance
from choresmt.model.scaled import Scaled
from choresmt.model.view import View

CROWD, SECONDS = 32, 10.0


def is_crowded(instance: Instance) -> bool:
    """Each node of a search costs n^2, so with a crowd the guess comes first."""
    return (instance.agent_count if instance.divisible else min(instance.agent_count, instance.chore_count)) > CROWD


def guess(question: Question, deadline: Deadline) -> Allocation | None:
    """What a built-in algorithm gives, if that answers the question."""
    instance = question.instance
    if not instance.is_classic or instance.only or len((scaled := Scaled(instance)).firsts) > 1:
        return None
    shared = replace(instance.view(), disutilities=instance.disutility_row(0), sizes=instance.size_row(0))
    deadline = deadline.within(min(SECONDS, deadline.left / 2))
    with suppress(Undecided):
        for name in _algorithms(shared):
            limit = {"deadline": deadline} if algorithms.BUILTINS[name].timed else {}
            allocation = build_allocation(instance, algorithms.get(name)(shared, **limit))
            if _answers(question, Examiner(allocation, scaled), deadline):
                return allocation
    return None


def _algorithms(view: View) -> tuple[str, ...]:
    """The quickest first."""
    if view.divisible:
        return ("equal-split",)
    return ("densest-first", "coveted-set", "manageable-set") if view.budgets else ("envy-cycle",)


def _answers(question: Question, examiner: Examiner, deadline: Deadline) -> bool:
    if examiner.allocation.problems or (question.complete and examiner.allocation.housekeeper):
        return False
    return not any(examiner.violation(notion, deadline) for notion in question.notions)

"""Runs the two exact searches in turns, since each is quick on instances where the other is hopeless."""

from dataclasses import dataclass

from choresmt.model.deadline import Deadline
from choresmt.solvers.knapsack.pareto import Core
from choresmt.solvers.knapsack.problem import Knapsack, OutOfRoom, Record, Search
from choresmt.solvers.knapsack.sweeps import can_sweep, sweeps

HEAD_START = 1_000_000
"""The work that the core does alone. It settles nearly all questions with far less."""


@dataclass(slots=True)
class _Runner:
    search: Search
    work: int


def best_subset(knapsack: Knapsack, split: int, floor: int, *, first: bool, deadline: Deadline) -> set[int] | None:
    """The best subset worth over `floor`, or the first one found. The first `split` items are the most that fit.

    Turns go by work and not by time, so the subset is the same on every run.
    """
    record = Record(floor)
    runners = [_Runner(Core(knapsack, split).search(record, first=first, deadline=deadline), 0)]
    if can_sweep(knapsack):
        runners.append(_Runner(sweeps(knapsack, record), HEAD_START))
    while not (first and record.subset is not None):
        deadline.check()
        runner = min(runners, key=lambda each: each.work)
        try:
            runner.work += next(runner.search)
        except StopIteration:
            break
        except OutOfRoom:
            runners.remove(runner)
            if not runners:
                raise
    return record.subset

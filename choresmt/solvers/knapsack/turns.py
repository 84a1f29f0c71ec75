"""Runs the two exact searches in turns, since each is quick on instances where the other is hopeless."""

from dataclasses import dataclass

from choresmt.model.deadline import Deadline
from choresmt.solvers.knapsack.pareto import Core
from choresmt.solvers.knapsack.problem import Knapsack, OutOfRoom, Record, Search
from choresmt.solvers.knapsack.sweeps import can_sweep, sweeps

TURN = 100_000
HEAD_START = 1_000_000
"""The work that the core does alone. It settles nearly all questions with far less."""


@dataclass(slots=True)
class _Runner:
    search: Search
    work: int

    def take_turn(self, record: Record, *, first: bool, deadline: Deadline) -> bool:
        """Work for a turn, and say whether the question is settled."""
        end = self.work + TURN
        for work in self.search:
            if first and record.subset is not None:
                break
            deadline.check()
            self.work += work
            if self.work >= end:
                return False
        return True


def best_subset(knapsack: Knapsack, split: int, floor: int, *, first: bool, deadline: Deadline) -> set[int] | None:
    """The best subset worth over `floor`, or the first one found. The first `split` items are the most that fit.

    Turns go by work and not by time, so the subset is the same on every run.
    """
    record = Record(floor)
    runners = [_Runner(Core(knapsack, split).search(record, first=first, deadline=deadline), 0)]
    if can_sweep(knapsack):
        runners.append(_Runner(sweeps(knapsack, record), HEAD_START))
    while True:
        deadline.check()
        runner = min(runners, key=lambda each: each.work)
        try:
            if runner.take_turn(record, first=first, deadline=deadline):
                return record.subset
        except OutOfRoom:
            runners.remove(runner)
            if not runners:
                raise

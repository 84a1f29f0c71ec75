"""Works through the cubes of one size until all are closed, one is refuted, or time runs out."""

import math
from collections import Counter, deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from dataclasses import dataclass, field, replace
from functools import partial

from choresmt.campaign.checkpoint import Checkpoint, Trust
from choresmt.campaign.cube import Answer, Cube, Job
from choresmt.campaign.spool import Spool
from choresmt.campaign.workers import Workers
from choresmt.checker.parts import Receipt
from choresmt.claims.reductions import Case
from choresmt.model.watch import Progress

"""Takes what is being done, the cubes finished, and the cubes known so far."""
TRIES = 3
PATIENCE = 60.0
"""Seconds after which a cube makes way for those that wait. It gets four times as long at each later turn."""


@dataclass
class Tally:
    """No `refutation` and no `reasons` means that every cube was closed.

    `outdated` counts the stored cubes that the functions no longer follow, and `unverifiable` those without an outline.
    A `refusal` by the checker ends the round, and is among the `reasons`. A `contradiction` is one too.
    """

    refutation: tuple[Case, Answer] | None = None
    reasons: list[str] = field(default_factory=list)
    nonlinear: bool = False
    caveats: set[str] = field(default_factory=set)
    engines: set[str] = field(default_factory=set)
    outdated: int = 0
    unverifiable: int = 0
    receipts: list[Receipt] = field(default_factory=list)
    refusal: str = ""
    contradiction: tuple[Case, Answer] | None = None


@dataclass
class Campaign:
    """`attempt` solves a cube, or confirms the stored answer that it is given. It must be fit to send to a worker."""

    job: Job
    attempt: Callable[[Job, Cube, Answer | None], Answer]
    workers: Workers
    checkpoint: Checkpoint | None
    spool: Spool | None
    progress: Progress

    def run(self, cases: list[Case], label: str) -> Tally:
        work = _Round(self, cases)
        try:
            return work.run(label)
        finally:
            if work.running:
                self.workers.abandon(work.running)


class _Round:
    def __init__(self, campaign: Campaign, cases: list[Case]) -> None:
        self.campaign, self.tally, self.finished = campaign, Tally(), 0
        self.waiting = deque(Cube(case, paths=bool(campaign.job.spec.routines)) for case in cases)
        self.running: dict[Future[Answer], Cube] = {}
        self.retracing: set[Cube] = set()
        self.losses: Counter[Cube] = Counter()
        self.postponed: Counter[Cube] = Counter()

    def run(self, label: str) -> Tally:
        campaign, deadline = self.campaign, self.campaign.job.settings.deadline
        while (self.waiting or self.running) and self.tally.refutation is None and not self.tally.refusal:
            known = self.finished + len(self.waiting) + len(self.running)
            campaign.progress(label, self.finished, known)
            if not deadline.left:
                self.tally.reasons.append(f"time ran out with {self.finished} of {known} cubes done")
                break
            if self.waiting and len(self.running) < campaign.workers.capacity:
                self._start(self.waiting.popleft())
                continue
            for future in wait(self.running, timeout=min(1.0, deadline.left), return_when=FIRST_COMPLETED).done:
                self._collect(future)
        return self.tally

    def _start(self, cube: Cube) -> None:
        campaign = self.campaign
        stored = None if campaign.checkpoint is None else campaign.checkpoint.get(cube)
        if stored is not None and stored.trust is Trust.FULL:
            self._settle(cube, stored.answer)
        elif stored is not None and stored.trust is Trust.IF_RETRACED:
            self.retracing.add(cube)
            self._submit(cube, stored.answer)
        else:
            self.tally.unverifiable += stored is not None and stored.answer.status == "closed"
            self._submit(cube, None)

    def _submit(self, cube: Cube, stored: Answer | None) -> None:
        is_in_the_way = self.waiting or 2 * len(self.running) >= self.campaign.workers.capacity
        turn = replace(cube, patience=PATIENCE * 4 ** self.postponed[cube] if is_in_the_way else math.inf)
        task = partial(self.campaign.attempt, self.campaign.job, turn, stored)
        alone, was_split_off = not self.waiting and not self.running, bool(cube.conditions)
        self.running[self.campaign.workers.submit(task, alone=alone, large=was_split_off)] = cube

    def _collect(self, future: "Future[Answer]") -> None:
        cube = self.running.pop(future)
        try:
            answer = future.result()
        except Exception as error:
            if not _is_loss(error):
                raise
            self.losses[cube] += 1
            if self.losses[cube] < TRIES:
                self.waiting.append(cube)
                return
            answer = Answer("unknown", reason=f"a cube was lost with its worker {TRIES} times")
        if answer.status == "postponed":
            self.postponed[cube] += 1
            self.waiting.append(cube)
            return
        in_time = self.campaign.job.settings.deadline.left > 0
        self.tally.outdated += cube in self.retracing and not answer.retraced and in_time
        if self.campaign.checkpoint is not None:
            self.campaign.checkpoint.put(cube, answer)
        self._settle(cube, answer)

    def _settle(self, cube: Cube, answer: Answer) -> None:
        tally = self.tally
        self.finished += 1
        self.waiting.extend(answer.children)
        tally.nonlinear |= answer.nonlinear
        tally.engines |= answer.engines
        tally.caveats |= answer.caveats
        tally.receipts += [answer.receipt] if answer.receipt else []
        if answer.status == "refuted":
            tally.refutation = tally.refutation or (cube.case, answer)
        elif answer.status in ("refused", "contradicted"):
            tally.refusal = answer.reason
            tally.contradiction = (cube.case, answer) if answer.status == "contradicted" else tally.contradiction
            tally.reasons.insert(0, answer.reason)
        elif answer.status != "closed":
            tally.reasons.append(answer.reason)
        elif self.campaign.spool is not None:
            self.campaign.spool.add(cube.case, answer.section)


def _is_loss(error: Exception) -> bool:
    names = ("KilledWorker", "FutureCancelledError", "CommClosedError")
    return isinstance(error, BrokenExecutor | CancelledError | MemoryError) or type(error).__name__ in names

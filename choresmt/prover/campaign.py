"""Works through the cubes of one size until all are closed, one is refuted, or time runs out."""

from collections import Counter, deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from dataclasses import dataclass, field

from choresmt.certificates.spool import Spool
from choresmt.prover.checkpoint import Checkpoint
from choresmt.prover.cube import Answer, Cube, Job
from choresmt.prover.reductions import Case
from choresmt.prover.workers import Workers

Progress = Callable[[str, int, int], None]
"""Takes what is being done, the cubes finished, and the cubes known so far."""
TRIES = 3


@dataclass
class Tally:
    """No `refutation` and no `reasons` means that every cube was closed."""

    refutation: tuple[Case, Answer] | None = None
    reasons: list[str] = field(default_factory=list)
    nonlinear: bool = False


@dataclass
class Campaign:
    job: Job
    workers: Workers
    checkpoint: Checkpoint | None
    spool: Spool | None
    progress: Progress

    def run(self, cases: list[Case], label: str) -> Tally:
        spec, deadline, tally = self.job.spec, self.job.settings.deadline, Tally()
        waiting = deque(Cube(case, paths=bool(spec.algorithm or spec.predicates)) for case in cases)
        running: dict[Future[Answer], Cube] = {}
        losses: Counter[Cube] = Counter()
        finished = 0

        def settle(cube: Cube, answer: Answer) -> None:
            nonlocal finished
            finished += 1
            waiting.extend(answer.children)
            tally.nonlinear |= answer.nonlinear
            if answer.status == "refuted":
                tally.refutation = tally.refutation or (cube.case, answer)
            elif answer.status != "closed":
                tally.reasons.append(answer.reason)
            elif self.spool is not None:
                self.spool.add(cube.case, answer.section)

        while (waiting or running) and tally.refutation is None:
            self.progress(label, finished, finished + len(waiting) + len(running))
            if not deadline.left:
                tally.reasons.append(
                    f"time ran out with {finished} of {finished + len(waiting) + len(running)} cubes done"
                )
                break
            if waiting and len(running) < self.workers.capacity:
                cube = waiting.popleft()
                if self.checkpoint is not None and (stored := self.checkpoint.get(cube)) is not None:
                    settle(cube, stored)
                else:
                    running[self.workers.submit(self.job, cube, alone=not waiting and not running)] = cube
                continue
            for future in wait(running, timeout=min(1.0, deadline.left), return_when=FIRST_COMPLETED).done:
                cube = running.pop(future)
                try:
                    answer = future.result()
                except Exception as error:
                    if not _is_loss(error):
                        raise
                    losses[cube] += 1
                    if losses[cube] < TRIES:
                        waiting.append(cube)
                        continue
                    answer = Answer("unknown", reason=f"a cube was lost with its worker {TRIES} times")
                if self.checkpoint is not None:
                    self.checkpoint.put(cube, answer)
                settle(cube, answer)
        if running:
            self.workers.abandon(running)
        return tally


def _is_loss(error: Exception) -> bool:
    names = ("KilledWorker", "FutureCancelledError", "CommClosedError")
    return isinstance(error, BrokenExecutor | CancelledError | MemoryError) or type(error).__name__ in names

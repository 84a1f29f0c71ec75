"""Decides a spec: samples first, then each size from the smallest, then shrinks what was found."""

import uuid
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from pathlib import Path

from choresmt.certificates.spool import Spool
from choresmt.model.errors import Undecided
from choresmt.model.settings import Settings
from choresmt.prover import reductions
from choresmt.prover.campaign import Campaign, Progress
from choresmt.prover.checkpoint import Checkpoint
from choresmt.prover.cube import Cube, Job
from choresmt.prover.explore import Explorer
from choresmt.prover.reductions import Case
from choresmt.prover.replay import Replayer, instance_at
from choresmt.prover.result import Counterexample, Proof, Size, Status
from choresmt.prover.sample import grid_instances, samples
from choresmt.prover.shrink import shrink
from choresmt.prover.spec import Spec
from choresmt.prover.workers import Workers
from choresmt.symbolic.number import Unsupported

SAMPLES, EXISTENCE_SAMPLES, MAX_SAMPLED_ALLOCATIONS = 100, 15, 2000
SECONDS_FOR_SMALLER = 120.0
"""Once a counterexample is in hand, how long the smaller sizes may take."""


def prove(
    spec: Spec, settings: Settings, *, jobs: int | None, cluster: str | None, checkpoint: Path | None,
    spool: Spool | None, progress: Progress, sampling: bool = True,
) -> Proof:  # fmt: skip
    with ExitStack() as stack:
        run, workers = _Run(spec, settings, progress), stack.enter_context(closing(Workers(jobs, cluster)))
        if spec.grid is not None:
            return run.search_grid()
        if sampling:
            run.sample()
        if run.found is not None:
            settings = settings.within(SECONDS_FOR_SMALLER)
        job = Job(spec, settings, spool is not None, uuid.uuid4().hex)
        store = None if checkpoint is None else stack.enter_context(closing(Checkpoint(checkpoint, job)))
        run.decide_sizes(Campaign(job, workers, store, spool, progress))
    return run.conclude()


class _Run:
    def __init__(self, spec: Spec, settings: Settings, progress: Progress) -> None:
        self.spec, self.deadline, self.progress, self.replayer = spec, settings.deadline, progress, Replayer(spec)
        self.sizes: dict[tuple[int, int], Size] = {}
        self.inhabited: set[tuple[int, int]] = set()
        self.reductions: dict[str, None] = {}
        self.found: Counterexample | None = None
        self.nonlinear = False

    def sample(self) -> None:
        with suppress(Undecided, Unsupported):
            for size in self.spec.sizes():
                if self.spec.algorithm is None and size[0] ** size[1] > MAX_SAMPLED_ALLOCATIONS:
                    continue
                self.progress(f"sampling {_label(size)}", 0, 1)
                for instance in samples(self.spec, *size, SAMPLES if self.spec.algorithm else EXISTENCE_SAMPLES):
                    self.deadline.check()
                    if self.replayer.admits(instance):
                        self.inhabited.add(size)
                        if (found := self.replayer.failure(instance, self.deadline)) is not None:
                            self.found = found
                            return

    def search_grid(self) -> Proof:
        count = 0
        try:
            for size in self.spec.sizes():
                self.progress(f"searching the grid, {_label(size)}", 0, 1)
                for instance in grid_instances(self.spec, *size):
                    self.deadline.check()
                    if self.replayer.admits(instance):
                        count += 1
                        if (found := self.replayer.failure(instance, self.deadline)) is not None:
                            self.found = found
                            return self.conclude()
                self.sizes[size] = Size(*size, "unknown", "no counterexample on the grid")
        except (Undecided, Unsupported) as stopped:
            return replace(self.conclude(), reason=f"the grid was not finished: {stopped}")
        reason = f"no counterexample among the {count:,} instances of the grid; this is a search, not a proof"
        return replace(self.conclude(), grid_instances=count, reason=reason)

    def decide_sizes(self, campaign: Campaign) -> None:
        for size in self.spec.sizes():
            if self.found is not None and size == _size_of(self.found):
                return
            self._decide(campaign, size)
            if self.sizes[size].status == "refuted":
                return

    def _decide(self, campaign: Campaign, size: tuple[int, int]) -> None:
        fewer = size[0], size[1] - 1
        if fewer not in self.sizes and reductions.is_inductive(self.spec, *size):
            self._decide(campaign, fewer)  # Outside the spec's range, but far cheaper than doing without it.
        proved = fewer in self.sizes and self.sizes[fewer].status == "proved"
        cases = reductions.cases(self.spec, *size, one_fewer_proved=proved)
        tally = campaign.run(cases, _label(size))
        self.nonlinear |= tally.nonlinear
        try:
            if tally.refutation is not None:
                case, answer = tally.refutation
                instance = instance_at(self.spec, case.variables(self.spec), answer.model)
                found = self.replayer.failure(instance, self.deadline) if self.replayer.admits(instance) else None
                if found is None:
                    raise Undecided("the solver's counterexample did not replay on the real function")
                if size in self.spec.sizes():
                    self.found = found
                status: Status = "refuted"
            elif tally.reasons:
                raise Undecided(tally.reasons[-1] if not self.deadline.left else tally.reasons[0])
            else:
                status = "proved" if self._is_inhabited(campaign.job, size) else "vacuous"
                self.reductions |= dict.fromkeys(name for case in cases for name in case.reductions)
            self.sizes[size] = Size(*size, status)
        except (Undecided, Unsupported) as undecided:
            self.sizes[size] = Size(*size, "unknown", str(undecided))

    def _is_inhabited(self, job: Job, size: tuple[int, int]) -> bool:
        """Ones, with large budgets, meet all named assumptions at once, so only a predicate can exclude everything."""
        if not self.spec.predicates or size in self.inhabited:
            return True
        case = Case((1,) * size[0], (1,) * size[1], ())
        answer = Explorer(replace(job, recording=False), case, inhabit=True).solve(Cube(case, paths=True))
        if answer.status == "unknown":
            raise Undecided(
                f"no counterexample, but it is open whether any instance meets the assumptions: {answer.reason}"
            )
        return answer.status == "refuted"

    def conclude(self) -> Proof:
        found = self.found
        if found is not None:
            self.progress("shrinking the counterexample", 0, 1)
            self.sizes[_size_of(found)] = Size(*_size_of(found), "refuted")
            found = self.replayer.with_steps(shrink(self.replayer, found, self.deadline))
        sizes = tuple(self.sizes[size] for size in self.spec.sizes() if size in self.sizes)
        statuses = [size.status for size in sizes]
        proof = Proof(self.spec, "unknown", sizes, tuple(self.reductions), nonlinear=self.nonlinear)
        if found is not None:
            smallest = "unknown" not in statuses and len(sizes) == self.spec.sizes().index(_size_of(found)) + 1
            return replace(proof, status="refuted", counterexample=replace(found, smallest=smallest))
        if "unknown" in statuses or len(sizes) < len(self.spec.sizes()):
            return replace(proof, reason=next((size.reason for size in sizes if size.reason), ""))
        return replace(proof, status="proved" if "proved" in statuses else "vacuous")


def _size_of(found: Counterexample) -> tuple[int, int]:
    return found.instance.agent_count, found.instance.chore_count


def _label(size: tuple[int, int]) -> str:
    return f"{size[0]} agent{'s' * (size[0] != 1)}, {size[1]} chore{'s' * (size[1] != 1)}"

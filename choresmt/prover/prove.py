"""Decides a spec: samples first, then each size from the smallest, then shrinks what was found."""

import json
import math
import uuid
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import Path

from choresmt.campaign.checkpoint import Checkpoint
from choresmt.campaign.cube import Answer, Cube, Job
from choresmt.campaign.redo import Redo
from choresmt.campaign.rounds import Campaign, Tally
from choresmt.campaign.spool import Spool
from choresmt.campaign.workers import Workers
from choresmt.claims import reductions
from choresmt.claims.reductions import Case
from choresmt.claims.spec import Spec
from choresmt.claims.subjects import SomeOnlineRule
from choresmt.model.caveats import CAVEATS
from choresmt.model.errors import Undecided, Unsupported
from choresmt.model.settings import Settings
from choresmt.model.watch import Progress
from choresmt.model.wording import count
from choresmt.prover import implication, reach, solving
from choresmt.prover.checking import CubeChecker, with_coverage_checked
from choresmt.prover.explore import Explorer
from choresmt.prover.looking import Looker, label
from choresmt.prover.replay import Replayer, instance_at
from choresmt.prover.result import Counterexample, Proof, Size, Status
from choresmt.prover.sample import grid_instances
from choresmt.prover.shrink import shrink
from choresmt.prover.weights import with_small_weights
from choresmt.symbolic import sources

SECONDS_FOR_SMALLER = 120.0
"""Once a counterexample is in hand, how long the smaller sizes may take."""
SECONDS_FOR_DIVISIBLE = 120.0
"""How long a proof about divisible chores may take, if no time limit is given, before a grid is searched instead."""


@dataclass(frozen=True, kw_only=True)
class Options:
    """With `smt`, the SMT solver decides everything. `start` is a counterexample that is already in hand.

    `held_up` takes what to say if the run has to be stopped from outside.
    """

    jobs: int | None
    cluster: str | None
    checkpoint: Path | None
    progress: Progress
    sampling: bool
    smt: bool
    check: bool = False
    redo: Redo | None = None
    start: Counterexample | None = None
    held_up: Callable[[str], None] = lambda _: None


def prove(spec: Spec, settings: Settings, options: Options, spool: Spool | None) -> Proof:
    """`spool` gets the steps of the proof. An SMT solver shows none for a path, so those come from a second run."""
    if not (options.smt and spec.routines and (spool is not None or options.check)):
        return _prove(spec, settings, options, spool)
    if (proof := _prove(spec, settings, replace(options, check=False), None)).status in ("proved", "vacuous"):
        again = _prove(spec, replace(settings, smtlib=None), replace(options, smt=False), spool)
        if again.status not in ("unknown", proof.status):
            raise RuntimeError("internal error: two engines disagree; please report this")
        if options.check:
            return replace(again, engines=tuple(sorted({*proof.engines, *again.engines})))
        if again.status == "unknown" and spool is not None:
            spool.give_up(again.reason)
    return proof


def _prove(spec: Spec, settings: Settings, options: Options, spool: Spool | None) -> Proof:
    run = _Run(spec, settings, options.progress)
    if isinstance(spec.subject, SomeOnlineRule):  # No one instance refutes it.
        options = replace(options, sampling=False)
    if spec.grid is not None:
        return run.search_grid()
    _work(run, settings, options, spool)
    proof = run.conclude()
    if options.check and proof.status in ("proved", "vacuous"):
        receipts = [receipt for tally in run.tallies for receipt in tally.receipts]
        return with_coverage_checked(proof, receipts, settings.deadline)
    if proof.status == "unknown" and spec.model.divisible:
        searched = _Run(spec.on_the_usual_grid(), settings, options.progress).search_grid()
        return replace(searched, notes=(*searched.notes, f"A proof was tried first, but {proof.reason}."))
    return proof


def _work(run: "_Run", settings: Settings, options: Options, spool: Spool | None) -> None:
    spec = run.spec
    with ExitStack() as stack:
        workers = stack.enter_context(closing(Workers(options.jobs, options.cluster)))
        stack.callback(solving.forget)
        if options.sampling and not options.smt and spec.given is None:
            run.sample()
        if run.found is None and options.start is not None:
            run.found, run.engines = options.start, {"annealing"}
        folder, looks_again = options.checkpoint, options.sampling and spec.has_users_code
        limited = run.limited(settings, looks_again=looks_again)
        job = Job(spec, limited, spool is not None, uuid.uuid4().hex, folder is not None, options.smt)
        job = replace(job, checking=options.check)
        store = None
        if folder is not None:
            store = Checkpoint(folder, job, lambda case: CubeChecker(job, case).premises, options.redo)
            stack.callback(store.close)
        stack.callback(options.held_up, "")
        run.decide_sizes(Campaign(job, solving.attempt, workers, store, spool, options.progress), options.held_up)
    if looks_again and run.found is None:
        run.sample_what_is_open()


class _Run:
    def __init__(self, spec: Spec, settings: Settings, progress: Progress) -> None:
        self.spec, self.deadline, self.progress, self.replayer = spec, settings.deadline, progress, Replayer(spec)
        self.sizes: dict[tuple[int, int], Size] = {}
        self.looker = Looker(self.replayer, self.deadline, progress)
        self.reductions: dict[str, None] = {}
        self.found: Counterexample | None = None
        self.tallies: list[Tally] = []
        self.obstacle = ""
        """Why no further size can be decided."""
        self.engines: set[str] = set()

    def limited(self, settings: Settings, *, looks_again: bool) -> Settings:
        """The time for the proof, which leaves some for what comes after it."""
        left = self.deadline.left
        if self.found is not None:
            return settings.within(min(SECONDS_FOR_SMALLER, 0.8 * left))
        if self.spec.model.divisible:
            return settings.within(SECONDS_FOR_DIVISIBLE if math.isinf(left) else 0.9 * left)
        return settings.within(left - self.looker.seconds_for_last_look) if looks_again else settings

    def sample(self) -> None:
        self._take(self.looker.first_look())
        if side_effect := self.replayer.side_effect:  # A worker would meet the function as it is now, and see nothing.
            self.obstacle = f"the function cannot be followed: {side_effect}"
        sources.forget_loaded()  # State that the watch cannot see is then first set in a symbolic run, which shows it.

    def sample_what_is_open(self) -> None:
        sizes = [size for size in self.spec.sizes() if size not in self.sizes or self.sizes[size].status == "unknown"]
        self._take(self.looker.last_look(sizes))

    def _take(self, sampled: Counterexample | None) -> None:
        if sampled is not None:
            self.found = sampled
            self.engines.add("sampling")

    def search_grid(self) -> Proof:
        self.engines = {"grid"}
        try:
            for size in self.spec.sizes():
                self.progress(f"searching the grid, {label(self.spec, size)}", 0, 1)
                self.found = self.looker.among(grid_instances(self.spec, *size), size, self.deadline)
                if self.found is not None:
                    return self.conclude()
                self.sizes[size] = Size(*size, "unknown", "no counterexample on the grid")
        except (Undecided, Unsupported) as stopped:
            return replace(self.conclude(), reason=f"the grid was not finished: {stopped}")
        tried = self.looker.admitted
        reason = f"no counterexample among the {tried:,} instances of the grid; this is a search, not a proof"
        return replace(self.conclude(), grid_instances=tried, reason=reason)

    def decide_sizes(self, campaign: Campaign, held_up: Callable[[str], None]) -> None:
        for size in self.spec.sizes():
            if self.found is not None and size == _size_of(self.found):
                return
            held_up(self._if_stopped_at(size))
            reach.decide(size, campaign, self._decide, self.sizes)
            if self.sizes[size].status == "refuted":
                return

    def _if_stopped_at(self, size: tuple[int, int]) -> str:
        """Nothing about a user's code, where a later size can still cast doubt on the earlier ones."""
        earlier = {self.sizes[each].status for each in takewhile(size.__ne__, self.spec.sizes())}
        if earlier != {"proved"} or self.found is not None or self.spec.has_users_code:
            return ""
        return f"time ran out at {label(self.spec, size)}; every smaller size in the range is proved"

    def _cases(self, campaign: Campaign, size: tuple[int, int], *, one_fewer_proved: bool) -> list[reductions.Case]:
        """A size that a checkpoint has begun goes on with the reductions that it had then."""
        cases = reductions.cases(self.spec, *size, one_fewer_proved=one_fewer_proved)
        if campaign.checkpoint is None or all(reductions.LATER.isdisjoint(case.reductions) for case in cases[:1]):
            return cases
        former = reductions.cases(reductions.as_first_released(self.spec), *size, one_fewer_proved=one_fewer_proved)
        return former if campaign.checkpoint.has(Cube(former[0], paths=False)) else cases

    def _decide(self, campaign: Campaign, size: tuple[int, int]) -> None:
        fewer = size[0], size[1] - 1
        if fewer not in self.sizes and reductions.is_inductive(self.spec, *size):
            self._decide(campaign, fewer)  # Outside the spec's range, but far cheaper than doing without it.
        proved = fewer in self.sizes and self.sizes[fewer].status == "proved"
        try:
            cases = self._cases(campaign, size, one_fewer_proved=proved)
            if self.obstacle:
                raise Undecided(self.obstacle)
            self.tallies.append(
                tally := with_small_weights(campaign, size) or campaign.run(cases, label(self.spec, size))
            )
            self.engines |= tally.engines
            self.obstacle = tally.refusal
            self.sizes[size] = Size(*size, self._status(campaign, size, cases, tally))
        except (Undecided, Unsupported) as undecided:
            self.sizes[size] = Size(*size, "unknown", str(undecided))
        if self.sizes[size].status in ("proved", "vacuous"):
            self.reductions |= dict.fromkeys(name for case in cases for name in case.reductions)

    def _status(self, campaign: Campaign, size: tuple[int, int], cases: list[Case], tally: Tally) -> Status:
        if tally.refutation is not None:
            found = self._replayed(*tally.refutation)
            if size in self.spec.sizes():
                self.found = found
            return "refuted"
        if tally.contradiction is not None:
            return self._after_contradiction(*tally.contradiction)
        if tally.reasons:
            raise Undecided(tally.reasons[-1] if not campaign.job.settings.deadline.left else tally.reasons[0])
        return "proved" if cases and self._is_inhabited(campaign, size, cases) else "vacuous"

    def _after_contradiction(self, case: Case, answer: Answer) -> Status:
        """The sizes before are in doubt too. Where the real run differs, it may well fail."""
        self.sizes = {size: Size(*size, "unknown", answer.reason) for size in self.sizes}
        self.reductions.clear()
        if (found := self.replayer.failure_near(case, answer.model, self.deadline)) is None:
            raise Undecided(answer.reason)
        self.found = found
        return "refuted"

    def _replayed(self, case: Case, answer: Answer) -> Counterexample:
        variables, why = case.variables(self.spec), answer.reason
        try:
            if (found := self.replayer.failure_near(case, answer.model, self.deadline)) is not None:
                return found
        except Unsupported as refusal:
            why = why or str(refusal)
        suspect = json.dumps(instance_at(self.spec, variables, answer.model).to_json())
        raise Undecided(f"the counterexample {suspect} did not replay on the real function{': ' * bool(why)}{why}")

    def _is_inhabited(self, campaign: Campaign, size: tuple[int, int], cases: list[Case]) -> bool:
        """Ones, with large budgets, meet all named assumptions, so only a predicate or `given` excludes all."""
        spec, settings = self.spec, replace(campaign.job.settings, smtlib=None)
        job = replace(campaign.job, settings=settings, recording=False, outlining=False, checking=False)
        job = replace(job, run=uuid.uuid4().hex)
        if spec.given is not None:
            job = replace(job, spec=implication.of_the_impossible(spec))
            cases = reductions.cases(job.spec, *size, one_fewer_proved=False)
            tally = replace(campaign, job=job, checkpoint=None, spool=None).run(cases, label(self.spec, size))
            inhabited, doubts = tally.refutation is not None, tally.reasons
            if tally.refutation is not None:  # This brings to light a notion that only raises.
                Replayer(job.spec).failure_near(tally.refutation[0], tally.refutation[1].model, self.deadline)
        elif spec.predicates and size not in self.looker.inhabited:
            doubts, inhabited = [], False
            for structure in dict.fromkeys(case.structure for case in cases):
                case = Case((1,) * size[0], (1,) * size[1], (), structure=structure)
                answer = Explorer(job, case, inhabit=True).solve(Cube(case, paths=True))
                doubts += [answer.reason] * (answer.status == "unknown")
                if inhabited := answer.status == "refuted":
                    break
        else:
            return True
        if doubts and not inhabited:
            raise Undecided(
                f"no counterexample, but it is open whether any instance meets the assumptions: {doubts[0]}"
            )
        return inhabited

    def conclude(self) -> Proof:
        found = self.found
        if found is not None:
            self.progress("shrinking the counterexample", 0, 1)
            self.sizes[_size_of(found)] = Size(*_size_of(found), "refuted")
            found = self.replayer.with_steps(shrink(self.replayer, found, self.deadline))
        listed = self.spec.sizes()[: None if found is None else self.spec.sizes().index(_size_of(found)) + 1]
        sizes = tuple(self.sizes[size] for size in listed if size in self.sizes)
        statuses, nonlinear = [size.status for size in sizes], any(tally.nonlinear for tally in self.tallies)
        proof = Proof(self.spec, "unknown", sizes, tuple(self.reductions), nonlinear=nonlinear, notes=self._notes())
        proof = replace(proof, engines=tuple(sorted(self.engines)))
        if found is not None:
            smallest = "unknown" not in statuses and len(sizes) == len(listed)
            return replace(proof, status="refuted", counterexample=replace(found, smallest=smallest))
        if "unknown" in statuses or len(sizes) < len(self.spec.sizes()):
            return replace(proof, reason=next((size.reason for size in sizes if size.reason), ""))
        return replace(proof, status="proved" if "proved" in statuses else "vacuous")

    def _notes(self) -> tuple[str, ...]:
        notes = [words for key, words in CAVEATS.items() if any(key in tally.caveats for tally in self.tallies)]
        if self.found is not None:
            notes = list(self.found.notes)
        redone = {
            "the function has changed its behaviour": sum(tally.outdated for tally in self.tallies),
            "release 0.1.0 kept no record of what the function did": sum(tally.unverifiable for tally in self.tallies),
        }
        notes += [f"Solved {count(n, 'cube')} of the checkpoint again, since {why}." for why, n in redone.items() if n]
        return tuple(notes)


def _size_of(found: Counterexample) -> tuple[int, int]:
    return found.instance.agent_count, found.instance.chore_count

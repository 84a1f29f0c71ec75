"""`allocate` on instances of realistic size: its quality, its growth, and CP-SAT with the same aims."""

import random
import statistics
import time
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import choresmt
from benchmarks.measure import apart, growth, summed, timed
from choresmt.model.watch import WATCHER
from tests import workloads

SEEDS, LEAST_SECONDS = range(1, 6), 20.0
LADDER = ("EFX", "EF1", "EF2", "nothing")
LARGE = [
    ("ward", 30, 600),
    ("agreed_ward", 30, 600),
    ("units", 35, 629),
    ("reviewers", 300, 3000),
    ("experts", 300, 3000),
]
CONSTRAINED = [("panels", 300, 1000), ("rostered_ward", 30, 600), ("full_roster", 30, 600), ("street", 30, 600)]
TOO_LARGE = [("ward", 300, 6000), ("reviewers", 30, 100_000)]
FOR_CP_SAT = [("ward", 6, 30), ("reviewers", 10, 100), ("experts", 30, 300), *LARGE]


class Quality(NamedTuple):
    """Lower is better."""

    fairness: int
    undone: int
    total: int


def _instance(family, agents, chores, seed):
    return choresmt.Instance(**getattr(workloads, family)(agents, chores, random.Random(seed)))


def _quality(result):
    allocation, instance = result.allocation, result.allocation.instance
    fairness = next(level for level, name in enumerate(LADDER) if name == "nothing" or result.verdicts[name])
    undone = sum(instance.disutility(agent, allocation.housekeeper) for agent in range(instance.agent_count))
    return Quality(fairness, undone, sum(allocation.loads))


class Outcome(NamedTuple):
    """`steps` has the seconds and the quality of each answer on the way, the last one included."""

    steps: list
    hours_used: float
    burden: float
    chores_undone: int


def _ours(workload, seed):
    instance, steps = _instance(*workload, seed), []
    WATCHER.set(replace(WATCHER.get(), reached=lambda result: steps.append((time.perf_counter() - start, result))))
    start = time.perf_counter()
    run = timed(choresmt.allocate, instance)
    allocation, rows = run.answer.allocation, [instance.disutility_row(a) for a in range(instance.agent_count)]
    able = [[row[c] for a, row in enumerate(rows) if instance.can_hold(a, c)] for b in allocation.bundles for c in b]
    hours = float(sum(allocation.used) / sum(instance.budgets)) if instance.budgets else 1.0
    qualities = [(at, _quality(result)) for at, result in [*steps, (run.seconds, run.answer)]]
    burden = float(sum(allocation.loads) / sum(map(min, able)))
    return replace(run, answer=Outcome(qualities, hours, burden, len(allocation.housekeeper)))


def _label(workload):
    return "`{}`, {} x {:,}".format(*workload)


@cache
def _compile():
    apart(_ours, ("ward", 8, 100), 0)


@cache
def _five_runs(workload):
    _compile()
    return [apart(_ours, workload, seed) for seed in SEEDS]


def allocate_under_constraints():
    return allocate(CONSTRAINED)


def _facts(workload, runs):
    """The worst of each over the runs."""
    outcomes = [run.answer for run in runs]
    hours = (
        [f"{min(outcome.hours_used for outcome in outcomes):.1%} of the hours used"] if workload[0] == "ward" else []
    )
    facts = [
        LADDER[max(outcome.steps[-1][1].fairness for outcome in outcomes)],
        f"{max(outcome.chores_undone for outcome in outcomes)} undone",
        *hours,
        f"{max(outcome.burden for outcome in outcomes):.3f}x the least burden",
    ]
    return ", ".join(facts)


def allocate(listed=LARGE):
    for workload in listed:
        runs = _five_runs(workload)
        yield f"{_label(workload)}, worst seed", max(runs, key=lambda run: run.seconds), "", _facts(workload, runs)


def allocate_too_large():
    _compile()
    for workload in TOO_LARGE:
        run = apart(_ours, workload, SEEDS[0])
        yield f"`allocate` {_label(workload)}", run, "", _facts(workload, [run])


class _Answered(BaseException):
    pass


def _first_answer(workload, seed):
    def stop(_):
        raise _Answered

    def work():
        try:
            choresmt.allocate(instance)
        except _Answered:
            return "answered"

    instance = _instance(*workload, seed)
    choresmt.allocate({"disutilities": [1], "agents": 1})  # So that the imports are done.
    WATCHER.set(replace(WATCHER.get(), reached=stop))
    return timed(work)


def first_answer():
    for family in ("ward", "agreed_ward", "reviewers", "experts"):
        large, small = (summed([apart(_first_answer, (family, 30, m), seed) for seed in SEEDS]) for m in (20_000, 2000))
        yield f"first answer, `{family}`, 30 x 20,000 against 2,000", *growth(large, small)


def _theirs(workload, seed, seconds):
    """The answer is when it found its best allocation, and the quality of that."""
    from benchmarks import planning_baseline

    instance = _instance(*workload, seed)
    run = timed(planning_baseline.plan, instance, seconds)
    if run.answer is None:
        return replace(run, answer="none")
    judged = choresmt.certify(instance, run.answer.bundles, measures=False)
    return replace(run, answer=(run.answer.seconds, _quality(judged)))


def _sooner(steps, answer, allowed):
    """How many times sooner we had an allocation as good as CP-SAT's last; 0 if never. Any will do if it had none."""
    if answer == "none":
        return allowed / steps[0][0]
    found_at, theirs = answer
    return next((found_at / at for at, quality in steps if quality <= theirs), 0)


def allocate_beside_cp_sat():
    for workload in FOR_CP_SAT:
        ours = _five_runs(workload)
        allowed = [max(LEAST_SECONDS, run.seconds) for run in ours]
        theirs = [apart(_theirs, workload, seed, seconds) for seed, seconds in zip(SEEDS, allowed)]
        ratios = [_sooner(our.answer.steps, their.answer, each) for our, their, each in zip(ours, theirs, allowed)]
        levels = [LADDER[run.answer[1].fairness] for run in theirs if run.answer != "none"]
        sooner = f"{'' if levels else 'over '}{statistics.median(ratios):.1f}x sooner, {min(ratios):.1f}x at worst"
        result = (
            f"CP-SAT answers {len(levels)} of 5, {sum(level in LADDER[:2] for level in levels)} with EF1; "
            f"ours is worse on {ratios.count(0)}; as good {sooner}"
        )
        yield f"{_label(workload)}, against CP-SAT", summed(ours), summed(theirs), result

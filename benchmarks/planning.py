"""`allocate` on instances of realistic size: its quality, its growth, and CP-SAT with the same aims."""

import random
import statistics
import time
from dataclasses import replace
from typing import NamedTuple

import choresmt
from benchmarks.measure import apart, growth, summed, timed
from choresmt.model.watch import WATCHER
from tests import workloads

SEEDS, LEAST_SECONDS = range(1, 6), 5.0
LADDER = ("EFX", "EF1", "EF2", "nothing")
LARGE = [
    ("ward", 30, 600),
    ("agreed_ward", 30, 600),
    ("units", 35, 629),
    ("reviewers", 300, 3000),
    ("experts", 300, 3000),
]
FOR_CP_SAT = [("ward", 6, 30), ("reviewers", 10, 100), ("experts", 30, 300), *LARGE[:3]]
"""At 300 agents and 3,000 chores its model would have over 10^8 terms."""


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


def allocate():
    apart(_ours, ("ward", 8, 100), 0)  # So that the search is compiled.
    for workload in LARGE:
        runs = [apart(_ours, workload, seed) for seed in SEEDS]
        outcomes = [run.answer for run in runs]
        facts = [
            LADDER[max(outcome.steps[-1][1].fairness for outcome in outcomes)],
            f"{max(outcome.chores_undone for outcome in outcomes)} undone",
            f"{min(outcome.hours_used for outcome in outcomes):.1%} of the hours used",
            f"{max(outcome.burden for outcome in outcomes):.3f}x the least burden",
        ]
        shown = facts if workload[0] == "ward" else [*facts[:2], facts[3]]
        yield f"`allocate` {_label(workload)}, worst seed", max(runs, key=lambda run: run.seconds), "", ", ".join(shown)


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
        yield f"the first certified answer, `{family}`, 30 x 20,000 against 2,000, five seeds", *growth(large, small)


def _theirs(workload, seed, seconds):
    from benchmarks import planning_baseline

    instance = _instance(*workload, seed)
    run = timed(planning_baseline.plan, instance, seconds)
    return replace(run, answer=_quality(choresmt.certify(instance, run.answer)) if run.answer else "none")


def _how_soon(ratio):
    return "later" if ratio < 0.5 else "about as soon" if ratio < 1.5 else f"{ratio:.0f}x sooner"


def allocate_beside_cp_sat():
    for workload in FOR_CP_SAT:
        ours = [apart(_ours, workload, seed) for seed in SEEDS]
        theirs = [apart(_theirs, workload, seed, max(LEAST_SECONDS, run.seconds)) for seed, run in zip(SEEDS, ours)]
        pairs = [(our.answer.steps, their) for our, their in zip(ours, theirs) if their.answer != "none"]
        worse = sum(steps[-1][1] > their.answer for steps, their in pairs)
        result = f"CP-SAT answers {len(pairs)} of {len(ours)}; ours is worse on {worse}"
        times = [[their.seconds / at for at, quality in steps if quality <= their.answer] for steps, their in pairs]
        if sooner := [ratios[0] for ratios in times if ratios]:
            result += f"; as good {_how_soon(statistics.median(sooner))} (median)"
        yield f"`allocate` {_label(workload)}, against CP-SAT, five seeds", summed(ours), summed(theirs), result

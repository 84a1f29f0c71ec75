"""`coveted-set` on 15-digit numbers: against Algorithm 1, as the chores grow, and certified."""

import json
import random
import tempfile
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import choresmt
from benchmarks.measure import apart, command, growth, speedup, timed
from benchmarks.one_instance import CLI, FAMILIES
from choresmt.model.deadline import Deadline

TOP, BASELINE_SECONDS = 10**15, 60
COUNTS = (500, 5000, 50_000)
SHOWN = ("uncorrelated", "strongly correlated", "subset sum")


def _instance(family, agents, chores, goods=False):
    """Budgets as `generate` draws them. Goods have per-agent sizes, and per-agent values that follow from those."""
    rng, typical = random.Random(f"{family}{chores}"), 2 * chores * TOP // (5 * agents)
    sizes = [[rng.randint(1, TOP) for _ in range(chores)] for _ in range(agents if goods else 1)]
    weights = [[FAMILIES[family](rng, size, TOP) for size in row] for row in sizes]
    budgets = [rng.randint(typical // 2, typical * 3 // 2) for _ in range(agents)]
    if goods:
        return choresmt.Instance(sizes=sizes, values=weights, budgets=budgets)
    return choresmt.Instance(sizes=sizes[0], disutilities=weights[0], budgets=budgets)


def _allocation(name, family, chores, goods=False):
    """The best of three runs, or one if it is long. Its answer is the verdict on EF1, which is not timed."""
    instance = _instance(family, 10, chores, goods)

    def work():
        try:
            return choresmt.algorithms.get(name)(instance, deadline=Deadline.after(BASELINE_SECONDS))
        except choresmt.Undecided:
            raise TimeoutError from None

    runs = [timed(work)]
    runs += [timed(work) for _ in range(2 * (runs[0].seconds < 5))]
    run = min(runs, key=lambda run: run.seconds)
    if run.answer is None:
        return run
    return replace(run, answer=choresmt.certify(instance, run.answer, fair="EF1", measures=False).status)


def _certified():
    with tempfile.TemporaryDirectory() as folder:
        path, certificate = Path(folder, "a.json"), Path(folder, "a.cert")
        path.write_text(json.dumps(_instance("strongly correlated", 12, 600).to_json()))
        allocate = "allocate", path, "--algorithm=coveted-set", "--fair=EF1", "--certificate", certificate
        runs = command(*CLI, *allocate), command(*CLI, "verify", certificate)
    assert [run.answer for run in runs] == [0, 0]
    return runs


def coveted():
    ours, theirs = (apart(_allocation, name, "uncorrelated", 500) for name in ("coveted-set", "manageable-set"))
    yield "`coveted-set`, 500 uncorrelated chores, against `manageable-set`", ours, theirs, speedup(ours, theirs)
    for family in SHOWN:
        runs = {count: apart(_allocation, "coveted-set", family, count) for count in COUNTS}
        assert all(run.answer == "holds" for run in runs.values())
        for small, large in pairwise(COUNTS):
            yield f"{family}, {large:,} chores against {small:,}", *growth(runs[large], runs[small])
    for family in SHOWN:
        runs = [apart(_allocation, "coveted-set", family, count, True) for count in (50_000, 5000)]
        assert all(run.answer == "holds" for run in runs)
        yield f"{family}, per-agent values and sizes, 50,000 goods against 5,000", *growth(*runs)
    allocated, verified = _certified()
    yield "`allocate --fair EF1` with a certificate, 12 agents, 600 strongly correlated chores", allocated, "", "holds"
    yield "`verify` on that certificate", verified, "", "valid"

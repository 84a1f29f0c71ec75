"""Hunts from bare specs, on one core and five seeds."""

from dataclasses import replace
from fractions import Fraction

import choresmt
from benchmarks.measure import apart, command, timed
from benchmarks.one_instance import CLI

SEEDS, GOAL, SECONDS = range(1, 6), Fraction(916, 1000), 600
HUNTS = {
    "no EFX, 4 x 10": ["hunts/efx"],
    "no EFX, 4 x 11": ["hunts/efx", "--items=11"],
    "no EFX, 6 x 13": ["hunts/efx-6x13"],
    "no MMS for goods, 3 x 9": ["hunts/mms-goods"],
    "no EF1 under budgets, 2 x 8": ["open/per-agent-ef1-two-agents"],
    "no temporal EF1, 3 x 9": ["hunts/temporal-ef1", "--agents=3", "--items=9"],
    "no temporal EF1, 4 x 11": ["hunts/temporal-ef1", "--items=11"],
}


def refuting(arguments, seed):
    run = command(*CLI, "hunt", *arguments, f"--seed={seed}", "--jobs=1", f"--timeout={SECONDS}")
    return replace(run, answer={1: "found", 3: None}[run.answer])


def lowering(seed):
    """Ctrl-C, as it were, once the goal is reached."""

    def watch(message, *_):
        if "worst factor" in message and Fraction(message.split()[-3]) <= GOAL:
            raise KeyboardInterrupt

    options = {"agents": 5, "chores": 12, "tighten": True, "jobs": 1, "timeout": SECONDS, "progress": watch}
    run = timed(choresmt.hunt, "hunts/efx", seed=seed, **options)
    return replace(run, answer="found" if run.answer.factor.worst <= GOAL else None)


def _row(label, runs):
    runs = sorted(runs, key=lambda run: run.seconds)
    missed = sum(run.answer is None for run in runs)
    spread = f"{runs[0].seconds:.3g} to {runs[-1].seconds:.3g} s"
    return label, runs[len(runs) // 2], "", f"{spread}; {missed} missed" if missed else spread


def hunts():
    refuting(["hunts/efx"], 0)  # So that the inner loop is compiled.
    for label, arguments in HUNTS.items():
        yield _row(label, [refuting(arguments, seed) for seed in SEEDS])
    yield _row("an EFX factor of 0.916, 5 x 12", [apart(lowering, seed) for seed in SEEDS])

"""Lean's time on the file for each instance of examples/counterexamples. `lean` must be on the path."""

import runpy
import shutil
import tempfile
from pathlib import Path

from benchmarks.measure import command, timed
from choresmt import InputError, certify, find, load_instance

ROOT = Path(__file__).parent.parent


def none(fair, **options):
    def export(instance, path):
        return find(instance, fair=fair, lean=path, **options).status == "none"

    return export


def unfair(bundles, fair):
    def export(instance, path):
        return certify(instance, bundles, fair=fair, lean=path).status == "violated"

    return export


def not_ef1(candidate):
    def export(instance, path):
        rule = runpy.run_path(str(ROOT / "specs" / "open" / "ef1_candidates.py"))[candidate]
        return unfair(rule(instance), "EF1")(instance, path)

    return export


# Where an instance has a best factor, the theorem is that a slightly larger one cannot be met.
VERDICTS = {
    "budgets-low-ef1-factor": none("501/1000-EF1"),
    "budgets-low-efx-factor": none("251/1000-EFX"),
    "early-retirement": not_ef1("rising_levels"),
    "efx-but-not-pareto": none("EFX,PO"),
    "four-agents-low-factor": none("9074/10000-EFX"),
    "four-agents-ten-chores": none("EFX"),
    "heaviest-retires": not_ef1("rising_levels_heaviest"),
    "mixed-budgets-no-efx": none("EFX+"),
    "mms-chores-low-factor": none("39/40-MMS"),
    "mms-goods-low-factor": none("959/1000-MMS"),
    "mxs-but-not-ef1": unfair([[0, 1], [2]], "MXS,EF1"),
    "no-complete-ef1": none("EF1", complete=True),
    "no-complete-ef2": none("EF2", complete=True),
    "one-odd-chore": not_ef1("peel"),
    "per-agent-no-ef1": none("EF1"),
    "per-agent-no-efx": none("EFX"),
    "pmms-but-not-mms": unfair([[0], [1, 2, 3], [4, 5]], "PMMS,MMS"),
    "pmms-chores-low-factor": none("9076/10000-PMMS"),
    "shared-sizes-no-ef1": none("EF1"),
    "six-agents-thirteen-chores": none("EFX"),
}


def write(name, path):
    if not VERDICTS[name](load_instance(ROOT / "examples" / "counterexamples" / f"{name}.json"), path):
        raise AssertionError(f"{name} is no counterexample")
    return path


def lean_files():
    with tempfile.TemporaryDirectory() as folder:
        for name in VERDICTS:
            try:
                written = timed(write, name, Path(folder) / f"{name}.lean")
            except InputError as refusal:
                yield f"`{name}`", "", "", str(refusal).partition(": ")[2]
                continue
            checked = command(shutil.which("lean"), written.answer)
            if checked.answer:
                raise AssertionError(f"Lean refuses {name}")
            size = written.answer.stat().st_size / 1000
            yield f"`{name}`", checked, "", f"{size:.0f} kB, written in {written.seconds:.1f} s"

"""`python -m benchmarks.against REVISION [WORD ...]` times our side of each row here and at a git revision.

The two run at once, one on each core, and are compared in processor time. Only the public API is used.
"""

import json
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import choresmt
from benchmarks import all_instances, formulas, one_instance, users_functions
from benchmarks.all_instances import HE_TAO, METHODS, ef2_claim, efx_claim
from benchmarks.measure import command, summed
from benchmarks.one_instance import CLI, EXAMPLES

ROOT = Path(__file__).resolve().parent.parent
REPEATS, SECONDS_FOR_REPEATS = 7, 10


def _certify(folder):
    questions = json.loads((folder.parent / "questions").read_text())
    return summed(one_instance.certify_side([(choresmt.load_instance(data), name) for data, name in questions], True))


def _allocate(folder):
    command(*CLI, "generate", "--agents=100", "--chores=100000", "--largest=1000", "-o", folder / "a.json")
    return command(*CLI, "allocate", folder / "a.json", "--algorithm=densest-first", "--json")


def _he_and_tao(folder):
    choresmt.save(choresmt.load_instance(HE_TAO), folder / "he-tao.json")
    return command(
        *CLI, "find", folder / "he-tao.json", "--fair=EFX", "--certificate", _within(folder, "find") / "a.cert"
    )


def _within(folder, name):
    (folder / name).mkdir(exist_ok=True)
    return folder / name


def _proving(claim):
    return lambda _: all_instances.prove(claim)


def _with_users_code(claim, sampling, _):
    return users_functions.prove(claim, sampling=sampling)


def _verifying(name):
    return lambda folder: all_instances.verify_all(folder / name)


ROWS = {
    "`certify`, the knapsack questions": _certify,
    "`manageable-set`, 500 chores": lambda _: one_instance.manageable_side(True, 500),
    "`find` EFX": lambda _: summed([run for _ in range(20) for run in one_instance.find_side(True)]),
    "`densest-first`, 10^6 chores": lambda _: one_instance.algorithm("densest-first", 1000, 10**6),
    "`allocate`, 10^5 chores": _allocate,
    "`equal-split`, 10^4 chores": lambda _: one_instance.algorithm("equal-split", 100, 10**4),
    "`--help`": lambda _: command(*CLI, "--help", repeats=15),
    "`certify` on the household": lambda _: command(
        *CLI, "certify", EXAMPLES / "household.json", EXAMPLES / "household-by-habit.json", repeats=9
    ),
    **{f"EF2, {n} x {m}": _proving(ef2_claim([n, n], [m, m])) for n, m in ((3, 4), (2, 8), (3, 7))},
    **{f"EFX, 3 x {m}": _proving(efx_claim(m)) for m in (8, 9)},
    **{f"methods: {label}": _proving({"guarantee": "EFX"} | claim) for label, claim in METHODS.items()},
    **{
        f"a user's function: {label}{how}": partial(_with_users_code, claim, sampling)
        for label, claim in users_functions.CLAIMS.items()
        for how, sampling in (("", True), (", no sampling", False))
    },
    "a formula: temporal EF1 on Teh's instance": lambda _: formulas.teh(),
    **{f"a formula: counting {name}": lambda _, name=name: formulas.counting(name) for name in formulas.NAMES},
    **{f"a formula: hunting {name}": lambda _, name=name: formulas.hunting(name) for name in formulas.ALWAYS_EXIST},
    "the audit, with certificates": lambda folder: command(
        *CLI, "audit", "--jobs=1", "--certificate", folder / "audit"
    ),
    "`verify` the audit": _verifying("audit"),
    "He and Tao's instance, with a certificate": _he_and_tao,
    "`verify` He and Tao's instance": _verifying("find"),
    "8 chores, with a certificate": lambda folder: command(
        *CLI, "prove", "efx/three-agents", "--jobs=1", "--certificate", _within(folder, "eight") / "a.cert"
    ),
    "`verify` 8 chores": _verifying("eight"),
}


def _seconds(label, trees, scratch):
    """Python looks for `choresmt` in the working folder first."""
    code = f"from benchmarks.against import *; print(ROWS[{label!r}](Path(sys.argv[1])).cpu)"
    cached = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(scratch / "compiled")}
    options = {"env": os.environ | cached | {"PYTHONPATH": str(ROOT)}, "stdout": subprocess.PIPE}
    runs = [subprocess.Popen([sys.executable, "-c", code, scratch / side], cwd=tree, **options) for side, tree in trees]
    return [float(run.communicate()[0]) for run in runs]


def _best(label, trees, scratch):
    """A short row is noisy, so each side gets the best of several runs."""
    runs = [_seconds(label, trees, scratch)]
    while len(runs) < REPEATS and sum(map(max, runs)) < SECONDS_FOR_REPEATS:
        runs.append(_seconds(label, trees, scratch))
    return map(min, zip(*runs))


def check_out(revision, folder):
    archive = subprocess.check_output(["git", "archive", revision, "choresmt", "specs"], cwd=ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)


def main(revision, *words):
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        check_out(revision, _within(scratch, "then"))
        _within(scratch, "now")
        trees = [("now", ROOT), ("then", scratch / "then")]
        for label in ("`certify` on the household", "EF2, 3 x 4", "methods: 3 agents, 6 chores"):
            _seconds(label, trees, scratch)  # So that both sides' code is compiled.
        print(f"| work | now | at {revision} | ratio |\n| --- | --- | --- | --- |")
        for label in (label for label in ROWS if not words or any(word in label for word in words)):
            if ROWS[label] is _certify:
                questions = [(instance.to_json(), name) for instance, name in one_instance.knapsack_questions()]
                (scratch / "questions").write_text(json.dumps(questions))
            now, then = _best(label, trees, scratch)
            print(f"| {label} | {now:.3g} s | {then:.3g} s | {now / then:.3g} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])

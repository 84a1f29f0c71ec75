"""Proving and verifying. Each benchmark yields rows: the work, our run, the baseline's, the result."""

import importlib
import tempfile
from pathlib import Path

import choresmt
from benchmarks.measure import agree, apart, command, speedup, timed
from benchmarks.one_instance import CLI

NO_BUDGETS = {"budgets": False, "disutilities": "per-agent"}
# He and Tao, arXiv:2606.08872, Table 1.
HE_TAO = {"disutilities": [[20] * 3 + [1] * 5 + [7] * 5] * 2 + [[20] * 3 + [7] * 5 + [1] * 5] * 2}


def prove(spec, jobs=1, timeout=600, options=None):
    decide = choresmt.prove  # Imports are not part of the work.
    return timed(lambda: decide(spec, jobs=jobs, timeout=timeout, sampling=False, **options or {}).status)


def _baseline(module, name, *arguments):
    """Only the baseline's process pays for its libraries."""
    return timed(getattr(importlib.import_module(f"benchmarks.{module}"), name), *arguments)


def ef2_claim(agents, chores):
    return {"algorithm": "densest-first", "guarantee": "EF2", "agents": agents, "chores": chores}


def efx_claim(chores):
    return {"guarantee": "EFX", "agents": [3, 3], "chores": [chores, chores], "model": NO_BUDGETS}


METHODS = {
    "3 agents, 6 chores": efx_claim(6),
    "4 agents of 2 types, 8 chores of 3 types": {
        "agents": [4, 4], "chores": [8, 8], "model": NO_BUDGETS | {"agent_types": 2, "chore_types": 3},
    },
    "budgets, 3 agents, 5 chores": {"agents": [3, 3], "chores": [5, 5]},
}  # fmt: skip


def algorithm():
    for agents, chores in ((3, 4), (2, 5), (3, 5)):
        ours = apart(prove, ef2_claim([agents, agents], [chores, chores]))
        theirs = apart(_baseline, "baselines", "unrolled_ef2", agents, chores, 60)
        label = f"`prove` DensestFirst is EF2, {agents} agents and {chores} chores, against one nonlinear z3 call"
        yield label, ours, theirs, speedup(ours, theirs)
    for agents, chores in ((2, 8), (3, 7)):
        run = apart(prove, ef2_claim(agents, chores), 2)
        yield f"the same up to {agents} agents and {chores} chores, on two workers", run, "", run.answer


def existence(baseline_seconds=240):
    for chores in (8, 9):
        ours = apart(prove, efx_claim(chores))
        theirs = apart(_baseline, "published_encoding", "decide", chores, baseline_seconds)
        label = f"`prove` EFX exists, 3 agents and {chores} chores, against one z3 call"
        yield label, ours, theirs, speedup(ours, theirs, cpu=True) + " in processor time"
    both = apart(prove, efx_claim(9), 2)
    yield "the same with 9 chores on two workers, against one", both, ours, speedup(both, ours)
    checked = apart(prove, efx_claim(9), 1, 1800, {"check": True})
    agree(checked, ours)
    yield "the same with `--check`, against without", checked, ours, f"{checked.cpu / ours.cpu:.1f}x the processor time"


def methods():
    for label, claim in METHODS.items():
        runs = {
            m: apart(prove, {"guarantee": "EFX", "method": m} | claim, 1, 15) for m in ("lemmas", "formula", "cegar")
        }
        settled = {m: run for m, run in runs.items() if run.answer != "unknown"}
        best = min(settled, key=lambda m: settled[m].seconds)
        for run in settled.values():
            agree(run, settled[best])
        others = ", ".join(
            f"`{m}` {'> ' * (m not in settled)}{run.seconds:.2g} s" for m, run in runs.items() if m != best
        )
        yield f"methods for EFX: {label}", runs[best], others, f"`{best}` is fastest"


def verify_all(folder):
    verify = choresmt.verify
    return timed(lambda: all(verify(file) for file in Path(folder).rglob("*.cert")))


def certificates():
    with tempfile.TemporaryDirectory() as root:
        choresmt.save(choresmt.load_instance(HE_TAO), f"{root}/he-tao.json")
        for number, (label, arguments) in enumerate({
            "the default audit": ["audit", "--jobs=1"],
            "He and Tao's instance": ["find", f"{root}/he-tao.json", "--fair=EFX"],
            "EFX for 3 agents and 8 chores": ["prove", "efx/three-agents", "--jobs=1"],
        }.items()):  # fmt: skip
            (folder := Path(root, str(number))).mkdir()
            made = command(*CLI, *arguments, "--certificate", folder / "out.cert" if number else folder)
            checked = apart(verify_all, folder)
            assert checked.answer
            size = sum(file.stat().st_size for file in folder.rglob("*.cert")) / 2**20
            yield (
                f"`verify` {label} ({size:.2g} MB), against producing it",
                checked,
                made,
                f"{made.seconds / checked.seconds:.1f}x faster",
            )

"""`prove --engine smt` is the reference: the solver alone must agree with the prover's own engines."""

import json

import pytest

from choresmt import InputError, prove, verify
from choresmt.claims.spec_files import load_spec
from choresmt.solvers.linear.clauses import Clauses
from choresmt.solvers.linear.path import Path
from tests.helpers import NO_BUDGETS, ROOT, run, write

AUDITED = sorted(
    f"{folder}/{path.stem}" for folder in ("paper", "repairs") for path in (ROOT / "specs" / folder).iterdir()
)


def sizes(proof):
    return [(size.agents, size.chores, size.status) for size in proof.sizes]


@pytest.mark.slow
@pytest.mark.parametrize("name", AUDITED)
def test_the_audit_gives_the_same_verdicts_both_ways(name, monkeypatch):
    spec = load_spec(name)
    bounds = {"agents": min(2, spec.agents[1]), "chores": min(1 if spec.grid else 3, spec.chores[1]), "jobs": 1}
    own = prove(spec, sampling=False, **bounds)
    monkeypatch.setattr(Path, "push", None)
    monkeypatch.setattr(Clauses, "_search", None)
    reference = prove(spec, engine="smt", **bounds)
    assert (reference.status, sizes(reference)) == (own.status, sizes(own))
    assert reference.engines == (("grid",) if spec.grid else ("z3",)) and own.engines


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["z3", "cvc5"])
@pytest.mark.parametrize(
    ("spec", "status"),
    [
        ({"algorithm": "round-robin", "guarantee": "M1S,EEF1"}, "proved"),
        ({"algorithm": "round-robin", "guarantee": "EEFX"}, "refuted"),
        ({"algorithm": "round-robin", "guarantee": "EFX", "assume": ["binary-disutilities", "positive"]}, "proved"),
        ({"guarantee": "EFX"}, "proved"),
        ({"guarantee": "EF"}, "refuted"),
        ({"given": "EFX", "guarantee": "MXS"}, "proved"),
    ],
)
def test_every_kind_of_claim_with_either_solver(spec, status, solver, tmp_path):
    spec |= {"agents": 2, "chores": 3, "model": NO_BUDGETS}
    proof = prove(spec, jobs=1, solver=solver, engine="smt" if solver == "z3" else "auto", certificate=tmp_path / "c")
    assert (proof.status, proof.engines) == (status, (solver,)) and verify(tmp_path / "c")
    assert sizes(prove(spec, jobs=1, sampling=False, certificate=tmp_path / "c")) == sizes(proof)
    assert verify(tmp_path / "c")


def test_floats_and_predicates():
    def halves(instance):
        loads, bundles = [0.0, 0.0], [[], []]
        for chore, cost in enumerate(instance.disutilities):
            agent = int(loads[1] < loads[0])
            loads[agent] += cost
            bundles[agent].append(chore)
        return bundles

    spec = {"algorithm": halves, "guarantee": "EF1", "agents": [2, 2], "chores": 3, "model": {"budgets": False}}
    assert prove(spec, engine="smt")
    assert prove(spec | {"assume": lambda instance: instance.disutilities[0] < 0}, engine="smt").status == "vacuous"


def test_a_checkpoint_of_one_engine_does_not_answer_for_the_other(tmp_path):
    options = {"chores": 2, "checkpoint": tmp_path, "jobs": 1}
    for _ in range(2):
        assert prove("paper/theorem-3", **options).engines == ("simplex",)
        assert prove("paper/theorem-3", engine="smt", **options).engines == ("z3",)


def test_the_option(tmp_path):
    spec = write(tmp_path / "a.toml", 'guarantee = ["EFX"]\nagents = 2\nchores = 2\n')
    assert json.loads(run("prove", spec, "--engine", "smt", "--json").stdout)["engines"] == ["z3"]
    assert json.loads(run("audit", tmp_path, "--engine", "smt", "--json").stdout)["specs"][0]["engines"] == ["z3"]
    with pytest.raises(InputError, match="engine"):
        prove(spec, engine="knapsack")

"""`hunt` and `tighten`, as users call them."""

import json
import os
import random
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from choresmt import InputError, Instance, hunt, prove, save, to_latex, verify
from choresmt.algebra.evaluation import holds_at
from choresmt.campaign.workers import Workers
from choresmt.claims import assumptions
from choresmt.claims.spec_files import load_spec
from choresmt.hunter import general
from choresmt.hunter import hunt as hunter
from choresmt.hunter import tighten as tightening
from choresmt.hunter.factors import best_factor
from choresmt.hunter.task import Haul, Proposal
from choresmt.hunter.tighten import simplest_between
from choresmt.hunter.worst import Worst
from choresmt.model.deadline import NEVER
from choresmt.prover import shrink
from choresmt.prover.lead import Lead
from choresmt.prover.replay import Replayer, instance_at
from choresmt.prover.result import Counterexample, Proof
from tests import brute
from tests.helpers import EXAMPLES, NO_BUDGETS, run, write

SHARED, RULES = {"budgets": False}, EXAMPLES / "scheduling.py"


@pytest.fixture(autouse=True)
def _shrink_briefly(monkeypatch):
    monkeypatch.setattr(shrink, "RESTARTS", 20)


def exists(notion, agents, chores, **model):
    return {"guarantee": notion, "agents": agents, "chores": chores, "model": NO_BUDGETS | model}


def scheduling(rule, chores):
    return {"algorithm": f"{RULES}:{rule}", "guarantee": "MMS", "agents": 2, "chores": chores, "model": SHARED}


def with_tasks(spec, tasks, **plan):
    """A hunt that ends by its count of tasks, not by the clock."""
    plan = hunter.Plan(seed=0, deadline=NEVER, progress=lambda *_: None, tasks=tasks, **plan)
    return hunter.hunt(load_spec(spec), plan, Workers(1, None))


def test_four_agents_and_ten_chores_from_a_bare_spec(tmp_path):
    result = hunt(exists("EFX", 4, 10), jobs=1, timeout=600, certificate=tmp_path / "c")
    instance = result.counterexample.instance
    assert (result.status, instance.agent_count, instance.chore_count) == ("refuted", 4, 10) and verify(tmp_path / "c")
    assert max(map(max, instance.disutilities)) < 100


@pytest.mark.slow
def test_prove_starts_with_a_hunt_where_that_pays():
    result = prove(exists("EFX", [4, 4], [10, 10]), jobs=1)
    assert result.status == "refuted" and "annealing" in result.engines


@pytest.mark.slow
@pytest.mark.parametrize(
    "spec",
    [
        exists("EF", 2, 3),
        exists("PROPX", 3, 5, kind="goods"),
        exists("EF", 2, 3, budgets=True),
        exists(["EFX", "PO"], 2, 4, kind="goods"),
        exists("EFX", 2, 4, weights=[2, 3]),
        exists("PROPX", 2, 3, kind="mixed"),
        exists("EQ", 2, 9),
        exists("EF", 2, 2, valuations="submodular"),
        {"algorithm": "densest-first", "guarantee": "EF1", "agents": 2, "chores": 4},
        scheduling("longest_first", 5),
        exists("EFX", 2, 4) | {"given": ["EF1"]},
    ],
)
def test_a_hit_is_a_counterexample_by_brute_force(spec, tmp_path):
    result = hunt(spec, jobs=1, timeout=600, certificate=tmp_path / "c")
    found, names = result.counterexample, list(result.spec.guarantee)
    assert result.status == "refuted" and verify(tmp_path / "c", functions=RULES)
    if found.allocation is None:
        assert not brute.fair_allocations(found.instance, names)
    else:
        bundles = found.allocation.bundles
        assert not all(brute.holds(found.instance, bundles, name) for name in names)
        assert all(brute.holds(found.instance, bundles, name) for name in spec.get("given", []))


def test_a_users_notion_and_assumption():
    def close(instance, bundles):
        return abs(instance.disutility(0, bundles[0]) - instance.disutility(0, bundles[1])) <= instance.disutility(
            0, [0]
        )

    def rising(instance):
        return all(
            instance.disutility(0, [c]) < instance.disutility(0, [c + 1]) for c in range(instance.chore_count - 1)
        )

    spec = {"guarantee": [close], "assume": [rising], "agents": [2, 2], "chores": [3, 3], "model": SHARED}
    a, b, c = hunt(spec, jobs=1, timeout=600).counterexample.instance.disutilities
    assert a < b < c and min(abs(a + b - c), a + c - b, b + c - a) > a


@pytest.mark.slow
def test_the_seed_decides_the_hit_whatever_the_jobs(monkeypatch):
    monkeypatch.setattr("choresmt.campaign.workers._GRACE_SECONDS", 0)
    monkeypatch.setattr(hunter, "shrink", lambda replayer, found, deadline: found)
    spec = exists("EFX", 2, 4, weights=[2, 3])
    hits = [
        hunt(spec, seed=seed, jobs=jobs, timeout=600).counterexample.instance for seed, jobs in [(1, 1), (1, 2), (2, 1)]
    ]
    assert hits[0] == hits[1] != hits[2]


@pytest.mark.parametrize("spec", [exists("EFX", 2, 5), exists("EF1", 2, 3) | {"given": ["EFX"]}, "paper/theorem-3"])
def test_a_true_claim_is_unknown(spec):
    result = with_tasks(spec, 1)
    assert result.status == "unknown" and "a hunt proves nothing" in result.reason and not result


@pytest.mark.parametrize("tighten", [False, True])
def test_near_ties_make_no_counterexample(monkeypatch, tighten):
    """Each has an exact split into equal halves, which sums of floats miss."""
    rows = [["0.1", "0.2", "0.3"], [10**17 + 1, 10**17 + 2, 2 * 10**17 + 3], ["1/3", "1/7", "10/21"]]
    proposals = [Proposal(Instance(disutilities=row, agents=2), factor=0.999) for row in rows]
    monkeypatch.setattr(hunter, "_attempt", lambda task: Haul(proposals, 3, 0.0))
    spec = {"guarantee": "EF", "agents": 2, "chores": 3, "model": SHARED}
    assert with_tasks(spec, 1, tighten=tighten).status == "unknown"
    proposals.append(Proposal(Instance(disutilities=[10**17 + 1, 10**17 + 2, 2 * 10**17 + 4], agents=2)))
    assert with_tasks(spec, 1, tighten=tighten).status == "refuted"


def test_a_proposal_outside_the_assumptions_is_dropped(monkeypatch):
    monkeypatch.setattr(hunter, "_attempt", lambda task: Haul([Proposal(Instance(disutilities=[0, 1], agents=2))], 1))
    spec = {"guarantee": "EF", "agents": 2, "chores": 2, "model": SHARED}
    assert (with_tasks(spec, 1).status, with_tasks(spec | {"assume": "positive"}, 1).status) == ("refuted", "unknown")


def test_ctrl_c_keeps_the_best_so_far():
    def interrupt(message, *_):
        if "worst factor" in message:
            raise KeyboardInterrupt

    result = hunt(scheduling("list_scheduling", 3), tighten=True, jobs=1, progress=interrupt, timeout=600)
    assert result.status == "refuted" and Fraction(2, 3) <= result.factor.worst < 1 and result.factor.proved is None


def test_it_works_without_numba_and_says_so():
    code = (
        "import sys, choresmt; sys.modules['numba'] = None\n"
        f"print(choresmt.hunt({exists('EF', 2, 2)}, jobs=1, timeout=600).status)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout == "refuted\n" and "faster with Numba" in done.stderr


@pytest.mark.slow
def test_the_command(tmp_path):
    done = run("hunt", "paper/theorem-7", "--json", "--jobs", 1, "--counterexample", tmp_path / "i.json")
    assert done.returncode == 1 and json.loads(done.stdout).keys() == prove("paper/theorem-7", jobs=1).to_json().keys()
    assert (tmp_path / "i.json").exists()
    done = run("hunt", "paper/theorem-3", "--timeout", 1, "--jobs", 1, "--json")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (3, "unknown")


@pytest.mark.slow
@pytest.mark.parametrize(("rule", "chores", "factor"), [("list_scheduling", 3, "2/3"), ("longest_first", 5, "6/7")])
def test_grahams_bounds(rule, chores, factor, tmp_path):
    """Graham (1966, 1969): the makespan is within 2 - 1/n, and 4/3 - 1/(3n), of the best."""
    result = prove(scheduling(rule, chores), tighten=True, jobs=1, sampling=False, certificate=tmp_path / "c")
    assert result and result.to_json()["factor"] == {"worst": factor, "proved": factor}
    assert verify(tmp_path / "c", functions=RULES)
    instance, bundles = result.counterexample.instance, result.counterexample.allocation.bundles
    assert brute.holds(instance, bundles, f"{factor}-MMS")
    assert not brute.holds(instance, bundles, f"{Fraction(factor) + Fraction(1, 10**9)}-MMS")
    assert max(instance.disutilities) <= 3


@pytest.mark.slow
def test_a_factor_that_is_only_approached(tmp_path):
    """The second agent gets a chore that is lighter than the first's but more than half of it."""
    write(
        tmp_path / "rule.py",
        "def rule(i):\n    return [[0], [1]]\n\n"
        "def near(i):\n    return i.disutility(0, [1]) < i.disutility(0, [0]) < 2 * i.disutility(0, [1])\n",
    )
    spec = write(
        tmp_path / "s.toml",
        'algorithm = "rule.py:rule"\nassume = ["rule.py:near"]\nguarantee = "EF"\n'
        "agents = [2, 2]\nchores = [2, 2]\n[model]\nbudgets = false\n",
    )
    done = run("prove", spec, "--tighten", "--json", "--jobs", 1, "--no-sampling")
    result = json.loads(done.stdout)
    assert (done.returncode, result["factor"]["proved"]) == (3, "1/2") and "approached" in result["reason"]
    assert 0 < Fraction(result["factor"]["worst"]) - Fraction(1, 2) <= Fraction(1, 10**6)


def test_tightening_a_claim_that_holds_or_always_fails():
    assert prove(exists("EFX", 2, 3), tighten=True, jobs=1, sampling=False).to_json()["factor"] == {
        "worst": 1,
        "proved": 1,
    }
    result = prove(exists("EF", 2, 1), tighten=True, jobs=1, sampling=False)
    assert (result.status, result.factor.worst, result.factor.proved) == ("unknown", 0, None)


@pytest.mark.slow
def test_a_hunt_lowers_the_factor():
    result = with_tasks(exists("EFX", [4, 4], [10, 10]), 6, tighten=True)
    instance = result.counterexample.instance
    assert best_factor(result.spec, instance, Lead(), NEVER) == result.factor.worst < Fraction(17, 18)


@pytest.mark.parametrize(
    ("spec", "options", "message"),
    [
        (exists("PO", 2, 2), {"tighten": True}, "must take a factor"),
        (exists("EF1", 2, 2, kind="mixed"), {"tighten": True}, "indivisible chores or goods"),
        (exists("EF", 2, 2), {"seed": "one"}, "whole number"),
    ],
)
def test_bad_input(spec, options, message):
    with pytest.raises(InputError, match=message):
        hunt(spec, **options)


def test_the_simplest_fraction():
    fractions = sorted({Fraction(a, b) for b in range(1, 9) for a in range(1, b + 1)})
    for low in fractions:
        for high in (high for high in fractions if high >= low):
            between = [f for f in fractions if low <= f <= high]
            assert simplest_between(low, high) == min(between, key=lambda f: f.denominator)


def proposing(monkeypatch, *proposals):
    monkeypatch.setattr(hunter, "_attempt", lambda task: Haul(list(proposals), 1))


def test_a_smaller_counterexample_is_still_complete(monkeypatch):
    instance = Instance(disutilities=[1, 2], sizes=[1, 1], budgets=[2, 2])
    proposing(monkeypatch, Proposal(instance, ((0,), (1,))))
    spec = {"given": [], "guarantee": "EF", "complete": True, "agents": 2, "chores": 2}
    found = with_tasks(spec, 1).counterexample
    assert (found.instance.agent_count, found.instance.chore_count, found.allocation.housekeeper) == (2, 1, ())


def test_a_later_guarantee_of_the_same_name_is_not_relaxed(monkeypatch):
    proposing(monkeypatch, Proposal(Instance(disutilities=[1, 1, 2], agents=2)))
    spec = scheduling("list_scheduling", 3) | {"guarantee": ["1/2-MMS", "MMS"]}
    assert with_tasks(spec, 1, tighten=True).factor.worst == 0
    assert prove(spec, tighten=True, jobs=1, sampling=False, timeout=60).factor.worst == 0


def test_ctrl_c_while_rounding_keeps_the_factor_with_its_instance(monkeypatch):
    def interrupt(self, deadline):
        if self.factor == Fraction(1, 3):
            raise KeyboardInterrupt

    monkeypatch.setattr(Worst, "round", interrupt)
    proposing(monkeypatch, *(Proposal(Instance(disutilities=[1, heavy], agents=2)) for heavy in (2, 3)))
    result = hunt({"guarantee": "EF", "agents": 2, "chores": 2, "model": SHARED}, tighten=True, jobs=1)
    assert (result.factor.worst, result.counterexample.instance.disutilities) == (Fraction(1, 3), (1, 3))


@pytest.mark.parametrize(("most", "factor", "notes"), [(8, Fraction(1, 3), 0), (7, Fraction(3, 5), 1)])
def test_an_implication_is_judged_by_its_worst_allocation_or_says_so(monkeypatch, most, factor, notes):
    monkeypatch.setattr("choresmt.hunter.worst.MAX_ALLOCATIONS", most)
    proposing(monkeypatch, Proposal(Instance(disutilities=[2, 3, 3], agents=2), ((0, 1), (2,)), factor=0.6))
    spec = {"given": ["1/2-EF1"], "guarantee": "EF", "agents": 2, "chores": 3, "model": SHARED}
    result = with_tasks(spec, 1, tighten=True)
    assert (result.factor.worst, len(result.notes)) == (factor, notes)


def test_a_factor_for_some_random_draws_says_so(monkeypatch):
    def coin(instance):
        return [[0], [1]] if random.randrange(2) else [[1], [0]]

    proposing(monkeypatch, Proposal(Instance(disutilities=[1, 2], agents=2), factor=0.5))
    spec = {"algorithm": coin, "guarantee": "EF", "agents": [2, 2], "chores": [2, 2], "model": SHARED}
    assert all("random draws" in with_tasks(spec, 1, tighten=tighten).notes[0] for tighten in (False, True))


def test_a_real_run_that_fails_a_proved_factor_voids_the_proof(monkeypatch):
    """As with a function that rounds. The prover here is a stand-in, which proves its third factor."""
    monkeypatch.setattr(Worst, "round", lambda *_: None)
    spec, rows = load_spec(exists("EF", [2, 2], [2, 2])), iter([[3, 4], [2, 3], None, [1, 100]])

    def decide(claim):
        if (row := next(rows)) is None:
            return Proof(claim, "proved", ())
        found = Counterexample(Instance(disutilities=[row, row]), "no-allocation")
        return Proof(claim, "refuted", (), counterexample=found)

    result = tightening.tighten(spec, decide, None, NEVER)
    assert (result.status, result.factor.proved) == ("unknown", None) and "a real run fails it" in result.reason


def test_claims_with_no_guarantee_no_chores_or_a_grid():
    assert hunt({"guarantee": [], "complete": True, "agents": 1, "chores": 1}, jobs=1).status == "refuted"
    assert "a hunt proves nothing" in with_tasks(exists("EF", 2, 0), 1).reason
    assert "grid" not in hunt(exists("EQ", 2, 1) | {"grid": {"disutilities": [0]}}, jobs=1).to_json()


@pytest.mark.slow
@pytest.mark.parametrize("claim", [{"assume": "packable"}, {"algorithm": "densest-first"}, {"given": ["EFX"]}])
def test_a_size_that_is_too_large_is_halved_or_refused(monkeypatch, claim):
    monkeypatch.setattr(general, "MAX_PER_ALLOCATION", 500)
    monkeypatch.setattr(general, "MAX_PREMISES", 100)
    monkeypatch.setattr(general, "STEPS", 5)
    spec = {"guarantee": "EF2", "agents": 12, "chores": 64} | claim
    assert "a hunt proves nothing" in with_tasks(spec, 1).reason
    assert "too large" in with_tasks(spec | {"agents": [12, 12], "chores": [64, 64]}, 1).reason


@pytest.mark.parametrize("model", [{}, {"disutilities": "per-agent", "sizes": "per-agent"}, NO_BUDGETS])
def test_counting_types_agrees_with_their_premises(model):
    free = load_spec({"guarantee": "EF", "agents": 3, "chores": 3, "model": model})
    rng, v, seen = random.Random(0), free.variables(3, 3), set()
    for key in ("agent_types", "chore_types"):
        spec = replace(free, model=replace(free.model, **{key: 2}))
        replayer, premises = Replayer(spec), assumptions.premises(key, v, 2)
        for _ in range(60):
            point = {name: Fraction(1 + (rng.random() < 0.3)) for name in v.names}
            seen.add(admitted := replayer.admits(instance_at(spec, v, point)))
            assert admitted == all(holds_at(premise, point) for premise in premises)
    assert seen == {False, True}


@pytest.mark.parametrize("complete", [False, True])
def test_an_incomplete_lead_refutes_no_claim_about_complete_allocations(complete):
    spec = load_spec({"given": "EF2", "guarantee": "EF", "complete": complete, "agents": 2, "chores": 2})
    instance = Instance(sizes=[1, 1], disutilities=[1, 1], budgets=[2, 2])
    assert (Replayer(spec).failure(instance, NEVER, Lead((), ((0,), ()))) is None) == complete


@pytest.mark.slow
def test_a_hunt_that_is_stopped_while_it_compiles_says_so(tmp_path):
    pytest.importorskip("numba")
    cold = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = run("hunt", "hunts/efx", "--timeout", 5, "--jobs", 1, "--json", env=cold)
    assert done.returncode == 3 and json.loads(done.stdout)["reason"].startswith("the time went on compiling")


def test_the_reason_of_a_hunt_that_finds_nothing(monkeypatch):
    monkeypatch.setattr(hunter, "_attempt", lambda task: Haul(evaluations=5, nearest=0.002))
    said = "no counterexample among 5 instances tried (the closest scored 0.002, where a counterexample scores 0); "
    assert with_tasks(exists("EFX", 2, 2), 1, compiles=True).reason == said + "a hunt proves nothing"
    assert "a longer --timeout" in with_tasks(exists("EFX", 2, 2), 0, compiles=True).reason


def test_figures_and_tables_state_the_factor(tmp_path):
    result = prove(scheduling("list_scheduling", 3), tighten=True, jobs=1, sampling=False)
    save(result, tmp_path / "f.svg")
    drawn = " ".join(" ".join(ElementTree.parse(tmp_path / "f.svg").getroot().itertext()).split())
    assert "The best factor is exactly 2/3" in drawn
    assert "on the worst instance found & 2/3" in to_latex(result) and "proved & 2/3" in to_latex(result)
    assert "proved & 1 " in to_latex(prove(exists("EFX", 2, 2), tighten=True, jobs=1, sampling=False))

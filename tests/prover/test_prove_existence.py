import random
from fractions import Fraction
from itertools import permutations

import pytest
import z3

from choresmt import Instance, prove, verify
from choresmt.campaign.cube import Cube, Job
from choresmt.claims.reductions import Case, cases
from choresmt.claims.spec_files import load_spec
from choresmt.model.settings import Settings
from choresmt.notions.catalog import definitions, parse_notion
from choresmt.notions.definition import Notion
from choresmt.prover import existence
from choresmt.prover.ranking import Ranking
from choresmt.solvers.linear import clauses
from tests import brute
from tests.helpers import NO_BUDGETS, random_instance

GOODS = NO_BUDGETS | {"kind": "goods"}
TYPED = NO_BUDGETS | {"agent_types": 2, "chore_types": 2}


def claim(guarantee, agents, chores, certificate=None, **keys):
    spec = {"guarantee": guarantee, "agents": agents, "chores": chores, **keys}
    return prove(spec, sampling=False, jobs=1, certificate=certificate)


def test_the_most_robust_allocation_is_fair_if_any_is():
    rng = random.Random(7)
    for instance in (i for i in (random_instance(rng, 3, 4) for _ in range(100)) if not i.budgets):
        name = rng.choice(["EF", "EFX", "EFX+", "EF1"])
        best = next(Ranking(Case((1,) * 3, (1,) * 4, ()), parse_notion(name)).most_robust(instance), None)
        assert (best is not None and brute.holds(instance, best, name)) == bool(
            brute.fair_allocations(instance, [name])
        )


CLAIMS = [
    ("EFX", 3, 4, {"model": NO_BUDGETS}, "proved"),
    ("EF", [2, 3], [3, 3], {"model": NO_BUDGETS, "assume": "positive"}, "refuted"),
    ("EFX", 2, 3, {}, "proved"),
    ("EFX", 2, 4, {"assume": "packable", "complete": True}, "refuted"),
    ("EFX,PO", 2, 3, {"model": GOODS}, "refuted"),
    ("EF1,PO", 2, 3, {"model": GOODS}, "proved"),
    ("MMS,PROP1", 2, 3, {"model": NO_BUDGETS}, "proved"),
    ("PROPX", 3, 5, {"model": GOODS | {"disutilities": "shared"}}, "refuted"),
    ("9/10-EFX+", 3, 5, {"model": TYPED}, "proved"),
    ("EFX", 2, 3, {"model": NO_BUDGETS, "assume": "bivalued"}, "proved"),
    ("EFX", 3, 4, {"model": NO_BUDGETS, "assume": "identical-order"}, "proved"),
    ("EF1", 2, 3, {"model": {"sizes": "per-agent"}, "assume": ["two-budgets", "binary-disutilities"]}, "proved"),
]


@pytest.mark.slow
@pytest.mark.parametrize("method", ["lemmas", "formula", "cegar"])
@pytest.mark.parametrize(("guarantee", "agents", "chores", "keys", "expected"), CLAIMS)
def test_every_method_gives_the_verdict_and_a_certificate(guarantee, agents, chores, keys, expected, method, tmp_path):
    proof = claim(guarantee, agents, chores, tmp_path / "c", method=method, **keys)
    assert proof.status == expected and verify(tmp_path / "c")
    if expected == "refuted":
        assert not brute.fair_allocations(proof.counterexample.instance, guarantee.split(","), "complete" in keys)


@pytest.mark.parametrize(
    ("reduction", "true", "false", "size", "keys"),
    [
        ("sorted-chores", "EFX", "EFX,PO", (2, 4), {"model": GOODS}),
        ("sorted-agents", "EFX", "EF", (2, 3), {}),
        ("common-order", "EFX", "EF", (2, 4), {"model": NO_BUDGETS, "assume": "identical-order"}),
        ("types", "EFX", "EFX,PO", (3, 3), {"model": GOODS | {"agent_types": 2, "chore_types": 3}}),
        ("types", "EF1", "PROP", (2, 4), {"model": TYPED}),
        ("ranked-alike", "MMS,MXS", "MMS,PROP", (2, 4), {"model": GOODS}),
        ("ranked-alike", "M1S", "PROP", (2, 3), {"model": NO_BUDGETS | {"kind": "mixed"}}),
        ("ranked-alike", "1/2-MMS", "MMS", (2, 3), {"model": GOODS | {"weights": [1, 2]}}),
    ],
)
def test_reductions_change_no_verdict(reduction, true, false, size, keys):
    for guarantee, expected in ((true, "proved"), (false, "refuted")):
        used, unused = (claim(guarantee, *size, without=without, **keys) for without in ([], [reduction]))
        assert used.sizes == unused.sizes and used.status == expected
        assert reduction in used.reductions and reduction not in unused.reductions


@pytest.mark.slow
@pytest.mark.parametrize("reduction", ["distinct-cheapest", "free-cheapest", "agent-rotation"])
def test_three_agent_reductions(reduction, monkeypatch):
    used, unused = (claim("EFX", [3, 3], 5, model=NO_BUDGETS, without=without) for without in ([], [reduction]))
    assert used and unused and reduction in used.reductions and reduction not in unused.reductions
    for guarantee, keys in (("EF", {}), ("EFX,PO", {}), ("EFX", {"assume": "positive"}), ("EFX", {"model": GOODS})):
        assert reduction not in claim(guarantee, [3, 3], [4, 4], **{"model": NO_BUDGETS} | keys).reductions

    # EFX is true at these sizes, so make a false claim of the same shape: allow only uneven allocations.
    allocations = existence.Existence._allocations
    monkeypatch.setattr(
        existence.Existence,
        "_allocations",
        lambda self: (b for b in allocations(self) if sorted(map(len, b)) != [1, 2, 2]),
    )
    for without in ([], [reduction]):
        assert "did not replay" in claim("EFX", [3, 3], 5, model=NO_BUDGETS, without=without).reason


@pytest.mark.parametrize("kind", ["chores", "goods", "mixed"])
def test_the_picking_behind_ranked_alike(kind):
    """An allocation for the sorted rows is a picking order, which does as well on the rows as they are."""
    rng, names = random.Random(kind), [str(Notion(each)) for each in definitions() if each.threshold]
    key, sign = ("disutilities", -1) if kind == "chores" else ("values", 1)
    assert len(names) == 4
    for name in names * 4:
        rows = [[rng.randint(-6 * (kind == "mixed"), 6) for _ in range(4)] for _ in range(2)]
        ranked = [sorted(row, key=lambda x: -sign * x) for row in rows]
        keys = {"kind": kind, "weights": rng.choice([[1, 1], [2, 3]])}
        for bundles in brute.fair_allocations(Instance(**{key: ranked}, **keys), [name]):
            picked, left = [[], []], set(range(4))
            for agent in (int(rank in bundles[1]) for rank in range(4)):
                picked[agent].append(max(left, key=lambda item, row=rows[agent]: sign * row[item]))
                left -= set(picked[agent])
            assert brute.holds(Instance(**{key: rows}, **keys), picked, name)


@pytest.mark.parametrize("name", ["EFX", "3/4-EFX"])
def test_the_lowering_behind_free_cheapest(name):
    rng = random.Random(name)
    for _ in range(15):
        rows = [[rng.randint(1, 6) for _ in range(5)] for _ in range(4)]
        freed = [[0 if c == row.index(min(row)) else x for c, x in enumerate(row)] for row in rows]
        fair = brute.fair_allocations(Instance(disutilities=freed), [name])
        assert fair and all(brute.holds(Instance(disutilities=rows), bundles, name) for bundles in fair)


@pytest.mark.slow
def test_free_cheapest_for_four_agents(tmp_path, monkeypatch):
    used = claim("EFX", [4, 4], [5, 5], tmp_path / "c", model=NO_BUDGETS)
    unused = claim("EFX", [4, 4], [5, 5], model=NO_BUDGETS, without="free-cheapest")
    assert used and unused and verify(tmp_path / "c")
    assert "free-cheapest" in used.reductions and "free-cheapest" not in unused.reductions

    # A false claim of the same shape: someone must go without a chore.
    allocations = existence.Existence._allocations
    monkeypatch.setattr(existence.Existence, "_allocations", lambda self: (b for b in allocations(self) if not all(b)))
    for without in ([], ["free-cheapest"]):
        assert "did not replay" in claim("EFX", [4, 4], [5, 5], model=NO_BUDGETS, without=without).reason


def test_the_insertion_lemma_behind_distinct_cheapest():
    """A chore that is cheapest for two agents extends any EFX allocation, perhaps after they trade bundles."""
    rng = random.Random(8)
    for _ in range(40):
        rows = [[rng.randint(1, 9) for _ in range(4)] for _ in range(3)]
        last = [rng.randint(0, min(rows[0])), rng.randint(0, min(rows[1])), rng.randint(0, 12)]
        larger = Instance(disutilities=[[*row, cost] for row, cost in zip(rows, last)])
        for bundles in brute.fair_allocations(Instance(disutilities=rows), ["EFX"]):
            options = (
                [[*b, 4] if a == taker else b for a, b in enumerate(order)]
                for order in permutations(bundles)
                for taker in range(3)
            )
            assert any(brute.holds(larger, option, "EFX") for option in options)


def test_induction_proves_what_it_needs_below_the_range(tmp_path):
    proof = claim("EFX", [3, 3], [6, 6], tmp_path / "c", model=NO_BUDGETS)
    assert [(s.agents, s.chores) for s in proof.sizes] == [(3, 6)] and "distinct-cheapest" in proof.reductions
    assert verify(tmp_path / "c")


def test_hard_cubes_are_split(monkeypatch, tmp_path):
    monkeypatch.setattr(existence, "CONFLICTS_PER_CUBE", 0)
    monkeypatch.setattr(existence, "_SPLIT_FROM", (50, 200))
    assert claim("EFX", [3, 3], 5, tmp_path / "c", model=NO_BUDGETS, without="distinct-cheapest") and verify(
        tmp_path / "c"
    )
    assert claim("EF", [3, 3], [5, 5], model=NO_BUDGETS).status == "refuted"


@pytest.mark.parametrize("recording", [False, True])
def test_a_cube_with_many_rounds_and_few_conflicts_is_split(monkeypatch, recording):
    job = Job(load_spec("efx/three-agents"), Settings(), recording, "run")
    (case,) = cases(job.spec, 3, 7, one_fewer_proved=True)
    engine, whole = existence.Existence(job, case), Cube(case, paths=False)
    assert not engine.solve(whole).children
    monkeypatch.setattr(clauses, "_CONFLICTS_PER_ROUND", existence.CONFLICTS_PER_CUBE + 1)
    assert len(engine.solve(whole).children) == 6


def test_a_predicate_restricts_the_class():
    def alike(i):
        return i.chore_count % 2 == 0 and max(i.disutilities) == min(i.disutilities)

    def nearly(i):
        return i.chore_count % 2 == 0 and max(i.disutilities) <= Fraction(1001, 1000) * min(i.disutilities)

    verdicts = [claim("EF", [2, 2], 4, model={"budgets": False}, assume=[test]).status for test in (alike, nearly)]
    assert verdicts == ["proved", "refuted"]


def test_cvc5_and_smtlib(tmp_path):
    assert prove({"guarantee": "EFX", "agents": 2, "chores": 3, "model": NO_BUDGETS}, solver="cvc5", smtlib=tmp_path)
    solver = z3.Solver()
    solver.from_file(str(tmp_path / "2x3.smt2"))
    assert solver.check() == z3.unsat


def test_a_grid_is_never_a_proof():
    proof = prove("repairs/density-domination", agents=2, chores=1)
    assert (proof.status, proof.grid_instances, proof.as_expected) == ("unknown", 6 * 3 + 6 * 9, True)
    assert not prove("repairs/density-domination", timeout=0).as_expected


@pytest.mark.slow
def test_he_and_taos_instance_is_found_from_nothing():
    spec = {"guarantee": "EFX", "agents": [4, 4], "chores": [13, 13], "model": TYPED | {"chore_types": 3}}
    found = prove(spec, jobs=1).counterexample
    assert found.reason == "no-allocation" and len(set(zip(*found.instance.disutilities))) == 3

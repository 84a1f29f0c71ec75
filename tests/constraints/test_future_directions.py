"""Budgets with tables and with mixed items, and the classes XOS and binary submodular."""

import random
from fractions import Fraction
from itertools import product

import pytest
import z3

from choresmt import InputError, Instance, allocate, certify, find, hunt, prove, verify
from choresmt.claims.membership import meets_assumptions
from choresmt.claims.spec_files import load_spec
from choresmt.logic import count, every, notion
from choresmt.margins.tables import Numbers
from choresmt.model.deadline import NEVER
from choresmt.prover.sample import samples
from tests import brute
from tests.helpers import read_certificate, write_certificate

NAMES = ["EF", "EF1", "EF2", "EFX", "PO", "EQ1"]


def monotone_table(rng, m, top=2):
    table = [0]
    for bundle in range(1, 2**m):
        table.append(max(table[bundle & ~(1 << c)] for c in range(m) if bundle >> c & 1) + rng.randint(0, top))
    return table


def draw(rng, what):
    n, m = rng.choice([1, 2, 2, 3]), rng.randint(1, 4)
    keys = {"sizes": [rng.choices([1, 2, 3], k=m) for _ in range(n)], "budgets": rng.choices(range(1, 7), k=n)}
    keys |= {"weights": rng.choices([1, 2], k=n)} if rng.random() < 0.2 else {}
    if what == "mixed":
        return Instance(kind="mixed", values=[rng.choices(range(-3, 4), k=m) for _ in range(n)], **keys)
    return Instance(kind=what, tables=[monotone_table(rng, m) for _ in range(n)], **keys)


@pytest.mark.parametrize("what", ["mixed", "chores", "goods"])
def test_budgets_agree_with_brute_force(what, tmp_path):
    rng = random.Random(what)
    for _ in range(25):
        instance = draw(rng, what)
        names = NAMES + ["EFX+"] * (what == "mixed")
        bundles, name = rng.choice(list(brute.feasible_allocations(instance))), rng.choice(names)
        result = certify(instance, bundles, fair=names, certificate=tmp_path / "c")
        assert list(map(bool, result.verdicts.values())) == [brute.holds(instance, bundles, each) for each in names]
        assert verify(tmp_path / "c") and bool(certify(instance, bundles, fair=name, engine="smt")) == bool(
            result.verdicts[name]
        )
        counted = find(instance, fair=name, count=True, certificate=tmp_path / "c")
        assert counted.count == len(brute.fair_allocations(instance, [name])) and verify(tmp_path / "c")


@pytest.mark.parametrize("kind", ["chores", "goods", "roomy"])
def test_mixed_envy_is_the_usual_one_for_one_sign_and_for_ample_budgets(kind):
    rng = random.Random(kind)
    for _ in range(20):
        rows = [rng.choices(range(-3, 4) if kind == "roomy" else range(1, 5), k=4) for _ in range(2)]
        room = {
            "sizes": rng.choices([1, 2, 3], k=4),
            "budgets": [12, 12] if kind == "roomy" else rng.choices(range(2, 8), k=2),
        }
        signed = [[-value for value in row] for row in rows] if kind == "chores" else rows
        mixed = Instance(kind="mixed", values=signed, **room)
        usual = {
            "chores": {"disutilities": rows, **room},
            "goods": {"values": rows, **room},
            "roomy": {"kind": "mixed", "values": rows},
        }
        for name in ("EF", "EF1", "EFX"):
            counts = (
                find(each, fair=name, count=True, complete=kind == "roomy").count for each in (mixed, usual[kind])
            )
            assert len(set(counts)) == 1


@pytest.mark.parametrize("kind", ["chores", "goods"])
def test_algorithm_1_is_efx_on_tables(kind):
    rng = random.Random(kind)
    for _ in range(40):
        n, m = rng.randint(1, 3), rng.randint(1, 5)
        tables = [monotone_table(rng, m) for _ in range(n)] if kind == "goods" else monotone_table(rng, m)
        sizes = [rng.choices([1, 2, 3], k=m) for _ in range(n)]
        instance = Instance(kind=kind, tables=tables, sizes=sizes, budgets=rng.choices(range(1, 8), k=n))
        bundles = allocate(instance, algorithm="manageable-set").allocation.bundles
        assert brute.feasible(instance, bundles) and brute.holds(instance, bundles, "EFX")


def test_large_sizes_beside_a_table_do_not_overflow_the_compiled_loops():
    @notion
    def has_three(x):
        squared = (x.size(i, x.bundle(i)) * x.size(i, x.bundle(i)) >= 1 for i in x.agents)
        return every(squared) & every(count(x.bundle(i)) == 3 for i in x.agents)

    size, table = 2**30 - 1, [bundle.bit_count() for bundle in range(2**12)]
    instance = Instance(kind="goods", tables=table, sizes=[size] * 12, budgets=[3 * size] * 3)
    formula = load_spec({"guarantee": [has_three], "agents": 3, "chores": 1}).notions[0].formula(instance)
    assert Numbers.of(instance, Fraction(1)).largest(formula) >= (12 * size) ** 2


def test_a_witness_for_mixed_items_shows_both_parts():
    instance = {"kind": "mixed", "values": [-2, -2, 3, 3, -9], "sizes": [1, 1, 1, 1, 1], "budgets": [2, 2]}
    message = certify(instance, [[0, 1], [2, 3]], fair="EF1").verdicts["EF1"].witness.message
    assert "a0 has c0, c1 (value -4), counting only chores that fit a1; a1 has c2, c3 (value 6)" in message
    message = certify(instance, [[], [4]], fair="EF1").verdicts["EF1"].witness.message
    assert "fit a0" in message and "against 0 for a0's bundle" in message


def is_xos(table, m):
    """The most of 2^m additive valuations."""
    rows = [z3.Reals([f"p{k}_{c}" for c in range(m)]) for k in range(2**m)]
    sums = [[sum((p for c, p in enumerate(row) if b >> c & 1), z3.RealVal(0)) for row in rows] for b in range(2**m)]
    below = [each <= table[b] for b in range(2**m) for each in sums[b]]
    return brute.solvable(
        *below, *(sums[b][b] == table[b] for b in range(2**m)), *(p >= 0 for row in rows for p in row)
    )


def is_a_rank(table, m):
    pairs = list(product(range(2**m), repeat=2))
    is_submodular = all(table[a | b] + table[a & b] <= table[a] + table[b] for a, b in pairs)
    return is_submodular and all(table[b] <= b.bit_count() for b in range(2**m))


@pytest.mark.parametrize(("name", "is_one"), [("xos", is_xos), ("binary-submodular", is_a_rank)])
def test_membership_and_premises_agree_with_the_definition(name, is_one, tmp_path):
    rng, seen = random.Random(name), set()
    claim = {"guarantee": "EF", "agents": [2, 2], "chores": [3, 3], "model": {"valuations": name, "kind": "goods"}}
    spec = load_spec(claim)
    drawn = [list(map(int, each.tables)) for each in samples(spec, 2, 3, 10)]
    assert all(is_one(table, 3) for table in drawn)
    for table in [*drawn, [0, 2, 2, 2, 2, 2, 2, 4], *(monotone_table(rng, 3, 1) for _ in range(15))]:
        instance = Instance(agents=2, kind="goods", tables=table)
        seen.add(expected := is_one(table, 3))
        assert meets_assumptions(spec, instance, NEVER) == expected

        def is_this(view, table=tuple(table)):
            return all(a == b for a, b in zip(view.tables, table))

        assert (prove(claim | {"assume": [is_this]}, jobs=1, sampling=False).status != "vacuous") == expected
    assert seen == {True, False}


@pytest.mark.parametrize("name", ["xos", "binary-submodular"])
def test_a_class_has_certificates_and_hunts(name, tmp_path):
    model = {"valuations": name, "kind": "goods", "disutilities": "per-agent"}
    claim = {"given": "EF", "guarantee": "PROP", "agents": 2, "chores": 3, "model": model}
    assert prove(claim, jobs=1, certificate=tmp_path / "c") and verify(tmp_path / "c")
    assert prove(claim | {"model": model | {"valuations": "monotone"}}, jobs=1).status == "refuted"
    claim = {"guarantee": "EF", "agents": [2, 2], "chores": [3, 3], "model": model}
    assert hunt(claim, jobs=1, timeout=60, certificate=tmp_path / "c").status == "refuted" and verify(tmp_path / "c")
    header, *rest = read_certificate(tmp_path / "c")
    header["instance"]["tables"] = [[0, 2, 2, 2, 2, 2, 2, 4]] * 2
    assert f"is not {name}" in verify(write_certificate(tmp_path / "c", [header, *rest])).reason


@pytest.mark.parametrize("model", [{"valuations": "submodular"}, {"kind": "mixed"}], ids=str)
@pytest.mark.parametrize(("guarantee", "status"), [("EF1", "proved"), ("EF", "refuted")])
def test_claims_with_budgets_have_certificates(model, guarantee, status, tmp_path):
    claim = {
        "guarantee": guarantee,
        "agents": 2,
        "chores": 2,
        "model": model | {"budgets": True},
        "assume": ["two-sizes"],
    }
    assert prove(claim, jobs=1, sampling=False, certificate=tmp_path / "c").status == status and verify(tmp_path / "c")


def test_valuations_that_are_not_monotone_take_one_key():
    models = (
        load_spec({"guarantee": "EF1", "agents": 2, "chores": 2, "model": {"valuations": name}}).model
        for name in ("general", "non-monotone")
    )
    assert {(model.kind, model.valuations, model.budgets) for model in models} == {("mixed", "general", False)}
    with pytest.raises(InputError, match="mixed: it cannot go with budgets and tables"):
        Instance(kind="mixed", tables=[0, 1], sizes=[1], budgets=[1])

"""Claims with weights, mixed items and classes of valuations: against brute force, with certificates."""

import random
from fractions import Fraction
from itertools import permutations, product

import pytest

from benchmarks import relations
from choresmt import InputError, Instance, prove, verify
from choresmt.algebra.evaluation import holds_at
from choresmt.algebra.variables import Variables
from choresmt.checker.valuations import class_premises
from choresmt.claims import valuations
from choresmt.claims.spec_files import load_spec
from choresmt.model.claimed import Model
from tests import brute
from tests.helpers import NO_BUDGETS, ROOT, needs_data, read_certificate, write_certificate

MODELS = {
    "weights": NO_BUDGETS | {"weights": [1, 2]},
    "weighted goods": NO_BUDGETS | {"kind": "goods", "weights": [3, 1]},
    "weights and budgets": {"weights": [2, 1]},
    "mixed": NO_BUDGETS | {"kind": "mixed"},
    "monotone": NO_BUDGETS | {"valuations": "monotone"},
    "submodular goods": NO_BUDGETS | {"kind": "goods", "valuations": "submodular"},
    "general": NO_BUDGETS | {"kind": "mixed", "valuations": "general"},
}


def decide(guarantee, model, certificate=None, agents=2, chores=3, engine="auto", **keys):
    spec = {"guarantee": guarantee, "agents": agents, "chores": chores, "model": model, **keys}
    return prove(spec, jobs=1, sampling=False, certificate=certificate, engine=engine)


def in_class(name, f, monotone):
    pairs = list(product(range(len(f)), repeat=2))
    tests = {
        "submodular": all(f[a | b] + f[a & b] <= f[a] + f[b] for a, b in pairs),
        "supermodular": all(f[a | b] + f[a & b] >= f[a] + f[b] for a, b in pairs),
        "subadditive": all(f[a | b] <= f[a] + f[b] for a, b in pairs if not a & b),
        "superadditive": all(f[a | b] >= f[a] + f[b] for a, b in pairs if not a & b),
        "unit-demand": all(f[a | b] == max(f[a], f[b]) for a, b in pairs),
    }
    return tests.get(name, True) and (not monotone or all(f[a] <= f[a | b] for a, b in pairs))


@pytest.mark.parametrize("kind", ["goods", "mixed"])
@pytest.mark.parametrize("name", sorted(set(valuations.CLASSES) - {"xos", "binary-submodular"}))
def test_each_class_is_what_its_name_says(name, kind):
    """tests/constraints/test_future_directions.py has the other two."""
    v = Variables.of(Model(kind=kind, budgets=False, valuations=name), [0], [0, 1, 2])
    premises, rng, seen = list(valuations.premises(name, v)), random.Random(name), set()
    assert premises == class_premises(name, v)
    for _ in range(400):
        slope, offset = rng.randrange(3), rng.randrange(3) * (kind == "mixed")
        table = [0, *(slope * b.bit_count() + (rng.random() < 0.2) - offset for b in range(1, 8))]
        point = {f"d{b}": table[b] + offset for b in range(1, 8)} | {"o0": offset}
        expected = in_class(name, table, kind != "mixed")
        seen.add(expected)
        assert all(holds_at(premise, point) for premise in premises) == expected or (kind, name) == (
            "mixed",
            "unit-demand",
        )
    assert True in seen


def tables_of(model, rng, chores):
    while True:
        f = [0, *(rng.randint(-2 * (model.get("kind") == "mixed"), b.bit_count() + 1) for b in range(1, 2**chores))]
        if in_class(model["valuations"], f, model.get("kind") != "mixed"):
            return f


def instance_of(model, rng, chores):
    kind = model.get("kind", "chores")
    data = {"kind": kind, "agents": 2, "weights": model.get("weights")}
    if "valuations" in model:
        return Instance(tables=[tables_of(model, rng, chores) for _ in range(2)], **data)
    rows = [[rng.randint(-3 * (kind == "mixed"), 4) for _ in range(chores)] for _ in range(2)]
    if model.get("budgets", True):
        rows, data = rows[0], data | {"sizes": rng.choices([1, 2, 3], k=chores), "budgets": rng.choices([1, 3, 4], k=2)}
    return Instance(**data, **{"disutilities" if kind == "chores" else "values": rows})


def fails(instance, guarantee, keys):
    if "given" in keys:
        return any(not brute.holds(instance, b, guarantee) for b in brute.fair_allocations(instance, [keys["given"]]))
    return not brute.fair_allocations(instance, [guarantee])


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
def test_existence_and_implications_agree_with_brute_force(name, tmp_path):
    rng, model, statuses = random.Random(name), MODELS[name], set()
    names = ["EF", "EF1", "EFX", "EQ1", "PO"] + ["MMS", "PROP", "PROP1", "PROPX", "MXS"] * ("budgets" in model)
    claims = [("EF1", {}), ("EFX", {}), ("EF", {}), (rng.choice(names), {})]
    for guarantee, keys in claims + [(rng.choice(names), {"given": rng.choice(names)}) for _ in range(6)]:
        proof = decide(guarantee, model, tmp_path / "c", **keys)
        statuses.add(proof.status)
        assert verify(tmp_path / "c") and decide(guarantee, model, engine="smt", **keys).sizes == proof.sizes
        if found := proof.counterexample:
            assert fails(found.instance, guarantee, keys)
        for size in (size for size in proof.sizes if size.status == "proved" and size.agents == 2):
            assert not any(fails(instance_of(model, rng, size.chores), guarantee, keys) for _ in range(15))
    assert statuses == {"proved", "refuted"}


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted((ROOT / "specs/beyond").iterdir()), ids=lambda path: path.stem)
def test_the_bundled_specs(path, tmp_path):
    proof = prove(path, certificate=tmp_path / "c", jobs=1, chores=3 if path.stem == "double-round-robin" else None)
    assert proof.as_expected and verify(tmp_path / "c") and len(path.read_text().splitlines()) <= 10
    if (found := proof.counterexample) and found.reason == "no-allocation":
        assert not brute.fair_allocations(found.instance, list(proof.spec.guarantee))


@pytest.mark.parametrize("kind", ["goods", "chores"])
def test_any_weights(kind, tmp_path):
    model = NO_BUDGETS | {"kind": kind, "weights": "any"}
    assert decide("EF1", model, tmp_path / "c", algorithm="weighted-picking").nonlinear
    assert verify(tmp_path / "c").status == "unknown"
    assert decide("EF1", model, tmp_path / "c", algorithm="round-robin").status == "refuted" and verify(tmp_path / "c")


def test_weights_beyond_the_small_ones_are_found(tmp_path):
    def lopsided(instance):
        return instance.weights[0] > 5 * instance.weights[-1]

    model = NO_BUDGETS | {"weights": "any"}
    weights = decide("EF", model, agents=[2, 2], chores=1, assume=lopsided).counterexample.instance.weights
    assert weights[0] > 5 * weights[1]


@pytest.mark.parametrize("keys", [{"given": []}, {"algorithm": lambda i: [[], [*range(i.chore_count)]]}])
def test_agents_with_known_weights_are_never_relabelled(keys):
    """Only the second agent, whose weight is small, is short when she holds both chores."""
    proof = decide("PROP1", NO_BUDGETS | {"weights": [9, 1]}, chores=[2, 2], symmetry=["agents", "chores"], **keys)
    assert proof.status == "refuted"


def test_a_certificate_does_not_carry_over_to_another_model(tmp_path):
    def status(header, lines, **change):
        claim = header["claim"] | {"model": header["claim"]["model"] | change}
        return verify(write_certificate(tmp_path / "forged", [header | {"claim": claim}, *lines])).status

    assert decide("PROP", MODELS["submodular goods"], tmp_path / "c", [2, 2], given="EF")
    header, *lines = read_certificate(tmp_path / "c")
    assert status(header, lines) == "valid"
    for change in ({"valuations": "monotone"}, {"weights": [1, 2]}, {"kind": "mixed"}, {"valuations": "additive"}):
        assert status(header, lines, **change) == "invalid"
    assert decide("PROP", MODELS["monotone"], tmp_path / "c", given="EF").status == "refuted"
    header, *lines = read_certificate(tmp_path / "c")
    assert status(header, lines) == "valid"
    for change in ({"valuations": "superadditive"}, {"weights": "any"}):
        assert status(header, lines, **change) == "invalid"


def test_a_budget_of_0_refutes_no_claim(tmp_path):
    assert decide("EF1", {}, tmp_path / "c", 1, 1, complete=True).status == "refuted"
    header, *lines = read_certificate(tmp_path / "c")
    header["instance"]["budgets"] = [0]
    assert "another model" in verify(write_certificate(tmp_path / "c", [header, *lines])).reason


def test_unknown_weights_may_be_equal():
    def rule(instance):
        return [[0], [1]] if instance.is_weighted or instance.weights[0] == 1 else [[0, 1], []]

    spec = {"algorithm": rule, "guarantee": "EF1", "agents": [2, 2], "chores": [2, 2]}
    assert prove(spec | {"model": NO_BUDGETS | {"weights": "any"}}, jobs=1, sampling=False).status == "refuted"


def test_a_model_on_a_tie_still_refutes():
    spec = {"guarantee": "EF", "agents": [2, 2], "chores": [3, 3], "model": {"kind": "goods", "budgets": False}}
    assert prove(spec, jobs=1, sampling=False).status == "refuted"


def test_a_grid_of_mixed_values():
    proof = decide("EF1", MODELS["mixed"], algorithm="round-robin", grid={"disutilities": [-1, Fraction(1, 2)]})
    assert proof.status == "refuted"


@pytest.mark.parametrize(
    ("model", "keys", "words"),
    [
        ({"kind": "mixed", "valuations": "general", "budgets": True}, {}, "budgets"),
        ({"kind": "goods", "valuations": "general"}, {}, "leave `kind` out"),
        ({"kind": "mixed", "valuations": "monotone"}, {}, "not monotone"),
        ({"valuations": "monotone"}, {"chores": 11}, "limit is 10"),
        ({"valuations": "monotone"}, {"assume": "positive"}, "additive"),
        ({"valuations": "monotone", "chore_types": 2}, {}, "chore_types"),
        ({"kind": "mixed"}, {"assume": "positive"}, "mixed"),
        ({"weights": [1, 2, 3]}, {}, "exactly that many"),
        ({"weights": "some"}, {}, "any"),
        ({"weights": "any", "agent_types": 1}, {}, "agent_types"),
        ({"valuations": "monotone"}, {"algorithm": "weighted-picking"}, "additive"),
    ],
)
def test_a_combination_without_a_meaning_is_refused(model, keys, words):
    with pytest.raises(InputError, match=words):
        decide("EF1", model, **keys)


@pytest.mark.slow
def test_garg_and_sharmas_notions_are_users_notions():
    theirs = f"{ROOT}/examples/garg_sharma.py"
    assert decide(f"{theirs}:EFX", NO_BUDGETS, given="EFX+") and decide("EFX+", NO_BUDGETS, given=f"{theirs}:EFX")
    assert decide(f"{theirs}:PROP1", NO_BUDGETS, given="PROP1").status == "refuted"
    positive = {"agents": [3, 3], "chores": 3, "assume": "positive", "symmetry": ["chores", "agents"]}
    for name, weights in product(["EEFX", "M1S", "GMMS"], [{}, {"weights": [1, 1, 2]}]):
        for given, guarantee in permutations([name, f"{theirs}:{name}"]):
            assert decide(guarantee, NO_BUDGETS | weights, given=given, **positive).status == "proved"


@pytest.mark.slow
@needs_data
def test_rows_of_the_published_table():
    rows = relations.rows()
    assert [sum(row.is_true == truth for row in rows) for truth in (True, False)] == [84, 48]
    assert relations.refute(next(row for row in rows if (row.given, row.guarantee) == ("PROP1", "M1S")))[0] == "refuted"
    assert relations.confirm(next(row for row in rows if str(row) == "M1S => PROPx (singleItem)"))[0] == "proved"
    assert relations.confirm(next(row for row in rows if str(row) == "PROP1 => GMMS (singleItem)"))[0] == "DISAGREES"
    assert all(load_spec(row.spec(claim, 2, 1, None)) for row in rows + relations.LEFT_OPEN for claim in row.claims)

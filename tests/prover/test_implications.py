"""Claims with `given`, against brute force on a grid, and their certificates."""

import random
from itertools import pairwise, product

import pytest

from choresmt import InputError, Instance, prove, verify
from choresmt.report.terminal import as_text
from tests import brute
from tests.helpers import NO_BUDGETS, read_certificate, write_certificate

GOODS = NO_BUDGETS | {"kind": "goods"}
LINEAR = [*brute.OF_EACH_AGENT, "EF", "EF1", "EFX", "EFX+", "1/2-EFX", "PO", "envy-freeable"]


def decide(given, guarantee, agents=2, chores=3, model=NO_BUDGETS, certificate=None, **keys):
    spec = {"given": given, "guarantee": guarantee, "agents": agents, "chores": chores, "model": model, **keys}
    return prove(spec, jobs=1, certificate=certificate)


def is_counterexample(instance, bundles, given, guarantee):
    holds = [brute.holds(instance, bundles, name) for name in (given, guarantee)]
    return brute.feasible(instance, bundles) and holds == [True, False]


@pytest.mark.slow
def test_verdicts_agree_with_brute_force_and_have_certificates(tmp_path):
    rng, statuses = random.Random(3), []
    for _ in range(45):
        key, model = rng.choice([("values", GOODS), ("disutilities", NO_BUDGETS)])
        given, guarantee = rng.sample([n for n in LINEAR if key == "values" or n not in ("PROPm", "PROPavg")], 2)
        proof = decide(given, guarantee, 3, 3, model, tmp_path / "c")
        assert verify(tmp_path / "c")
        statuses.append(proof.status)
        if found := proof.counterexample:
            assert found.smallest and is_counterexample(found.instance, found.allocation.bundles, given, guarantee)
        for size in (size for size in proof.sizes if size.status == "proved"):
            for _ in range(12):
                rows = [[rng.randint(0, 3) for _ in range(size.chores)] for _ in range(size.agents)]
                bundles = rng.choice(list(brute.handouts(range(size.chores), size.agents, size.agents)))
                assert not is_counterexample(Instance(**{key: rows}), bundles, given, guarantee)
    assert set(statuses) == {"proved", "refuted"}


@pytest.mark.slow
@pytest.mark.parametrize(("given", "guarantee"), list(product(["EF1", "EFX", "EQ1", "PO"], repeat=2)))
def test_the_reductions_change_no_verdict(given, guarantee):
    verdicts = [
        [size.status for size in decide(given, guarantee, 2, 2, {}, without=without).sizes]
        for without in ([], ["sorted-bundles"], ["bundle-sizes"])
    ]
    assert verdicts[0] == verdicts[1] == verdicts[2]


def test_efx_implies_propx_for_chores(tmp_path):
    proof = decide("EFX", "PROPX", 3, 5, certificate=tmp_path / "c")
    assert proof and proof.engines == ("z3",) and proof.reductions == ("bundle-sizes", "sorted-bundles")
    assert "every allocation that is feasible and EFX is also PROPX" in verify(tmp_path / "c").statement


@pytest.mark.slow
def test_pmms_does_not_imply_mms(tmp_path):
    proof = decide("PMMS", "MMS", 3, 7, GOODS, tmp_path / "c")
    found = proof.counterexample
    assert (found.instance.agent_count, found.instance.chore_count, found.smallest) == (3, 6, True)
    assert is_counterexample(found.instance, found.allocation.bundles, "PMMS", "MMS") and verify(tmp_path / "c")
    assert "allocation" in proof.to_json()["counterexample"] and "is PMMS" in as_text(proof)


def test_complete_restricts_the_allocations():
    assert decide([], "EF1", 1, 2, {}).status == "refuted"
    assert decide([], "EF1", 1, 2, {}, complete=True)


def test_a_premise_that_nothing_meets_is_vacuous():
    proof = decide("EF", "MMS", [2, 2], 2, assume=["positive"])
    assert [size.status for size in proof.sizes] == ["vacuous", "proved"]
    assert decide("EF", "MMS", [2, 2], 1, assume=["positive"]).status == "vacuous"


def test_a_predicate_narrows_an_implication(tmp_path):
    def alike(instance):
        return instance.disutilities[0] == instance.disutilities[-1]

    assert decide("EF1", "EQ1").status == "refuted"
    assert decide("EF1", "EQ1", assume=[alike], certificate=tmp_path / "c")
    assert verify(tmp_path / "c").status == "unknown"


def test_a_grid_is_searched_for_every_allocation():
    assert decide("EF1", "EFX", grid={"disutilities": [0, 1]}).status == "refuted"
    assert decide("EFX", "EF1", 2, 2, grid={"disutilities": [0, 1]}).grid_instances


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"algorithm": "round-robin"}, "cannot have an algorithm"),
        ({"model": {"divisible": True}, "given": "EF", "guarantee": "EF"}, "indivisible"),
        ({"guarantee": []}, "at least one"),
        ({"given": "EFY"}, "given: unknown notion"),
    ],
)
def test_a_meaningless_implication_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        decide(**{"given": "EF1", "guarantee": "EFX"} | keys)


def cases(lines):
    starts = [number for number, line in enumerate(lines) if line == ["end"] or line[0] == "case"]
    return pairwise(starts)


@pytest.mark.parametrize("without", [[], ["sorted-bundles"], ["bundle-sizes"]])
def test_a_proof_needs_every_allocation(without, tmp_path):
    assert decide("EFX", "EF1", [2, 2], [2, 2], {}, tmp_path / "c", without=without)
    header, *lines = read_certificate(tmp_path / "c")
    for start, end in cases(lines):
        forged = write_certificate(tmp_path / "forged", [header, *lines[:start], *lines[end:]])
        assert "not covered" in verify(forged).reason


def test_a_proof_does_not_carry_over_to_another_claim(tmp_path):
    assert decide("EFX", "EEFX", [3, 3], [4, 4], certificate=tmp_path / "c") and verify(tmp_path / "c")
    header, *lines = read_certificate(tmp_path / "c")

    def status(claim, lines=lines):
        return verify(write_certificate(tmp_path / "forged", [header | {"claim": claim}, *lines])).status

    claim = header["claim"]
    for change in ({"given": ["EF1"]}, {"given": []}, {"guarantee": ["EEF"]}, {"algorithm": "round-robin"}):
        assert status(claim | change) == "invalid"
    assert status({key: value for key, value in claim.items() if key != "given"}) == "invalid"
    for rule, change in (
        ("unfair", lambda s: [*s[:3], [[0, 1, 2, 3], [], []]]),
        ("disjunct", lambda s: [*s[:2], s[2][:-1]]),
    ):
        forged = [change(line) if line[:2] == ["step", rule] else line for line in lines]
        assert forged != lines and status(claim, forged) == "invalid"


def test_a_counterexample_must_meet_all_that_is_given(tmp_path):
    assert decide("EF1", "EFX", model={}, certificate=tmp_path / "c").status == "refuted"
    header, end = read_certificate(tmp_path / "c")
    tiny = header["instance"] | {"budgets": ["1/9"] * len(header["instance"]["budgets"])}
    for change in (
        {"claim": header["claim"] | {"given": ["EFX"]}},
        {"claim": header["claim"] | {"complete": True}},
        {"instance": tiny},
    ):
        assert verify(write_certificate(tmp_path / "forged", [header | change, end])).status == "invalid"


def test_a_nonlinear_step_rests_on_the_solvers_word(tmp_path):
    assert decide("fPO", "PO", 2, 2, GOODS, tmp_path / "c").nonlinear
    result = verify(tmp_path / "c", solver="z3")
    assert result.status == "unknown" and "agrees" in result.reason

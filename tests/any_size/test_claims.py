"""Claims about any number of items: what is proved, what is not, and what is shown instead."""

import copy
import json
import random
import tomllib
from itertools import permutations

import pytest

from choresmt import InputError, Instance, certify, hunt, prove, save, verify
from choresmt.logic import every, notion, some
from choresmt.prover.any_size import attempt
from choresmt.prover.any_size import prove as any_size
from choresmt.report.terminal import as_text
from tests import brute
from tests.forge import ON_TRUST
from tests.helpers import NO_BUDGETS, ROOT, read_certificate, run, write_certificate

FOLDER = ROOT / "specs" / "any-size"
LEMMAS, SHARED = FOLDER / "lemmas.py", {"budgets": False}
SLOW = ("swap", "distinct-cheapest", "efx-ranked-alike", "envy-cycle-goods")


@pytest.fixture
def no_guard(monkeypatch):
    """The bounded prover sees one item only, so a false claim meets the proof for any size itself."""
    monkeypatch.setattr(any_size, "FIRST_CHORES", 1)
    monkeypatch.setattr(any_size, "SECONDS_AFTER", 0)
    monkeypatch.setattr(any_size, "SECONDS", 1.5)


def spec(guarantee, model=NO_BUDGETS, agents=2, **keys):
    return {"guarantee": guarantee, "agents": agents, "chores": "any", "model": model, **keys}


def bundled(name):
    text = (FOLDER / f"{name}.toml").read_text().replace('"lemmas.py', f'"{LEMMAS}')
    return tomllib.loads(text)


@pytest.mark.parametrize(
    "name", [pytest.param(p.stem, marks=[pytest.mark.slow] * (p.stem in SLOW)) for p in sorted(FOLDER.glob("*.toml"))]
)
def test_the_bundled_specs_verify_and_the_bounded_prover_agrees(name, tmp_path):
    data = bundled(name) | {"agents": 3}
    proof = prove(data, certificate=tmp_path / "c", jobs=1)
    assert proof.as_expected and proof.to_json().get("any_size") == (proof.status == "proved" or None)
    checked = verify(tmp_path / "c", functions=LEMMAS)
    assert checked and ("any number of" in checked.statement) == proof.any_size
    bounded = prove(data, agents=2, chores=4, jobs=1, sampling=False)
    assert bounded.status == proof.status and "any_size" not in bounded.to_json()


WRONG = {
    "efx-implies-ef1": {"given": ["EF2"]},
    "efx-implies-propx": {"model": NO_BUDGETS | {"kind": "goods"}, "agents": 3},
    "ef1-implies-prop1": {"guarantee": ["PROPX"]},
    "list-scheduling": {"model": NO_BUDGETS},
    "longest-first": {"step": "list-scheduling", "order": "lightest-first"},
    "envy-cycle-chores": {"online": True},
    "envy-cycle-goods": {"guarantee": ["EFX"]},
    "ef1-exists": {"model": {}, "complete": True},
    "efx-ranked-alike": {"guarantee": ["EF"]},
    "swap": {"given": [f"{LEMMAS}:ef1_between_agents"], "agents": [3, 3]},
    "distinct-cheapest": {"guarantee": ["EFX"]},
    "theorem-7-repaired": {"guarantee": ["EF1"]},
}


@pytest.mark.slow
def test_a_long_timeout_is_not_spent_on_an_order_that_a_small_state_defeats(monkeypatch):
    searches = attempt._searches

    def watched(goals, deadline):
        assert goals.agents < 3 or goals.last == "lightest"
        return searches(goals, deadline)

    monkeypatch.setattr(attempt, "_searches", watched)
    assert prove("any-size/efx-ranked-alike", agents=4, timeout=900, jobs=1, sampling=False)


@pytest.mark.usefixtures("no_guard")
@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_variant_is_not_proved(name):
    data = bundled(name) | {"agents": 2} | WRONG[name]
    assert not prove(data, jobs=1, sampling=False)
    assert prove(data, chores=5, jobs=1, sampling=False).status == "refuted"


@pytest.mark.slow
@pytest.mark.usefixtures("no_guard")
def test_random_implications_agree_with_the_bounded_prover():
    rng, names, proved = (
        random.Random(5),
        ["EF", "EFX", "EFX+", "EF1", "EF2", "PROP", "PROP1", "PROPX", "MMS", "EEF1", "EQ1"],
        0,
    )
    for _ in range(30):
        model = rng.choice([SHARED, NO_BUDGETS]) | {"kind": rng.choice(["chores", "goods", "mixed"])}
        given, guarantee = rng.sample(names, 2)
        if proof := prove(data := spec(guarantee, model, given=given), jobs=1, sampling=False, check=True):
            assert proof.checked and prove(data, chores=4, jobs=1)
            proved += 1
    assert 5 < proved < 30


def test_a_false_claim_is_refuted_with_its_smallest_counterexample(tmp_path):
    proof = prove(spec("EF1", given="EF2"), jobs=1, check=True)
    assert proof.counterexample.smallest and proof.checked and "any_size" not in proof.to_json()
    late = prove(spec("EF3", SHARED, step=lambda instance, bundles, chore: 0), jobs=1, certificate=tmp_path / "c")
    assert late.counterexample.instance.chore_count == 4


def test_the_rule_is_printed_and_works():
    proof = prove(spec("EFX", SHARED), jobs=1)
    assert "add the lightest chore last" in as_text(proof) and proof.to_json()["bound"]["chores"] == "any"
    rule, rng = prove(spec("EF1", agents=[3, 3]), jobs=1).rules[0], random.Random(2)
    for _ in range(20):
        instance, bundles = Instance(disutilities=[[rng.randint(0, 9) for _ in range(9)] for _ in "abc"]), [[], [], []]
        for chore in range(9):
            options = (
                [bundles[s] + [chore] * (a == each.taker) for a, s in enumerate(each.sources)]
                for each in rule.additions
            )
            bundles = next(option for option in options if brute.holds(instance, option, "EF1"))
        assert rule.last == "any" and sum(map(len, bundles)) == 9


def test_a_step_that_regroups_the_bundles_is_not_printed_as_a_trade():
    @notion
    def pooled(x):
        def is_least(i):
            return every(x.disutility(i, x.items) <= x.disutility(j, x.items) for j in x.agents)

        return some((x.bundle(i) == x.items) & is_least(i) for i in x.agents)

    proof = prove(spec(pooled, agents=[2, 2]), jobs=1)
    assert proof.any_size and not proof.rules and "The rule" not in as_text(proof)


def test_a_weak_invariant_is_shown_and_a_strong_one_mends_it(monkeypatch, tmp_path):
    monkeypatch.setattr(any_size, "SECONDS_AFTER", 1)
    data = spec("EF1", SHARED, agents=[2, 2], step=lightest_unless_far_apart, assume=["identical-disutilities"])
    assert prove(data | {"guarantee": "EF2", "invariant": "EF1"}, jobs=1, certificate=tmp_path / "c").any_size
    assert verify(tmp_path / "c", functions=lightest_unless_far_apart)
    proof = prove(data | {"guarantee": "EF2"}, jobs=1, sampling=False)
    before, after = proof.broken.before, proof.broken.after.allocation
    assert proof.status == "unknown" and "any_size" not in proof.to_json() and proof.sizes[-1].chores >= 3
    assert brute.holds(before.instance, before.bundles, "EF2") and not brute.holds(after.instance, after.bundles, "EF2")
    assert "Where the induction fails" in as_text(proof) and "itself is proved for up to" in as_text(proof)
    assert proof.to_json()["broken_step"]["before"] == before.to_json()
    for ending in ("html", "tex", "csv"):
        save(proof, tmp_path / f"a.{ending}")


def lightest_unless_far_apart(instance, bundles, chore):
    """With identical chores, no run gets them far apart."""
    light, heavy = sorted(range(2), key=lambda a: instance.disutility(a, bundles[a]))
    gap = instance.disutility(0, bundles[heavy]) - instance.disutility(0, bundles[light])
    return heavy if gap > instance.disutility(0, [chore]) else light


@pytest.mark.usefixtures("no_guard")
def test_an_existence_step_that_fails_is_shown():
    proof = prove(spec("EFX", agents=[3, 3]), jobs=1, sampling=False)
    before, instance = proof.broken.before, proof.broken.after.instance
    assert brute.holds(before.instance, before.bundles, "EFX") and "However the bundles are permuted" in as_text(proof)
    last = instance.chore_count - 1
    for order in permutations(before.bundles):
        for taker in range(3):
            assert not brute.holds(instance, [[*b, last] if a == taker else b for a, b in enumerate(order)], "EFX")


@pytest.mark.usefixtures("no_guard")
@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (spec("EF1", NO_BUDGETS | {"valuations": "monotone"}), "additive"),
        (spec("EF1", NO_BUDGETS | {"weights": "any"}), "listed"),
        (spec("EF1", NO_BUDGETS | {"connected": True}), "only constraints"),
        (spec("fPO"), "must be a formula"),
        (spec(f"{ROOT}/examples/temporal.py:temporal_ef1"), "order of the items"),
        (spec("EFX", SHARED, step="list-scheduling", invariant="EF1"), "imply the guarantee"),
    ],
)
def test_what_is_beyond_it_is_unknown(data, reason):
    proof = prove(data, jobs=1, sampling=False)
    assert proof.status == "unknown" and reason in proof.reason


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"algorithm": "round-robin"}, "as a `step`"),
        ({"online": True}, "games"),
        ({"given": "EF", "invariant": "EF1"}, "no induction"),
        ({"chores": 3, "invariant": "EFX"}, 'needs chores = "any"'),
        ({"chores": "all"}, 'or "any"'),
    ],
)
def test_what_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        prove(spec("EF1") | keys)


@pytest.mark.filterwarnings("ignore:.*SMT-LIB files")
def test_other_options(tmp_path):
    data = spec("EF1", given="EFX", assume=["bivalued"])
    proof = prove(data, solver="cvc5", smtlib=tmp_path, jobs=1)
    assert proof.engines == ("cvc5", "z3") and list(tmp_path.glob("any-size*.smt2")) and "bivalued" in proof.notes[0]
    assert hunt(spec("EFX", given="EF1"), timeout=20, jobs=1).status == "refuted"
    with pytest.raises(InputError, match="number of chores"):
        prove(data, tighten=True)
    done = run("prove", "any-size/efx-implies-ef1", "--json")
    assert done.returncode == 0 and json.loads(done.stdout)["any_size"] is True


@pytest.mark.parametrize(
    ("true", "keys"),
    [
        (spec("EF1", given="EFX"), {"given": ["EF2"]}),
        (spec("EF1", given="EFX"), {"guarantee": ["EF"]}),
        (spec("EF1", given="EFX"), {"agents": [1, 3]}),
        (spec("EFX", SHARED, step="longest-first"), {"assume": []}),
        (spec("EF1", step="envy-cycle"), {"online": True}),
        (spec("EF1", step="envy-cycle"), {"algorithm": "list-scheduling"}),
        (spec("EF1"), {"guarantee": ["EFX"], "invariant": ["EF1"]}),
        (spec("EFX", assume=["identical-order"]), {"assume": []}),
        (spec("EF1"), {"model": NO_BUDGETS | {"valuations": "monotone"}}),
        (spec("EF1"), {"online": True}),
        (spec("EF1"), {"assume": ["banana"]}),
    ],
)
def test_a_proof_does_not_pass_for_another_claim(true, keys, tmp_path):
    assert prove(true, certificate=tmp_path / "c", jobs=1)
    lines = read_certificate(tmp_path / "c")
    lines[0]["claim"].update(keys)
    assert verify(write_certificate(tmp_path / "forged", lines)).status == "invalid"


def test_forged_moves_are_invalid(tmp_path):
    prove(spec("PROP1", given="EF1", agents=[2, 2]), certificate=tmp_path / "c", jobs=1)
    genuine = read_certificate(tmp_path / "c")

    def reason(place, *new, drop=0):
        (lines := copy.deepcopy(genuine))[place : place + drop] = new
        return verify(write_certificate(tmp_path / "forged", lines)).reason

    witness = next(place for place, line in enumerate(genuine[1:], 1) if line[0] == "witness")
    section = genuine.index(["section"])
    assert reason(section, ["region", [[[[0, 0]], 1]], 0]) == ""
    assert "not new" in reason(section, genuine[witness])
    for cells in (
        [[[[0, 0]], -1]],
        [[[[0, 0]], 2]],
        [[[[0, 9]], 1]],
        [[[[0, 0], [77, 1]], 1]],
        [[[[0, 0], [0, 1]], 1]],
    ):
        assert "malformed" in reason(section, ["region", cells, 0])
    assert "not proved" in reason(section, *ON_TRUST)
    assert all(reason(place, drop=1) for place, line in enumerate(genuine) if place and line[0] in ("witness", "goal"))


@pytest.mark.slow
def test_the_formulas_of_garg_and_sharma_are_their_notions():
    rng, examples = random.Random(4), ROOT / "examples"
    for _ in range(6):
        n, m = rng.randint(2, 3), rng.randint(1, 4)
        instance = Instance(values=[[rng.randint(-2, 3) for _ in range(m)] for _ in range(n)], kind="mixed")
        bundles = rng.choice(list(brute.feasible_allocations(instance)))
        for name in ("EFX", "EEFX", "MXS", "MEFS", "PROP1", "PROPx", "PROPm", "PROPavg", "EF1", "M1S", "GMMS", "GPROP"):
            ours = name if name in ("EF1", "M1S", "GMMS", "GPROP") else f"{examples}/garg_sharma_formulas.py:{name}"
            verdicts = (
                certify(instance, bundles, fair=each, measures=False)
                for each in (ours, f"{examples}/garg_sharma.py:{name}")
            )
            assert len({verdict.status for verdict in verdicts}) == 1

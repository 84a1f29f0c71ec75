import random
from fractions import Fraction

import pytest
import z3
from hypothesis import given
from hypothesis import strategies as st

from choresmt import Instance, allocate, certify, find, generate
from choresmt.model.allocation import build_allocation
from choresmt.notions import witnesses
from choresmt.notions.envy import EF, EF2
from choresmt.testing import allocations
from tests import brute
from tests.helpers import THEOREM_7, any_instance, notions_for, random_instance


def statuses(result):
    return {name: verdict.status for name, verdict in result.verdicts.items()}


def check_engines(instance, bundles, engines, **options):
    names = notions_for(instance)
    expected = {name: "holds" if brute.holds(instance, bundles, name) else "violated" for name in names}
    for engine in engines:
        assert statuses(certify(instance, bundles, fair=names, engine=engine, **options)) == expected
        assert {v.engine for v in certify(instance, bundles, engine=engine).verdicts.values()} == {engine}


@pytest.mark.slow
@given(any_instance(), st.data())
def test_engines_agree_with_brute_force(instance, data):
    check_engines(instance, data.draw(allocations(instance)), ["smt", "knapsack"])


@pytest.mark.slow
def test_engines_agree_where_budgets_bind():
    rng = random.Random(1)
    for trial in range(150):
        instance = random_instance(rng, rng.randint(2, 3), rng.randint(4, 7))
        n = instance.agent_count
        bundles = [[] for _ in range(n)]
        for chore in range(instance.chore_count):
            agent = rng.randrange(n)
            if brute.fits(instance, agent, [*bundles[agent], chore]):
                bundles[agent].append(chore)
        for name in notions_for(instance) if n**instance.chore_count < 800 else ["EF", "EFX", "EFX+", "EF1", "EF2"]:
            engine = {"engine": "smt", "solver": "cvc5"} if trial % 15 == 0 else {"engine": "knapsack"}
            assert bool(certify(instance, bundles, fair=name, **engine)) == brute.holds(instance, bundles, name)


@given(any_instance(max_chores=4, divisible=True), st.data())
def test_divisible_engines_agree_with_brute_force(instance, data):
    shares = data.draw(allocations(instance))
    for engine in ("smt", "knapsack"):
        assert bool(certify(instance, shares, fair="EF", engine=engine)) == brute.divisible_envy_free(instance, shares)


@given(any_instance(min_chores=3), st.data())
def test_least_k_and_best_factor_are_tight(instance, data):
    bundles = data.draw(allocations(instance))
    result = certify(instance, bundles, fair=data.draw(st.sampled_from([None, "EF3"])), engine="knapsack")
    assert result.least_k == next(k for k in range(7) if brute.holds(instance, bundles, f"EF{k}"))
    factor = result.efx_factor
    assert factor == 0 or brute.holds(instance, bundles, f"{factor}-EFX")
    assert factor == 1 or not brute.holds(instance, bundles, f"{factor + Fraction(1, 10**70)}-EFX")


def test_the_contract_example():
    data = certify(THEOREM_7, [[0, 2], [1]], fair="EF2,EF1").to_json()
    found = {"envier": "a0", "envied": "a1", "subset": ["c0", "c2"], "removed": ["c0"], "excess": 1}
    assert data["verdicts"] == {
        "EF2": {"status": "holds", "engine": "smt"},
        "EF1": {"status": "violated", "engine": "smt", "witness": found},
    }
    assert (data["allocation"], data["housekeeper"], data["feasible"]) == ({"a0": ["c0", "c2"], "a1": ["c1"]}, [], True)


def test_the_housekeeper_and_the_charity_are_null():
    chores = certify(THEOREM_7, [[], []], fair="EF").to_json()["verdicts"]["EF"]["witness"]
    goods = certify({"values": [1], "sizes": [1], "budgets": [1]}, [[]], fair="EF").to_json()["verdicts"]["EF"][
        "witness"
    ]
    assert (chores["envier"], goods["envier"], goods["envied"]) == (None, "a0", None)


def test_nothing_holds_of_an_infeasible_allocation():
    over, incomplete = certify(THEOREM_7, [[1, 2], [0]]), certify({"disutilities": [[0], [0]]}, [[], []])
    for result in (over, incomplete):
        assert not result and not result.feasible and not any(result.verdicts.values())


@pytest.mark.parametrize("engine", ["auto", "smt", "knapsack"])
def test_a_timeout_is_unknown(engine):
    result = certify(THEOREM_7, [[0, 2], [1]], fair="EF1", engine=engine, timeout=0)
    assert result.status == "unknown" and not result


def test_auto_leaves_large_bundles_to_the_knapsack():
    result = allocate(generate(agents=3, chores=300), algorithm="densest-first")
    assert (result.verdicts["EF2"].status, result.verdicts["EF2"].engine) == ("holds", "knapsack")


def test_a_false_witness_is_never_shown():
    allocation = build_allocation(Instance(**THEOREM_7), [[0, 2], [1]])
    for notion, subset in ((EF2, [0, 2]), (EF, [0, 1])):
        with pytest.raises(RuntimeError, match="recheck"):
            witnesses.of_envy(allocation, notion, 0, 1, subset)


def test_smtlib_files_give_the_same_answers(tmp_path):
    names = {"agents": ["x) (assert false", "|y|"]}
    certify(THEOREM_7 | names, [[0, 2], [1]], fair="EF1,EF2", smtlib=tmp_path)
    answers = {}
    for file in tmp_path.iterdir():
        solver = z3.Solver()
        solver.from_file(str(file))
        answers[file.stem] = solver.check()
    assert len(answers) == 8
    assert [name for name, answer in answers.items() if answer == z3.sat] == ["EF1-0-1"]


def test_textbook_factor_for_chores():
    instance = {"disutilities": [3, 3, 2, 2, 2], "agents": 2}
    verdicts = certify(instance, [[0, 2, 3], [1, 4]], fair="MMS,7/6-MMS,6/7-MMS,8/7-MMS").verdicts
    assert [bool(verdict) for verdict in verdicts.values()] == [False, True, True, False]


@pytest.mark.parametrize("engine", ["smt", "knapsack"])
class TestFaultsThatPeersShipped:
    def test_efx_is_not_ef(self, engine):
        verdicts = certify({"disutilities": [[1, 1, 1], [1, 1, 1]]}, [[0, 1], [2]], engine=engine).verdicts
        assert verdicts["EFX"] and not verdicts["EF"]

    def test_costs_are_not_truncated(self, engine):
        assert not certify({"disutilities": [1.9, 1.1], "agents": 2}, [[0], [1]], fair="EF", engine=engine)

    def test_three_tenths(self, engine):
        assert certify({"disutilities": [0.3, 0.1, 0.2], "agents": 2}, [[0], [1, 2]], fair="EF", engine=engine)

    def test_an_ef_allocation_of_chores_is_ef1(self, engine):
        assert certify({"disutilities": [[1, 5], [5, 1]]}, [[0], [1]], fair="EF,EF1", engine=engine)

    def test_all_zero_values(self, engine):
        assert certify({"values": [[0, 0], [1, 1]]}, [[], [0, 1]], fair="EF,EFX,PROP,MMS,PO", engine=engine)

    def test_empty_valuations(self, engine):
        assert certify({"values": [[], []]}, [[], []], fair="EF,EFX,PROPX,MMS,PO", engine=engine)

    def test_no_tolerance(self, engine):
        big, searcher = 10**30, "smt" if engine == "smt" else "search"
        assert find({"disutilities": [big, big - 1, 1], "agents": 2}, fair="EF", engine=searcher).status == "found"
        assert find({"disutilities": [big, big - 2, 1], "agents": 2}, fair="EF", engine=searcher).status == "none"

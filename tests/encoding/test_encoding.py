import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pysmt.environment import Environment
from pysmt.shortcuts import And, Equals, Iff, Not, Real, get_model, is_sat, is_valid

from choresmt import Encoding, Instance
from choresmt.testing import allocations
from tests import brute
from tests.helpers import any_instance, notions_for, random_instance


@pytest.fixture(autouse=True)
def _own_environment():
    with Environment():
        yield


def unknown_like(instance):
    return Encoding.unknown(
        agents=instance.agent_count,
        chores=instance.chore_count,
        budgets=bool(instance.budgets),
        per_agent_disutilities=instance.per_agent_disutilities,
        per_agent_sizes=instance.per_agent_sizes,
        kind=instance.kind,
        divisible=instance.divisible,
    )


def values(free, fixed):
    """Each unknown of `free`, with its constant in `fixed`."""
    rows = [[*e.disutilities, *e.sizes, e.budgets, *(e.held[a] for a in e.agents)] for e in (free, fixed)]
    return {term: value for row, known in zip(*rows) for term, value in zip(row, known)}


@pytest.mark.slow
@settings(max_examples=40)
@given(any_instance(max_chores=3), st.data())
def test_formulas_over_unknown_numbers_and_allocation(instance, data):
    bundles, free = data.draw(allocations(instance)), unknown_like(instance)
    known = values(free, Encoding(instance, bundles))
    assert And(free.domain(), free.feasible()).substitute(known).simplify().is_true()
    for name in notions_for(instance):
        expected = brute.holds(instance, bundles, name)
        assert free.holds(name).substitute(known).simplify().is_true() == expected
        assert is_sat(free.violated(name).substitute(known).simplify(), solver_name="z3", logic="QF_LRA") != expected


@settings(max_examples=40)
@given(any_instance(max_chores=3, divisible=True), st.data())
def test_divisible_formula_over_unknowns(instance, data):
    shares, free = data.draw(allocations(instance)), unknown_like(instance)
    formula = free.holds("EF").substitute(values(free, Encoding(instance, shares)))
    assert formula.simplify().is_true() == brute.divisible_envy_free(instance, shares)


def test_an_unknown_allocation_exists_when_brute_force_finds_one():
    rng = random.Random(4)
    for _ in range(25):
        instance = random_instance(rng, 2, 4)
        encoding, name = Encoding(instance), rng.choice(notions_for(instance))
        found = is_sat(And(encoding.feasible(), encoding.holds(name)), solver_name="z3", logic="QF_LRA")
        assert found == bool(brute.fair_allocations(instance, [name]))


def test_implications_hold_for_all_numbers():
    encoding = Encoding.unknown(agents=2, chores=4)
    premises = And(encoding.domain(), encoding.feasible())
    assert not is_sat(And(premises, encoding.holds("EFX"), encoding.violated("EF1")), solver_name="z3", logic="QF_LRA")
    assert is_sat(And(premises, encoding.holds("EF1"), encoding.violated("EFX")), solver_name="z3", logic="QF_LRA")
    small = Encoding.unknown(agents=2, chores=2)
    assert not is_valid(Iff(small.holds("EF"), small.holds("EF1")), solver_name="z3", logic="QF_LRA")


def test_a_researcher_adds_constraints():
    encoding = Encoding(Instance(sizes=[1, 2, 3], disutilities=[4, 3, 4], budgets=[4, 4]))
    own = And(Not(encoding.held[0][0]), Equals(encoding.load(0), Real(4)), encoding.complete())
    model = get_model(And(encoding.feasible(), encoding.holds("EFX"), own), solver_name="z3", logic="QF_LRA")
    assert [model.get_py_value(x) for x in encoding.held[0]] == [False, False, True]

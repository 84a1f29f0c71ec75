from dataclasses import FrozenInstanceError
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from choresmt import InputError, Instance, certify, find, load_instance
from tests.helpers import THEOREM_7


def test_numbers_of_every_type_are_exact():
    given = [1, Fraction(1, 3), Decimal("0.1"), "3/2", 0.1, np.float32(0.1), np.int64(2**62), 1e22, " 2.5e-1 "]
    tenth = Fraction(1, 10)
    expected = (1, Fraction(1, 3), tenth, Fraction(3, 2), tenth, tenth, 2**62, 10**22, Fraction(1, 4))
    assert Instance(disutilities=given, agents=1).disutilities == expected


def test_numpy_integers_do_not_overflow():
    instance = Instance(disutilities=np.full((2, 4), 2**62))
    assert sum(instance.disutilities[0]) == 2**64


def test_instances_are_immutable_and_hashable():
    instance = Instance(**THEOREM_7)
    with pytest.raises(FrozenInstanceError):
        instance.budgets = ()
    assert len({instance, Instance(**THEOREM_7)}) == 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"budgest": [1]}, "unknown key 'budgest'; did you mean 'budgets'"),
        ({"sizes": [1, 0, 3]}, r"sizes\[1\]: must be greater than 0"),
        ({"disutilities": [1, -1, 3]}, r"disutilities\[1\]: must be 0 or more"),
        ({"budgets": [4, float("nan")]}, r"budgets\[1\]: expected a finite number"),
        ({"budgets": [4, Decimal("Infinity")]}, r"budgets\[1\]: expected a finite number"),
        ({"budgets": [4, True]}, r"budgets\[1\]: .*boolean"),
        ({"budgets": np.array([True, True])}, r"budgets\[0\]: .*boolean"),
        ({"budgets": [4, "1/0"]}, "divides by zero"),
        ({"budgets": [4, "1e999999999"]}, "exponent"),
        ({"budgets": [4, "1" * 5000]}, "at most 4000 digits"),
        ({"budgets": [4, 10**5000]}, "at most 4000 digits"),
        ({"budgets": []}, "at least one agent"),
        ({"disutilities": [[1, 2, 3], [1, 2]]}, r"disutilities\[1\]: ragged"),
        ({"disutilities": [[1, 2, 3]]}, "has 1 agents, but budgets has 2"),
        ({"sizes": [1, 2]}, "has 2 chores, but disutilities has 3"),
        ({"chores": ["x", "y", "x"]}, r"chores\[2\]: the name 'x' is given twice"),
        ({"kind": "goods"}, "has values, not disutilities"),
        ({"divisible": "yes"}, "true or false"),
        ({"format": 2}, "reads format 1"),
        ({"agents": 10**12}, "at most 100,000"),
    ],
)
def test_bad_instances_name_the_place_and_the_cause(change, message):
    with pytest.raises(InputError, match=message):
        load_instance(THEOREM_7 | change)


@pytest.mark.parametrize(
    ("allocation", "message"),
    [
        ({"a0": ["c0"], "a1": ["c0"]}, "'c0' is given twice, to a0 and a1"),
        ([[0, 0], []], "'c0' is given twice"),
        ({"A0": []}, "did you mean 'a0'"),
        ({"a0": ["c11"]}, "did you mean 'c1'"),
        ([[3], []], "out of range"),
        ([[-1], []], "out of range"),
        ([[True], []], "name or index"),
        ([[0]], "1 bundles for 2 agents"),
        ({"a0": "c0"}, "expected a list"),
        ({"a0": {"c0": "1/2"}}, "divisible"),
    ],
)
def test_bad_allocations(allocation, message):
    with pytest.raises(InputError, match=message):
        certify(THEOREM_7, allocation)


def test_shares_may_not_exceed_the_whole():
    with pytest.raises(InputError, match="add up to 4/3"):
        certify(THEOREM_7 | {"divisible": True}, [{0: "2/3"}, {0: "2/3"}])


@pytest.mark.parametrize(
    ("change", "fair", "message"),
    [
        ({}, "MMS", "no meaning under budgets"),
        ({}, "PROP1", "no meaning under budgets"),
        ({}, "EFZ", "did you mean"),
        ({}, "3/2-EFX", r"must be in \(0, 1\]"),
        ({}, "0-EFX", r"must be in \(0, 1\]"),
        ({}, "1/2-PO", "takes no factor"),
        ({}, [], "at least one"),
        ({"divisible": True}, "EF1", "EF only"),
    ],
)
def test_combinations_without_a_meaning_are_refused(change, fair, message):
    with pytest.raises(InputError, match=message):
        find(THEOREM_7 | change, fair=fair)

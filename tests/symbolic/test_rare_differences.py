"""Functions whose real runs differ from symbolic ones only rarely, where comparing the two would miss it."""

import functools
from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction

import numpy as np
import pytest
from pandas.api.types import is_float

from choresmt import Instance, prove
from choresmt.logic import at_least, every, fails, more_than
from tests.helpers import claim, write

SHARED = {"budgets": False}
FINE, BROKEN = [[0]], [[0, 0]]
KEYS = {50: "heavy"}.keys()


class Level(Enum):
    HEAVY, OTHER = 50, -1

    @classmethod
    def _missing_(cls, value):
        return cls.OTHER


class Catalog:
    def info(self, number):
        return number


def through_a_print(x):
    print(rounded := round(x))
    return rounded == 50


def through_what_is_no_logger(x):
    catalog = Catalog()
    return catalog.info(round(x)) == 50


@pytest.mark.parametrize(
    "is_fifty",
    [
        lambda x: x in KEYS,
        lambda x: Level(x) is Level.HEAVY,
        through_a_print,
        through_what_is_no_logger,
        lambda x: np.nan_to_num(np.array([x, np.inf], dtype=float), posinf=49)[1] < x == 50,
        lambda x: np.result_type(np.array([x], dtype=float)) == np.double and x == 50,
        lambda x: is_float(float(x)) and x == 50,
        lambda x: x == 50 and Fraction(x, np.int64(2**58)) / 99 < 0,
        lambda x: x == 50 and x * Fraction(np.int64(2**58)) < 0,
    ],
)
@pytest.mark.filterwarnings("ignore:overflow")
def test_a_rule_that_fails_at_one_number_is_not_proved(is_fifty):
    def rule(i):
        return BROKEN if is_fifty(i.disutilities[0]) else FINE

    assert rule(Instance(disutilities=[50], agents=1)) == BROKEN
    assert claim(rule, [], 1, [1, 1], model=SHARED).status != "proved"


@dataclass(frozen=True)
class Seat:
    agent: int
    instance: object = field(compare=False)

    @property
    @functools.cache  # noqa: B019
    def cost(self):
        return self.instance.disutilities[0]


def test_a_cache_behind_a_property_is_seen():
    assert "leave out part" in claim(lambda i: FINE * (Seat(0, i).cost >= 0), [], 1, 1, model=SHARED).reason


@pytest.mark.parametrize(
    ("setting", "memo"),
    [
        ("import importlib", "importlib.import_module('helper').MEMO.setdefault(0, now)"),
        ("import sys", "vars(sys.modules[__name__]).setdefault('FIRST', now)"),
        ("import contextvars\nV = contextvars.ContextVar('v')", "(V.set(V.get(now)), V.get())[1]"),
    ],
)
@pytest.mark.parametrize("sampling", [False, True])
def test_hidden_state_that_the_first_call_sets(tmp_path, setting, memo, sampling):
    write(tmp_path / "helper.py", "MEMO = {}")
    source = f"{setting}\ndef rule(i):\n    now = i.disutilities[0] == 50\n    return [[0] * (1 + {memo})]"
    rules = write(tmp_path / "rules.py", source)
    assert claim(f"{rules}:rule", [], 1, [1, 1], model=SHARED, sampling=sampling).status != "proved"


def none_is_false(checks):
    return not any(check is False for check in checks)


def test_an_identity_test_in_a_helper():
    def costly(i, bundles):
        return none_is_false([more_than(i.disutility(0, bundles[0]), 0)])

    spec = {"given": [], "guarantee": costly, "agents": 1, "chores": 1, "model": SHARED}
    assert "is False" in prove(spec, sampling=False).reason


def test_real_runs_fall_on_both_sides_of_a_formula():
    """A real run accepts everything, and the formula only a narrow range."""

    def near(i, bundles):
        a, b = i.disutilities[:2]
        return not object.__repr__(a).startswith("<choresmt") or every([at_least(1001 * a, 1000 * b), at_least(b, a)])

    def far(i, bundles):
        return not object.__repr__(i.disutilities[0]).startswith("<choresmt") or fails(near(i, bundles))

    for notion in (near, far):
        spec = {"given": notion, "guarantee": "EF2", "agents": [2, 2], "chores": [2, 2], "model": SHARED}
        assert "on actual numbers" in prove(spec, sampling=False, jobs=1).reason


def with_a_bar(i):
    print("#" * int(i.disutilities[0]), ["hour"] * (int(i.disutilities[0]) // 60))
    return FINE


@pytest.mark.parametrize(
    "rule", [with_a_bar, lambda i: FINE * ((x.item() if hasattr(x := i.disutilities[0], "item") else x) >= 0)]
)
def test_harmless_habits_are_followed(rule):
    assert claim(rule, [], 1, [1, 1], model=SHARED)


def test_a_difference_of_minus_one_is_no_slip():
    spec = {"given": [], "agents": [2, 2], "chores": [1, 1], "model": SHARED}
    assert prove(spec | {"guarantee": lambda i, bundles: any(len(b) - len(bundles[0]) for b in bundles)})

"""Ten textbook rules in three styles, model-written without regard to what a proof can follow."""

import importlib
import re
from itertools import product

import pytest

from choresmt import Instance
from tests import brute
from tests.helpers import NO_BUDGETS, ROOT, claim

FOLDER = ROOT / "tests" / "textbook"
STYLES = ["economist", "engineer", "student"]
SHARED = {"budgets": False}
BUDGETS = {"budgets": True}

# For two agents and up to three chores.
CLAIMS = {
    "round_robin": ("EF1", NO_BUDGETS, "proved"),
    "longest_first": ("EFX", SHARED, "proved"),
    "envy_cycles": ("EF1", NO_BUDGETS, "proved"),
    "cut_and_choose": ("EFX+", NO_BUDGETS, "proved"),
    "utilitarian": ("EF1", NO_BUDGETS, "refuted"),
    "balanced_picking": ("EF1", NO_BUDGETS, "refuted"),
    "densest_first": ("EF2", BUDGETS, "proved"),
    "bag_filling": ("EF1", SHARED, "refuted"),
    "leximin": ("MMS", SHARED, "proved"),
    "local_search": ("EF1", SHARED, "proved"),
}
# What a proof cannot follow, and some text of the line that the reason must point to.
UNKNOWN = {
    ("engineer", "densest_first"): "for chore in pool",
    ("engineer", "local_search"): "for chore in source.bundle",
}
# These take many seconds at three chores, so they are proved for two.
SLOW = {("economist", "densest_first"), ("student", "leximin")}

every_rule = pytest.mark.parametrize(("style", "name"), list(product(STYLES, CLAIMS)))


def function(style, name):
    return getattr(importlib.import_module(f"tests.textbook.{style}"), name)


def grid(model):
    rows = list(product([0, 1, 3], repeat=3))
    if model["budgets"]:
        for row, sizes, budgets in product(rows, [(1, 1, 1), (1, 2, 3)], [(1, 3), (3, 3), (4, 2)]):
            yield Instance(disutilities=row, sizes=sizes, budgets=budgets)
    else:
        for table in product(rows, rows[::4]) if model == NO_BUDGETS else rows:
            yield Instance(disutilities=table, agents=2)


def fair(rule, instance, guarantee):
    bundles = rule(instance)
    return brute.feasible(instance, bundles) and brute.holds(instance, bundles, guarantee)


@every_rule
def test_the_expected_verdict_agrees_with_brute_force(style, name):
    guarantee, model, verdict = CLAIMS[name]
    rule = function(style, name)
    assert all(fair(rule, instance, guarantee) for instance in grid(model)) == (verdict == "proved")


@pytest.mark.slow
@every_rule
def test_a_rule_gets_its_verdict_or_a_reason_with_the_line(style, name):
    guarantee, model, verdict = CLAIMS[name]
    path = FOLDER / f"{style}.py"
    result = claim(f"{path}:{name}", guarantee, [2, 2], 2 if (style, name) in SLOW else 3, model=model)
    if (style, name) in UNKNOWN:
        assert result.status == "unknown"
        place = re.search(rf"at {style}\.py:(\d+) ", result.reason)
        assert place, result.reason
        assert UNKNOWN[style, name] in path.read_text("utf-8").splitlines()[int(place[1]) - 1]
    else:
        assert result.status == verdict, result.reason
        if verdict == "refuted":
            assert not fair(function(style, name), result.counterexample.instance, guarantee)

"""What is derived about order and ties, against the formulas' plain meaning."""

import random

import pytest

from choresmt import Instance
from choresmt.language.order import allows_ties, is_ordinal
from choresmt.notions.catalog import parse_notion
from tests import brute

VIEW = Instance(values=[[1, 2], [2, 1]])
ORDINAL, CARDINAL = ["EF", "EF1", "EFX", "EEF1", "MMS", "PMMS", "MXS", "PO"], ["PROP", "PROP1", "EQ1", "3/4-EFX"]


def formula(name):
    return parse_notion(name).formula(VIEW)


@pytest.mark.parametrize("name", ORDINAL + CARDINAL)
def test_an_ordinal_formula_cannot_tell_numbers_that_rank_the_bundles_alike(name):
    def ranking(row):
        sums = [sum(row[item] for item in bundle) for bundle in brute.subsets(range(3))]
        return tuple(sorted(set(sums)).index(total) for total in sums)

    rng, verdicts = random.Random(name), {}
    for _ in range(60):
        rows = [sorted(rng.sample(range(1, 30), 3)) for _ in range(2)]
        fair = repr(brute.fair_allocations(Instance(values=rows), [name]))
        verdicts.setdefault(tuple(map(ranking, rows)), set()).add(fair)
    assert is_ordinal(formula(name)) == (name in ORDINAL)
    assert name in CARDINAL or all(len(each) == 1 for each in verdicts.values())
    assert name not in ("EQ1", "3/4-EFX") or any(len(each) > 1 for each in verdicts.values())


def test_a_tie_can_break_only_a_formula_that_asks_for_a_strict_comparison():
    assert all(allows_ties(formula(name)) for name in ("EF", "EF1", "MMS", "EEF1"))
    assert not allows_ties(formula("PO"))

"""Every counterexample of docs/results/findings.md, confirmed by brute force."""

import random
import re
import runpy
import shutil
from fractions import Fraction
from functools import cache, partial

import numpy as np
import pytest

from benchmarks import published_encoding
from choresmt import allocate, certify, find, load_instance, prove, verify
from choresmt.claims.spec_files import load_spec
from choresmt.hunter.factors import best_factor
from choresmt.model.deadline import NEVER
from choresmt.prover.replay import Lead
from tests import brute, brute_counts
from tests.helpers import EXAMPLES, ROOT, read_certificate

HAIR = Fraction(1, 10**9)
CANDIDATES = runpy.run_path(str(ROOT / "specs" / "open" / "ef1_candidates.py"))


def example(name):
    return load_instance(EXAMPLES / "counterexamples" / f"{name}.json")


@pytest.mark.parametrize(
    ("candidate", "name"),
    [
        ("rising_levels", "early-retirement"),
        ("swaps", "early-retirement"),
        ("matched", "early-retirement"),
        ("rising_levels_heaviest", "heaviest-retires"),
        ("peel", "one-odd-chore"),
        ("peel_swaps", "one-odd-chore"),
    ],
)
def test_candidates_are_not_ef1(candidate, name):
    instance = example(name)
    bundles = CANDIDATES[candidate](instance)
    assert brute.feasible(instance, bundles) and not brute.holds(instance, bundles, "EF1")


def test_the_candidates_specs_need_nothing_outside_the_bundled_folder():
    specs = list((ROOT / "specs").rglob("*.toml"))
    named = [path.parent / file for path in specs for file in re.findall(r'"(\S+\.py):', path.read_text())]
    assert all(file.resolve().is_relative_to(ROOT / "specs") for file in named)
    assert prove("open/ef1-matched", agents=2, chores=3, sampling=False, jobs=1).status == "refuted"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "possible", "impossible", "complete"),
    [
        ("per-agent-no-efx", ["EF1"], ["EFX"], False),
        ("per-agent-no-ef1", ["EF2"], ["EF1"], False),
        ("mixed-budgets-no-efx", ["EF1"], ["EFX+"], False),
        ("mixed-budgets-no-efx", ["EF1"], ["EFX"], False),
        ("no-complete-ef1", [], ["EF1"], True),
        ("no-complete-ef2", [], ["EF2"], True),
        ("efx-but-not-pareto", ["EFX"], ["EFX", "PO"], False),
    ],
)
def test_no_allocation(name, possible, impossible, complete):
    instance = example(name)
    assert brute.fair_allocations(instance, possible, complete)
    assert not brute.fair_allocations(instance, impossible, complete)


def has_allocation_under_budgets(instance, notion, factor):
    """`brute.envy_free` for each allocation, with each comparison of two bundles made once."""
    agents, fits = range(instance.agent_count), cache(partial(brute.fits, instance))
    unenvied = cache(partial(brute.unenvied, instance, notion=notion, factor=factor))

    @cache
    def content(i, held, j, against):
        return all(unenvied(i, part, j, against) for part in brute.subsets(held) if fits(j, part))

    def extend(bundles, left):
        if len(bundles) in agents:
            options = (mine for mine in brute.subsets(left) if fits(len(bundles), mine))
            return any(extend([*bundles, mine], tuple(c for c in left if c not in mine)) for mine in options)
        holders = reversed(list(enumerate([*bundles, left])))
        return all(content(i, held, j, bundles[j]) for i, held in holders for j in agents if i != j)

    return extend([], tuple(range(instance.chore_count)))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "notion", "factor"),
    [
        ("shared-sizes-no-ef1", "EF1", Fraction(1, 2)),
        ("budgets-low-ef1-factor", "EF1", Fraction(1, 2)),
        ("budgets-low-efx-factor", "EFX", Fraction(1, 4)),
    ],
)
def test_best_factors_under_budgets(name, notion, factor):
    assert has_allocation_under_budgets(example(name), notion, factor)
    assert not has_allocation_under_budgets(example(name), notion, factor + HAIR)


def count_efx(instance, above=1, below=1):
    """Over all labelled allocations, in integer arrays."""
    costs, agents = np.array(instance.disutilities, int), range(instance.agent_count)
    owners = np.indices((len(agents),) * instance.chore_count, np.int8).reshape(instance.chore_count, -1).T
    fair = np.ones(len(owners), bool)
    for i in agents:
        left = (owners == i) @ costs[i] - np.where(owners == i, costs[i], costs.max()).min(axis=1)
        for j in agents:
            fair &= above * left <= below * ((owners == j) @ costs[i])
    return fair.sum()


@pytest.mark.slow
def test_four_agents_and_ten_chores(tmp_path):
    instance = example("four-agents-ten-chores")
    assert count_efx(instance) == 0 < count_efx(instance, 9, 10) == find(instance, fair="9/10-EFX", count=True).count
    assert find(instance, fair="EFX", certificate=tmp_path / "c").status == "none" and verify(tmp_path / "c")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "above", "below"), [("four-agents-ten-chores", 17, 18), ("four-agents-low-factor", 695, 766)]
)
def test_best_factors(name, above, below):
    instance = example(name)
    assert count_efx(instance, above, below) > 0 == count_efx(instance, above * 10**6 + 1, below * 10**6)
    assert best_factor(load_spec("efx/three-agents"), instance, Lead(), NEVER) == Fraction(above, below)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_two_brute_forces_agree(seed):
    rng = random.Random(seed)
    rows = [[cost for cost, count in zip(rng.sample(range(9), 3), (2, 2, 1)) for _ in range(count)] for _ in range(2)]
    instance = load_instance({"disutilities": [rows[0], rows[seed % 2], rows[1]]})
    allocations = brute.fair_allocations(instance, [])
    for name, notion in (("EFX", brute_counts.efx), ("PMMS", brute_counts.pmms)):
        # Above 1, a factor asks for more than fairness, so that both answers occur.
        for factor in (Fraction(1), Fraction(3, 2), Fraction(3)):
            if name == "EFX":
                exists = any(brute.envy_free(instance, bundles, name, factor) for bundles in allocations)
            else:
                content = brute.OF_EACH_AGENT[name]
                exists = any(all(content(instance, bundles, a, factor) for a in range(3)) for bundles in allocations)
            assert brute_counts.has_allocation(instance, notion, factor) == exists


@pytest.mark.slow
def test_six_agents_and_thirteen_chores():
    instance, certificate = example("six-agents-thirteen-chores"), ROOT / "records" / "six-agents-thirteen-chores.cert"
    assert not brute_counts.has_allocation(instance, brute_counts.efx)
    assert brute_counts.has_allocation(instance, brute_counts.efx, Fraction(9, 10))
    header = read_certificate(certificate)[0]
    assert (header["kind"], header["notions"], header["complete"]) == ("none", ["EFX"], False)
    assert load_instance(header["instance"]).disutilities == instance.disutilities and verify(certificate)


@pytest.mark.slow
def test_the_lowest_factors_for_shares():
    instance, factor = example("pmms-chores-low-factor"), Fraction(1267, 1396)
    assert brute_counts.has_allocation(instance, brute_counts.pmms, factor)
    assert not brute_counts.has_allocation(instance, brute_counts.pmms, factor + HAIR)
    assert brute_counts.best_mms_factor(example("mms-goods-low-factor")) == Fraction(23, 24)
    assert brute_counts.best_mms_factor(example("mms-chores-low-factor")) == Fraction(38, 39)


@pytest.mark.parametrize(
    ("name", "bundles", "met", "missed"),
    [
        ("pmms-but-not-mms", [[0], [1, 2, 3], [4, 5]], "PMMS", "MMS"),
        ("mxs-but-not-ef1", [[0, 1], [2]], "MXS", "EF1"),
    ],
)
def test_relations_that_fail(name, bundles, met, missed):
    instance = example(name)
    assert brute.holds(instance, bundles, met) and not brute.holds(instance, bundles, missed)
    theirs = [bool(certify(instance, bundles, fair=f"{EXAMPLES}/garg_sharma.py:{each}")) for each in (met, missed)]
    assert theirs == [True, False]


def test_the_valuation_that_parts_pmms_from_mms_is_binary_and_submodular():
    table = example("pmms-but-not-mms").tables
    assert {table[b | 1 << item] - table[b] for b in range(64) for item in range(6)} == {0, 1}
    assert all(table[a | b] + table[a & b] <= table[a] + table[b] for a in range(64) for b in range(64))


def test_the_baseline_has_the_size_of_the_published_encoding():
    clauses = list(published_encoding.clauses(9))
    sizes = len(published_encoding.unknowns(9)), len(published_encoding.conditions(9)), len(clauses)
    assert (*sizes, sum(map(len, clauses))) == (21, 27, 18_150, 191_104)
    assert published_encoding.decide(5, 60) == "proved"


@pytest.fixture
def record(tmp_path):
    return shutil.copytree(ROOT / "records" / "three-agents-ten", tmp_path / "record")


def from_record(record, **options):
    return prove("open/three-agents-ten", check=True, sampling=False, checkpoint=record, jobs=1, timeout=120, **options)


def test_the_record_covers_ten_chores(record, solved):
    result = from_record(record)
    assert (result.status, result.checked, result.as_expected, solved) == ("proved", True, True, [])
    assert [size.chores for size in result.sizes] == list(range(1, 11))


def test_redoing_a_cube_leaves_the_record_as_it_was(record, solved):
    before = (record / "cubes.sqlite").read_bytes()
    assert from_record(record, chores=7, redo="3x7").checked and len(solved) == 1
    assert (record / "cubes.sqlite").read_bytes() == before


@pytest.mark.parametrize(
    ("disutilities", "bundles"),
    [([6, 2, 2, 2, 1], ((0, 4), (1, 2, 3))), ([3, 1, 1, 1], ((0,), (1, 2, 3))), ([0, 0], ((0, 1), ()))],
)
def test_densest_first_is_no_round_robin_at_identical_sizes(disutilities, bundles):
    instance = {"disutilities": disutilities, "sizes": [1] * len(disutilities), "budgets": [3, 3]}
    assert allocate(instance, algorithm="densest-first").allocation.bundles == bundles


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted((ROOT / "specs" / "frontier").glob("*.toml")), ids=lambda path: path.stem)
def test_published_results(path):
    """Proofs stop at 4 items here, as does the one refutation that takes minutes."""
    spec = load_spec(path)
    if spec.expect == "proved" or path.stem == "maximal-ef1-monotone":
        assert prove(spec, items=min(4, spec.chores[1]), jobs=1).status == "proved"
    else:
        assert prove(spec, jobs=1).status == "refuted"

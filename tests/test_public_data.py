from fractions import Fraction

import pytest

from benchmarks import public_data
from choresmt import Instance, allocate, certify, find, load_instance, verify
from tests import brute
from tests.helpers import DATA, needs_data

pytestmark = needs_data


@pytest.mark.slow
def test_every_knapsack_optimum(tmp_path):
    count = 0
    for name, profits, weights, capacity, optimum in public_data.knapsacks(DATA):
        for load, expected in ((optimum, "holds"), (optimum - Fraction(1, 10**7), "violated")):
            instance = public_data.as_fairness(profits, weights, capacity, load)
            engine = "knapsack" if count > 20 else "auto"
            result = certify(instance, [[0]], fair="EF", engine=engine, measures=False, certificate=tmp_path / "c")
            assert result.status == expected, name
            assert count > 20 or verify(tmp_path / "c")
        count += 1
    assert count == 216


def test_published_facts():
    he_tao, not_pareto, six, sixty_four, goods, maximin, budgeted = public_data.published(DATA)
    assert find(he_tao, fair="EFX").status == "none"
    for cost in (19, 21):
        assert find(
            {"disutilities": [[cost if x == 20 else x for x in row] for row in he_tao["disutilities"]]}, fair="EFX"
        )
    counts = [find(instance, fair="EFX", count=True).count for instance in (not_pareto, six, sixty_four, goods)]
    assert counts == [3888, 6, 64, 168]
    assert [find(instance, fair="EFX,PO").status for instance in (not_pareto, goods)] == ["none", "none"]
    assert [find(maximin, fair=name).status for name in ("MMS", "391/400-MMS", "39/40-MMS")] == [
        "none",
        "none",
        "found",
    ]
    assert certify(budgeted, [[0, 2], [1]], fair="EF1").status == "violated"


@pytest.mark.slow
@pytest.mark.parametrize("file", sorted(DATA.glob("spliddit/*")), ids=lambda file: file.stem)
def test_spliddit(file):
    instance = load_instance(file)
    assert instance.kind == "goods" and {sum(row) for row in instance.values} == {1000}
    assert brute.holds(instance, find(instance, fair="EFX").allocation.bundles, "EFX")
    assert find(instance, fair="EF1,PO")
    if instance.chore_count == 7:
        assert find(instance, fair="EFX", count=True).count == len(brute.fair_allocations(instance, ["EFX"]))


def test_gap():
    instances = list(public_data.gaps(DATA))
    assert len(instances) == 10
    for instance in instances:
        bundles = find(instance, fair="EFX").allocation.bundles
        assert brute.feasible(instance, bundles) and brute.holds(instance, bundles, "EFX")
        small = Instance(
            values=[r[:5] for r in instance.values[:2]],
            sizes=[r[:5] for r in instance.sizes[:2]],
            budgets=instance.budgets[:2],
        )
        assert find(small, fair="EFX", count=True).count == len(brute.fair_allocations(small, ["EFX"]))
    assert allocate(instances[0], algorithm="manageable-set").verdicts["EFX"]

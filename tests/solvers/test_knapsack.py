import random
from fractions import Fraction

import pytest

from choresmt.model.deadline import NEVER
from choresmt.notions.catalog import parse_notion
from choresmt.solvers.knapsack import pareto
from choresmt.solvers.knapsack.cardinality import cardinality_bound
from choresmt.solvers.knapsack.pool import Pool
from tests import brute


def family(rng, count):
    top = rng.choice([6, 100, 10**6, 10**15, 10**18, 10**30])
    sizes = [rng.randint(1, top) for _ in range(count)]
    value = rng.choice([
        lambda s: rng.randint(0, top), lambda s: s, lambda s: s + top // 10, lambda s: max(0, s - top // 10),
        lambda s: s + rng.randint(0, 2), lambda s: top - s,
    ])  # fmt: skip
    return [value(size) for size in sizes], sizes, rng.randint(0, sum(sizes))


@pytest.mark.parametrize("hard", [0, 500])
@pytest.mark.parametrize("name", ["EF", "EF1", "EF3", "EFX", "EFX+"])
def test_the_worst_subset_matches_enumeration(name, hard, monkeypatch):
    for limit in ("_HARD", "_VERY_HARD"):  # At 0, pairing, meeting and the cardinality bound run on small inputs too.
        monkeypatch.setattr(pareto, limit, hard)
    rng, notion = random.Random(name), parse_notion(name).removal
    for _ in range(150):
        costs, sizes, capacity = family(rng, rng.randint(1, 10))

        def left(subset, costs=costs):
            row = sorted((costs[c] for c in subset if costs[c] or name != "EFX+"), reverse="X" not in name)
            return sum(row[notion.count :])

        best = max(left(s) for s in brute.subsets(range(len(costs))) if sum(sizes[c] for c in s) <= capacity)
        pool = Pool(costs, sizes, range(len(costs)))
        assert pool.worst(notion, capacity, best, first=True, deadline=NEVER) is None
        for floor, first in ((0, False), (best - 1, True)) if best else ():
            subset = pool.worst(notion, capacity, floor, first=first, deadline=NEVER)
            assert left(subset) == best and sum(sizes[c] for c in subset) <= capacity
            assert len(set(subset)) == len(subset)


def test_the_cardinality_bound_is_a_bound():
    rng = random.Random(2)
    for _ in range(400):
        values, sizes, capacity = family(rng, rng.randint(2, 9))
        best = max(
            sum(values[c] for c in s) for s in brute.subsets(range(len(sizes))) if sum(sizes[c] for c in s) <= capacity
        )
        floor = int(best * Fraction(rng.randint(5, 10), 10))
        assert max(floor, cardinality_bound(values, sizes, capacity, floor)) >= best


def test_many_items_match_a_table_over_capacity():
    rng = random.Random(3)
    for offset in (0, 10, -5):
        sizes = [rng.randint(6, 100) for _ in range(120)]
        costs, capacity = [size + offset + rng.randrange(2) for size in sizes], sum(sizes) // 3
        table = [0] * (capacity + 1)
        for cost, size in zip(costs, sizes):
            table[size:] = [max(keep, take + cost) for keep, take in zip(table[size:], table)]
        subset = Pool(costs, sizes, range(120)).worst(
            parse_notion("EF").removal, capacity, 0, first=False, deadline=NEVER
        )
        assert sum(costs[c] for c in subset) == table[-1]


def test_two_lists_fill_a_budget_that_one_cannot(monkeypatch):
    monkeypatch.setattr(pareto, "MAX_STATES", 200_000)
    rng = random.Random(0)
    sizes = [rng.randint(1, 10**15) for _ in range(60)]
    capacity, pool = sum(sizes) // 3, Pool(sizes, sizes, range(60))
    subset = pool.worst(parse_notion("EF").removal, capacity, capacity - 10**7, first=True, deadline=NEVER)
    assert len(set(subset)) == len(subset) and capacity - 10**7 < sum(sizes[c] for c in subset) <= capacity

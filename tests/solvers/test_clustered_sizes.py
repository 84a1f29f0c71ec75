"""The sweeps of the knapsack engine and of the checker, which settle sizes that come in clusters."""

import random
from collections import Counter

import numpy as np
import pytest

from benchmarks.public_data import as_fairness
from choresmt import InputError, certify, verify
from choresmt.checker import coarse, envy
from choresmt.model.deadline import NEVER
from choresmt.notions.catalog import parse_notion
from choresmt.solvers.knapsack import pareto, sweeps, turns
from choresmt.solvers.knapsack.pool import Pool
from tests import brute
from tests.helpers import read_certificate, write_certificate

NAMES = ["EF", "EFX", "EF1", "EF2"]
UNIT = 10**5


def small_case(rng):
    """Clusters, or numbers at random, of any length that sweeps take."""
    count, top = rng.randint(5, 11), rng.choice([30, 1000, 10**10, 10**17])
    if rng.random() < 0.3:
        costs, sizes = ([rng.randint(low, top) for _ in range(count)] for low in (0, 1))
        return costs, sizes, rng.randint(1, sum(sizes))
    bases = [top // 2 ** rng.randint(1, 4) + top // 100 for _ in range(count - 2)] + [0, 0]
    costs, sizes = ([base + rng.randint(low, 6) for base in bases] for low in (0, 1))
    return costs, sizes, top


def left(name, costs):
    return sum(sorted(costs, reverse=name != "EFX")[parse_notion(name).removal.count :])


def by_enumeration(name, costs, sizes, capacity):
    fitting = (subset for subset in brute.subsets(range(len(costs))) if sum(sizes[c] for c in subset) <= capacity)
    return max(left(name, [costs[c] for c in subset]) for subset in fitting)


def verifies(path, instance, name):
    """What the checker says to a claim that the notion holds, true or not."""
    certify(instance, [[0]], fair="EF1000", engine="knapsack", measures=False, certificate=path)
    header, end = read_certificate(path)
    return bool(verify(write_certificate(path, [header | {"verdicts": [[name, "holds", []]]}, end])))


@pytest.mark.slow
@pytest.mark.parametrize("head_start", [-(10**18), 0], ids=["alone", "in turns"])
@pytest.mark.parametrize("name", NAMES)
def test_the_engines_sweeps_match_enumeration(name, head_start, monkeypatch):
    monkeypatch.setattr(turns, "HEAD_START", head_start)
    monkeypatch.setattr(turns, "TURN", 0)
    monkeypatch.setattr(sweeps, "FIRST_WIDTH", 1)
    monkeypatch.setattr(sweeps, "STAGE_OVERHEAD", 0)
    rng, removal = random.Random(name), parse_notion(name).removal
    for _ in range(120):
        monkeypatch.setattr(sweeps, "STAGE", rng.randint(1, 4))
        costs, sizes, capacity = small_case(rng)
        best, pool = by_enumeration(name, costs, sizes, capacity), Pool(costs, sizes, range(len(costs)))
        assert pool.worst(removal, capacity, best, first=True, deadline=NEVER) is None
        for floor, first in ((0, False), (best - 1, True)) if best else ():
            subset = pool.worst(removal, capacity, floor, first=first, deadline=NEVER)
            assert left(name, [costs[c] for c in subset]) == best
            assert len(set(subset)) == len(subset) and sum(sizes[c] for c in subset) <= capacity


@pytest.mark.parametrize("name", NAMES)
def test_the_checkers_sweeps_match_enumeration(name, monkeypatch):
    monkeypatch.setattr(coarse, "FIRST_WIDTH", 1)
    rng, removals = random.Random(name), parse_notion(name).removal.count
    for _ in range(150):
        monkeypatch.setattr(coarse, "STAGE", rng.randint(1, 4))
        costs, sizes, capacity = small_case(rng)
        best = by_enumeration(name, costs, sizes, capacity)
        chores = sorted(map(coarse.Chore, sizes, costs), key=lambda chore: chore.weight, reverse=name != "EFX")
        assert coarse.Sweeper(best).rules_out(chores, removals, capacity)
        assert not (best and coarse.Sweeper(best - 1).rules_out(chores, removals, capacity))


@pytest.mark.parametrize("allowance", [0, 10**6])
def test_verify_accepts_only_true_claims_whether_or_not_its_sweeps_finish(allowance, monkeypatch, tmp_path):
    monkeypatch.setattr(envy, "MANY_STATES", 0)
    monkeypatch.setattr(coarse, "FIRST_WIDTH", 1)
    monkeypatch.setattr(coarse, "MAX_STATES", allowance)
    rng, outcomes = random.Random(1), Counter()
    for name in NAMES * 15:
        costs, sizes, capacity = small_case(rng)
        best = by_enumeration(name, costs, sizes, capacity)
        for load in {best, max(0, best - 1)}:
            assert verifies(tmp_path / "c", as_fairness(costs, sizes, capacity, load), name) == (load == best)
            outcomes[name, load == best] += 1
    assert len(outcomes) == 8


def large_case():
    """After Jooken, Leyman and De Causmaecker (2022), with each size just over a whole number of units."""
    rng = random.Random(5)
    bases = [(10**5 // 2**group + 10) * UNIT for group in range(1, 8)] + [0]
    costs, sizes = ([base + rng.randint(1, 100) for base in bases * 20] for _ in range(2))
    return costs, sizes, 10**10 + UNIT // 2


def by_table(name, costs, sizes, capacity):
    """A table over whole units is exact here, since the remainders of all sizes together fit in that of the budget."""
    assert sum(size % UNIT for size in sizes) <= capacity % UNIT
    removals, length = parse_notion(name).removal.count, capacity // UNIT + 1
    most = np.full((removals + 1, length), -(2**60))
    most[0] = 0
    for cost, size in sorted(zip(costs, sizes), reverse=name != "EFX"):
        units = size // UNIT
        before, after = most[:, : length - units].copy(), most[:, units:]
        after[1:] = np.maximum(after[1:], before[:-1])
        after[-1] = np.maximum(after[-1], before[-1] + cost)
    return int(most[-1, -1])


@pytest.mark.parametrize("name", NAMES)
def test_a_large_instance_is_settled_and_verified_on_both_sides_of_its_threshold(name, monkeypatch, tmp_path):
    monkeypatch.setattr(pareto, "MAX_STATES", 10_000)
    monkeypatch.setattr(envy, "MANY_STATES", 1000)
    monkeypatch.setattr(envy, "MAX_STATES", 100_000)
    costs, sizes, capacity = large_case()
    best = by_table(name, costs, sizes, capacity)
    for load, status in ((best, "holds"), (best - 1, "violated")):
        instance = as_fairness(costs, sizes, capacity, load)
        assert certify(instance, [[0]], fair=name, measures=False, certificate=tmp_path / "c").status == status
        assert verify(tmp_path / "c")


@pytest.mark.parametrize("limit", ["MAX_WIDTH", "MAX_STORED"])
def test_the_answer_is_unknown_when_both_searches_run_out_of_room(limit, monkeypatch):
    monkeypatch.setattr(pareto, "MAX_STATES", 10_000)
    monkeypatch.setattr(sweeps, limit, 100)
    case = large_case()
    verdict = certify(as_fairness(*case, by_table("EF", *case)), [[0]], fair="EF", measures=False).verdicts["EF"]
    assert verdict.status == "unknown" and "memory limit" in verdict.reason


def test_numbers_too_long_for_sweeps_are_left_to_the_core(monkeypatch):
    monkeypatch.setattr(turns, "HEAD_START", -(10**18))
    rng = random.Random(4)
    sizes = [rng.randint(10**18, 10**19) for _ in range(10)]
    capacity, pool = sum(sizes) // 2, Pool(sizes, sizes, range(10))
    subset = pool.worst(parse_notion("EF").removal, capacity, 0, first=False, deadline=NEVER)
    assert sum(sizes[c] for c in subset) == by_enumeration("EF", sizes, sizes, capacity)


def test_verify_names_its_limit_when_the_engine_reaches_further(monkeypatch, tmp_path):
    for module in (coarse, envy):
        monkeypatch.setattr(module, "MAX_STATES", 100)
    case = large_case()
    assert certify(as_fairness(*case, by_table("EF", *case)), [[0]], fair="EF", certificate=tmp_path / "c")
    with pytest.raises(InputError, match=r"knapsack states.* is beyond the limit"):
        verify(tmp_path / "c")

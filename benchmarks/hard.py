"""The families on which we do badly. Each row says how many questions were settled within a time limit."""

import random
from bisect import bisect_right
from itertools import accumulate, product

import choresmt
from benchmarks import public_data
from benchmarks.all_instances import NO_BUDGETS, prove
from benchmarks.measure import agree, apart, settled, summed, timed
from benchmarks.one_instance import FAMILIES, certify_side
from choresmt.model.deadline import NEVER
from choresmt.notions.envy import EF
from choresmt.solvers.knapsack.pool import Pool

TOP, SECONDS, CLUSTER_SECONDS, PROOF_SECONDS = 10**15, 5, 20, 60
SHORTFALLS = (10**9, 10**6, 10**3, 1)
CLUSTERS = ((400, 6, 10**5), (400, 10, 10**6), (400, 14, 10**8), (800, 10, 10**5), (800, 14, 10**6))
"""The number of items, the number of groups and the offset, for a capacity of 10^10."""
WITH_PO = {
    "EF1 under budgets, 2 agents": ({"guarantee": ["EF1", "PO"], "model": {"disutilities": "per-agent"}}, 2, (4, 5)),
    "EF1 with no budgets, 3 agents": ({"guarantee": ["EF1", "PO"], "model": NO_BUDGETS}, 3, (4,)),
}


def nearly_full(family, count):
    """Is there a subset within a shortfall of the most that any could be worth? It must fill the budget that well."""
    rng = random.Random(f"{family}{count}")
    sizes = [rng.randint(1, TOP) for _ in range(count)]
    values, capacity = [FAMILIES[family](rng, size, TOP) for size in sizes], sum(sizes) // 3
    most = capacity + (values[0] - sizes[0]) * bisect_right(list(accumulate(sorted(sizes))), capacity)
    return [(public_data.as_fairness(values, sizes, capacity, most - less), "EF") for less in SHORTFALLS]


def clustered(count, groups, offset, capacity=10**10):
    """Values and sizes after Jooken, Leyman and De Causmaecker (2022).

    Those of group i are up to 300 above capacity / 2^i + offset, and those of the last group up to 300 above 0.
    """
    rng = random.Random(f"{count} {groups} {offset}")
    bases = [capacity // 2**group + offset for group in range(1, groups)] + [0]
    values, sizes = ([bases[item % groups] + rng.randint(1, 300) for item in range(count)] for _ in range(2))
    return values, sizes, capacity


def _at_the_threshold(values, sizes, capacity):
    """EF where it just holds, and where it just fails."""
    pool = Pool(values, sizes, range(len(values)))
    most = pool.left(EF.removal, pool.worst(EF.removal, capacity, 0, first=False, deadline=NEVER))
    return [(public_data.as_fairness(values, sizes, capacity, most - less), "EF") for less in (0, 1)]


def _share(runs):
    return f"{settled(runs)} of {len(runs)}"


def knapsacks():
    for family in ("subset sum", "strongly correlated"):
        questions = [question for count in (60, 100, 1000) for question in nearly_full(family, count)]
        yield _against_cp_sat(f"`certify` EF near the optimum, 15-digit {family}", questions, SECONDS)
    yield _clusters()


def _clusters():
    questions = [question for shape in CLUSTERS for question in _at_the_threshold(*clustered(*shape))]
    return _against_cp_sat("`certify` EF at the optimum, 10-digit sizes in clusters", questions, CLUSTER_SECONDS)


def _against_cp_sat(work, questions, seconds):
    ours, theirs = (apart(certify_side, questions, side, seconds) for side in (True, False))
    for pair in zip(ours, theirs):
        if settled(pair) == 2:
            agree(*pair)
    result = f"{_share(ours)} settled in {seconds} s each; CP-SAT {_share(theirs)}"
    return work, summed(ours), summed(theirs), result


def _find(agents, chores, options):
    instances = [
        choresmt.generate(agents=agents, chores=chores, seed=seed, per_agent_disutilities=per_agent)
        for seed, per_agent in product(range(2), (False, True))
    ]
    return [timed(_finding, instance, options) for instance in instances]


def _finding(instance, options):
    result = choresmt.find(instance, fair="EFX", timeout=SECONDS, **options)
    return "unknown" if options and result and not result.judgement.optimal else result.status


def find_under_budgets():
    for (label, options), (agents, chores) in product(
        {"": {}, ", leaving least undone": {"minimize": "housekeeper"}}.items(), ((4, 16), (6, 30), (10, 60))
    ):
        runs = apart(_find, agents, chores, options)
        work = f"`find` EFX under budgets{label}, {agents} agents and {chores} chores"
        yield work, summed(runs), "", f"{_share(runs)} settled in {SECONDS} s each"


def existence_with_po():
    for label, (claim, agents, counts) in WITH_PO.items():
        for chores in counts:
            run = apart(prove, claim | {"agents": [agents, agents], "chores": [chores, chores]}, 1, PROOF_SECONDS)
            yield f"`prove` PO and {label} and {chores} chores", run, "", run.answer

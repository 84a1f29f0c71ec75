"""The families on which we do badly. Each row says how many questions were settled within a time limit."""

import random
from bisect import bisect_right
from itertools import accumulate, product

import choresmt
from benchmarks import public_data
from benchmarks.all_instances import NO_BUDGETS, prove
from benchmarks.measure import agree, apart, settled, summed, timed
from benchmarks.one_instance import FAMILIES, certify_side

TOP, SECONDS, PROOF_SECONDS = 10**15, 5, 60
SHORTFALLS = (10**9, 10**6, 10**3, 1)
WITH_PO = {
    "EF1 under budgets, 2 agents": ({"guarantee": ["EF1", "PO"], "model": {"disutilities": "per-agent"}}, 2, (4, 5)),
    "EF1 with no budgets, 3 agents": ({"guarantee": ["EF1", "PO"], "model": NO_BUDGETS}, 3, (4, 5)),
}


def nearly_full(family, count):
    """Is there a subset within a shortfall of the most that any could be worth? It must fill the budget that well."""
    rng = random.Random(f"{family}{count}")
    sizes = [rng.randint(1, TOP) for _ in range(count)]
    values, capacity = [FAMILIES[family](rng, size, TOP) for size in sizes], sum(sizes) // 3
    most = capacity + (values[0] - sizes[0]) * bisect_right(list(accumulate(sorted(sizes))), capacity)
    return [(public_data.as_fairness(values, sizes, capacity, most - less), "EF") for less in SHORTFALLS]


def _share(runs):
    return f"{settled(runs)} of {len(runs)}"


def knapsacks():
    for family in ("subset sum", "strongly correlated"):
        questions = [question for count in (60, 100, 1000) for question in nearly_full(family, count)]
        ours, theirs = (apart(certify_side, questions, side, SECONDS) for side in (True, False))
        for pair in zip(ours, theirs):
            if settled(pair) == 2:
                agree(*pair)
        result = f"{_share(ours)} settled in {SECONDS} s each; CP-SAT {_share(theirs)}"
        yield f"`certify` EF near the optimum, 15-digit {family}", summed(ours), summed(theirs), result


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

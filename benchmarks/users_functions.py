"""Functions as users write them, and claims about them, to time the proofs of users' code."""

import numpy as np

import choresmt
from benchmarks.measure import timed
from choresmt.logic import at_least, every, some


def to_the_lightest(instance):
    bundles = [[] for _ in range(instance.agent_count)]
    for chore in range(instance.chore_count):
        min(bundles, key=lambda bundle: instance.disutility(0, bundle)).append(chore)
    return bundles


def longest_first(instance, zeros=lambda count: [0] * count):
    bundles, load = [[] for _ in range(instance.agent_count)], zeros(instance.agent_count)
    for chore in sorted(range(instance.chore_count), key=lambda chore: -instance.disutilities[chore]):
        agent = min(range(instance.agent_count), key=load.__getitem__)
        bundles[agent].append(chore)
        load[agent] += instance.disutilities[chore]
    return bundles


def longest_first_on_floats(instance):
    return longest_first(instance, lambda count: np.zeros(count))


def round_robin(instance):
    left, bundles = list(range(instance.chore_count)), [[] for _ in range(instance.agent_count)]
    for turn in range(instance.chore_count):
        agent = turn % instance.agent_count
        left.remove(best := max(left, key=lambda chore: instance.value(agent, [chore])))
        bundles[agent].append(best)
    return bundles


def densest_first(instance):
    bundles, left, live = [[] for _ in instance.budgets], instance.by_density(), list(range(instance.agent_count))
    while live and left:
        agent = min(live, key=lambda agent: instance.disutility(agent, bundles[agent]))
        room = instance.budgets[agent] - sum(instance.sizes[chore] for chore in bundles[agent])
        if (chore := next((chore for chore in left if instance.sizes[chore] <= room), None)) is None:
            live.remove(agent)
        else:
            bundles[agent].append(chore)
            left.remove(chore)
    return bundles


def equitable_up_to_one(instance, bundles, agent):
    mine, least = set(bundles[agent]), min(instance.disutility(*held) for held in enumerate(bundles))
    return not mine or any(instance.disutility(agent, mine - {chore}) <= least for chore in mine)


def envy_free_up_to_one(instance, bundles, agent):
    rests = [instance.value(agent, set(bundles[agent]) - {chore}) for chore in bundles[agent]]
    return not rests or every(some(at_least(rest, instance.value(agent, b)) for rest in rests) for b in bundles)


def all_fit(instance):
    return max(instance.sizes) <= min(instance.budgets)


def _claim(guarantee, agents, chores, **keys):
    return {"guarantee": guarantee, "agents": agents, "chores": chores, **keys}


SHARED, APART = {"budgets": False}, {"budgets": False, "disutilities": "per-agent"}
CLAIMS = {
    "the README's rule, 3 x 4": _claim("EF1", 3, 4, algorithm=to_the_lightest, model=SHARED),
    "the README's rule, 3 x 8": _claim("EF1", 3, 8, algorithm=to_the_lightest, model=SHARED),
    "longest first, 3 x 5": _claim("EFX", 3, 5, algorithm=longest_first, model=SHARED),
    "longest first on floats, 2 x 5": _claim("EFX", 2, 5, algorithm=longest_first_on_floats, model=SHARED),
    "round robin, 3 x 5": _claim("EF1", 3, 5, algorithm=round_robin, model=APART),
    "densest first, 2 x 5": _claim("EF2", 2, 5, algorithm=densest_first, symmetry=["chores"]),
    "a plain notion's implication, 3 x 4": _claim("EQ1", 3, 4, given=equitable_up_to_one, model=APART),
    "existence for a notion of combinators, 3 x 5": _claim(envy_free_up_to_one, 3, 5, model=APART),
    "a predicate, 2 x 3": _claim("EF2", 2, 3, algorithm="densest-first", assume=[all_fit]),
}


def prove(claim, *, sampling):
    """The first proof of a process loads the prover, so it is not timed."""
    choresmt.prove(claim | {"agents": 1, "chores": 1}, jobs=1)
    run = timed(choresmt.prove, claim, jobs=1, sampling=sampling)
    assert run.answer
    return run

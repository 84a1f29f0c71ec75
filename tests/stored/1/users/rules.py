import random

from choresmt.logic import at_least, every, some


def with_floats(i):
    bundles, load = [[], []], [0.0, 0.0]
    for c in sorted(range(i.chore_count), key=lambda c: -i.disutilities[c]):
        agent = load.index(min(load))
        bundles[agent].append(c)
        load[agent] += i.disutilities[c]
    return bundles


def with_chance(i):
    first = random.randrange(2)
    order = sorted(range(i.chore_count), key=lambda c: i.disutilities[c])
    return [order[first::2], order[1 - first :: 2]]


def ef1(i, bundles, agent):
    mine = set(bundles[agent])
    return not mine or every(some(at_least(i.value(agent, mine - {c}), i.value(agent, b)) for c in mine) for b in bundles)

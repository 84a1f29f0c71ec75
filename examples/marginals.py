"""Limits on what one more item can be worth. They ignore the bundles, so in `given` they narrow the instances."""

from itertools import product

from choresmt.logic import at_least, every, implies, more_than, some, subsets


def margins_of(instance, agent, item):
    if not instance.tables:
        return [instance.value(agent, [item])]
    others = set(range(instance.chore_count)) - {item}
    return [instance.value(agent, rest | {item}) - instance.value(agent, rest) for rest in subsets(others)]


def viewers(instance):
    return range(instance.agent_count if instance.per_agent_disutilities else 1)


def by_item(instance):
    return [margins_of(instance, *pair) for pair in product(viewers(instance), range(instance.chore_count))]


def margins(instance):
    return [margin for group in by_item(instance) for margin in group]


def equal(one, other):
    return every([at_least(one, other), at_least(other, one)])


def among(*allowed):
    return lambda instance, bundles: every(some(equal(m, value) for value in allowed) for m in margins(instance))


unit, negative_unit, plus_or_minus_one = among(1), among(-1), among(-1, 1)
binary, negative_binary, ternary = among(0, 1), among(-1, 0), among(-1, 0, 1)


def nonzero(instance, bundles):
    return every(some([more_than(margin, 0), more_than(0, margin)]) for margin in margins(instance))


def bivalued_at_the_ends(instance, bundles):
    """There are two margins at most, and each is that of some item when it comes first or last.

    Additive, submodular and supermodular valuations have their extreme margins there, so for them this is bivalued.
    """
    groups = by_item(instance)
    ends = [margin for group in groups for margin in group[:1] + group[1:][-1:]]
    listed = [(margin, equal(margin, ends[0])) for group in groups for margin in group]
    options = (every(some([is_first, equal(margin, second)]) for margin, is_first in listed) for second in ends[1:])
    return len(ends) < 2 or some(options)


def doubly_monotone(instance, bundles):
    """To each agent, each item is always a good or always a chore."""
    signs = [[every(at_least(sign * m, 0) for m in group) for sign in (1, -1)] for group in by_item(instance)]
    return every(map(some, signs))


def cancelable(instance, bundles):
    """Adding the same item to two bundles never creates a strict preference."""
    items, value, tests = set(range(instance.chore_count)), instance.value, []
    for agent, item in product(viewers(instance), items):
        for one, other in product(subsets(items - {item}), repeat=2):
            grown = more_than(value(agent, one | {item}), value(agent, other | {item}))
            tests.append(implies(grown, more_than(value(agent, one), value(agent, other))))
    return every(tests)

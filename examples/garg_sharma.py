"""The notions of Garg and Sharma, *Exploring Relations among Fairness Notions in Discrete Fair Division* (2025).

They differ from the built-in ones: EFX and PROPx set aside any subset that makes a difference, and PROP1 and PROPx
are strict. Each works for any weights and valuations. Use one as `examples/garg_sharma.py:EFX`.
"""

from functools import cache
from itertools import combinations, product

from choresmt.logic import at_least, every, implies, more_than, partitions, some, subsets


class Eyes:
    """One agent's view. An allocation is a mapping from some of the agents to their bundles.

    The same comparisons come up in many allocations, so each is made once.
    """

    def __init__(self, instance, agent):
        self.me, self.w, self.equal = agent, instance.weights or [1] * instance.agent_count, not instance.weights
        v = self.v = cache(lambda items: instance.value(agent, items))
        times = cache(lambda items, holder: v(items) * self.w[holder])
        self.as_good = cache(lambda mine, other, theirs: at_least(times(mine, other), times(theirs, agent)))
        self.adds = cache(lambda items, base: more_than(v(base | items), v(base)))
        self.burdens = cache(lambda items, base: more_than(v(base - items), v(base)))
        self.toward = cache(lambda test, mine, other, theirs: test(self, mine, other, theirs))

    def like(self, other):
        """Agents of equal weight look alike to her."""
        return self.me if self.equal else other

    def surplus(self, held, value):
        """A multiple of how far a value is above her proportional share."""
        return value * sum(self.w[a] for a in held) - self.v(everything(held)) * self.w[self.me]

    def reshuffles(self, items, agents):
        """Every way to hand out the items, up to agents who look alike."""
        if self.equal or len(agents) < 2:
            return [dict(zip(agents, split)) for split in partitions(items, len(agents))]
        return [
            {agents[0]: part} | rest for part in subsets(items) for rest in self.reshuffles(items - part, agents[1:])
        ]


def everything(held):
    return frozenset().union(*held.values())


def parts(bundle):
    return [part for part in subsets(bundle) if part]


def envy_free(x, mine, other, theirs):
    return x.as_good(mine, other, theirs)


def up_to_one(x, mine, other, theirs):
    return some(x.as_good(mine - gone, other, theirs - gone) for gone in [frozenset(), *subsets(mine | theirs, 1)])


def up_to_any(x, mine, other, theirs):
    goods = [implies(x.adds(part, mine), x.as_good(mine, other, theirs - part)) for part in parts(theirs)]
    chores = [implies(x.burdens(part, mine), x.as_good(mine - part, other, theirs)) for part in parts(mine)]
    return some([x.as_good(mine, other, theirs), every(goods + chores)])


def toward_all(test):
    return lambda x, held: every([x.toward(test, held[x.me], x.like(a), held[a]) for a in held if a != x.me])


def prop(x, held):
    return at_least(x.surplus(held, x.v(held[x.me])), 0)


def above(x, held, value):
    return more_than(x.surplus(held, value), 0)


def prop1(x, held):
    return some([prop(x, held), *(above(x, held, x.v(held[x.me] ^ item)) for item in subsets(everything(held), 1))])


def prop_up_to(for_goods):
    def test(x, held):
        mine = held[x.me]
        chores = [implies(x.burdens(part, mine), above(x, held, x.v(mine - part))) for part in parts(mine)]
        return some([prop(x, held), every([*chores, for_goods(x, held, mine)])])

    return test


def any_goods_of(x, held, mine, source):
    return every(implies(x.adds(part, mine), above(x, held, x.v(mine | part))) for part in parts(source))


def any_goods(x, held, mine):
    return any_goods_of(x, held, mine, everything(held) - mine)


def offers(x, held, mine):
    """For each other bundle, whether some part of it would add to hers."""
    return {a: some(x.adds(part, mine) for part in parts(held[a])) for a in held if a != x.me}


def maximin_good(x, held, mine):
    adds = offers(x, held, mine)
    return implies(some(adds.values()), some(every([adds[a], any_goods_of(x, held, mine, held[a])]) for a in adds))


def average_good(x, held, mine):
    adds, tests = offers(x, held, mine), []
    for choice in product(*(subsets(held[a]) for a in adds)):
        if taken := [part for part in choice if part]:
            valid = every(x.adds(part, mine) if part else implies(adds[a], False) for a, part in zip(adds, choice))
            tests.append(implies(valid, above(x, held, sum(x.v(mine | part) for part in taken) / len(taken))))
    return every(tests)


def mms(x, held):
    splits = x.reshuffles(everything(held), list(held))
    return every(some([x.as_good(held[x.me], x.like(a), split[a]) for a in split]) for split in splits)


def could_hold(test, x, held, mine):
    """Whether, if she has a given bundle, the rest can be handed out so that the test holds."""
    splits = x.reshuffles(everything(held) - mine, [agent for agent in held if agent != x.me])
    return some([test(x, split | {x.me: mine}) for split in splits])


def epistemic(test):
    return lambda x, held: could_hold(test, x, held, held[x.me])


def minimum_share(test):
    def holds(x, held):
        no_better = {bundle: at_least(x.v(held[x.me]), x.v(bundle)) for bundle in subsets(everything(held))}
        return some(every([no_better[bundle], could_hold(test, x, held, bundle)]) for bundle in no_better)

    return holds


def within_groups(test, largest):
    def holds(x, held):
        groups = (group for size in range(2, min(largest, len(held)) + 1) for group in combinations(held, size))
        return every(test(x, {agent: held[agent] for agent in group}) for group in groups if x.me in group)

    return holds


def notion(test):
    return lambda instance, bundles, agent: test(Eyes(instance, agent), dict(enumerate(map(frozenset, bundles))))


ENVY = [toward_all(test) for test in (envy_free, up_to_one, up_to_any)]
EF, EF1, EFX = map(notion, ENVY)
EEF, EEF1, EEFX = map(notion, map(epistemic, ENVY))
MEFS, M1S, MXS = map(notion, map(minimum_share, ENVY))
PROP, PROP1, MMS = map(notion, (prop, prop1, mms))
PROPx, PROPm, PROPavg = map(notion, map(prop_up_to, (any_goods, maximin_good, average_good)))
PPROP, PMMS = (notion(within_groups(test, 2)) for test in (prop, mms))
GPROP, GMMS = (notion(within_groups(test, float("inf"))) for test in (prop, mms))

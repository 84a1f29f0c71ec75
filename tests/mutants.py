"""Variants of the algorithms, as a user would write them."""

from fractions import Fraction


def greedy(
    instance, *, key=None, pick=min, measure=None, fits=lambda used, budget: used <= budget, stop=False, last=False
):
    d, s = instance.disutilities, instance.sizes
    order = sorted(range(instance.chore_count), key=key or (lambda c: (-d[c] / s[c], s[c])))
    bundles, live = [[] for _ in instance.budgets], list(range(instance.agent_count))[:: -1 if last else 1]
    while live and order:
        agent = pick(live, key=lambda a: sum((measure or d)[c] for c in bundles[a]))
        used = sum(s[c] for c in bundles[agent])
        chore = next((c for c in order if fits(used + s[c], instance.budgets[agent])), None)
        if chore is not None:
            order.remove(chore)
            bundles[agent].append(chore)
        elif stop:
            break
        else:
            live.remove(agent)
    return bundles


def faithful(i):
    return greedy(i)


def stops(i):
    return greedy(i, stop=True)


def higher_index_first(i):
    return greedy(i, stop=True, last=True)


def most_loaded_picks(i):
    return greedy(i, pick=max)


def sparsest_first(i):
    return greedy(i, key=lambda c: i.disutilities[c] / i.sizes[c], stop=True)


def input_order(i):
    """Right whenever the chores happen to be listed by density."""
    return greedy(i, key=lambda c: c, stop=True)


def heaviest_first(i):
    return greedy(i, key=lambda c: -i.disutilities[c], stop=True)


def smallest_first(i):
    return greedy(i, key=lambda c: i.sizes[c], stop=True)


def larger_wins_ties(i):
    return greedy(i, key=lambda c: (-Fraction(i.disutilities[c], i.sizes[c]), -i.sizes[c]))


def no_tie_break(i):
    return greedy(i, key=lambda c: -i.disutilities[c] / i.sizes[c])


def strict_fit(i):
    return greedy(i, fits=lambda used, budget: used < budget, stop=True)


def generous_fit(i):
    return greedy(i, fits=lambda used, budget: used <= budget + 1, stop=True)


def least_busy_picks(i):
    return greedy(i, measure=i.sizes, stop=True)


def inverse_density(i):
    return greedy(i, key=lambda c: i.sizes[c] / i.disutilities[c], stop=True)

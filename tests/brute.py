"""The definitions, written as plainly as possible. Nothing here uses the package's logic."""

from fractions import Fraction
from itertools import combinations, product


def subsets(items):
    return (subset for size in range(len(items) + 1) for subset in combinations(items, size))


def d(instance, agent, chores):
    return sum(instance.disutility_row(agent)[c] for c in chores)


def fits(instance, agent, chores):
    return not instance.budgets or sum(instance.size_row(agent)[c] for c in chores) <= instance.budgets[agent]


def leftover(instance, bundles):
    return [c for c in range(instance.chore_count) if not any(c in bundle for bundle in bundles)]


def feasible(instance, bundles):
    if not instance.budgets:
        return not leftover(instance, bundles)
    return all(fits(instance, agent, bundle) for agent, bundle in enumerate(bundles))


def handouts(items, agents, holders):
    for owners in product(range(holders), repeat=len(items)):
        yield [[item for item, owner in zip(items, owners) if owner == agent] for agent in range(agents)]


def comparisons(instance, bundles):
    """Each judge, bundle and target."""
    n = instance.agent_count
    for i, held in enumerate([*bundles, leftover(instance, bundles)]):
        for j in range(n):
            if i != j:
                yield (j if i == n or instance.kind == "goods" else i), held, j


def holds(instance, bundles, name):
    prefix, _, notion = name.rpartition("-")
    factor, n, everything = Fraction(prefix or 1), instance.agent_count, list(range(instance.chore_count))
    sign = 1 if instance.kind == "goods" else -1
    own = [d(instance, a, bundles[a]) for a in range(n)]
    if notion == "PO":
        for other in handouts([c for bundle in bundles for c in bundle], n, n):
            gains = [sign * (d(instance, a, other[a]) - own[a]) for a in range(n)]
            if all(fits(instance, a, other[a]) for a in range(n)) and min(gains) >= 0 and max(gains) > 0:
                return False
        return True
    if notion == "MMS":
        for a in range(n):
            share = sign * max(min(sign * d(instance, a, p) for p in parts) for parts in handouts(everything, n, n))
            if own[a] < factor * share if sign > 0 else min(factor, 1 / factor) * own[a] > share:
                return False
        return True
    if notion.startswith("PROP"):
        for a in range(n):
            slack = sign * (own[a] - d(instance, a, everything) / Fraction(n))
            movable = [c for c in everything if (c in bundles[a]) == (sign < 0)]
            mended = [slack + d(instance, a, [c]) >= 0 for c in movable]
            if not (slack >= 0 or (notion == "PROP1" and any(mended)) or (notion == "PROPX" and all(mended))):
                return False
        return True
    for judge, held, j in comparisons(instance, bundles):
        for subset in subsets(held):

            def fine(gone, subset=subset, judge=judge, j=j):
                return factor * d(instance, judge, set(subset) - set(gone)) <= d(instance, judge, bundles[j])

            if notion.startswith("EFX"):
                fair = all(fine([c]) for c in subset if notion == "EFX" or d(instance, judge, [c]) > 0)
            else:
                fair = any(fine(gone) for gone in subsets(subset) if len(gone) <= int(notion[2:] or 0))
            if not fair and fits(instance, j, subset):
                return False
    return True


def fair_allocations(instance, names, complete=False):
    n = instance.agent_count
    options = handouts(list(range(instance.chore_count)), n, n + (bool(instance.budgets) and not complete))
    return [b for b in options if feasible(instance, b) and all(holds(instance, b, name) for name in names)]


def divisible_envy_free(instance, shares):
    """The worst part is a vertex: whole holdings, and at most one more in part."""
    n, chores = instance.agent_count, range(instance.chore_count)
    rest = {c: 1 - sum(part.get(c, 0) for part in shares) for c in chores}
    for i, held in enumerate([*shares, rest]):
        for j in range(n):
            cost = instance.disutility_row(j if i == n or instance.kind == "goods" else i)
            size, budget = (instance.size_row(j), instance.budgets[j]) if instance.budgets else ([0] * len(chores), 0)
            for whole in subsets(list(held)):
                room = budget - sum(size[c] * held[c] for c in whole)
                more = [cost[c] * min(held[c], room / size[c]) for c in held if c not in whole and size[c]]
                worst = sum(cost[c] * held[c] for c in whole) + max(more, default=0)
                if room >= 0 and worst > sum(cost[c] * x for c, x in shares[j].items()):
                    return False
    return True

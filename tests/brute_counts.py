"""Brute force for instances too large for `brute`: additive, with no budgets, and with many identical items.

A bundle is a count of each type of item. Nothing here uses the package's logic.
"""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product
from operator import mul, sub


def within(counts):
    return product(*(range(count + 1) for count in counts))


def less(counts, taken):
    return tuple(map(sub, counts, taken))


def worth(row, counts):
    return sum(map(mul, row, counts))


def by_type(instance):
    """Each agent's number for each type of item, and the number of items of each type."""
    columns = Counter(zip(*(map(int, instance.disutility_row(agent)) for agent in range(instance.agent_count))))
    return list(zip(*columns)), tuple(columns.values())


def efx(row, mine, theirs):
    """For chores: what she bears, and what she may bear."""
    return worth(row, mine) - min((cost for cost, count in zip(row, mine) if count), default=0), worth(row, theirs)


def pmms(row, mine, theirs):
    return worth(row, mine), maximin_share(row, tuple(map(sum, zip(mine, theirs))), 2, "chores")


@cache
def maximin_share(row, counts, parts, kind):
    if parts == 1:
        return worth(row, counts)
    best, worst = (max, min) if kind == "goods" else (min, max)
    return best(
        worst(worth(row, one), maximin_share(row, less(counts, one), parts - 1, kind)) for one in within(counts)
    )


def has_allocation(instance, notion, factor=Fraction(1)):
    """Whether some allocation of the chores meets a notion that compares two bundles."""
    rows, counts = by_type(instance)

    @cache
    def content(row, mine, theirs):
        borne, allowed = notion(row, mine, theirs)
        return factor.numerator * borne <= factor.denominator * allowed

    def extend(bundles, left):
        if (agent := len(bundles)) == len(rows):
            return True
        row, earlier = rows[agent], list(zip(rows, bundles))
        return any(
            extend([*bundles, mine], less(left, mine))
            for mine in (within(left) if agent < len(rows) - 1 else [left])
            if not (earlier and earlier[-1][0] == row and mine < bundles[-1])
            and all(content(row, mine, theirs) and content(other, theirs, mine) for other, theirs in earlier)
        )

    return extend([], counts)


def best_mms_factor(instance):
    rows, counts = by_type(instance)

    @cache
    def factor(row, mine):
        share, own = maximin_share(row, counts, len(rows), instance.kind), worth(row, mine)
        return Fraction(own, share) if instance.kind == "goods" else Fraction(share, max(own, share))

    @cache
    def best(agent, left):
        if agent == len(rows) - 1:
            return factor(rows[agent], left)
        return max(min(factor(rows[agent], mine), best(agent + 1, less(left, mine))) for mine in within(left))

    return best(0, counts)

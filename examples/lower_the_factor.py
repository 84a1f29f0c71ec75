"""A seeded local search for an instance whose best EFX factor is low: `python lower_the_factor.py INSTANCE STEPS`.

It keeps the instance's types of agents and chores, and proves nothing about instances that it does not visit.
"""

import random
import sys
from fractions import Fraction

import choresmt


def best_factor(instance, ceiling):
    """The largest factor with which an EFX allocation exists, or None if that is above `ceiling`."""
    factor, step = Fraction(1, 2), Fraction(1, 10**12)  # Smaller than the gap between any two factors here.
    if ceiling < 1 and choresmt.find(instance, fair=f"{ceiling + step}-EFX"):
        return None
    while factor < 1 and (found := choresmt.find(instance, fair=f"{factor + step}-EFX")):
        factor = choresmt.certify(instance, found, fair="EFX", engine="knapsack").efx_factor
    return factor


def descend(start, steps):
    rng = random.Random(0)
    rows, columns = list(start.disutilities), list(zip(*start.disutilities))
    kinds = [[(rows.index(row), columns.index(column)) for column in columns] for row in rows]
    costs = {kind: 8 * int(cost) for line, row in zip(kinds, rows) for kind, cost in zip(line, row)}
    best, factor = start, best_factor(start, 1)
    for _ in range(steps):
        changed = rng.sample(list(costs), rng.randint(1, 3))
        trial = costs | {kind: max(0, costs[kind] + rng.choice([-4, -2, -1, 1, 2, 4])) for kind in changed}
        instance = choresmt.Instance(disutilities=[[trial[kind] for kind in line] for line in kinds])
        if (lower := best_factor(instance, factor)) is not None:
            best, factor, costs = instance, lower, trial
    return best, factor


if __name__ == "__main__":
    instance, factor = descend(choresmt.load_instance(sys.argv[1]), int(sys.argv[2]))
    print(factor, instance.to_json())

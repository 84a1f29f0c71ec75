"""Concrete instances to try: seeded random ones, and every point of a grid."""

import random
from collections.abc import Iterator
from fractions import Fraction
from itertools import product

from choresmt.claims.spec import Spec
from choresmt.model.instance import Instance
from choresmt.prover.replay import instance_at
from choresmt.symbolic.variables import Variables


def samples(spec: Spec, agents: int, chores: int, count: int, *, largest: int = 30) -> Iterator[Instance]:
    """Drawn so as to meet the named assumptions often; the caller still has to check them."""
    rng, assumed = random.Random(f"{agents} {chores} {largest}"), spec.assume

    def pool(low: int, high: int, one: str, two: str) -> list[int]:
        size = 1 if one in assumed else 2 if two in assumed else 0
        return rng.choices(range(low, high + 1), k=size) if size else list(range(low, high + 1))

    for _ in range(count):
        top = rng.choice([3, 6, 9, largest])
        costs = pool(rng.randrange(2) or "positive" in assumed, top, "identical-disutilities", "bivalued")
        pools = {
            "d": [0, 1] if "binary-disutilities" in assumed else costs,
            "s": pool(1, top, "identical-sizes", "two-sizes"),
            "B": pool(1, top * rng.randint(1, max(1, chores // 2 + 1)), "identical-budgets", "two-budgets"),
        }
        kinds = [
            [rng.randrange(spec.model[key]) if spec.model[key] else index for index in range(size)]
            for key, size in (("agent_types", agents), ("chore_types", chores))
        ]
        typed = Variables.of(spec.model, kinds[0], kinds[1])
        names = dict.fromkeys(
            name for row in (*typed.disutilities, *typed.sizes, typed.budgets) for name in row if name
        )
        point = {name: Fraction(rng.choice(pools[name[0]])) for name in names}
        if "identical-densities" in assumed:
            point |= {cost: point[size] for cost, size in typed.size_of.items()}
        yield instance_at(spec, typed, point)


def grid_instances(spec: Spec, agents: int, chores: int) -> Iterator[Instance]:
    grid, v = spec.grid or {}, spec.variables(agents, chores)
    values = {"d": grid["disutilities"], "s": grid["sizes"], "B": grid["budgets"]}
    names = list(dict.fromkeys(name for row in (*v.disutilities, *v.sizes, v.budgets) for name in row if name))
    for numbers in product(*(values[name[0]] for name in names)):
        yield instance_at(spec, v, dict(zip(names, numbers)))

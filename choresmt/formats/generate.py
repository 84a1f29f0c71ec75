"""Seeded random instances."""

import random
from typing import Any

from choresmt.model import limits
from choresmt.model.errors import InputError, shown
from choresmt.model.instance import Instance


def generate(
    *,
    agents: int,
    chores: int,
    seed: int = 0,
    largest: int = 20,
    budgets: bool = True,
    per_agent_disutilities: bool = False,
    per_agent_sizes: bool = False,
    kind: str = "chores",
    divisible: bool = False,
) -> Instance:
    """Integers from 1 to `largest`. The budgets vary, and together hold about four fifths of the chores.

    Mixed items get random signs, and need `budgets=False`.
    """
    for name, value, least, most in (
        ("agents", agents, 1, limits.AGENTS),
        ("chores", chores, 0, limits.CHORES),
        ("largest", largest, 1, 10**100),
    ):
        if type(value) is not int or not least <= value <= most:
            raise InputError(f"{name}: expected a whole number from {least} to {most:.3g}, got {shown(value)}")
    if (per_agent_disutilities or per_agent_sizes) and agents * chores > limits.CELLS:
        raise InputError(f"chores: a matrix may have at most {limits.CELLS:,} entries")
    if per_agent_sizes and not budgets:
        raise InputError("per_agent_sizes: there are no sizes without budgets")
    rng = random.Random(seed)

    def table(per_agent: bool) -> Any:
        return [table(False) for _ in range(agents)] if per_agent else [rng.randint(1, largest) for _ in range(chores)]

    weights, typical = table(per_agent_disutilities), max(1, 2 * chores * (largest + 1) // (5 * agents))
    if kind == "mixed":
        weights = _signed(weights, rng)
    return Instance(
        values=None if kind == "chores" else weights,
        disutilities=weights if kind == "chores" else None,
        sizes=table(per_agent_sizes) if budgets else None,
        budgets=[rng.randint(typical // 2 + 1, typical * 3 // 2 + 1) for _ in range(agents)] if budgets else None,
        agents=agents,
        kind=kind,
        divisible=divisible,
    )


def _signed(table: list[Any], rng: random.Random) -> list[Any]:
    return [_signed(cell, rng) if isinstance(cell, list) else cell * rng.choice((1, -1)) for cell in table]

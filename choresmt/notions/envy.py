"""Envy-freeness and its relaxations, under budgets or without."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any

from choresmt.model.allocation import Allocation, Holder, weigh
from choresmt.model.view import total
from choresmt.model.witness import Envy, recheck
from choresmt.notions.bundles import Items, each_of, subsets
from choresmt.notions.definition import Definition, Notion
from choresmt.notions.logic import Truth, every, implies, more_than, some
from choresmt.notions.scene import Pair, Scene, judge
from choresmt.notions.shapes import Removal

_BUDGETS = "Elkind, Igarashi and Teh (2024) under budgets"


def _each_part_that_fits(x: Scene, pair: Pair, fair: Callable[[Items], Truth]) -> Truth:
    return every(x.parts(pair.held), lambda part: implies(x.fits(pair.target, part), fair(part)))


def _no_envy(x: Scene, pair: Pair, left: Items) -> Truth:
    """With chores, the holder would not rather have the target's bundle; with goods, the target not this."""
    theirs, hers = x.value(pair.judge, left), x.value(pair.judge, pair.against)
    return x.as_good(hers, theirs) if x.goods else x.as_good(theirs, hers)


def up_to_k(x: Scene, pair: Pair) -> Truth:
    return _each_part_that_fits(
        x, pair, lambda part: some(subsets(part, min(x.k, len(part))), lambda gone: _no_envy(x, pair, part - gone))
    )


def up_to_any(x: Scene, pair: Pair) -> Truth:
    return _each_part_that_fits(x, pair, lambda part: every(each_of(part), lambda gone: _no_envy(x, pair, part - gone)))


def up_to_any_that_counts(x: Scene, pair: Pair) -> Truth:
    def fair(part: Items, gone: Items) -> Truth:
        return implies(more_than(x.weight(pair.judge, gone), 0), _no_envy(x, pair, part - gone))

    return _each_part_that_fits(x, pair, lambda part: every(each_of(part), lambda gone: fair(part, gone)))


def witness(
    allocation: Allocation, notion: Notion, holder: Holder, target: int, taken: Iterable[int] | Mapping[int, Fraction]
) -> Envy:
    """The envy over a subset that some engine has found, rechecked in exact arithmetic."""
    instance = allocation.instance
    part = {c: x for c, x in taken.items() if x} if isinstance(taken, Mapping) else dict.fromkeys(taken, Fraction(1))
    held, subset = allocation.holding(holder), tuple(sorted(part))
    recheck(holder != target and part.keys() <= held.keys())
    recheck(not isinstance(taken, Mapping) or all(0 < share <= held[chore] for chore, share in part.items()))
    recheck(isinstance(taken, Mapping) == instance.divisible)
    if instance.budgets:
        recheck(weigh(instance.size_row(target), part) <= instance.budgets[target])
    row = instance.disutility_row(judge(instance, holder, target))
    removed = tuple(sorted(notion.removal.removed(row, subset)))
    left, against = weigh(row, part) - total(row, removed), allocation.measure(row, target)
    excess = notion.factor * left - against
    recheck(excess > 0)
    envier, envied = (target, holder) if instance.kind == "goods" else (holder, target)
    shares = tuple(part[chore] for chore in subset) if instance.divisible else None
    return Envy(envier, envied, holder, target, subset, shares, removed, left, against, excess)


def _testify(allocation: Allocation, notion: Notion, pair: Pair, branch: tuple[Any, ...]) -> Envy:
    return witness(allocation, notion, pair.holder, pair.target, branch[0])


_ENVY: dict[str, Any] = {"at": Pair, "violation": _testify, "factor": "plain", "budgets": True}
ENVY_FREE = Definition(
    name="EF",
    test=up_to_k,
    says="No subset of one bundle that fits another agent outweighs that agent's bundle. With a number k, that holds "
    "after removing some k items or fewer, and items must be indivisible.",
    source=f"Foley (1967); Budish (2011) for EF1; {_BUDGETS}",
    meaning="Nobody envies anybody.",
    shape=Removal(0, heaviest=True),
    numbered=True,
    **_ENVY,
)
UP_TO_ANY = Definition(
    name="EFX",
    test=up_to_any,
    says="EF holds after removing any one item, even one of no weight.",
    source=f"Plaut and Roughgarden (2020); {_BUDGETS}",
    meaning="Any envy ends when any one {item} is set aside.",
    shape=Removal(1, heaviest=False),
    **_ENVY,
)
UP_TO_ANY_THAT_COUNTS = Definition(
    name="EFX+",
    test=up_to_any_that_counts,
    says="EF holds after removing any one item of positive weight.",
    source="Caragiannis, Kurokawa, Moulin, Procaccia, Shah and Wang (2019)",
    meaning="Any envy ends when any one {item} that counts for something is set aside.",
    shape=Removal(1, heaviest=False, skips_free=True),
    **_ENVY,
)

EF, EF1, EF2, EFX = Notion(ENVY_FREE), Notion(ENVY_FREE, 1), Notion(ENVY_FREE, 2), Notion(UP_TO_ANY)

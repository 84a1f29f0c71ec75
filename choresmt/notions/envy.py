"""Envy-freeness and its relaxations, under budgets or without."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from operator import attrgetter
from typing import Any, NamedTuple

from choresmt.model.allocation import Allocation, Bundle, Holder, weigh
from choresmt.model.view import KINDS, View, total
from choresmt.model.witness import Envy, recheck
from choresmt.notions.bundles import NOTHING, Items, each_of, subsets
from choresmt.notions.definition import Definition, Notion
from choresmt.notions.logic import Truth, at_least, every, implies, more_than, some
from choresmt.notions.scene import Pair, Scene, judge, weighting
from choresmt.notions.shapes import Removal

_BUDGETS = "Elkind, Igarashi and Teh (2024) under budgets"


def _each_part_that_fits(x: Scene, pair: Pair, fair: Callable[[Items], Truth]) -> Truth:
    return every(x.parts(pair.held), lambda part: implies(x.fits(pair.target, part), fair(part)))


def _no_envy(x: Scene, pair: Pair, part: Items, gone: Items) -> Truth:
    """With chores, the holder would not rather have the target's bundle; otherwise, the target not this part."""
    against = pair.against - gone if x.kind == "mixed" else pair.against
    theirs, hers = x.value(pair.judge, part - gone), x.value(pair.judge, against)
    holder = pair.target if pair.holder is None else pair.holder
    if x.kind == "chores":
        return x.as_good_for(holder, theirs, pair.target, hers)
    return x.as_good_for(pair.target, hers, holder, theirs)


def up_to_k(x: Scene, pair: Pair) -> Truth:
    return _each_part_that_fits(
        x, pair, lambda part: some(_removals(x.kind, pair, part, x.k), lambda gone: _no_envy(x, pair, part, gone))
    )


def _removals(kind: str, pair: Pair, part: Items, k: int) -> Iterable[Items]:
    """Of one sign, removing more never hurts. Mixed items come from either bundle."""
    if kind != "mixed":
        return subsets(part, min(k, len(part)))
    both = part | pair.against
    return (gone for size in range(min(k, len(both)) + 1) for gone in subsets(both, size))


def up_to_any(x: Scene, pair: Pair) -> Truth:
    if x.kind == "mixed":
        return _up_to_any_that_helps(x, pair, at_least)
    return _each_part_that_fits(x, pair, lambda part: every(each_of(part), lambda gone: _no_envy(x, pair, part, gone)))


def up_to_any_that_counts(x: Scene, pair: Pair) -> Truth:
    def fair(part: Items, gone: Items) -> Truth:
        return implies(more_than(x.amount(pair.judge, gone), 0), _no_envy(x, pair, part, gone))

    if x.kind == "mixed":
        return _up_to_any_that_helps(x, pair, more_than)
    return _each_part_that_fits(x, pair, lambda part: every(each_of(part), lambda gone: fair(part, gone)))


def _up_to_any_that_helps(x: Scene, pair: Pair, exceeds: Callable[[Any, Any], Truth]) -> Truth:
    helps = {gone: exceeds(_relief(x.value, pair, gone), 0) for gone in each_of(pair.held | pair.against)}
    mended = every(implies(helps[gone], _no_envy(x, pair, pair.held, gone)) for gone in helps)
    return some([_no_envy(x, pair, pair.held, NOTHING), every([some(helps.values()), mended])])


def _relief(value: Callable[[int, Items], Any], pair: Pair, gone: Items) -> Any:
    """What the envier gains by losing an item of her own, or by the other losing one."""
    if gone <= pair.against:
        return value(pair.judge, pair.against - gone) - value(pair.judge, pair.against)
    return value(pair.judge, pair.held) - value(pair.judge, pair.held - gone)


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
    recheck(all(instance.can_hold(target, chore) for chore in subset))
    if instance.budgets:
        recheck(weigh(instance.size_row(target), part) <= instance.budgets[target])
    row = instance.disutility_row(judge(instance, holder, target))
    removed = tuple(sorted(notion.removal.removed(row, subset)))
    left, against = weigh(row, part) - total(row, removed), allocation.measure(row, target)
    found = _envy(instance, notion, holder, target, _Sides(subset, removed, left, against))
    recheck(found.excess > 0)
    return replace(found, shares=tuple(part[chore] for chore in subset)) if instance.divisible else found


class _Sides(NamedTuple):
    subset: Bundle
    removed: Bundle
    left: Fraction
    against: Fraction


def _envy(view: View, notion: Notion, holder: Holder, target: int, sides: _Sides) -> Envy:
    excess = notion.factor * weighting(view, holder, target) * sides.left - sides.against
    excess /= view.weights[target] if view.is_weighted else 1
    envier, envied = (holder, target) if view.kind == "chores" else (target, holder)
    return Envy(envier, envied, holder, target, sides.subset, None, sides.removed, sides.left, sides.against, excess)


def _testify(allocation: Allocation, notion: Notion, pair: Pair, branch: tuple[Any, ...]) -> Envy:
    """The removal that does most for the envier, or if any one must do, the one that does least."""
    view, part = allocation.instance, branch[0] if branch else pair.held
    if not notion.general:
        return witness(allocation, notion, pair.holder, pair.target, part)

    def without(gone: Items) -> Envy:
        left, against = (view.amount(pair.judge, side - gone) for side in (part, pair.against))
        return _envy(
            view, notion, pair.holder, pair.target, _Sides(tuple(sorted(part)), tuple(sorted(gone)), left, against)
        )

    if notion.definition.numbered:
        found = min(map(without, _removals(view.kind, pair, part, notion.k)), key=attrgetter("excess"))
    else:
        found = max(map(without, _deciding(view, notion, pair, part)), key=attrgetter("excess"))
    recheck(found.excess > 0)
    return found


def _deciding(view: View, notion: Notion, pair: Pair, part: Items) -> list[Items]:
    if view.kind != "mixed":
        return each_of(part)
    exceeds = more_than if notion.definition == UP_TO_ANY_THAT_COUNTS else at_least
    return [gone for gone in each_of(part | pair.against) if exceeds(_relief(view.value, pair, gone), 0)] or [NOTHING]


_ENVY: dict[str, Any] = {
    "at": Pair,
    "testify": _testify,
    "factor": "plain",
    "budgets": True,
    "weights": True,
    "kinds": KINDS,
}
ENVY_FREE = Definition(
    name="EF",
    test=up_to_k,
    says="No subset of one bundle that fits another agent outweighs that agent's bundle. With a number k, that holds "
    "after removing some k items or fewer, and items must be indivisible.",
    source=f"Foley (1967); Budish (2011) for EF1; {_BUDGETS}",
    meaning="Nobody envies anybody.",
    shape=Removal(0, heaviest=True),
    numbered=True,
    tables=True,
    **_ENVY,
)
UP_TO_ANY = Definition(
    name="EFX",
    test=up_to_any,
    says="EF holds after removing any one item, even one that counts for nothing.",
    source=f"Plaut and Roughgarden (2020); {_BUDGETS}",
    meaning="Any envy ends when any one {item} is set aside.",
    shape=Removal(1, heaviest=False),
    tables=True,
    **_ENVY,
)
UP_TO_ANY_THAT_COUNTS = Definition(
    name="EFX+",
    test=up_to_any_that_counts,
    says="EF holds after removing any one item whose disutility or value is not 0.",
    source="Caragiannis, Kurokawa, Moulin, Procaccia, Shah and Wang (2019)",
    meaning="Any envy ends when any one {item} that counts for something is set aside.",
    shape=Removal(1, heaviest=False, skips_free=True),
    **_ENVY,
)

EF, EF1, EF2, EFX = Notion(ENVY_FREE), Notion(ENVY_FREE, 1), Notion(ENVY_FREE, 2), Notion(UP_TO_ANY)

"""Envy-freeness and its relaxations, under budgets or without."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from operator import attrgetter, ge, gt
from typing import Any, NamedTuple

from choresmt.language.unknowns import Unknown
from choresmt.language.words import Situation, choices, count, every, implies, some, subsets
from choresmt.model.allocation import Allocation, Bundle, Holder, weigh
from choresmt.model.view import KINDS, View, total
from choresmt.model.witness import Envy, recheck
from choresmt.notions import bundles
from choresmt.notions.bundles import NOTHING, Items, each_of
from choresmt.notions.definition import Definition, Notion
from choresmt.notions.formulated import BuiltIn, Setting, Sides, is_empty
from choresmt.notions.scene import Pair, judge, weighting
from choresmt.notions.shapes import Removal

_BUDGETS = "Elkind, Igarashi and Teh (2024) under budgets"


def _each_part_that_fits(x: Situation, s: Setting, pair: Sides, fair: Callable[[Unknown], Unknown]) -> Unknown:
    """Where everything fits, no part is worse than the whole."""
    if not s.model.limited:
        return fair(pair.held)
    return every(subsets(pair.held), lambda part: implies(x.fits(pair.target, part), fair(part)))


def _no_envy(x: Situation, s: Setting, pair: Sides, part: Unknown, gone: Unknown | None = None) -> Unknown:
    """With chores, the holder would not rather have the target's bundle; otherwise, the target not this part."""
    left = part if gone is None else part - gone
    against = pair.against - gone if gone is not None and s.kind == "mixed" else pair.against
    theirs, hers = x.value(pair.judge, left), x.value(pair.judge, against)
    if s.kind == "chores":
        return s.as_good_for(x, pair.holder, theirs, pair.target, hers)
    return s.as_good_for(x, pair.target, hers, pair.holder, theirs)


def up_to_k(x: Situation, s: Setting, pair: Sides) -> Unknown:
    """Of one sign, removing more never hurts. Mixed items come from either bundle."""

    def fair(part: Unknown) -> Unknown:
        if not s.k:
            return _no_envy(x, s, pair, part)
        if s.kind == "mixed":
            return some(choices(part | pair.against, 0, s.k), lambda gone: _no_envy(x, s, pair, part, gone))
        if s.k == 1:
            return is_empty(part) | some(part, lambda c: _no_envy(x, s, pair, part, c))
        return (count(part) < s.k) | some(subsets(part, s.k), lambda gone: _no_envy(x, s, pair, part, gone))

    return _each_part_that_fits(x, s, pair, fair)


def up_to_any(x: Situation, s: Setting, pair: Sides) -> Unknown:
    if s.kind == "mixed":
        return _up_to_any_that_helps(x, s, pair, lambda c: _relief(x.value, pair, c) >= 0)
    return _each_part_that_fits(x, s, pair, lambda part: every(part, lambda c: _no_envy(x, s, pair, part, c)))


def up_to_any_that_counts(x: Situation, s: Setting, pair: Sides) -> Unknown:
    def fair(part: Unknown) -> Unknown:
        amount = x.disutility if s.kind == "chores" else x.value
        return every(part, lambda c: implies(amount(pair.judge, c) > 0, _no_envy(x, s, pair, part, c)))

    if s.kind == "mixed":
        return _up_to_any_that_helps(x, s, pair, lambda c: _relief(x.value, pair, c) > 0)
    return _each_part_that_fits(x, s, pair, fair)


def _up_to_any_that_helps(x: Situation, s: Setting, pair: Sides, helps: Callable[[Unknown], Unknown]) -> Unknown:
    both = pair.held | pair.against
    mended = every(both, lambda c: implies(helps(c), _no_envy(x, s, pair, pair.held, c)))
    return _no_envy(x, s, pair, pair.held) | (some(both, helps) & mended)


def _relief(value: Callable[[Any, Any], Any], pair: Pair | Sides, gone: Any) -> Any:
    """What the envier gains by losing an item of her own, or by the other losing one."""
    own = value(pair.judge, pair.against - gone) - value(pair.judge, pair.against)
    return own + (value(pair.judge, pair.held) - value(pair.judge, pair.held - gone))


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
    view = allocation.instance
    part = branch[0] if view.budgets or view.only else pair.held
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


def _removals(kind: str, pair: Pair, part: Items, k: int) -> Iterable[Items]:
    if kind != "mixed":
        return bundles.subsets(part, min(k, len(part)))
    both = part | pair.against
    return (gone for size in range(min(k, len(both)) + 1) for gone in bundles.subsets(both, size))


def _deciding(view: View, notion: Notion, pair: Pair, part: Items) -> list[Items]:
    if view.kind != "mixed":
        return each_of(part)
    exceeds = gt if notion.definition == UP_TO_ANY_THAT_COUNTS else ge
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
    test=BuiltIn(up_to_k),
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
    test=BuiltIn(up_to_any),
    says="EF holds after removing any one item, even one that counts for nothing.",
    source=f"Plaut and Roughgarden (2020); {_BUDGETS}",
    meaning="Any envy ends when any one {item} is set aside.",
    shape=Removal(1, heaviest=False),
    tables=True,
    **_ENVY,
)
UP_TO_ANY_THAT_COUNTS = Definition(
    name="EFX+",
    test=BuiltIn(up_to_any_that_counts),
    says="EF holds after removing any one item whose disutility or value is not 0.",
    source="Caragiannis, Kurokawa, Moulin, Procaccia, Shah and Wang (2019)",
    meaning="Any envy ends when any one {item} that counts for something is set aside.",
    shape=Removal(1, heaviest=False, skips_free=True),
    **_ENVY,
)

EF, EF1, EF2, EFX = Notion(ENVY_FREE), Notion(ENVY_FREE, 1), Notion(ENVY_FREE, 2), Notion(UP_TO_ANY)

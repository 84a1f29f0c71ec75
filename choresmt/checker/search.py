"""Checks that an instance has no fair allocation."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

from choresmt.checker.allocation import improves, misses_share
from choresmt.checker.definitions import Instance, Notion, disjoint_bundles, total
from choresmt.checker.reader import MAX_DEPTH, MAX_WAYS, Invalid, index, require, within
from choresmt.checker.section import Conditions, Section
from choresmt.symbolic.polynomial import Way, combine, compare, ways


def check_none(instance: Instance, notions: list[Notion], complete: bool, lines: Iterator[Any]) -> None:
    """A tree in preorder. A split hands out the next class of identical chores in every way; a leaf gives a reason."""
    if instance.divisible:
        require(next(lines) == ["section"], "a section is missing")
        section = Section(Conditions(), _divisible_premises(instance, notions, complete))
        require(not section.check(lines) and not section.on_trust, "the refutation is not complete")
        return
    kind, classes = next(lines)
    require(
        kind == "classes" and sorted(c for same in classes for c in same) == list(range(instance.m)),
        "the classes are no partition",
    )
    require(
        all(row[c] == row[same[0]] for same in classes for c in same for row in instance.rows),
        "a class is not identical",
    )
    within(len(classes), MAX_DEPTH, "the depth")
    holders = instance.n + (bool(instance.B) and not complete)
    stack: list[Iterator[list[list[int]]]] = [iter([[[] for _ in range(holders)]])]
    while stack:
        bundles = next(stack[-1], None)
        if bundles is None:
            stack.pop()
        elif (node := next(lines)) == ["split"]:
            stack.append(_handed_out(bundles, classes[len(stack) - 1], range(holders)))
        elif node == ["split-among-first"]:
            same = classes[len(stack) - 1]
            stack.append(_handed_out(bundles, same, _takers(instance, bundles, len(same))))
        else:
            rest = [chore for same in classes[len(stack) - 1 :] for chore in same]
            require(_is_dead(instance, notions, bundles, rest, *node), f"a leaf's reason, {node[0]}, does not hold")


def _handed_out(bundles: list[list[int]], same: list[int], takers: Sequence[int]) -> Iterator[list[list[int]]]:
    """In lexicographic order of the counts: each choice of places for the bars in a row of stars and bars."""
    for bars in combinations(range(len(same) + len(takers) - 1), len(takers) - 1):
        cuts = [0, *(place - number for number, place in enumerate(bars)), len(same)]
        after = list(bundles)
        for holder, start, end in zip(takers, cuts, cuts[1:]):
            after[holder] = bundles[holder] + same[start:end]
        yield after


def _takers(instance: Instance, bundles: list[list[int]], count: int) -> list[int]:
    """Every holder, except that of identical agents who hold nothing, only the first `count`.

    At most `count` of them get one of `count` chores. Relabelling them keeps the bundles so far, and keeps an
    allocation feasible and fair, so it may as well be the first.
    """
    idle: Counter[object] = Counter()
    takers = []
    for holder, bundle in enumerate(bundles):
        if holder < instance.n and not bundle:
            identity = instance.kinds[holder], instance.budget(holder)
            idle[identity] += 1
            if idle[identity] > count:
                continue
        takers.append(holder)
    return takers


def _is_dead(
    instance: Instance, notions: list[Notion], bundles: list[list[int]], rest: list[int], reason: str, *data: Any
) -> bool:
    """Whether no way to hand out `rest` can be feasible and fair."""
    if reason == "overfull":
        return not all(instance.fits(bundles[agent], agent) for agent in range(instance.n))
    if reason == "better":
        final = not rest or not instance.B
        better = disjoint_bundles(data[0], instance.n, instance.m)
        return final and any(notion.family == "PO" for notion in notions) and improves(instance, bundles, better)
    notion = notions[index(data[0], len(notions))]
    if reason == "share":
        return not rest and notion.family[:2] in ("PR", "MM") and misses_share(instance, bundles, notion, *data[1:])
    # Each debt is a subset that outweighs a different target's bundle, which only chores from `rest` can mend.
    gaps, judges = {}, set()
    for holder, target, subset in data[1]:
        held, target = bundles[index(holder, len(bundles))], index(target, instance.n)
        chosen = [chore for chore in held if chore in subset]
        require(notion.is_envy and instance.fits(chosen, target), "a debt is malformed")
        row = instance.d[instance.judge(holder, target)]
        gaps[target] = notion.factor * notion.left([row[chore] for chore in chosen]) - total(row, bundles[target])
        judges.add(instance.judge(holder, target))
    if reason == "weight":
        return len(judges) == 1 and sum(gaps.values()) > total(instance.d[judges.pop()], rest)
    if reason == "number":
        return sum(gap > 0 for gap in gaps.values()) > len(rest)
    raise Invalid("a leaf's reason is unknown")


def _divisible_premises(instance: Instance, notions: list[Notion], complete: bool) -> dict[str, list[list[Way]]]:
    """Over the shares `x{holder}_{chore}`. By duality a pair has no envy iff some price, 0 or a density, bounds it."""
    holders, chores = range(instance.n + (bool(instance.B) and not complete)), range(instance.m)

    within(len(notions) * (instance.n * (instance.m + 1)) ** 2, 4 * MAX_WAYS, "the number of terms")

    def at_least_zero(constant: Any, *terms: tuple[Any, int, int]) -> Any:
        return compare(
            combine([(constant, [((), 1)]), *((w, [((f"x{h}_{c}",), 1)]) for w, h, c in terms if h in holders)]), False
        )

    whole = [ways([[at_least_zero(sign, *((-sign, h, c) for h in holders)) for sign in (1, -1)]]) for c in chores]
    fit = [
        ways([[at_least_zero(budget, *((-instance.s[a][c], a, c) for c in chores))]])
        for a, budget in enumerate(instance.B)
    ]
    envy_free = []
    for notion in notions:
        for holder, target in instance.pairs():
            d = instance.d[instance.judge(holder, target)]
            s, budget = (instance.s[target], instance.B[target]) if instance.B else ([0] * instance.m, 0)
            options, prices = [], [Fraction(0), *(Fraction(d[c]) / s[c] for c in chores if instance.B)]
            for price in prices:
                surplus = [(-notion.factor * max(Fraction(0), d[c] - price * s[c]), holder, c) for c in chores]
                options.append(
                    [at_least_zero(-notion.factor * price * budget, *surplus, *((d[c], target, c) for c in chores))]
                )
            envy_free.append(ways(options))
    return {"whole": whole, "fit": fit, "envy-free": envy_free}

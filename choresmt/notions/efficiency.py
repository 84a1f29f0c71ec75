"""Notions about the allocation as a whole: that no reshuffle improves it."""

from collections.abc import Iterable, Sequence
from typing import Any

from choresmt.language import words
from choresmt.language.unknowns import Unknown
from choresmt.language.words import Situation, every, some
from choresmt.model.allocation import Allocation
from choresmt.model.view import KINDS
from choresmt.model.witness import Improvement, recheck
from choresmt.notions.definition import Definition, Notion
from choresmt.notions.formulated import BuiltIn, Setting
from choresmt.notions.scene import Whole
from choresmt.notions.shapes import Pareto


def pareto_optimal(x: Situation, s: Setting) -> Unknown:
    def improves(y: Situation) -> Unknown:
        none_worse = every(x.agents, lambda i: x.value(i, y.bundle(i)) >= x.value(i, x.bundle(i)))
        one_better = some(x.agents, lambda i: x.value(i, y.bundle(i)) > x.value(i, x.bundle(i)))
        fits = [every(x.agents, lambda i: x.fits(i, y.bundle(i)))] if s.model.limited else []
        return every([none_worse, *fits, one_better])

    held = x.bundle(x.agents) if s.model.budgets else x.items
    return every(words.splits(held, x.agents, ordered=True), lambda y: ~improves(y))


def envy_freeable(x: Situation, s: Setting) -> Unknown:
    def welfare(y: Situation) -> Unknown:
        return words.total(x.agents, lambda i: x.value(i, y.bundle(i)))

    return every(words.swaps(x), lambda y: welfare(x) >= welfare(y.restricted(x.items)))


def witness(allocation: Allocation, bundles: Sequence[Iterable[int]]) -> Improvement:
    """A better allocation that some engine has found, rechecked in exact arithmetic."""
    better = Allocation(allocation.instance, tuple(tuple(sorted(bundle)) for bundle in bundles))
    sign = -1 if allocation.instance.kind == "chores" else 1
    gains = [sign * (new - old) for new, old in zip(better.loads, allocation.loads)]
    recheck(sorted(c for b in better.bundles for c in b) == sorted(c for b in allocation.bundles for c in b))
    recheck(min(gains) >= 0 and max(gains) > 0)
    recheck(all(used <= budget for used, budget in zip(better.used, better.instance.budgets)))
    recheck(all(better.instance.can_hold(a, chore) for a, bundle in enumerate(better.bundles) for chore in bundle))
    return Improvement(better)


def _testify(allocation: Allocation, notion: Notion, whole: Whole, branch: tuple[Any, ...]) -> Improvement:
    return witness(allocation, branch[0])


PARETO_OPTIMAL = Definition(
    name="PO",
    test=BuiltIn(pareto_optimal),
    at=Whole,
    says="No feasible allocation of the same allocated items is better for one agent and worse for none.",
    source="Pareto (1906)",
    meaning="No other way to share the same {item}s is better for one and worse for none.",
    testify=_testify,
    kinds=KINDS,
    weights=True,
    tables=True,
    budgets=True,
    shape=Pareto(),
)
ENVY_FREEABLE = Definition(
    name="envy-freeable",
    test=BuiltIn(envy_freeable),
    at=Whole,
    says="Some payments to the agents end all envy. That is so exactly when no reassignment of the bundles raises the "
    "sum of the agents' values.",
    source="Halpern and Shah (2019)",
    meaning="Some payments would end all envy.",
    violation="No payments end all envy, since the agents do better in sum with the bundles reassigned: {0}.",
    kinds=KINDS,
    tables=True,
    aliases=("EFable", "envy-freeability"),
)

"""A definition that is a formula, and what the built-in ones are written with."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from choresmt.language import terms, words
from choresmt.language.terms import AGENT, ALLOCATION, GROUP, ITEM, ITEMS, Term
from choresmt.language.unknowns import Unknown
from choresmt.language.words import Situation, every, total
from choresmt.notions.bundles import NOTHING
from choresmt.notions.logic import Truth
from choresmt.notions.meaning import Frame, failing, meaning
from choresmt.notions.scene import Held, Model, Pair, Place, Scene, Seat, Whole


class Setting(NamedTuple):
    """A model, and the notion's number, as in EF2."""

    model: Model
    k: int = 0

    @property
    def kind(self) -> str:
        return self.model.kind

    def as_good(self, mine: Unknown, other: Unknown) -> Unknown:
        """A value is at least another, up to the notion's factor."""
        if not self.model.has_factor:
            return mine >= other
        factor = Unknown(terms.FACTOR)
        return factor * mine >= other if self.kind == "chores" else mine >= factor * other

    def as_good_for(self, x: Situation, i: Unknown, mine: Unknown, j: Unknown, theirs: Unknown) -> Unknown:
        """The same, with each value divided by its holder's weight."""
        if not self.model.weighted:
            return self.as_good(mine, theirs)
        return self.as_good(x.weight(j) * mine, x.weight(i) * theirs)

    def is_a_share(self, x: Situation, i: Unknown, group: Unknown, mine: Unknown, whole: Unknown) -> Unknown:
        """A value is at least her part of `whole`, in proportion to her weight in the group."""
        if not self.model.weighted:
            return self.as_good(words.count(group) * mine, whole)
        return self.as_good(total(group, lambda k: x.weight(k)) * mine, x.weight(i) * whole)

    def splits(self, items: Unknown, group: Unknown) -> Unknown:
        """The ways to hand items to agents who, for the formula, differ in nothing but their weights."""
        return words.splits(items, group, ordered=self.model.weighted)


class Sides(NamedTuple):
    """A `Pair` of unknowns. The housekeeper, as a holder, has the weight of the target."""

    holder: Unknown
    target: Unknown
    judge: Unknown
    held: Unknown
    against: Unknown


def sides(x: Situation, setting: Setting, holder: Unknown, target: Unknown) -> Sides:
    return Sides(holder, target, holder if setting.kind == "chores" else target, x.bundle(holder), x.bundle(target))


def is_empty(members: Unknown) -> Unknown:
    return words.count(members) <= 0


_FREE: dict[type[Place], tuple[str, ...]] = {Pair: (AGENT, AGENT, AGENT, ITEMS, ITEMS), Seat: (AGENT,), Whole: ()}
"""The sorts of the variables that a place gives values to."""


class Formulated:
    """A test that is a formula."""

    def whole(self, at: type[Place], setting: Setting) -> Term:
        """That it holds at every place. The result is closed, and has no `holds` or `allocations` left."""
        raise NotImplementedError

    def at_one(self, at: type[Place], setting: Setting) -> Term:
        """That it holds at one place, whose parts are the first variables."""
        raise NotImplementedError

    def __call__(self, scene: Scene, place: Place) -> Truth:
        if (known := scene.helpers.get(id(self))) is None:
            term = self.at_one(type(place), Setting(scene.model, scene.k))
            known = scene.helpers[id(self)] = meaning(term), Frame(scene)
        return known[0](_placed(known[1], place))  # type: ignore[no-any-return]

    def way_down(self, scene: Scene, place: Place) -> tuple[list[Term], Frame]:
        """Where it fails, with the values of the variables there."""
        frame = _placed(Frame(scene), place)
        return list(failing(self.at_one(type(place), Setting(scene.model, scene.k)), frame)), frame

    def branch(self, scene: Scene, place: Place) -> tuple[Any, ...]:
        """The value at which each enclosing `every` fails."""
        way, frame = self.way_down(scene, place)
        return tuple(shown(term, frame) for term in way if term.op == "every")


def _placed(frame: Frame, place: Place) -> Frame:
    if isinstance(place, Pair):
        frame.bound.update(enumerate(place if place.holder is not None else (place.target, *place[1:])))
    else:
        frame.given, frame.bound[0] = place.bundles, place[0]
    return frame


def shown(binder: Term, frame: Frame) -> Any:
    """A variable's value as a witness gives it: an agent with her bundle, a set of items, or several of either."""
    bound, domain, _ = binder.args
    value = frame.bound[bound.label]
    if domain.op == "swaps":
        return tuple(map(Held, range(len(value)), value))
    if bound.sort == ALLOCATION:
        return tuple(value[agent] for agent in sorted(meaning(domain.args[1])(frame)))
    if domain.op == "picks":
        bundles, group, _ = (meaning(arg)(frame) for arg in domain.args)
        return tuple(value & bundles[agent] for agent in sorted(group))
    if bound.sort in (AGENT, GROUP):
        holders = tuple(
            Held(agent, frame.given[agent]) for agent in ([value] if bound.sort == AGENT else sorted(value))
        )
        return holders if bound.sort == GROUP else holders[0]
    return NOTHING | {value} if bound.sort == ITEM else value


@dataclass(frozen=True)
class BuiltIn(Formulated):
    """`function` takes `x` and a `Setting`; and then the `Sides` of a pair, or the agent of a seat."""

    function: Callable[..., Unknown]

    def at_one(self, at: type[Place], setting: Setting) -> Term:
        return _at_one(self, _FREE[at], setting)

    def whole(self, at: type[Place], setting: Setting) -> Term:
        return _whole(self, at, setting)  # type: ignore[arg-type]  # A class is hashable.

    def about(self, x: Situation, at: type[Place], setting: Setting) -> Term:
        return words.written(lambda: every(self._at_each(x, at, setting)), is_checked=False)

    def _at_each(self, x: Situation, at: type[Place], setting: Setting) -> Iterator[Unknown]:
        test = self.function
        if at is Whole:
            yield test(x, setting)
        elif at is Seat:
            yield every(x.agents, lambda i: test(x, setting, i))
        elif at is Pair:
            yield every(x.agents, lambda i: every(x.others(i), lambda j: test(x, setting, sides(x, setting, i, j))))
            if setting.model.budgets:
                yield every(x.agents, lambda j: test(x, setting, Sides(j, j, j, x.unallocated, x.bundle(j))))
        else:
            raise TypeError(at)


@lru_cache(maxsize=512)
def _at_one(test: BuiltIn, sorts: tuple[str, ...], setting: Setting) -> Term:
    free = [Unknown(terms.variable(number, sort)) for number, sort in enumerate(sorts)]
    arguments = [Sides(*free)] if sorts == _FREE[Pair] else free
    term = words.written(lambda: test.function(Situation(), setting, *arguments), is_checked=False)
    return terms.renumbered(term, tuple(range(len(free))))


@lru_cache(maxsize=512)
def _whole(test: BuiltIn, at: type[Place], setting: Setting) -> Term:
    return terms.renumbered(test.about(Situation(), at, setting))

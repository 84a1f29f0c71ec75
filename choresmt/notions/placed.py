"""A definition at one place of an allocation: whether it holds there, and on which branch it fails."""

from typing import Any

from choresmt.language.terms import AGENT, ALLOCATION, GROUP, ITEM, Term
from choresmt.notions.bundles import NOTHING
from choresmt.notions.definition import Test
from choresmt.notions.formulated import Formulated, Setting
from choresmt.notions.logic import Truth
from choresmt.notions.meaning import Frame, failing, meaning
from choresmt.notions.places import Held, Pair, Place
from choresmt.notions.scene import Scene


def truth_at(test: Formulated | Test, scene: Scene, place: Place) -> Truth:
    if not isinstance(test, Formulated):
        return test(scene, place)
    if (known := scene.helpers.get(id(test))) is None:
        term = test.at_one(type(place), Setting(scene.model, scene.k))
        known = scene.helpers[id(test)] = meaning(term), Frame(scene)
    return known[0](_placed(known[1], place))  # type: ignore[no-any-return]


def way_down(test: Formulated, scene: Scene, place: Place) -> tuple[list[Term], Frame]:
    """Where it fails, with the values of the variables there."""
    frame = _placed(Frame(scene), place)
    return list(failing(test.at_one(type(place), Setting(scene.model, scene.k)), frame)), frame


def branch_at(test: Formulated, scene: Scene, place: Place) -> tuple[Any, ...]:
    """The value at which each enclosing `every` fails."""
    way, frame = way_down(test, scene, place)
    return tuple(_shown(term, frame) for term in way if term.op == "every")


def _placed(frame: Frame, place: Place) -> Frame:
    if isinstance(place, Pair):
        frame.bound.update(enumerate(place if place.holder is not None else (place.target, *place[1:])))
    else:
        frame.given, frame.bound[0] = place.bundles, place[0]
    return frame


def _shown(binder: Term, frame: Frame) -> Any:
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

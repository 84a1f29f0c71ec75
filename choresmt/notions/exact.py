"""A definition on exact numbers: the general way to judge an allocation, for any notion."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from choresmt.model.allocation import Allocation
from choresmt.model.numbers import pretty
from choresmt.model.view import View
from choresmt.model.witness import Complaint, Witness
from choresmt.notions.definition import Notion
from choresmt.notions.formulated import Formulated
from choresmt.notions.logic import Failed
from choresmt.notions.scene import Held, Place, Seat, places

_MAX_LISTED = 60


class Failure(NamedTuple):
    place: Place
    branch: tuple[Any, ...]


class Evaluator:
    """One notion on one instance, for any number of allocations."""

    def __init__(self, notion: Notion, view: View, pace: Callable[[], None]) -> None:
        self.notion, self.view, self.scene = notion, view, notion.scene(view, pace)

    def failure(self, bundles: Sequence[Sequence[int]], among: Iterable[Place] | None = None) -> Failure | None:
        """The first place at which the notion fails: of all, or `among` some."""
        definition = self.notion.definition
        for place in places(definition.at, self.view, bundles) if among is None else among:
            self.scene.pace()
            if not (truth := definition.test(self.scene, place)):
                return Failure(place, truth.branch if isinstance(truth, Failed) else ())
        return None

    def violation(self, allocation: Allocation, among: Iterable[Place] | None = None) -> Witness | None:
        if (found := self.failure(allocation.bundles, among)) is None:
            return None
        definition, (place, branch) = self.notion.definition, found
        if isinstance(definition.test, Formulated):
            branch = definition.test.branch(self.scene, place)
        if definition.testify and (witness := definition.testify(allocation, self.notion, place, branch)):
            return witness
        agent = place.agent if isinstance(place, Seat) else None
        steps = [_Step(allocation, agent, step) for step in branch]
        fields: dict[str, object] = {}
        if agent is not None:
            mine = _Step(allocation, agent, frozenset(allocation.bundles[agent]))
            fields = {"agent": allocation.instance.agents[agent], "mine": mine}
        return Complaint(agent, definition.violation.format(*steps, **fields), tuple(step.to_json() for step in steps))


class _Step:
    """Part of a failing branch, in words: a bundle, an agent with hers, or several of either."""

    def __init__(self, allocation: Allocation, judge: int | None, value: object) -> None:
        self.allocation, self.instance, self.judge, self.value = allocation, allocation.instance, judge, value

    def __format__(self, style: str) -> str:
        value = self.value
        if isinstance(value, Held):
            name = self.instance.agents[value.agent]
            return name if style == "names" else f"{name} with {_Step(self.allocation, value.agent, value.bundle)}"
        if isinstance(value, frozenset):
            names = [self.instance.chores[item] for item in sorted(value)]
            listed = ", ".join(names[:_MAX_LISTED] + ["..."] * (len(names) > _MAX_LISTED)) or "nothing"
            if self.judge is None or style == "names":
                return listed
            weight = "disutility" if self.instance.kind == "chores" else "value"
            return f"{listed} ({weight} {pretty(self.instance.amount(self.judge, value))})"
        if isinstance(value, tuple):
            return " and ".join(format(_Step(self.allocation, self.judge, part), style) for part in value)
        raise TypeError(f"a branch cannot hold a {type(value).__name__}")

    def to_json(self) -> Any:
        value = self.value
        if isinstance(value, Held):
            return {self.instance.agents[value.agent]: _Step(self.allocation, None, value.bundle).to_json()}
        if isinstance(value, frozenset):
            return [self.instance.chores[item] for item in sorted(value)]
        if isinstance(value, tuple):
            return [_Step(self.allocation, None, part).to_json() for part in value]
        raise TypeError(f"a branch cannot hold a {type(value).__name__}")

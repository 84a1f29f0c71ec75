"""Notions by name, built in or written by users as plain Python."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from choresmt.model.errors import InputError, Undecided
from choresmt.model.instance import Instance
from choresmt.model.view import KINDS, View
from choresmt.notions import catalog
from choresmt.notions.catalog import Named
from choresmt.notions.definition import Definition, Notion
from choresmt.notions.logic import Truth
from choresmt.notions.scene import Place, Scene, Seat, Whole
from choresmt.symbolic.branching import Branching
from choresmt.symbolic.failures import UnknownScene
from choresmt.symbolic.routine import Routine, is_users_function
from choresmt.symbolic.watch import Unsupported, raised

_AGENT_NAMES = ("agent", "a", "i", "j", "who", "person", "player")
"""A third parameter with a default is a setting, as in `k=1`, unless it has one of these names."""


def read_notions(given: Named | Iterable[Named], view: View, place: str, folder: Path = Path()) -> dict[str, Notion]:
    """Notions by the names that results give them, each checked to have a meaning in this model."""
    notions: dict[str, Notion] = {}
    for entry in catalog.listed(given, place):
        if isinstance(entry, Notion):
            name, notion = str(entry), entry
        elif is_users_function(entry):
            notion = users_notion(Routine.named(entry.strip() if isinstance(entry, str) else entry, folder), place)
            name = str(notion)
            if name in notions:
                raise InputError(f"{place}: two functions are both called {name}; give them different names")
        else:
            notion = catalog.parse_notion(entry, place)
            name = catalog.label(str(entry), notion)
        notions[name] = catalog.check_model(notion, view, place)
    check_files((), notions.values(), place)
    return notions


def routine_of(notion: Notion) -> Routine | None:
    return test.routine if isinstance(test := notion.definition.test, _UsersTest) else None


def check_files(routines: Iterable[Routine], notions: Iterable[Notion], place: str) -> None:
    """Results and certificates know a file by its name alone."""
    own = list(filter(None, map(routine_of, notions)))
    paths = {routine.path for routine in [*routines, *own] if routine.path}
    for path in (routine.path for routine in own if routine.path):
        if any(other != path and other.name == path.name for other in paths):
            raise InputError(f"{place}: two different files are both called {path.name}; rename one")


def users_notion(routine: Routine, place: str) -> Notion:
    per_agent, name = _asks_each_agent(routine, place), routine.name.replace("{", "{{").replace("}", "}}")
    definition = Definition(
        name=routine.name,
        test=_UsersTest(routine),
        at=Seat if per_agent else Whole,
        says="",
        source=routine.name,
        meaning=f"{name} accepts it.",
        violation=f"{name} does not accept it{' for {agent}, who has {mine}' * per_agent}.",
        kinds=KINDS,
        budgets=True,
        weights=True,
        tables=True,
        blind=False,
        built_in=False,
    )
    return Notion(definition)


def _asks_each_agent(routine: Routine, place: str) -> bool:
    try:
        parameters = inspect.signature(routine.function()).parameters.values()
    except ValueError:
        parameters = {}.values()
    positional = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    needed = sum(parameter.default is parameter.empty for parameter in positional)
    if len(positional) < 2 or needed > 3:
        raise InputError(f"{place}: {routine.name} must take (instance, bundles) or (instance, bundles, agent)")
    return needed == 3 or any(parameter.name in _AGENT_NAMES for parameter in positional[2:3])


@dataclass(frozen=True)
class _UsersTest:
    routine: Routine

    def __reduce__(self) -> tuple[Any, ...]:
        return _UsersTest, (self.routine,)  # The watch stays in its process.

    def __call__(self, x: Scene, place: Seat | Whole) -> Truth:
        try:
            if isinstance(x, UnknownScene):
                if self not in x.helpers:
                    x.helpers[self] = Branching(self.routine, x)
                return x.helpers[self].formula(_arguments(place))  # type: ignore[no-any-return]
            return self._on_exact_numbers(x.view.view() if isinstance(x.view, Instance) else x.view, _arguments(place))
        except Unsupported as refusal:
            raise Undecided(f"{self.routine.name} cannot be followed: {refusal}") from None

    @cached_property
    def _watched(self) -> Callable[..., Any]:
        return self.routine.as_notion()

    def _on_exact_numbers(self, view: View, arguments: tuple[Any, ...]) -> bool:
        try:
            return bool(self._watched(view, *arguments))
        except (MemoryError, RecursionError) as error:
            raise Undecided(f"{self.routine.name} ran into this machine's limits ({type(error).__name__})") from None
        except (Exception, SystemExit) as error:
            bundles = [list(bundle) for bundle in arguments[0]]
            raise InputError(f"{self.routine.name}: {raised(error)}: {error}, on the bundles {bundles}") from None


def _arguments(place: Place) -> tuple[Any, ...]:
    if isinstance(place, Seat):
        everyone = sorted([(place.agent, place.mine), *place.others], key=lambda held: held[0])
        return tuple(tuple(sorted(bundle)) for _, bundle in everyone), place.agent
    if isinstance(place, Whole):
        return (tuple(tuple(sorted(bundle)) for bundle in place.bundles),)
    raise TypeError(place)

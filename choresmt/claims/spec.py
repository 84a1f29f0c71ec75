"""A claim about all instances up to a size, and the sizes and grids that it may have."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from choresmt.algebra.variables import Variables
from choresmt.claims import kinds
from choresmt.claims.in_lean import InLean
from choresmt.claims.models import shape_of
from choresmt.claims.structures import Structures
from choresmt.claims.subjects import EveryAllocation, SomeOnlineRule, Subject, TheOutput, TwoRuns
from choresmt.model import limits
from choresmt.model.cells import as_list, nonnegative, positive
from choresmt.model.claimed import Model
from choresmt.model.errors import InputError, check_keys, shown
from choresmt.model.numbers import rational
from choresmt.model.structure import FREE, Structure
from choresmt.model.view import View
from choresmt.notions.definition import Notion
from choresmt.notions.two_runs import Property
from choresmt.symbolic.routine import Routine
from choresmt.symbolic.users_notions import routine_of

_GRID = {"sizes": [1, 2, 4], "disutilities": [0, 1, 3], "budgets": [1, 3]}


@dataclass(frozen=True)
class Spec:
    name: str
    title: str
    source: str
    subject: Subject
    guarantee: Mapping[str, Notion]
    assume: tuple[str, ...]
    predicates: tuple[Routine, ...]
    complete: bool
    agents: tuple[int, int]
    chores: tuple[int, int]
    expect: str | None
    model: Model
    symmetry: tuple[str, ...]
    without: tuple[str, ...]
    method: str
    grid: dict[str, list[Fraction]] | None
    written: frozenset[str] = frozenset()
    """The keys that its author wrote, such as `complete` and `grid.sizes`, which tells them from defaults."""
    test: Routine | None = None
    """The function that `model.feasible` names."""
    any_size: bool = False
    """If so, `chores` only bounds the search for a counterexample."""
    invariant: Mapping[str, Notion] | None = None
    in_lean: InLean | None = None
    """Only an audit looks it up."""

    @property
    def kept(self) -> Mapping[str, Notion]:
        """What an induction keeps."""
        return self.guarantee if self.invariant is None else self.invariant

    @property
    def stated_chores(self) -> str | list[int]:
        return "any" if self.any_size else list(self.chores)

    def finite(self) -> "Spec":
        return replace(self, any_size=False, invariant=None)

    @property
    def algorithm(self) -> Routine | None:
        return self.subject.algorithm if isinstance(self.subject, TheOutput | TwoRuns) else None

    @property
    def properties(self) -> tuple[Property, ...]:
        return self.subject.properties if isinstance(self.subject, TwoRuns) else ()

    @property
    def has_a_step(self) -> bool:
        return bool(self.algorithm and self.algorithm.stepper)

    @property
    def is_online(self) -> bool:
        stepper = self.algorithm and self.algorithm.stepper
        return stepper.online if stepper else isinstance(self.subject, SomeOnlineRule)

    @property
    def given(self) -> Mapping[str, Notion] | None:
        return self.subject.given if isinstance(self.subject, EveryAllocation) else None

    @property
    def notions(self) -> list[Notion]:
        return [*self.guarantee.values(), *(self.given or self.invariant or {}).values()]

    @property
    def routines(self) -> list[Routine]:
        return [routine for routine in (self.algorithm, *self.predicates) if routine is not None]

    @property
    def has_users_code(self) -> bool:
        """A formula is none: its function has already run."""
        return not all(routine.builtin for routine in self.routines) or any(map(routine_of, self.notions))

    def sizes(self) -> list[tuple[int, int]]:
        """(agents, chores), smallest first: in chores, then in agents."""
        return [
            (n, m) for m in range(self.chores[0], self.chores[1] + 1) for n in range(self.agents[0], self.agents[1] + 1)
        ]

    def holders(self, agents: int) -> int:
        """With the housekeeper, if she may hold anything."""
        return agents + (self.model.has_housekeeper and not self.complete)

    def variables(self, agents: int, chores: int, structure: Structure = FREE) -> Variables:
        return replace(Variables.of(self.model, list(range(agents)), list(range(chores))), structure=structure)

    def variables_like(self, instance: View) -> Variables:
        return self.variables(instance.agent_count, instance.chore_count, instance.structure)

    def structures(self, agents: int, chores: int) -> Structures:
        return Structures(self.model, self.test, agents, chores)

    def bounded(self, agents: int | None, chores: int | None, items: int | None = None) -> "Spec":
        """The same claim up to other bounds. `items` is another name for `chores`."""
        if None not in (chores, items):
            raise InputError("items: it is another name for chores; give one of them")
        chores = items if chores is None else chores
        spec = self if chores is None else self.finite()
        for key, bound, least, most in (
            ("agents", agents, 1, limits.SPEC_AGENTS),
            ("chores", chores, 0, limits.SPEC_CHORES),
        ):
            if bound is not None:
                _, high = read_range(bound, key, least, most)
                span: Any = min(getattr(self, key)[0], high), high
                spec = replace(spec, **{key: span})
        check_bounds(spec)
        return spec

    def on_the_usual_grid(self) -> "Spec":
        return replace(self, grid=read_grid({}, self.model))

    def claim(self, stated: Callable[[Notion], object] = str) -> dict[str, Any]:
        """What is claimed, as a certificate states it."""
        of_its_kind = {
            "step": self.has_a_step,
            "online": self.is_online,
            "compares": list(map(str, self.properties)),
        }
        return (
            {key: value for key, value in of_its_kind.items() if value}
            | {
                "algorithm": None if self.algorithm is None else self.algorithm.name,
                "guarantee": list(map(stated, self.guarantee.values())),
                "assume": list(self.assume),
                "predicates": [predicate.name for predicate in self.predicates],
                "complete": self.complete,
                "symmetry": list(self.symmetry),
                "model": dict(self.model),
                "agents": list(self.agents),
                "chores": self.stated_chores,
            }
            | ({} if self.given is None else {"given": list(map(stated, self.given.values()))})
            | ({} if self.invariant is None else {"invariant": list(map(stated, self.invariant.values()))})
        )


def check_bounds(spec: Spec) -> None:
    weights = spec.model.weights
    if isinstance(weights, list) and spec.agents != (len(weights), len(weights)):
        raise InputError(f"agents: model.weights has {len(weights)} numbers, so there must be exactly that many agents")
    if spec.model.valuations and spec.chores[1] > limits.SPEC_TABLE_CHORES:
        raise InputError(f"chores: each bundle has an unknown, so the limit is {limits.SPEC_TABLE_CHORES} items")
    if spec.test is not None and spec.chores[1] > limits.SPEC_TEST_CHORES:
        raise InputError(
            f"chores: model.feasible is asked of each bundle, so the limit is {limits.SPEC_TEST_CHORES} items"
        )
    if spec.algorithm is not None and spec.algorithm.builtin:
        for count in spec.agents:
            spec.algorithm.builtin.check_model(spec.algorithm.name, shape_of(spec.model, count))
    kinds.check_fewer_agents(spec.subject, spec.model, spec.agents)


def read_range(value: object, key: str, least: int, most: int) -> tuple[int, int]:
    ends: list[Any] = list(value) if isinstance(value, list | tuple) else [1 if value else value, value]
    if len(ends) != 2 or any(type(end) is not int for end in ends) or not least <= ends[0] <= ends[1] <= most:
        more = ', or "any"' * (key == "chores")
        raise InputError(
            f"{key}: expected a count from {least} to {most}, or a range such as [2, 3]{more}; got {shown(value)}"
        )
    return ends[0], ends[1]


def read_grid(data: object, model: Model) -> dict[str, list[Fraction]]:
    if not isinstance(data, Mapping):
        raise InputError(f"grid: expected a table, got {shown(data)}")
    check_keys("grid", data, _GRID)
    if model.valuations or model.weights == "any":
        raise InputError("grid: it needs additive valuations, and weights that are known")
    grid = {}
    for key, values in {**_GRID, **data}.items():
        place = f"grid.{key}"
        read = positive if key != "disutilities" else rational if model.kind == "mixed" else nonnegative
        grid[key] = sorted({read(value, place) for value in as_list(values, place)})
        if not grid[key]:
            raise InputError(f"{place}: list at least one number")
    return grid

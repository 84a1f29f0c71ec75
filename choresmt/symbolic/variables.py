"""The unknowns of an instance by name, and the view of them that a function is run on."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from choresmt.model.view import View
from choresmt.symbolic.number import Tracer


@dataclass(frozen=True)
class Variables:
    """A row of names per agent. Numbers that are the same have the same name; None is the number 0."""

    kind: str
    per_agent_disutilities: bool
    per_agent_sizes: bool
    disutilities: tuple[tuple[str | None, ...], ...]
    sizes: tuple[tuple[str, ...], ...]
    budgets: tuple[str, ...]

    @staticmethod
    def of(
        model: dict[str, Any], agents: list[int], chores: list[int], zeros: tuple[tuple[int, int], ...] = ()
    ) -> "Variables":
        """`agents` and `chores` give each one's type; `zeros` are the (agent, chore) pairs of no disutility."""

        def name(letter: str, key: str, agent: int, chore: int) -> str:
            return f"{letter}{agent}_{chore}" if model[key] == "per-agent" else f"{letter}{chore}"

        budgeted = agents if model["budgets"] else []
        return Variables(
            model["kind"],
            model["disutilities"] == "per-agent",
            model["sizes"] == "per-agent",
            tuple(tuple(None if (a, c) in zeros else name("d", "disutilities", a, c) for c in chores) for a in agents),
            tuple(tuple(name("s", "sizes", a, c) for c in chores) for a in budgeted),
            tuple(f"B{agent}" for agent in budgeted),
        )

    @property
    def size_of(self) -> dict[str, str]:
        """For each disutility that has one size, that size. The density of `d7` is then named `r7`."""
        if self.per_agent_sizes and not self.per_agent_disutilities:
            return {}
        return {d: s for costs, sizes in zip(self.disutilities, self.sizes) for d, s in zip(costs, sizes) if d}

    def tables(self, number: Any) -> dict[str, Any]:
        """The instance's three tables, with `number(name)` in each place."""

        def table(rows: tuple[tuple[str | None, ...], ...], per_agent: bool) -> tuple[Any, ...]:
            filled = tuple(tuple(map(number, row)) for row in rows)
            return filled if per_agent or not filled else filled[0]

        return {
            "disutilities": table(self.disutilities, self.per_agent_disutilities),
            "sizes": table(self.sizes, self.per_agent_sizes),
            "budgets": tuple(map(number, self.budgets)),
        }

    def completed(self, point: Mapping[str, Fraction]) -> dict[str, Fraction]:
        """With the numbers that `point` leaves free, and with the densities."""
        names = (name for row in (*self.disutilities, *self.sizes, self.budgets) for name in row if name)
        full = {name: Fraction(name[0] != "d") for name in names} | dict(point)
        return full | {"r" + d[1:]: full[d] / full[s] for d, s in self.size_of.items()}

    def at(self, point: Mapping[str, Fraction], *, divisible: bool = False) -> View:
        """The instance that a point stands for."""
        full, n, m = self.completed(point), len(self.disutilities), len(self.disutilities[0])
        tables = self.tables(lambda name: full[name] if name else Fraction(0))
        return View(agent_count=n, chore_count=m, kind=self.kind, divisible=divisible, **tables)

    def view(self, tracer: Tracer, *, in_density_order: bool, divisible: bool) -> View:
        n, m, tables = len(self.disutilities), len(self.disutilities[0]), self.tables(tracer.variable)
        view = _Ordered(agent_count=n, chore_count=m, kind=self.kind, divisible=divisible, **tables)
        vars(view)["in_density_order"] = in_density_order
        return view


@dataclass(frozen=True, kw_only=True)
class _Ordered(View):
    """Under the `density-order` reduction the labels are the order, by that reduction's own premises."""

    in_density_order = False  # Not a field, so a copy with other numbers does not inherit it.

    def by_density(self) -> list[int]:
        return list(range(self.chore_count)) if self.in_density_order else super().by_density()

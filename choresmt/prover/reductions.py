"""Ways to look at fewer instances. Each has a precondition here and a proof in docs/reductions.md."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise, product
from typing import Any

from choresmt.model.notion import EFX
from choresmt.prover import assumptions
from choresmt.prover.assumptions import Premise, at_least, denser
from choresmt.prover.spec import Spec
from choresmt.symbolic.polynomial import ways
from choresmt.symbolic.variables import Variables

INDUCTIVE_FROM = 4


@dataclass(frozen=True)
class Case:
    """Instances of one size, given as the number of agents and of chores of each type."""

    agent_counts: tuple[int, ...]
    chore_counts: tuple[int, ...]
    reductions: tuple[str, ...]

    @property
    def size(self) -> tuple[int, int]:
        return sum(self.agent_counts), sum(self.chore_counts)

    @property
    def name(self) -> str:
        counts = (self.agent_counts, self.chore_counts)
        return "x".join("+".join(map(str, c)) if "types" in self.reductions else str(sum(c)) for c in counts)

    def variables(self, spec: Spec) -> Variables:
        agents, chores = (
            [kind for kind, count in enumerate(counts) for _ in range(count)]
            for counts in (self.agent_counts, self.chore_counts)
        )
        zeros = ((0, 0), (1, 1), (2, 2)) if "free-cheapest" in self.reductions else ()
        return Variables.of(spec.model, agents, chores, zeros)

    def premises(self, spec: Spec) -> Iterator[tuple[str, int, Premise]]:
        """Everything assumed of the instances, by name and position."""
        v = self.variables(spec)
        groups = {name: assumptions.premises(name, v) for name in spec.assume}
        if "common-order" in self.reductions:
            del groups["identical-order"]
        for key in ("agent_types", "chore_types"):
            if spec.model[key] and "types" not in self.reductions:
                groups[key] = assumptions.premises(key, v, spec.model[key])
        groups |= {name: list(_premises(name, v, "distinct-cheapest" in self.reductions)) for name in self.reductions}
        return ((name, index, premise) for name, group in groups.items() for index, premise in enumerate(group))

    def to_json(self) -> dict[str, Any]:
        return {"agents": self.agent_counts, "chores": self.chore_counts, "reductions": self.reductions}


def is_inductive(spec: Spec, agents: int, chores: int) -> bool:
    """Whether `distinct-cheapest` applies, given the result for one chore fewer."""
    model = spec.model
    return (
        spec.algorithm is None
        and (agents, list(spec.guarantee.values())) == (3, [EFX])
        and chores >= INDUCTIVE_FROM
        and (model["kind"], model["budgets"], model["disutilities"]) == ("chores", False, "per-agent")
        and not (spec.assume or spec.predicates or model["agent_types"] or model["chore_types"] or spec.grid)
        and "distinct-cheapest" not in spec.without
    )


def cases(spec: Spec, agents: int, chores: int, *, one_fewer_proved: bool) -> list[Case]:
    """Cases that together cover every instance of the size."""
    model, routine = spec.model, spec.algorithm
    # Existence ignores labels, and so do the named assumptions. A user's code has to say that it does.
    blind = routine is None and not spec.predicates
    chores_alike = blind or "chores" in spec.symmetry
    agents_alike = blind or "agents" in spec.symmetry
    order = routine.builtin.order if routine and routine.builtin and model["budgets"] else None

    typed = model["agent_types"] or model["chore_types"]
    if typed and blind and "types" not in spec.without:
        patterns = product(_partitions(agents, model["agent_types"]), _partitions(chores, model["chore_types"]))
        return [Case(*pattern, ("types",)) for pattern in patterns]
    names = []
    if one_fewer_proved and is_inductive(spec, agents, chores):
        names += ["distinct-cheapest", "free-cheapest", "agent-rotation", "sorted-chores"]
    elif order and (chores_alike or not spec.predicates):
        names.append(order)
    elif routine and chores_alike and spec.variables(agents, chores).size_of:
        names.append("density-order")
    elif chores_alike:
        names.append("common-order" if "identical-order" in spec.assume else "sorted-chores")
    if agents_alike and model["budgets"]:
        names.append("sorted-agents")
    return [Case((1,) * agents, (1,) * chores, tuple(name for name in names if name not in spec.without))]


def _partitions(total: int, parts: int | None, largest: int | None = None) -> list[tuple[int, ...]]:
    """`total` as exactly `parts` falling counts, or as ones if it is too small. Types may coincide, so that is all."""
    if parts is None or parts >= total:
        return [(1,) * total]
    if parts == 1:
        return [(total,)] if total <= (largest or total) else []
    first_counts = range(-(-total // parts), min(largest or total, total - parts + 1) + 1)
    return [(first, *rest) for first in first_counts for rest in _partitions(total - first, parts - 1, first)]


def _premises(name: str, v: Variables, three_named: bool) -> Iterator[Premise]:
    d, chores = v.disutilities, range(len(v.disutilities[0]))
    match name:
        case "density-order":
            yield from (ways([[denser(v, 0, a, b)]]) for a, b in combinations(chores, 2))
            for a, b in pairwise(chores):
                yield ways([[denser(v, 0, a, b, strict=True)], [at_least(v.sizes[0][b], v.sizes[0][a])]])
        case "sorted-chores":
            yield from (ways([[at_least(d[0][b], d[0][a])]]) for a, b in combinations(chores[3 * three_named :], 2))
        case "heaviest-first":
            yield from (ways([[at_least(d[0][a], d[0][b])]]) for a, b in combinations(chores, 2))
        case "common-order":
            yield from (ways([[at_least(row[b], row[a])]]) for row in d for a, b in combinations(chores, 2))
        case "sorted-agents":
            yield from (ways([[at_least(b, a)]]) for a, b in combinations(v.budgets, 2))
        case "distinct-cheapest":
            yield from (ways([[at_least(d[agent][chore], d[agent][agent])]]) for agent in range(3) for chore in chores)
        case "agent-rotation":
            yield from (ways([[at_least(d[0][2], d[0][1])]]), ways([[at_least(d[1][0], d[1][2])]]))

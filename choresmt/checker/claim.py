"""A claim about all instances up to a size: its words, its functions, and the reductions that it admits."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from choresmt import algorithms
from choresmt.checker.definitions import Notion
from choresmt.checker.reader import index, require
from choresmt.symbolic.routine import Routine

MAX_AGENTS, MAX_CHORES = 12, 64
_ORDERS = {"density-order", "heaviest-first", "sorted-chores", "common-order"}
_CHEAPEST = {"distinct-cheapest", "free-cheapest", "agent-rotation"}


class Claim:
    """A user's function is loaded only from one of `files`, which the caller names. Otherwise it is in `missing`."""

    def __init__(self, data: dict[str, Any], files: Sequence[Path]) -> None:
        self.model, self.algorithm_name, self.predicate_names = (
            data["model"],
            data["algorithm"],
            list(data["predicates"]),
        )
        self.assume, self.symmetry, self.complete = (
            list(data["assume"]),
            list(data["symmetry"]),
            data["complete"] is True,
        )
        model = self.model
        require(model["kind"] in ("chores", "goods"), "the kind is unknown")
        require(all(model[key] in ("shared", "per-agent") for key in ("disutilities", "sizes")), "the model is unknown")
        self.types = {
            key: index(model[key] - 1, 2**20) + 1 for key in ("agent_types", "chore_types") if model[key] is not None
        }
        require(not set(self.assume) & {*_ORDERS, *_CHEAPEST, "types", "sorted-agents"}, "an assumption is unknown")
        flags = {
            "budgets": bool(model["budgets"]),
            "divisible": bool(model["divisible"]),
            "goods": model["kind"] == "goods",
        }
        self.notions = [Notion.read(name, **flags) for name in data["guarantee"]]
        self.agents, self.chores = (
            range(index(data[key][0], most + 1), index(data[key][1], most + 1) + 1)
            for key, most in (("agents", MAX_AGENTS), ("chores", MAX_CHORES))
        )
        require(self.agents and self.chores and self.agents[0], "the bounds are empty")
        self.files = {file.name: file for file in files}
        self.missing: list[str] = []
        self.algorithm = None if self.algorithm_name is None else self._load(self.algorithm_name)
        self.predicates = [routine for name in self.predicate_names if (routine := self._load(name))]
        self.caveats: set[str] = set()

    def _load(self, name: str) -> Routine | None:
        if name in algorithms.NAMES:
            return Routine(name)
        file, _, function = name.rpartition(":")
        if file not in self.files:
            self.missing.append(name)
            return None
        return Routine.named(f"{self.files[file]}:{function}", Path(), "function")

    def admits(self, reductions: set[str], agents: int, chores: int) -> bool:
        """Whether the reductions' preconditions hold. `distinct-cheapest` also needs the size with one chore fewer."""
        model, builtin = self.model, algorithms.BUILTINS.get(self.algorithm_name)
        blind = self.algorithm_name is None and not self.predicate_names
        if "types" in reductions:
            return blind and len(reductions) == 1
        allowed = set()
        if blind or "chores" in self.symmetry:
            allowed |= _ORDERS if "identical-order" in self.assume else _ORDERS - {"common-order"}
        if builtin and builtin.order and model["budgets"] and not self.predicate_names:
            allowed.add(builtin.order)
        if blind or "agents" in self.symmetry:
            allowed.add("sorted-agents")
        if "distinct-cheapest" in reductions:
            plain = blind and not self.assume and not self.types and [n.name for n in self.notions] == ["EFX"]
            setting = model["kind"], model["budgets"], model["disutilities"], agents
            allowed = (
                _CHEAPEST | {"sorted-chores"}
                if plain and setting == ("chores", False, "per-agent", 3) and chores > 3
                else set()
            )
        return reductions <= allowed and len(reductions & _ORDERS) < 2

    def patterns(self, key: str, total: int) -> Iterator[tuple[int, ...]]:
        """The counts of each type, for as many types as are allowed. Types may coincide, so these cover fewer too."""

        def falling(rest: int, parts: int, largest: int) -> Iterator[tuple[int, ...]]:
            if not parts:
                yield ()
                return
            for first in range(-(-rest // parts), min(largest, rest - parts + 1) + 1):
                yield from ((first, *others) for others in falling(rest - first, parts - 1, first))

        return falling(total, min(total, self.types.get(key, total)), total)

    def __str__(self) -> str:
        model = self.model
        setting = [f"{model['disutilities']} {'values' if model['kind'] == 'goods' else 'disutilities'}"]
        setting.append(f"budgets and {model['sizes']} sizes" if model["budgets"] else "no budgets")
        setting += [f"at most {count} {key.replace('_', ' ')}" for key, count in self.types.items()]
        setting += [f"the assumption {name}" for name in self.assume + self.predicate_names]
        wanted = ", ".join(["feasible", *["complete"] * self.complete, *(notion.name for notion in self.notions)])
        agents, chores = (f"{r[0]} to {r[-1]}" if len(r) > 1 else str(r[0]) for r in (self.agents, self.chores))
        subject = "there is" if self.algorithm_name is None else f"{self.algorithm_name} returns"
        return (
            f"for all instances of {agents} agents and {chores} {'divisible ' * bool(model['divisible'])}"
            f"{model['kind']}, with {', '.join(setting)}: {subject} an allocation that is {wanted}"
        )

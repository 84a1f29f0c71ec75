"""An algorithm or a predicate: built in, in a user's file, or a Python function."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from importlib.util import decode_source
from numbers import Integral
from pathlib import Path
from typing import Any

from choresmt import algorithms
from choresmt.model import limits
from choresmt.model.errors import AlgorithmError, InputError, choice, shown, unknown
from choresmt.model.files import read_bytes
from choresmt.model.numbers import rational
from choresmt.model.view import Row
from choresmt.symbolic import sources
from choresmt.symbolic.choices import DRAW, Choices, Script
from choresmt.symbolic.guard import Guard
from choresmt.symbolic.number import Symbolic, Tracer
from choresmt.symbolic.selftest import blind_spot


@dataclass(frozen=True)
class Routine:
    """A file's `source` travels with it, so that a worker runs the same text and needs no shared disk."""

    name: str
    path: Path | None = None
    source: str | None = None
    given: Callable[..., Any] | None = None
    token: str = field(default_factory=lambda: os.urandom(8).hex())

    @staticmethod
    def named(reference: object, folder: Path, place: str) -> "Routine":
        if callable(reference):
            file = Path(getattr(getattr(reference, "__code__", None), "co_filename", "python")).name
            return Routine(f"{file}:{getattr(reference, '__name__', 'function')}", given=reference)
        if not isinstance(reference, str) or ":" not in reference:
            return Routine(choice(place, "algorithm", reference, [*algorithms.NAMES, "file.py:function"]))
        file, _, function = reference.rpartition(":")
        path = folder / file
        try:
            source = decode_source(read_bytes(path, limits.SPEC_BYTES))
        except (SyntaxError, UnicodeError) as error:
            raise InputError(f"{path}: cannot read it as Python: {error}") from None
        routine = Routine(f"{path.name}:{function}", path.resolve(), source)
        routine.function()
        return routine

    @property
    def builtin(self) -> algorithms.Builtin | None:
        return algorithms.BUILTINS.get(self.name)

    def function(self) -> Callable[..., Any]:
        if self.given is not None:
            return self.given
        if self.path is None or self.source is None:
            return algorithms.get(self.name)
        namespace, name = vars(self.loaded().module), self.name.rpartition(":")[2]
        if not callable(function := namespace.get(name)):
            raise unknown(str(self.path), "function", name, [key for key in namespace if callable(namespace[key])])
        return function  # type: ignore[no-any-return]

    def loaded(self) -> sources.Loaded:
        assert self.path is not None and self.source is not None
        return sources.load(self.path, self.source, self.token)

    def as_predicate(self, tracer: Tracer | None = None) -> Callable[..., Any]:
        """The function under watch: on symbolic numbers if there is a `tracer`. It may leave nothing to chance."""
        return self._watched(tracer, None)

    def as_algorithm(self, numbers: Tracer | Script) -> Callable[..., Any]:
        """The function under watch: on symbolic numbers with free draws, or on real ones with a script's."""
        if isinstance(numbers, Script):
            return self._watched(None, numbers.start)
        return self._watched(numbers, lambda: Choices.unknown(DRAW, numbers.variable))

    def _watched(self, tracer: Tracer | None, draws: Callable[[], Choices] | None) -> Callable[..., Any]:
        if self.builtin:
            return self.function()
        refusal = blind_spot() or (None if self.path is None else self.loaded().refusal)
        return Guard(self.function(), tracer, draws, refusal=refusal)


def in_agents_order(output: object, agents: int) -> object:
    """A mapping from agents' indices as a list, where an agent who is left out has nothing. All else as it is."""
    if isinstance(output, Mapping) and all(isinstance(key, Integral) and 0 <= int(key) < agents for key in output):
        return [output.get(agent, ()) for agent in range(agents)]
    return output


def as_shares(output: object, agents: int, chores: int) -> list[Row]:
    """A function's output as each agent's share of each divisible chore. The shares may be symbolic, and wrong."""
    output = in_agents_order(output, agents)
    if isinstance(output, str | Mapping) or not isinstance(output, Iterable) or len(parts := list(output)) != agents:
        raise AlgorithmError("it did not return a holding for each agent")
    rows = []
    for part in parts:
        (held,) = as_bundles([list(part)], 1, chores)
        shares = part if isinstance(part, Mapping) else dict.fromkeys(held, 1)
        given = [shares[chore] if chore in held else 0 for chore in range(chores)]
        rows.append(tuple(x if isinstance(x, Symbolic) else rational(x, "a share") for x in given))
    return rows


def as_bundles(output: object, agents: int, chores: int) -> tuple[tuple[int, ...], ...]:
    """A function's output as disjoint bundles of indices, one for each agent."""
    output = in_agents_order(output, agents)
    if isinstance(output, str | Mapping) or not isinstance(output, Iterable):
        raise AlgorithmError(f"it returned a {type(output).__name__}, not a list of chore indices for each agent")
    bundles = [list(b) if isinstance(b, Iterable) and not isinstance(b, Mapping) else [None] for b in output]
    held = [chore for bundle in bundles for chore in bundle]
    if len(bundles) != agents:
        raise AlgorithmError(f"it returned {len(bundles)} bundles for {agents} agents")
    for chore in held:
        if type(chore) is not int and (isinstance(chore, bool) or not isinstance(chore, Integral)):
            raise AlgorithmError("it returned a bundle that is not a list of chore indices")
        if not 0 <= int(chore) < chores:
            raise AlgorithmError(f"it returned the index {shown(chore)}, but there are {chores} chores")
    if len(set(held)) < len(held):
        raise AlgorithmError("it gave a chore out twice")
    return tuple(tuple(sorted(map(int, bundle))) for bundle in bundles)  # type: ignore[arg-type]

"""An algorithm or a predicate: built in, in a user's file, or a Python function."""

import inspect
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib.util import decode_source
from pathlib import Path
from typing import Any

from choresmt.model import limits
from choresmt.model.builtin import Builtin
from choresmt.model.errors import InputError, unknown
from choresmt.model.files import read_bytes
from choresmt.symbolic import sources
from choresmt.symbolic.choices import DRAW, Choices, Script
from choresmt.symbolic.guard import Guard
from choresmt.symbolic.number import Tracer
from choresmt.symbolic.outputs import as_statement, as_truth, materialized
from choresmt.symbolic.run import Call
from choresmt.symbolic.selftest import blind_spot
from choresmt.symbolic.watch import Taint


def is_users_function(reference: object) -> bool:
    return callable(reference) or (isinstance(reference, str) and ":" in reference)


@dataclass(frozen=True)
class Routine:
    """A file's `source` travels with it, so that a worker runs the same text and needs no shared disk."""

    name: str
    path: Path | None = None
    source: str | None = None
    given: Callable[..., Any] | None = None
    builtin: Builtin | None = None
    token: str = field(default_factory=lambda: os.urandom(8).hex())

    @staticmethod
    def named(reference: object, folder: Path) -> "Routine":
        """A user's function, or `file.py:function` beside `folder`."""
        if callable(reference):
            file = Path(getattr(getattr(reference, "__code__", None), "co_filename", "python")).name
            return Routine(f"{file}:{getattr(reference, '__name__', 'function')}", given=reference)
        file, _, function = str(reference).rpartition(":")
        path = folder / file
        try:
            source = decode_source(read_bytes(path, limits.SPEC_BYTES))
        except (SyntaxError, UnicodeError) as error:
            raise InputError(f"{path}: cannot read it as Python: {error}") from None
        routine = Routine(f"{path.name}:{function}", path.resolve(), source)
        routine.function()
        return routine

    def function(self) -> Callable[..., Any]:
        if self.given is not None:
            return self.given
        namespace, name = vars(self.loaded().module), self.name.rpartition(":")[2]
        if not callable(function := namespace.get(name)):
            raise unknown(str(self.path), "function", name, [key for key in namespace if callable(namespace[key])])
        return function  # type: ignore[no-any-return]

    def of_an_instance(self, place: str) -> "Routine":
        """Itself, if it can be called with the instance alone. A decorator may supply other arguments."""
        function = self.function()
        try:
            signature = inspect.signature(function, follow_wrapped=False)
        except (TypeError, ValueError):  # Compiled code need not say what it takes.
            return self
        try:
            signature.bind(None)
        except TypeError as error:
            raise InputError(
                f"{place}: {self.name} is called with one argument, the instance, but cannot be ({error}); "
                "let it take (instance), and give any other parameter a default"
            ) from None
        return self

    def loaded(self) -> sources.Loaded:
        assert self.path is not None and self.source is not None
        return sources.load(self.path, self.source, self.token)

    def as_predicate(self, tracer: Tracer | None = None) -> Callable[..., Any]:
        """The function under watch: on symbolic numbers if there is a `tracer`. It may leave nothing to chance."""
        return self._watched(Call(self.function(), as_truth, tracer))

    def as_notion(self, tracer: Tracer | None = None) -> Callable[..., Any]:
        """The same for a function that may answer with a formula."""
        return self._watched(Call(self.function(), as_statement, tracer))

    def as_algorithm(self, numbers: Tracer | Script) -> Callable[..., Any]:
        """The function under watch: on symbolic numbers with free draws, or on real ones with a script's."""
        if isinstance(numbers, Script):
            return self._watched(Call(self.function(), materialized, None, numbers.start))
        return self._watched(
            Call(self.function(), materialized, numbers, lambda: Choices.unknown(DRAW, numbers.variable))
        )

    def _watched(self, call: Call) -> Callable[..., Any]:
        if self.builtin:
            return call.function
        if (reason := blind_spot()) is not None:
            return Guard(call, Taint(reason))
        if self.path is None:
            return Guard(call)
        taint = self.loaded().taint
        guard = Guard(call, taint and taint.for_function(self.name.rpartition(":")[2]))

        def among_its_helpers(*arguments: object) -> Any:
            self.loaded()  # A function from another folder may have run in between.
            return guard(*arguments)

        return among_its_helpers

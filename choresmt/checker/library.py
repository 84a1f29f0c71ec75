"""The functions and notions that a certificate names."""

from collections.abc import Callable, Mapping, Sequence
from itertools import count
from pathlib import Path

from choresmt.checker.reader import Invalid, within
from choresmt.model.deadline import Deadline
from choresmt.model.errors import InputError
from choresmt.model.view import View
from choresmt.notions.catalog import check_model, parse_notion
from choresmt.notions.definition import Notion
from choresmt.symbolic.routine import Routine
from choresmt.symbolic.users_notions import users_notion

BuiltIn = Callable[[str], Routine | None]
"""Looks up a built-in algorithm, which is under test and so is no part of the checker."""


class Library:
    """A user's function comes only from the caller's `routines`, or from what she has `given`: files and functions.

    Otherwise it is `missing`.
    """

    def __init__(
        self,
        given: Sequence[Path | Callable[..., object]],
        built_in: BuiltIn,
        deadline: Deadline,
        routines: Mapping[str, Routine] | None = None,
    ) -> None:
        self.routines = routines or {}
        self.files = {file.name: file for file in given if isinstance(file, Path)}
        self.given = [Routine.named(function, Path()) for function in dict.fromkeys(given) if callable(function)]
        self.built_in, self.deadline = built_in, deadline
        self.missing: list[str] = []

    def function(self, name: str) -> Routine | None:
        if name in self.routines:
            return self.routines[name]
        file, _, function = name.rpartition(":")
        if file in self.files:
            return Routine.named(f"{self.files[file]}:{function}", Path())
        # A notebook gives each cell a new file name each time, so failing that, the function's own name decides.
        exact = [routine for routine in self.given if routine.name == name]
        found = exact or [routine for routine in self.given if routine.name.rpartition(":")[2] == function]
        if len(found) > 1:
            raise InputError(f"functions: several are called {function}; give them different names")
        self.missing += [] if found else [name]
        return found[0] if found else None

    def algorithm(self, name: str) -> Routine | None:
        return self.built_in(name) or self.function(name)

    def notion(self, name: str, view: View) -> Notion | None:
        try:
            if ":" not in name:
                return check_model(parse_notion(name, "a notion"), view, "a notion")
        except InputError as error:
            raise Invalid(str(error)) from None
        routine = self.function(name)
        return None if routine is None else check_model(users_notion(routine, "function"), view, "function")

    def notions(self, names: Sequence[str], view: View) -> list[Notion] | None:
        """None if one is missing."""
        found = [notion for name in names if (notion := self.notion(name, view)) is not None]
        return found if len(found) == len(names) else None

    def unchecked(self) -> tuple[str, ...]:
        return tuple(
            f"that {name} behaves as the certificate says; name its file with --function to replay it"
            for name in dict.fromkeys(self.missing)
        )


class Effort:
    """Paces a definition, and refuses one that makes more than `limit` comparisons after a `restart`."""

    def __init__(self, deadline: Deadline, limit: int) -> None:
        self.deadline, self.limit, self._steps = deadline, limit, count()

    def restart(self) -> None:
        self._steps = count()

    def __call__(self) -> None:
        if not (steps := next(self._steps)) % 256:
            self.deadline.check()
            within(steps, self.limit, "the number of comparisons in a notion")

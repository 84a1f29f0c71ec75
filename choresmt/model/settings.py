"""The options that every solver call shares."""

import importlib.util
import os
from dataclasses import dataclass, replace
from pathlib import Path

from choresmt.model.deadline import NEVER, Deadline
from choresmt.model.errors import InputError, choice

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Settings:
    solver: str = "z3"
    deadline: Deadline = NEVER
    smtlib: Path | None = None

    @staticmethod
    def of(solver: str = "z3", timeout: float | None = None, smtlib: PathLike | None = None) -> "Settings":
        choice("solver", "solver", solver, ("z3", "cvc5"))
        if solver == "cvc5" and importlib.util.find_spec("cvc5") is None:
            raise InputError("solver: cvc5 is not installed; install it with `pip install cvc5`")
        return Settings(solver, Deadline.after(timeout), None if smtlib is None else Path(smtlib))

    def within(self, seconds: float) -> "Settings":
        return replace(self, deadline=self.deadline.within(seconds))

"""What the check of a certificate has established."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from choresmt.checker.reader import require
from choresmt.model.display import Displayable


class Trusted(NamedTuple):
    """Clauses that only a solver has found contradictory, with the size that goes with each disutility."""

    size_of: dict[str, str]
    clauses: list[list[Any]]


@dataclass(frozen=True)
class Verification(Displayable):
    """It is true only if `valid`. It is `unknown` if time ran out, or if the `unchecked` part is taken on trust."""

    status: Literal["valid", "invalid", "unknown"]
    statement: str = ""
    rests_on: tuple[str, ...] = ()
    unchecked: tuple[str, ...] = ()
    reason: str = ""
    solver_steps: list[Trusted] = field(default_factory=list, repr=False)

    def __bool__(self) -> bool:
        return self.status == "valid"

    def to_json(self) -> dict[str, Any]:
        data = {"status": self.status, "statement": self.statement, "rests_on": list(self.rests_on)}
        return data | {"unchecked": list(self.unchecked), "reason": self.reason}


def ended(statement: str, lines: Iterator[Any]) -> Verification:
    require(next(lines) == ["end"], "a line is out of place")
    return Verification("valid", statement)


def unread(statement: str, lines: Iterator[Any]) -> Verification:
    """Without a user's notion, no step can be checked."""
    deque(lines, maxlen=0)
    return Verification("unknown", statement)

"""A piece of a hunt, and what comes back from it. Both are plain data, since they travel to workers."""

from dataclasses import dataclass, field

from choresmt.claims.spec import Spec
from choresmt.model.deadline import Deadline
from choresmt.model.instance import Instance
from choresmt.prover.result import Counterexample
from choresmt.symbolic.failures import Bundles


@dataclass(frozen=True)
class Task:
    """With `below`, look for an instance whose best factor is lower than that, which is the factor of `worst`."""

    spec: Spec
    seed: str
    deadline: Deadline
    below: float | None = None
    worst: Counterexample | None = None


@dataclass(frozen=True)
class Proposal:
    """Only a guess, until it is replayed. `factor` is its best one as floats see it, where that is known."""

    instance: Instance
    bundles: Bundles | None = None
    factor: float | None = None


@dataclass
class Haul:
    """`nearest` is the least energy reached: 0 is a counterexample. `obstacle` says why a task could do nothing."""

    proposals: list[Proposal] = field(default_factory=list)
    evaluations: int = 0
    nearest: float = float("inf")
    obstacle: str = ""

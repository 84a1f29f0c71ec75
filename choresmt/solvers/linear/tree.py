"""The nodes of a cube's proof tree. A tree is a list of them in preorder."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from choresmt.solvers.linear.proof import Step
from choresmt.symbolic.real import Trial


@dataclass(slots=True)
class Branch:
    """Two subtrees follow: the one where `literal` is true, then the one where it is false."""

    literal: int


@dataclass(slots=True)
class Closed:
    """No counterexample takes this path, by `step`."""

    step: Step


@dataclass(slots=True)
class Excluded:
    """A predicate rejects the instances on this path."""


@dataclass(slots=True)
class Returned:
    """The algorithm returns `bundles`, or expressions for shares. `steps` rule out each way for that to fail."""

    bundles: Sequence[Sequence[int | str]]
    steps: Iterable[Step]


@dataclass(slots=True)
class RealRun:
    """Goes before an `Excluded` or a `Returned` that the real functions reach at `trial`."""

    trial: Trial


End = Closed | Excluded | Returned
Node = Branch | RealRun | End

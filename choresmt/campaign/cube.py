"""A cube is an independent piece of a proof: the instances of one case that meet some conditions."""

import hashlib
import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from choresmt.algebra.polynomial import Condition
from choresmt.checker.parts import Receipt
from choresmt.claims.reductions import Case
from choresmt.claims.spec import Spec
from choresmt.model.settings import Settings


@dataclass(frozen=True)
class Job:
    """What all cubes of a run share. `run` tells a worker when its cached state is stale.

    With `recording`, answers have their proofs. With `outlining`, they have at least what a checkpoint needs.
    With `smt`, the SMT solver decides everything. With `checking`, a cube is closed only with a receipt.
    """

    spec: Spec
    settings: Settings
    recording: bool
    run: str
    outlining: bool = False
    smt: bool = False
    checking: bool = False


@dataclass(frozen=True)
class Cube:
    """With `paths`, the functions are still to be run. `heaviest` names the costs that splits have ranked first.

    An engine that cannot split the cube postpones it after `patience` seconds.
    """

    case: Case
    paths: bool
    conditions: tuple[Condition, ...] = ()
    heaviest: tuple[str, ...] = ()
    patience: float = field(default=math.inf, compare=False)

    @property
    def name(self) -> str:
        digest = hashlib.sha256(repr(self.conditions).encode()).hexdigest()[:12]
        return f"{self.case.name}-{digest}" if self.conditions else self.case.name

    def to_json(self) -> list[Any]:
        return [self.paths, self.conditions, self.heaviest]

    @staticmethod
    def from_json(case: Case, data: list[Any]) -> "Cube":
        paths, conditions, heaviest = data
        listed = tuple((tuple((tuple(m), c) for m, c in poly), strict) for poly, strict in conditions)
        return Cube(case, paths, listed, tuple(heaviest))


@dataclass(frozen=True)
class Answer:
    """`closed` means that the cube has no counterexample if its `children` have none.

    With `refuted`, `reason` says why the model might not fail on real numbers. `retraced` marks a stored answer.
    `refused` means that the checker did not accept the proof, and `contradicted` that a real run at the `model`
    differed from the symbolic one. `seconds` is processor time.
    """

    status: Literal["closed", "refuted", "unknown", "postponed", "refused", "contradicted"]
    children: list[Cube] = field(default_factory=list)
    model: dict[str, Fraction] = field(default_factory=dict)
    reason: str = ""
    nonlinear: bool = False
    section: bytes = b""
    caveats: frozenset[str] = frozenset()
    retraced: bool = False
    engines: frozenset[str] = frozenset()
    receipt: Receipt | None = None
    seconds: float = 0.0

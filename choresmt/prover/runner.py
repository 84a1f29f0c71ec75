"""A spec's functions on the symbolic numbers of one case."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

from choresmt.claims.reductions import Case
from choresmt.claims.spec import Spec
from choresmt.prover.divisible import Division
from choresmt.symbolic.failures import Bundles
from choresmt.symbolic.number import Tracer, expression
from choresmt.symbolic.outputs import as_bundles, as_shares
from choresmt.symbolic.polynomial import Condition
from choresmt.symbolic.real import RealRuns, Trial
from choresmt.symbolic.watch import Unsupported, raised


class Leaf(NamedTuple):
    """Where a path ends. `output` is None if there is no algorithm, or if a function `raised` something."""

    admitted: bool
    output: Bundles | Division | None = None
    raised: str = ""

    def stated(self) -> list[list[int]] | list[list[str]]:
        """The output as an outline or a certificate lists it."""
        if isinstance(self.output, Division):
            return [list(map(expression, holding)) for holding in self.output.shares]
        return [list(bundle) for bundle in self.output or ()]


class Runner:
    def __init__(
        self,
        spec: Spec,
        case: Case,
        intern: Callable[[Condition], int],
        decide: Callable[[int], bool],
        *,
        allocate: bool,
    ) -> None:
        self.size, variables = case.size, case.variables(spec)
        self._spec, self._variables = spec, variables
        self._built_in = bool(spec.algorithm and spec.algorithm.builtin)
        self._outputs: dict[object, Bundles] = {}
        self.tracer = Tracer(variables.size_of, intern, decide)
        ordered = "density-order" in case.reductions
        self.view = variables.view(self.tracer, in_density_order=ordered, divisible=spec.model["divisible"])
        self.predicates = [predicate.as_predicate(self.tracer) for predicate in spec.predicates]
        self.algorithm = spec.algorithm.as_algorithm(self.tracer) if allocate and spec.algorithm else None

    def run(self) -> Leaf:
        """Follow the path that `decide` chooses. Raises `Unsupported` if a function cannot be followed."""
        self.tracer.start_run()
        try:
            leaf = Leaf(all(predicate(self.view) for predicate in self.predicates))
            if leaf.admitted and self.algorithm is not None:
                leaf = Leaf(True, self._read(self.algorithm(self.view)))
        except (Exception, SystemExit) as error:
            leaf = Leaf(False, raised=raised(error))
        if self.tracer.refusal is not None:
            raise Unsupported(self.tracer.refusal)
        return leaf

    def passes(self, leaf: Leaf, trial: Trial) -> bool:
        exact = isinstance(leaf.output, tuple) and not self.tracer.ties
        return self._real.passes(trial, leaf.admitted, leaf.output if exact else None)

    @cached_property
    def _real(self) -> RealRuns:
        algorithm = self._spec.algorithm if self.algorithm else None
        return RealRuns(self._variables, self.view.divisible, self._spec.predicates, algorithm)

    def _read(self, output: Any) -> Bundles | Division:
        if self.view.divisible:
            return Division(self.view, as_shares(output, *self.size))
        if not self._built_in:
            return as_bundles(output, *self.size)
        if (key := tuple(map(tuple, output))) not in self._outputs:
            self._outputs[key] = as_bundles(key, *self.size)
        return self._outputs[key]

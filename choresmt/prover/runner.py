"""A spec's functions on the symbolic numbers of one case."""

from collections.abc import Callable
from typing import Any, NamedTuple

from choresmt.campaign.cube import Job
from choresmt.claims.reductions import Case
from choresmt.model.errors import Unsupported
from choresmt.prover.divisible import Division
from choresmt.solvers.linear.proof import Atoms
from choresmt.symbolic.failures import Bundles
from choresmt.symbolic.number import Tracer, expression
from choresmt.symbolic.outputs import as_bundles, as_shares
from choresmt.symbolic.real import Functions, Output
from choresmt.symbolic.watch import raised


class Leaf(NamedTuple):
    """Where a path ends. `output` is None if there is no algorithm, or if a function `raised` something."""

    admitted: bool
    output: Bundles | Division | None = None
    raised: str = ""

    @property
    def plain_output(self) -> Output | None:
        return self.output.shares if isinstance(self.output, Division) else self.output

    def stated(self) -> list[list[int]] | list[list[str]]:
        """The output as an outline or a certificate lists it."""
        if isinstance(self.output, Division):
            return [list(map(expression, holding)) for holding in self.output.shares]
        return [list(bundle) for bundle in self.output or ()]


class Runner:
    """`decide` says which way each comparison goes. Without `allocate`, only the predicates run."""

    def __init__(self, job: Job, case: Case, atoms: Atoms, decide: Callable[[int], bool], *, allocate: bool) -> None:
        spec = job.spec
        self.size, variables = case.size, case.variables(spec)
        self._built_in = bool(spec.algorithm and spec.algorithm.builtin)
        self._outputs: dict[object, Bundles] = {}
        self.tracer = Tracer(variables.size_of, atoms.literal, decide)
        self.functions = Functions(
            variables,
            self.tracer,
            atoms.condition,
            spec.predicates,
            spec.algorithm if allocate else None,
            job.settings.deadline.check,
            in_density_order="density-order" in case.reductions,
            divisible=spec.model.divisible,
        )
        self.view = self.functions.view

    def run(self) -> Leaf:
        """Follow the path that `decide` chooses. Raises `Unsupported` if a function cannot be followed."""
        self.tracer.start_run()
        try:
            leaf = Leaf(all(predicate(self.view) for predicate in self.functions.predicates))
            if leaf.admitted and self.functions.algorithm is not None:
                leaf = Leaf(True, self._read(self.functions.algorithm(self.view)))
        except (Exception, SystemExit) as error:
            leaf = Leaf(False, raised=raised(error))
        if self.tracer.refusal is not None:
            raise Unsupported(self.tracer.refusal)
        return leaf

    def _read(self, output: Any) -> Bundles | Division:
        if self.view.divisible:
            return Division(self.view, as_shares(output, *self.size))
        if not self._built_in:
            return as_bundles(output, *self.size)
        if (key := tuple(map(tuple, output))) not in self._outputs:
            self._outputs[key] = as_bundles(key, *self.size)
        return self._outputs[key]

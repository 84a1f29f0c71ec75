"""Can one allocation meet all that is given, and fail the guarantee? The numbers are unknown, so it is one formula."""

from dataclasses import replace

from choresmt.campaign.cube import Answer, Cube, Job
from choresmt.claims.reductions import Case
from choresmt.claims.spec import Spec
from choresmt.notions.definition import Definition, Notion
from choresmt.notions.places import Whole
from choresmt.notions.scene import Scene
from choresmt.prover import formulas, reach
from choresmt.prover.formulas import Clause
from choresmt.symbolic.failures import Failures


class Implication:
    def __init__(self, job: Job, case: Case) -> None:
        spec, bundles = job.spec, case.allocation
        assert spec.given is not None and bundles is not None
        reach.check_formula(spec, case.size[1], bundles)
        failures = Failures(case.variables(spec), spec.guarantee.values(), spec.complete, job.settings.deadline.check)
        given = enumerate(failures.meeting(spec.given.values(), bundles))
        self.clauses = [
            *formulas.premises(spec, case),
            *(Clause(ways, "given", (position,)) for position, ways in given),
            Clause(failures.unfair(bundles), "unfair", (bundles,)),
        ]
        self.job, self.caveats = job, frozenset(failures.caveats)

    def solve(self, cube: Cube) -> Answer:
        return replace(self._decide(cube), caveats=self.caveats)

    def _decide(self, cube: Cube) -> Answer:
        job, deadline = self.job, self.job.settings.deadline
        with formulas.for_solver(job, cube, self.clauses) as problem:
            if (model := problem.model()) is not None:
                return formulas.refuted_by_solver(job, model)
        return formulas.closed_by_solver(
            job, cube, lambda: formulas.for_lemmas(self.clauses, deadline), nonlinear=problem.is_nonlinear
        )


def of_the_impossible(spec: Spec) -> Spec:
    """The claim that `given` implies the impossible. A counterexample to it shows that `given` can be met."""
    never = Definition(name="false", test=_never, at=Whole, says="", source="", meaning="")
    return replace(spec, guarantee={never.name: Notion(never)})


def _never(x: Scene, whole: Whole) -> bool:
    return False

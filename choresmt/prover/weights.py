"""Unknown weights make a claim nonlinear. With known ones it is linear, and small ones find most counterexamples."""

import math
import uuid
from dataclasses import replace
from fractions import Fraction
from itertools import islice, product

from choresmt.campaign.rounds import Campaign, Tally
from choresmt.claims import reductions

SMALL, MAX_TRIED = (1, 2, 3), 40


def with_small_weights(campaign: Campaign, size: tuple[int, int]) -> Tally | None:
    """A refutation of a claim about any weights, if small integers give one. Nothing here counts toward a proof."""
    spec, settings = campaign.job.spec, replace(campaign.job.settings, smtlib=None)
    if spec.model.weights != "any" or size[0] < 2:
        return None
    vectors = (weights for weights in product(SMALL, repeat=size[0]) if math.gcd(*weights) == 1)
    for weights in islice(vectors, MAX_TRIED):
        known = replace(spec, model=replace(spec.model, weights=list(weights)))
        job = replace(
            campaign.job,
            spec=known,
            settings=settings,
            recording=False,
            outlining=False,
            checking=False,
            run=uuid.uuid4().hex,
        )
        cases = reductions.cases(known, *size, one_fewer_proved=False)
        tally = replace(campaign, job=job, checkpoint=None, spool=None).run(cases, f"the weights {weights}")
        if tally.refutation is not None:
            case, answer = tally.refutation
            model = answer.model | {f"w{agent}": Fraction(weight) for agent, weight in enumerate(weights)}
            return replace(tally, refutation=(case, replace(answer, model=model)))
    return None

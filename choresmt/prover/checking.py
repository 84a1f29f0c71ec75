"""`prove --check`: hands each cube's proof to the checker on the worker, and then the receipts."""

import gzip
import json
from dataclasses import replace
from typing import Any

from choresmt.algorithms.routines import built_in
from choresmt.campaign.cube import Answer, Job
from choresmt.checker.claim import Claim
from choresmt.checker.library import Library
from choresmt.checker.parts import PartChecker, Receipt, check_receipts
from choresmt.checker.reader import Invalid
from choresmt.claims.reductions import Case
from choresmt.claims.spec import Spec
from choresmt.model.deadline import Deadline
from choresmt.prover.result import Proof
from choresmt.symbolic.routine import Routine
from choresmt.symbolic.users_notions import routine_of


def for_the_checker(spec: Spec, deadline: Deadline) -> tuple[dict[str, Any], Library]:
    """The claim as a certificate states it. Users' functions are numbered, since two may have one name."""
    routines: dict[str, Routine] = {}

    def numbered(name: object, routine: Routine | None) -> str:
        if routine is None or routine.builtin:
            return str(name)
        routines[key := f"{name}#{len(routines)}"] = routine
        return key

    claim = spec.claim() | {"predicates": [numbered(each.name, each) for each in spec.predicates]}
    claim["algorithm"] = spec.algorithm and numbered(spec.algorithm.name, spec.algorithm)
    for key, notions in (("guarantee", spec.guarantee), ("given", spec.given)):
        if notions is not None:
            claim[key] = [numbered(notion, routine_of(notion)) for notion in notions.values()]
    return json.loads(json.dumps(claim)), Library((), built_in, deadline, routines)


class CubeChecker:
    def __init__(self, job: Job, case: Case) -> None:
        self._claim, self._case = (
            for_the_checker(job.spec, job.settings.deadline),
            json.loads(json.dumps(case.to_json())),
        )
        self._checker: PartChecker | None = None

    def checked(self, answer: Answer) -> Answer:
        """A closed cube gets its receipt, or is no longer closed."""
        try:
            self._checker = self._checker or PartChecker(Claim(*self._claim), self._case)
            return replace(answer, receipt=self._checker.check(gzip.decompress(answer.section)))
        except Invalid as fault:
            return Answer("unknown", reason=f"the checker refuses the proof of a cube: {fault}")


def with_coverage_checked(proof: Proof, receipts: list[Receipt], deadline: Deadline) -> Proof:
    """For a claim that the prover takes to be true."""
    try:
        check_receipts(Claim(*for_the_checker(proof.spec, deadline)), receipts)
    except Invalid as fault:
        return replace(proof, status="unknown", reason=f"the checker refuses the proof: {fault}")
    if on_trust := sum(receipt.on_trust for receipt in receipts):
        note = f"Not fully checked: {on_trust} of its steps multiply unknowns, and rest on the solver's word."
        return replace(proof, notes=(*proof.notes, note))
    return replace(proof, checked=True)

"""How far each command's SMT-LIB queries cover its verdict."""

from typing import TYPE_CHECKING

from choresmt.finder.result import Finding
from choresmt.judge.results import Judgement
from choresmt.solvers.smt.folder import Coverage

if TYPE_CHECKING:
    from choresmt.prover.result import Proof

_UNFINISHED = "there is no verdict, and some queries may be missing"
OF_NO_ALLOCATION = Coverage(("allocate writes no query for its search; use find --fair EF",))


def of_judgement(judgement: Judgement) -> Coverage:
    if any(verdict.status == "unknown" for verdict in judgement.verdicts.values()):
        return Coverage((_UNFINISHED,), misleading=True)
    return Coverage()


def of_finding(finding: Finding) -> Coverage:
    if finding.status == "unknown":
        return Coverage((_UNFINISHED,), misleading=True)
    if finding.engine == "search":
        return Coverage(("the search engine asks no solver; use --engine smt",), misleading=finding.status != "none")
    return Coverage()


def of_proof(proof: "Proof", *, checkpoint: bool, cluster: bool) -> Coverage:
    if proof.factor is not None:
        return Coverage(("they come from trying several factors, and some refute theirs",), misleading=not proof)
    match proof.status:
        case "unknown":
            return Coverage((_UNFINISHED,), misleading=True)
        case "refuted":
            return Coverage(("a counterexample is confirmed by running it, and may have no query",), misleading=True)
        case "vacuous":
            return Coverage(("no query shows that the assumptions admit no instance",), misleading=True)
        case "proved":
            gaps = {
                "they show that no listed path of the functions fails, but not that the paths are all there are": (
                    proof.spec.algorithm or proof.spec.predicates
                ),
                "a cube that came from the checkpoint has no file": checkpoint,
                "a cluster's workers write the files on their own machines": cluster,
            }
            return Coverage(tuple(gap for gap, applies in gaps.items() if applies))

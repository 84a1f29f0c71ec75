"""What is shown of each result, and in which order. The terminal and the HTML page both follow it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from choresmt.finder.result import Finding
from choresmt.judge.results import Judgement
from choresmt.model.instance import Instance
from choresmt.report import grids, words
from choresmt.report.no_result import NoResult

if TYPE_CHECKING:
    from choresmt.checker.verify import Verification
    from choresmt.prover.result import Audit, Counterexample, Proof

MAX_ROWS = 200


@dataclass(frozen=True)
class Block:
    """The content is text, except: `steps` a list, `grid` a Grid, `bundles` an allocation, `verdicts` a judgement."""

    kind: Literal["title", "heading", "lead", "text", "steps", "grid", "bundles", "verdicts"]
    content: Any
    status: str = ""


def outline(result: Any, *, detailed: bool = False) -> list[Block]:
    """Chosen by the class's name, so that showing one kind of result loads no other's machinery."""
    name = type(result).__name__
    if name == "Audit":
        return list(_audit(result, detailed))
    return list(_OUTLINES[name](result))


def _instance(instance: Instance) -> Iterator[Block]:
    yield Block("grid", grids.chores(instance).cut(MAX_ROWS))
    budgets = [f"{name} {budget}" for name, budget in grids.budgets(instance).rows[:MAX_ROWS]]
    about = f"Budgets: {', '.join(budgets)}" if budgets else f"{words.count(instance.agent_count, 'agent')}, no budgets"
    yield Block("text", f"{about}{'; divisible' * instance.divisible}.")


def _judgement(judgement: Judgement, lead: bool = True) -> Iterator[Block]:
    if lead:
        yield Block("lead", words.headline(judgement), judgement.status if judgement.required or not judgement else "")
    yield Block("bundles", judgement.allocation)
    yield Block("verdicts", judgement)
    if remarks := words.remarks(judgement):
        yield Block("text", " ".join(remarks))


def _finding(finding: Finding) -> Iterator[Block]:
    yield Block("lead", " ".join(words.finding(finding)), finding.status)
    if finding.judgement is not None:
        yield from _judgement(finding.judgement, lead=False)


def _counterexample(found: "Counterexample") -> Iterator[Block]:
    yield from _instance(found.instance)
    if found.steps:
        yield Block("steps", found.steps[:MAX_ROWS])
    if found.allocation is not None:
        yield Block("bundles", found.allocation)
    yield Block("text", words.failure(found))


def _proof(proof: "Proof", title: Literal["title", "heading"] = "title") -> Iterator[Block]:
    yield Block(title, proof.spec.title + (f" ({proof.spec.source})" if proof.spec.source else ""))
    yield Block("lead", " ".join(words.conclusion(proof)), proof.status)
    if proof.spec.grid is None:
        yield Block("grid", grids.sizes(proof))
    if proof.counterexample is not None:
        yield from _counterexample(proof.counterexample)


def _audit(audit: "Audit", detailed: bool) -> Iterator[Block]:
    yield Block("grid", grids.claims(audit))
    matching = sum(proof.as_expected for proof in audit.proofs)
    yield Block(
        "lead", f"{matching} of {len(audit.proofs)} specs gave what they expect.", "holds" if audit else "violated"
    )
    for proof in audit.proofs if detailed else ():
        yield from _proof(proof, "heading")


def _verification(result: "Verification") -> Iterator[Block]:
    opening = {"valid": "Valid.", "invalid": "Invalid:", "unknown": "Not fully verified:"}
    yield Block("lead", f"{opening[result.status]} {result.statement or result.reason + '.'}", result.status)
    yield from (Block("text", f"It rests on {premise}.") for premise in result.rests_on)
    yield from (Block("text", f"Not checked: {premise}.") for premise in result.unchecked)
    if result.statement and result.reason:
        yield Block("text", f"Second opinion: {result.reason}.")


def _no_result(result: NoResult) -> Iterator[Block]:
    yield Block("lead", f"{result.status.capitalize()}: {result.reason.removesuffix('.')}.", result.status)


_OUTLINES: dict[str, Any] = {
    "NoResult": _no_result,
    "Instance": _instance,
    "Judgement": _judgement,
    "Finding": _finding,
    "Counterexample": _counterexample,
    "Proof": _proof,
    "Verification": _verification,
}

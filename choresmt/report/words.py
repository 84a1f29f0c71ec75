"""Results in plain sentences, shared by the terminal and the HTML page."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, assert_never

from choresmt.finder.result import Finding
from choresmt.judge.results import Judgement, Verdict
from choresmt.model.allocation import Allocation, Holder
from choresmt.model.instance import Instance
from choresmt.model.numbers import pretty
from choresmt.model.witness import Complaint, Envy, Improvement, Shortfall, Witness
from choresmt.model.wording import count as count
from choresmt.notions.definition import Notion

if TYPE_CHECKING:
    from choresmt.prover.result import Counterexample, Proof

MAX_LISTED = 60


def item_word(instance: Instance) -> str:
    return instance.kind[:-1]


def weight_word(instance: Instance) -> str:
    return "value" if instance.kind == "goods" else "disutility"


def outsider(instance: Instance) -> str:
    return "nobody" if not instance.budgets else "charity" if instance.kind == "goods" else "housekeeper"


def who(instance: Instance, holder: Holder) -> str:
    return f"the {outsider(instance)}" if holder is None else instance.agents[holder]


def listed(instance: Instance, chores: Sequence[int], shares: Sequence[Fraction] | None = None) -> str:
    parts = shares or [Fraction(1)] * len(chores)
    names = [("" if x == 1 else f"{x} of ") + instance.chores[c] for c, x in zip(chores[:MAX_LISTED], parts)]
    return ", ".join(names + [f"and {len(chores) - MAX_LISTED:,} more"] * (len(chores) > MAX_LISTED)) or "nothing"


def bundle(allocation: Allocation, holder: Holder) -> str:
    holding = allocation.holding(holder)
    return listed(allocation.instance, list(holding), list(holding.values()))


def explain(allocation: Allocation, notion: Notion, witness: Witness) -> str:
    match witness:
        case Envy():
            return _envy(allocation.instance, notion, witness)
        case Shortfall():
            return _shortfall(allocation.instance, notion, witness)
        case Improvement():
            return _improvement(allocation, witness.better)
        case Complaint():
            return witness.message
        case _:
            assert_never(witness)


def _improvement(allocation: Allocation, better: Allocation) -> str:
    changes = (
        f"{name} takes {bundle(better, agent)} ({pretty(new)} instead of {pretty(old)})"
        for agent, (name, old, new) in enumerate(zip(allocation.instance.agents, allocation.loads, better.loads))
        if better.bundles[agent] != allocation.bundles[agent]
    )
    return f"Someone gains and nobody loses if {'; '.join(changes)}."


def _envy(instance: Instance, notion: Notion, envy: Envy) -> str:
    target, subset = instance.agents[envy.target], listed(instance, envy.subset, envy.shares)
    envier = "The " + outsider(instance) if envy.envier is None else instance.agents[envy.envier]
    fits = (
        f", which would fit {target}'s budget of {instance.unit.show(instance.budgets[envy.target])}"
        if instance.budgets
        else ""
    )
    opening = f"Even without {listed(instance, envy.removed)}, that" if envy.removed else "That"
    scaled = "" if notion.factor == 1 else f" (times {notion.factor}: {pretty(notion.factor * envy.left)})"
    return (
        f"{envier} envies {who(instance, envy.envied)} over {subset}{fits}. {opening} has {weight_word(instance)} "
        f"{pretty(envy.left)}{scaled} against {pretty(envy.against)} for {target}'s bundle, "
        f"an excess of {pretty(envy.excess)}."
    )


def _shortfall(instance: Instance, notion: Notion, short: Shortfall) -> str:
    goods, name = instance.kind == "goods", instance.agents[short.agent]
    moved = f" even {'with' if goods else 'without'} {listed(instance, short.moved)}" if short.moved else ""
    has = f"{name}'s bundle has {weight_word(instance)} {pretty(short.adjusted)}{moved}"
    if short.partition is None:
        return f"{has}, but a proportional share is {pretty(short.share)}."
    parts = " | ".join(listed(instance, part) for part in short.partition)
    beyond = "" if notion.factor == 1 else f", which the factor {notion.factor} does not make up for"
    side = "least" if goods else "most"
    return f"{has}, but every part of the split {parts} has at {side} {pretty(short.share)}{beyond}."


def verdict(allocation: Allocation, result: Verdict) -> str:
    notion = result.notion
    if result.witness is not None:
        return explain(allocation, notion, result.witness)
    if not result:
        return "The allocation is not feasible." if result.status == "violated" else f"No verdict: {result.reason}."
    item = item_word(allocation.instance)
    meaning = (
        f"Any envy can be ended by setting aside at most {count(notion.k, item)}."
        if notion.k
        else notion.definition.meaning
    )
    return meaning.format(item=item) + ("" if notion.factor == 1 else f" This is up to the factor {notion.factor}.")


def remarks(judgement: Judgement) -> list[str]:
    instance, said = judgement.allocation.instance, []
    said += [f"Not feasible: {problem}." for problem in judgement.allocation.problems[:MAX_LISTED]]
    if judgement.least_k is not None:
        said.append(
            f"The least k for which EFk holds is {judgement.least_k}{'' if judgement.least_k else ' (no envy at all)'}."
        )
    if judgement.efx_factor is not None:
        said.append(f"The best EFX factor is {judgement.efx_factor}.")
    if judgement.algorithm and judgement.optimal is not None and judgement.allocation.housekeeper:
        less = f"{judgement.required[-1]} allocation leaves the {outsider(instance)} less {weight_word(instance)}"
        said.append(
            f"Optimal: no {less}." if judgement.optimal else f"Not known to be optimal: perhaps another {less}."
        )
    return said + list(judgement.notes)


def headline(judgement: Judgement) -> str:
    held = [name for name, result in judgement.verdicts.items() if result]
    failed = [name for name, result in judgement.verdicts.items() if result.status == "violated"]
    opening = f"Allocated by {judgement.algorithm}. " if judgement.algorithm else ""
    if not judgement.feasible:
        return opening + "The allocation is not feasible."
    but = f"; it is not {' or '.join(failed)}" if failed else ""
    return f"{opening}The allocation is {', '.join(['feasible', *held])}{but}."


def finding(result: Finding) -> list[str]:
    wanted = " and ".join(["complete"] * result.complete + list(result.notions))
    said = {
        "found": f"Found an allocation that is {wanted}.",
        "none": f"None: no feasible allocation is {wanted}.",
        "unknown": f"Unknown: {result.reason or 'time ran out'}.",
    }[result.status]
    lines = [said] + ([] if result.count is None else [f"Count: {count(result.count, 'labelled allocation')}."])
    if result.objective is not None and result.judgement is not None:
        proved = "which is the least possible" if result.judgement.optimal else "which is not known to be the least"
        lines.append(f"The objective {result.minimize} is {pretty(result.objective)}, {proved}.")
    return lines


def span(ends: tuple[int, int], noun: str) -> str:
    return count(ends[1], noun) if ends[0] == ends[1] else f"{ends[0]} to {ends[1]} {noun}s"


def bound(proof: "Proof") -> str:
    """How far the verdict reaches."""
    spec, found, item = proof.spec, proof.counterexample, proof.spec.model["kind"][:-1]
    if found is not None:
        return f"at {count(found.instance.agent_count, 'agent')}, {count(found.instance.chore_count, item)}"
    reach = f"{span(spec.agents, 'agent')}, {span(spec.chores, item)}"
    return reach if proof.grid_instances is None else f"{reach}; {proof.grid_instances:,} on a grid"


def outcome(proof: "Proof") -> str:
    return "none on grid" if proof.grid_instances is not None else proof.status


def conclusion(proof: "Proof") -> list[str]:
    said = _verdict_on(proof)
    if (grid := proof.spec.grid) is not None:
        said.append("Grid: " + "; ".join(f"{key} {', '.join(map(str, row))}" for key, row in grid.items()) + ".")
    return said + (_leans_on(proof) if proof.counterexample is None else []) + list(proof.notes)


def _verdict_on(proof: "Proof") -> list[str]:
    match proof.status:
        case "refuted":
            assert proof.counterexample is not None
            return [f"Refuted {bound(proof)}.", *_smaller_sizes(proof, proof.counterexample), *_despite(proof)]
        case "proved":
            empty = sum(size.status == "vacuous" for size in proof.sizes)
            said = f"Proved for all real numbers with {bound(proof)}{_within(proof)}. Larger sizes are not covered."
            return [said, *[f"At {empty} of these sizes, no instance meets the assumptions."] * bool(empty)]
        case "vacuous":
            return [f"Vacuous: no instance with {bound(proof)} meets the assumptions."]
        case "unknown":
            return [f"Unknown: {proof.reason}."]
        case _:
            assert_never(proof.status)


def _despite(proof: "Proof") -> list[str]:
    return [f"The allocation shown is {' and '.join(given)}."] if (given := proof.spec.given) else []


def _within(proof: "Proof") -> str:
    spec = proof.spec
    limits = {"agent type": spec.model["agent_types"], "chore type": spec.model["chore_types"]}
    parts = [f"at most {count(most, noun)}" for noun, most in limits.items() if most]
    if assumed := ", ".join([*spec.assume, *(predicate.name for predicate in spec.predicates)]):
        parts.append(f"assuming {assumed}")
    if spec.given:
        parts.append(f"for every allocation that is {' and '.join(spec.given)}")
    return "".join(f", {part}" for part in parts)


def _leans_on(proof: "Proof") -> list[str]:
    alike = " and ".join(proof.spec.symmetry)
    sentences = {
        f"Reductions used: {', '.join(proof.reductions)}.": proof.reductions,
        f"It takes the spec's word that {alike} are treated alike, whatever their labels.": alike,
        "Some nonlinear steps rest on the solver's word.": proof.nonlinear,
        f"Decided by: {', '.join(proof.engines)}.": proof.engines and proof.status != "unknown",
    }
    return [sentence for sentence, applies in sentences.items() if applies]


def _smaller_sizes(proof: "Proof", found: "Counterexample") -> list[str]:
    if not found.smallest:
        return ["A smaller counterexample may exist."]
    statuses = {size.status for size in proof.sizes} - {"refuted"}
    if statuses == {"vacuous"}:
        return ["No smaller size in the range has an instance that meets the assumptions."]
    if "vacuous" in statuses:
        return ["Every smaller size in the range is proved, or has no instance that meets the assumptions."]
    return ["Every smaller size in the range is proved." if statuses else "That is the smallest size in the range."]


def failure(found: "Counterexample") -> str:
    if found.allocation is not None and found.notion is not None and found.witness is not None:
        return f"Not {found.notion}: {explain(found.allocation, found.notion, found.witness)}"
    if found.reason == "no-allocation":
        return "An exhaustive search of this instance finds no such allocation."
    return f"The {'output is infeasible' if found.reason == 'infeasible' else 'algorithm fails'}: {found.message}."

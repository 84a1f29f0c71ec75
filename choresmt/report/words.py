"""Names, witnesses and proofs in plain words, shared by every kind of output."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, assert_never

from choresmt.judge.results import Verdict
from choresmt.model.allocation import Allocation, Holder
from choresmt.model.instance import Instance
from choresmt.model.numbers import pretty
from choresmt.model.witness import Complaint, Envy, Improvement, Shortfall, Witness
from choresmt.model.wording import count as count
from choresmt.notions.definition import Notion
from choresmt.notions.places import Whole
from choresmt.notions.scene import judge

if TYPE_CHECKING:
    from choresmt.prover.result import Counterexample, Factor, Proof

MAX_LISTED = 60
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ITEMS = {"chores": "chore", "goods": "good", "mixed": "item"}
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """With escapes for the characters that a terminal would obey, or that XML cannot hold."""
    return _CONTROL.sub(_escaped, text)


def for_markup(text: str) -> str:
    """With escapes only for the characters that XML cannot hold."""
    return NOT_XML.sub(_escaped, text)


def _escaped(match: re.Match[str]) -> str:
    return ascii(match[0])[1:-1]


def item_word(instance: Instance) -> str:
    return _ITEMS[instance.kind]


def weight_word(instance: Instance) -> str:
    return "disutility" if instance.kind == "chores" else "value"


def outsider(instance: Instance) -> str:
    return "nobody" if not instance.budgets else "charity" if instance.kind == "goods" else "housekeeper"


def who(instance: Instance, holder: Holder) -> str:
    return f"the {outsider(instance)}" if holder is None else instance.agents[holder]


def times(name: str, copies: int) -> str:
    return name if copies == 1 else f"{name} x{copies}"


def cut(names: Sequence[str], most: int | None = MAX_LISTED) -> str:
    """With None for `most`, here and below, nothing is left out."""
    if most is None or len(names) <= most:
        return ", ".join(names)
    return ", ".join([*names[:most], f"and {len(names) - most:,} more"])


def either(names: Sequence[str]) -> str:
    return f"{cut(names[:-1])} or {names[-1]}" if 1 < len(names) <= MAX_LISTED else cut(names)


def listed(
    instance: Instance, chores: Sequence[int], shares: Sequence[Fraction] | None = None, most: int | None = MAX_LISTED
) -> str:
    if shares and instance.divisible:
        names = [("" if x == 1 else f"{x} of ") + instance.chores[c] for c, x in zip(chores[:most], shares)]
        return cut(names + [""] * (len(chores) - len(names)), most)
    copies = Counter(instance.chores[chore] for chore in chores)
    return cut([times(*each) for each in copies.items()], most) or "nothing"


def allowed(instance: Instance, chore: int, most: int | None = MAX_LISTED) -> str:
    """Who can hold a chore."""
    agents = instance.only[chore] if instance.only else None
    return "anyone" if agents is None else cut([instance.agents[agent] for agent in agents], most) or "nobody"


def bundle(allocation: Allocation, holder: Holder, most: int | None = MAX_LISTED) -> str:
    holding = allocation.holding(holder)
    return listed(allocation.instance, list(holding), list(holding.values()), most)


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
    opening = _mixed_envy(instance, envy) if instance.kind == "mixed" else _envy_over_a_subset(instance, envy)
    scaled = "" if notion.factor == 1 else f" (times {notion.factor}: {pretty(notion.factor * envy.left)})"
    judged_by = instance.agents[judge(instance, envy.holder, envy.target)]
    eyes = f" in {judged_by}'s eyes" * instance.per_agent_disutilities
    return (
        f"{opening} has {weight_word(instance)} {pretty(envy.left)}{scaled}{eyes} against {pretty(envy.against)} "
        f"for {instance.agents[envy.target]}'s bundle{_excess(instance, notion, envy)}."
    )


def who_envies(instance: Instance, envy: Envy) -> str:
    envier = "The " + outsider(instance) if envy.envier is None else instance.agents[envy.envier]
    return f"{envier} envies {who(instance, envy.envied)}"


def _envy_over_a_subset(instance: Instance, envy: Envy) -> str:
    target, fits = instance.agents[envy.target], ""
    if instance.budgets:
        fits = f", which would fit {target}'s budget of {instance.unit.show(instance.budgets[envy.target])}"
    elif instance.only:
        fits = f", which {target} could take"
    opening = f"Even without {listed(instance, envy.removed)}, that" if envy.removed else "That"
    return f"{who_envies(instance, envy)} over {listed(instance, envy.subset, envy.shares)}{fits}. {opening}"


def _mixed_envy(instance: Instance, envy: Envy) -> str:
    """An item may be removed from either bundle, so each is named with its holder."""
    sides = {
        envy.holder: [item for item in envy.removed if item in envy.subset],
        envy.target: [item for item in envy.removed if item not in envy.subset],
    }
    gone = " and ".join(
        f"{who(instance, holder)}'s {listed(instance, items)}" for holder, items in sides.items() if items
    )
    opening = f"Even without {gone}, " * bool(gone) + f"{who(instance, envy.holder)}'s bundle"
    return f"{who_envies(instance, envy)}, who has {listed(instance, envy.subset)}. {opening}"


def _excess(instance: Instance, notion: Notion, envy: Envy) -> str:
    excess = f", an excess of {pretty(envy.excess)}"
    if not instance.is_weighted:
        return excess
    theirs, hers = instance.weights[envy.target if envy.holder is None else envy.holder], instance.weights[envy.target]
    sides = f"{pretty(notion.factor * envy.left / theirs)} against {pretty(envy.against / hers)}"
    return f". With the weights {pretty(theirs)} and {pretty(hers)}, that is {sides} per unit of weight{excess}"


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
    return meaning(allocation.instance, notion) + "."


def meaning(instance: Instance, notion: Notion) -> str:
    """What it means that a notion holds: a sentence without its full stop."""
    item, definition = item_word(instance), notion.definition
    said = f"Any envy can be ended by setting aside at most {count(notion.k, item)}" if notion.k else definition.meaning
    if definition.built_in:
        said = said.format(item=item)
    weighted = instance.is_weighted and definition.built_in and definition.at is not Whole
    factor = f", up to the factor {notion.factor}" * (notion.factor != 1)
    return said.removesuffix(".") + factor + ", allowing for weights" * weighted


def span(ends: tuple[int, int], noun: str) -> str:
    return count(ends[1], noun) if ends[0] == ends[1] else f"{ends[0]} to {ends[1]} {noun}s"


def items_in(proof: "Proof") -> str:
    return _ITEMS[proof.spec.model.kind]


def bound(proof: "Proof") -> str:
    """How far the verdict reaches."""
    spec, found = proof.spec, proof.counterexample
    item = "mixed " * (spec.model.kind == "mixed") + items_in(proof)
    if found is not None:
        agents, items = count(found.instance.agent_count, "agent"), count(found.instance.chore_count, item)
        return f"at {agents}, {items}{_model(proof)}"
    reach = f"{span(spec.agents, 'agent')}, {span(spec.chores, item)}{_model(proof)}"
    return reach if proof.grid_instances is None else f"{reach}; {proof.grid_instances:,} on a grid"


def _model(proof: "Proof") -> str:
    """Where it departs from additive valuations and equal weights."""
    model = proof.spec.model
    parts = [f"{model.valuations} valuations"] if model.valuations else []
    if model.weights == "any":
        parts.append("any weights" if proof.counterexample is None else "with weights")
    elif model.weights:
        parts.append("weights " + ", ".join(map(str, model.weights)))
    return f" ({'; '.join(parts)})" if parts else ""


_CHECKED = {
    "proved": "The checker has accepted every step.",
    "refuted": "The checker has accepted the counterexample.",
    "vacuous": "The checker has accepted that there is no counterexample.",
}


def outcome(proof: "Proof") -> str:
    return "none on grid" if proof.grid_instances is not None else proof.status


def conclusion(proof: "Proof", *, verbose: bool = False) -> list[str]:
    said = _verdict_on(proof) if proof.factor is None else best_factor(proof, proof.factor)
    if (grid := proof.spec.grid) is not None:
        said.append("Grid: " + "; ".join(f"{key} {', '.join(map(str, row))}" for key, row in grid.items()) + ".")
    said += _leans_on(proof) if proof.status != "refuted" else []
    said += _what_was_checked(proof)
    if verbose and proof.engines and proof.status != "unknown":
        said.append(f"Decided by: {', '.join(proof.engines)}.")
    return said + list(proof.notes)


def _what_was_checked(proof: "Proof") -> list[str]:
    if (receipts := proof.receipts) is None or not receipts.believed:
        return [_CHECKED[proof.status]] if proof.checked else []
    fresh = f"the proofs of {count(receipts.checked, 'more cube')}, and " if receipts.checked else "only "
    return [
        f"The checker believed {count(receipts.believed, 'receipt')} from the checkpoint, without seeing the proofs.",
        f"In this run it checked {fresh}that the cubes cover the claim.",
    ]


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


def best_factor(proof: "Proof", factor: "Factor") -> list[str]:
    reach = f"for all real numbers with {bound(replace(proof, counterexample=None))}{_within(proof)}"
    worst = f"{factor.worst}" + f" = {float(factor.worst):.4f}" * (factor.worst.denominator > 1)
    said = [f"The best factor on the worst instance found is {worst}."] * (proof.counterexample is not None)
    if factor.proved == factor.worst:
        return [
            f"The best factor is exactly {worst}: it is proved {reach}. Larger sizes are not covered.",
            *_attains(proof),
        ]
    said += [f"The factor {factor.proved} is proved {reach}." if factor.proved else "No factor is proved."]
    return said + [f"Unknown: {proof.reason}."] * bool(proof.reason)


def _attains(proof: "Proof") -> list[str]:
    return ["This instance allows no better one."] * (proof.counterexample is not None)


def _despite(proof: "Proof") -> list[str]:
    return [f"The allocation shown is {' and '.join(given)}."] if (given := proof.spec.given) else []


def _within(proof: "Proof") -> str:
    spec = proof.spec
    limits = {"agent type": spec.model.agent_types, "chore type": spec.model.chore_types}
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

"""The keys that tell a reader how to get from a definition to the lines of an explanation."""

from collections.abc import Iterator, Sequence

from choresmt.language.terms import uses
from choresmt.model.explanation import Explanation, Fails, Owed, Step
from choresmt.model.instance import Instance
from choresmt.model.wording import count, joined
from choresmt.notions.definition import Notion
from choresmt.notions.shapes import Removal
from choresmt.report import words


def keys(explanation: Explanation, instance: Instance, notions: Sequence[Notion]) -> Iterator[str]:
    proofs = [explanation.proof, *(lemma.proof for lemma in explanation.lemmas)]
    steps: list[Step] = [case.step for proof in proofs for case in proof.within()]
    with_housekeeper = bool(instance.budgets) and len(explanation.proof.state) > instance.agent_count
    for some_keys in (_keys_to_envy, _keys_to_failures):
        yield from some_keys(steps, instance, notions, with_housekeeper=with_housekeeper)


def _keys_to_envy(
    steps: Sequence[Step], instance: Instance, notions: Sequence[Notion], *, with_housekeeper: bool
) -> Iterator[str]:
    owed = [step for step in steps if isinstance(step, Owed)]
    for number in sorted({step.notion for step in owed}):
        counts = any(step.by == "number" for step in owed if step.notion == number)
        key = _key_to_envy(notions[number].within(instance), instance, counts=counts, with_housekeeper=with_housekeeper)
        yield f"{notions[number]}: " * (len(notions) > 1) + " ".join(key)


def _keys_to_failures(
    steps: Sequence[Step], instance: Instance, notions: Sequence[Notion], *, with_housekeeper: bool
) -> Iterator[str]:
    failing = sorted({step.notion for step in steps if isinstance(step, Fails) and step.notion is not None})
    for notion in (notions[number] for number in failing if notions[number].definition.built_in):
        yield f"{notion}: {' '.join(_definition(notion, instance, with_housekeeper=with_housekeeper))}"
    if failing:
        yield (
            '"Fails" names the members of each "for all" in the definition, and then the inequalities that break it. '
            "There dA, vA and sA are A's disutility, value and size. "
            f"The {words.item_word(instance)}s that are not handed out count wherever they would help. "
            'If the definition offers several ways out, each fails, and "e.g." shows the narrowest miss.'
        )


def _definition(notion: Notion, instance: Instance, *, with_housekeeper: bool) -> Iterator[str]:
    """The usual one, and what the factor and this model change in it."""
    yield notion.definition.says
    if notion.weight != 1 and instance.kind == "chores":
        yield f"Here her own disutility is first multiplied by {notion.weight}."
    elif notion.weight != 1:
        yield f"Here her value need only reach {notion.weight} of the other side."
    is_envy, formula = isinstance(notion.definition.shape, Removal), notion.formula(instance)
    if formula is not None and uses(formula, "weight"):
        yield "Weights change that: a share is in proportion to weight,"
        yield "and a bundle counts per unit of its holder's weight. The inequalities are multiplied out."
        yield from ["Weights do not count where H is compared."] * (is_envy and with_housekeeper)
    if is_envy and instance.kind == "mixed":
        yield from _mixed_envy(notion, instance, with_housekeeper=with_housekeeper)


def _mixed_envy(notion: Notion, instance: Instance, *, with_housekeeper: bool) -> Iterator[str]:
    yield "Of two agents, the second is the envier."
    if str(notion) != "EF":
        yield "She removes from her own chores and the other's goods."
    if instance.compares_parts:
        yield "The first set named is a part of her chores that fits the other,"
        yield "and the second a part of the other's goods that fits her."
        yield "She compares her goods and the first set with the other's chores and the second."
    if with_housekeeper:
        yield "Against H, each item counts without its sign, and the set named is a part of H's that fits the agent."


def _key_to_envy(notion: Notion, instance: Instance, *, counts: bool, with_housekeeper: bool) -> Iterator[str]:
    item, removal, is_chores = words.item_word(instance), notion.removal, instance.kind == "chores"
    (holder, target), over = "AB" if is_chores else "BA", " over ab" if instance.compares_parts else ""
    held = f"the part ab of {holder}'s bundle, which fits {target}," if over else f"{holder}'s bundle,"
    extreme = ("heaviest", "lightest") if is_chores else ("best", "worst")
    removed = count(removal.count, f"{extreme[not removal.heaviest]} {item}").removeprefix("1 ")
    changes = [f"without its {removed}" + (" above 0" if removal.skips_free else "")] if removal.count else []
    changes += [f"times {notion.weight}"] if notion.weight != 1 else []
    changes += [f"times {target}'s weight over {holder}'s"] if instance.is_weighted else []
    subject = f"{held} {joined(changes)}," if changes else held.removesuffix(",") + "," * bool(over)
    yield f"\"A envies B{over} by 5 > 3\" means that in A's eyes {subject} exceeds {target}'s bundle by 5."
    yield f"Only more {item}s for {target} can mend that, and all that are left come to 3."
    if with_housekeeper and is_chores:
        yield "H judges by the numbers of the agent whom she envies."
    if with_housekeeper and instance.is_weighted:
        yield "Weights do not count where H is compared."
    yield "Amounts for several agents add up, since each needs her own."
    if counts:
        yield f'"2 + 1 > 2 {item}s" gives the fewest {item}s that would mend each envy, against the number left.'

"""An explanation as a proof that a person reads: the instance by types, the rules, the lemmas and the cases."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from choresmt.finder.result import Finding
from choresmt.model.explanation import Explanation
from choresmt.model.instance import Instance
from choresmt.model.numbers import pretty
from choresmt.model.view import Row
from choresmt.model.wording import count, joined
from choresmt.notions.definition import Notion
from choresmt.report import listing, words
from choresmt.report.case_keys import keys
from choresmt.report.cases import Line, Teller
from choresmt.report.grids import Grid

if TYPE_CHECKING:
    from choresmt.prover.result import Proof

MOST_CASES = 400
"""About six pages. Of a longer one, only the outline is shown."""


@dataclass(frozen=True)
class Heading:
    text: str


Part = Heading | str | Grid | list[Line]


def of_result(result: "Finding | Proof", *, whole: bool = False) -> Iterator[Part]:
    """Nothing, unless it has an explanation."""
    if result.explanation is None:
        return iter(())
    if isinstance(result, Finding):
        return _parts(result.explanation, result.instance, list(result.notions.values()), whole=whole)
    assert result.counterexample is not None
    return _parts(result.explanation, result.counterexample.instance, list(result.spec.guarantee.values()), whole=whole)


def _parts(explanation: Explanation, instance: Instance, notions: Sequence[Notion], *, whole: bool) -> Iterator[Part]:
    teller, is_cut = Teller(explanation, instance, notions), explanation.cases > MOST_CASES and not whole
    wanted = joined(list(explanation.notions)) or "feasible"
    is_complete = instance.has_housekeeper and len(explanation.proof.state) == instance.agent_count
    yield Heading(
        f"Why no {'complete ' if is_complete else ''}allocation is {wanted}, in {count(explanation.cases, 'case')}"
    )
    yield _table(explanation, instance, teller)
    yield " ".join(_rules(explanation, instance, teller))
    if is_cut:
        hidden = explanation.cases - explanation.proof.ends
        lemmas = f" Its lemmas, with {count(hidden, 'case')}, are not shown." if hidden else ""
        yield f"The shortest proof found is too long to read, so this is only its outline.{lemmas}"
    yield from keys(explanation, instance, notions)
    for number, same in enumerate(_holders_with_lemmas(explanation) if not is_cut else (), 1):
        own = sorted(
            (each for each in explanation.lemmas if each.holder == same[0]), key=lambda each: teller.bundle(each.items)
        )
        who = joined(list(map(teller.holder, same)))
        bundles = words.either([teller.bundle(each.items) for each in own], None)
        yield f"Lemma {number}. In a fair allocation, {who} cannot have {bundles}, with or without more."
        yield [line for k, each in enumerate(own, 1) for line in teller.lines(each.proof, f"L{number}.{k}")]
    yield "The cases."
    yield list(teller.lines(explanation.proof, "", outline=is_cut))
    ending = "The verbose output has every case." if is_cut else "That is every case."
    yield f"{ending} The checker has confirmed the splits and the numbers."


def _holders_with_lemmas(explanation: Explanation) -> list[tuple[int, ...]]:
    return [same for same in explanation.holder_types if any(each.holder == same[0] for each in explanation.lemmas)]


def _table(explanation: Explanation, instance: Instance, teller: Teller) -> Grid:
    kinds = [same for same in explanation.holder_types if same[0] < instance.agent_count]

    def columns(label: str, per_agent: bool, row_of: Callable[[int], Row]) -> dict[str, Row]:
        return (
            {f"{label}: {teller.holders(same)}": row_of(same[0]) for same in kinds} if per_agent else {label: row_of(0)}
        )

    numbers = (
        {}
        if instance.tables
        else columns(words.weight_word(instance), instance.per_agent_disutilities, instance.item_row)
    )
    numbers |= columns("size", instance.per_agent_sizes, instance.size_row) if instance.budgets else {}
    rows = [
        [
            words.times(letter, len(same)),
            words.listed(instance, same, most=6),
            *(pretty(row[same[0]]) for row in numbers.values()),
        ]
        for letter, same in zip(teller.letters, explanation.item_types)
    ]
    return Grid(["type", words.item_word(instance) + "s", *numbers], rows)


def facts(instance: Instance) -> list[Grid]:
    """The whole instance, where the table of types cannot tell it."""
    return listing.numbers(instance, whole=True) if instance.tables or instance.only or instance.structure else []


def _rules(explanation: Explanation, instance: Instance, teller: Teller) -> Iterator[str]:
    item, holders = words.item_word(instance), range(len(explanation.proof.state))
    about = (
        [f"budget {pretty(each)}" for each in instance.budgets[agent : agent + 1]]
        + [f"weight {pretty(each)}" for each in instance.weights[agent : agent + 1]]
        for agent in range(instance.agent_count)
    )
    names = [name + (f" ({', '.join(facts)})" if facts else "") for name, facts in zip(instance.agents, about)]
    names += [words.who(instance, None)] * (len(holders) > instance.agent_count)
    yield joined([f"{teller.holder(h)} is {name}" for h, name in zip(holders, names)]) + "."
    yield f"A case lists the {item}s that {'|'.join(map(teller.holder, holders))} have so far."
    has_twins, is_limited = any(same[1:] for same in explanation.holder_types), instance.is_limited
    omitted = {
        "a bundle is not feasible": is_limited and instance.structure.is_hereditary,
        "a lemma forbids a bundle": bool(explanation.lemmas),
        "a listed way differs only by swapping identical agents": has_twins,
    }
    unless = words.either([text for text, applies in omitted.items() if applies])
    exception = f", except where {unless}" if unless else ""
    yield f"It either fails, or hands out the rest of one type in every way{exception}."
    yield '"So" skips to the only way that is left.'
    if explanation.lemmas:
        yield "The lemmas' own proofs use no lemma."

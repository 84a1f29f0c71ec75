"""An explanation's cases as lines: capitals for holders, and a small letter for each type of item."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from string import ascii_lowercase, ascii_uppercase
from typing import NamedTuple, assert_never

from choresmt.language.terms import AGENT, ALLOCATION, GROUP, ITEM, ITEMS
from choresmt.model.explanation import (
    Amount,
    Case,
    Counts,
    Debt,
    Explanation,
    Fails,
    Inequality,
    Owed,
    Pick,
    Split,
    side,
)
from choresmt.model.instance import Instance
from choresmt.model.numbers import pretty
from choresmt.model.wording import count, joined
from choresmt.notions.definition import Notion
from choresmt.notions.shapes import Removal
from choresmt.report import words

_ITEMS = [letter for letter in ascii_lowercase if letter not in "dsv"]
"""The others stand for disutility, size and value."""
_AGENTS = ascii_uppercase.replace("H", "")


class Line(NamedTuple):
    """`depth` is 0 for the first line of a proof."""

    label: str
    depth: int
    holds: str
    says: str


class Teller:
    def __init__(self, explanation: Explanation, instance: Instance, notions: Sequence[Notion]) -> None:
        self._explanation, self._instance, self._notions = explanation, instance, notions
        self.letters = _ITEMS[: len(explanation.item_types)]
        self._type_of = {item: kind for kind, same in enumerate(explanation.item_types) for item in same}

    def holder(self, holder: int) -> str:
        if holder == self._instance.agent_count:
            return "H"
        return _AGENTS[holder % len(_AGENTS)] + "'" * (holder // len(_AGENTS))

    def holders(self, holders: Iterable[int]) -> str:
        return ", ".join(map(self.holder, holders))

    def bundle(self, counts: Counts) -> str:
        return "".join(letter * k if k < 6 else f"{letter}^{k}" for letter, k in zip(self.letters, counts)) or "-"

    def _items(self, items: Iterable[int]) -> str:
        counts = Counter(self._type_of[item] for item in items)
        return self.bundle(tuple(counts[kind] for kind in range(len(self.letters))))

    def lines(self, case: Case, label: str, depth: int = 0, *, outline: bool = False) -> Iterator[Line]:
        """Splits with one way are told in one line. An `outline` stops below the first split that has more."""
        first = case
        while isinstance(case.step, Split) and len(case.step.cases) == 1:
            (case,) = case.step.cases
        says = "" if case is first else f"so {self._holds(case)}; "
        if outline and depth and case.ends > 1:
            yield Line(label, depth, self._holds(first), count(case.ends, "case"))
            return
        yield Line(label, depth, self._holds(first), says + self._step(case))
        for number, below in enumerate(case.step.cases if isinstance(case.step, Split) else (), 1):
            yield from self.lines(below, f"{label}.{number}".lstrip("."), depth + 1, outline=outline)

    def _holds(self, case: Case) -> str:
        return "|".join(map(self.bundle, case.state))

    def _step(self, case: Case) -> str:
        match step := case.step:
            case Split():
                letter = self.letters[step.item_type]
                return f"hand out {letter}:" if step.cases else f"no way for {letter}"
            case Owed():
                return self._owed(step)
            case Fails():
                return self._fails(step)
            case _:
                assert_never(step)

    def _owed(self, step: Owed) -> str:
        groups: dict[tuple[int, Counts], list[Debt]] = {}
        for debt in step.debts:
            groups.setdefault((debt.holder, debt.part), []).append(debt)
        debts, named = [debt for group in groups.values() for debt in group], self._named(step.notion)
        who = " and ".join(map(self._envy, groups.values()))
        gaps, needs = ([pretty(getattr(debt, key)) for debt in debts] for key in ("gap", "needs"))
        if step.by == "weight":
            return f"{named}{who} by {' + '.join(gaps)} > {pretty(step.left)}"
        items = words.item_word(self._instance) + "s"
        return f"{named}{who} by {', '.join(gaps)}: {' + '.join(needs)} > {step.left} {items}"

    def _named(self, notion: int) -> str:
        return f"{self._explanation.notions[notion]}: " if self._explanation.notions[1:] else ""

    def _envy(self, debts: Sequence[Debt]) -> str:
        holder, targets = self.holder(debts[0].holder), self.holders(debt.target for debt in debts)
        over = f" over {self.bundle(debts[0].part)}" if self._instance.compares_parts else ""
        if self._instance.kind == "chores":
            return f"{holder} envies {targets}{over}"
        return f"{targets} {'envy' if debts[1:] else 'envies'} {holder}{over}"

    def _fails(self, step: Fails) -> str:
        picks = [self._pick(pick) for pick in step.picks if pick.sort is not None]
        if step.notion is None:
            return f"{picks[1]} could also take {picks[0]}" if picks[1:] else f"{picks[0]}'s bundle is not feasible"
        notion = self._notions[step.notion]
        if notion.definition.measure:
            return f"{notion} fails, since {picks[0]} is better"
        at = self._place(notion, [pick for pick in step.picks if pick.sort is not None])
        if (first := step.inequality) is None:
            return f"{notion} fails{at}"
        shown = joined(list(map(self._inequality, (first, *first.others))))
        return f"{notion} fails{at}, since {'e.g. ' if first.nearest else ''}{shown}"

    def _place(self, notion: Notion, picks: Sequence[Pick]) -> str:
        if not isinstance(notion.definition.shape, Removal):
            return f" at {joined(list(map(self._pick, picks)))}" if picks else ""
        agents, sets, items = (
            [self._pick(pick) for pick in picks if pick.sort == sort] for sort in (AGENT, ITEMS, ITEM)
        )
        if self._instance.kind == "mixed" and self._instance.compares_parts:
            sets = sets[1::2]  # Before each part, the formula names the items of one sign.
        between = f" between {joined([*agents, 'H'][:2])}"
        return f"{between}, at {joined(sets + items)}" if sets or items else between

    def _pick(self, pick: Pick) -> str:
        match pick:
            case Pick(sort, int(member)) if sort in (AGENT, ITEM):
                return self.holder(member) if sort == AGENT else self._items([member])
            case Pick(sort, frozenset() as members) if sort in (GROUP, ITEMS):
                return f"{{{self.holders(sorted(members))}}}" if sort == GROUP else f"{{{self._items(members)}}}"
            case Pick(sort, tuple(parts)) if sort == ALLOCATION:
                return "|".join(map(self._items, parts if parts[-1] else parts[:-1]))
            case _:
                raise ValueError(pick)

    def _inequality(self, inequality: Inequality) -> str:
        larger, smaller = (
            list(dict.fromkeys([self._sum(terms), pretty(side(terms))]))
            for terms in (inequality.larger, inequality.smaller)
        )
        sign = ">" if inequality.strict else ">="
        return f"{' = '.join(larger)} {sign} {' = '.join(smaller[::-1])}"

    def _sum(self, terms: Sequence[Amount]) -> str:
        """Without the empty bundles and zeros, unless there is nothing else."""
        return (
            " + ".join(map(self._amount, [term for term in terms if term.amount or term.members] or terms[:1])) or "0"
        )

    def _amount(self, amount: Amount) -> str:
        if amount.measure == "number":
            return pretty(amount.times * amount.amount)
        times, items = "" if amount.times == 1 else f"{amount.times} ", self._items(amount.members)
        return (
            f"{times}count({items})"
            if amount.agent is None
            else f"{times}{amount.measure[0]}{self.holder(amount.agent)}({items})"
        )

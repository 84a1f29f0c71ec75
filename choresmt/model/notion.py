"""The fairness notions, and which models give them a meaning."""

import heapq
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from choresmt.model.errors import InputError, shown, unknown
from choresmt.model.numbers import rational
from choresmt.model.view import View

_NAMES = ("EF", "EF1", "EF2", "EFX", "EFX+", "PO", "PROP", "PROP1", "PROPX", "MMS")


@dataclass(frozen=True)
class Notion:
    """`family` is EF (up to `k` chores), EFX, EFX+, PO, PROP, PROP1, PROPX or MMS."""

    family: str
    k: int = 0
    factor: Fraction = Fraction(1)

    def __str__(self) -> str:
        return f"{'' if self.factor == 1 else f'{self.factor}-'}{self.family}{self.k or ''}"

    @property
    def is_envy(self) -> bool:
        return self.family.startswith("EF")

    @property
    def removals(self) -> int:
        """How many chores an envy notion removes from a subset."""
        return self.k if self.family == "EF" else 1

    @property
    def removes_worst(self) -> bool:
        """EFk may remove the best chores for the purpose, the worst ones. EFX must survive removing the lightest."""
        return self.family == "EF"

    @property
    def weight(self) -> Fraction:
        """The factor as a discount. For chores the textbook 11/9-MMS is the same as 9/11-MMS."""
        return self.factor if self.factor <= 1 else 1 / self.factor

    def removed(self, row: Sequence[Fraction], subset: Iterable[int]) -> list[int]:
        """The chores whose removal from `subset` decides an envy notion."""
        eligible = [chore for chore in sorted(subset) if self.family != "EFX+" or row[chore]]
        return (heapq.nlargest if self.removes_worst else heapq.nsmallest)(self.removals, eligible, key=row.__getitem__)


EF, EF1, EF2, EFX = Notion("EF"), Notion("EF", 1), Notion("EF", 2), Notion("EFX")


def parse_notion(text: object, place: str = "fair") -> Notion:
    if not isinstance(text, str):
        raise InputError(f"{place}: expected a notion such as EF1, got {shown(text)}")
    prefix, dash, name = text.strip().upper().rpartition("-")
    if match := re.fullmatch(r"EF([0-9]{0,9})", name):
        family, k = "EF", int(match[1] or 0)
    elif name in _NAMES:
        family, k = name, 0
    else:
        raise unknown(place, "notion", text, _NAMES)
    factor = rational(prefix, f"{place}: the factor of {shown(text)}") if dash else Fraction(1)
    if factor != 1 and family.startswith("P"):
        raise InputError(f"{place}: {family} takes no factor; only the envy notions and MMS do")
    if factor <= 0 or (factor > 1 and family != "MMS"):
        raise InputError(f"{place}: the factor of {shown(text)} must be in (0, 1]")
    return Notion(family, k, factor)


def parse_notions(given: str | Iterable[str], view: View, place: str = "fair") -> dict[str, Notion]:
    """Notions from a list or from comma-separated text, by name, each checked to have a meaning in this model."""
    if not isinstance(given, Iterable):
        raise InputError(f"{place}: expected a list of notions, got {shown(given)}")
    notions = {}
    for text in given.split(",") if isinstance(given, str) else given:
        notion = parse_notion(text, place)
        if view.divisible and (notion.family != "EF" or notion.k):
            raise InputError(f"{place}: divisible instances are judged by EF only, not {notion}")
        if view.budgets and not notion.is_envy and notion.family != "PO":
            raise InputError(f"{place}: {notion} has no meaning under budgets, where not everything need be held")
        if notion.factor > 1 and view.kind == "goods":
            raise InputError(f"{place}: for goods, the factor of MMS must be in (0, 1]")
        notions[text.strip().upper()] = notion
    return notions


def judge(view: View, holder: int | None, target: int) -> int:
    """Whose disutilities compare a subset of `holder`'s bundle with `target`'s bundle."""
    return target if holder is None or view.kind == "goods" else holder


def holders(view: View) -> list[int | None]:
    return [*range(view.agent_count), *([None] if view.budgets else [])]


def pairs(view: View, among: Sequence[int] | None = None) -> Iterator[tuple[int | None, int]]:
    """Every (holder, target) that an envy notion compares; with `among`, of those agents and the housekeeper."""
    agents = range(view.agent_count) if among is None else among
    return (
        (holder, target) for holder in [*agents, *[None] * bool(view.budgets)] for target in agents if holder != target
    )

"""What a definition is given: the numbers, exact or unknown, and the place in an allocation that it is asked about."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from choresmt.model.view import View, total
from choresmt.notions.bundles import NOTHING, Items, handouts, partitions, subsets
from choresmt.notions.logic import Truth, at_least


class Scene:
    """An instance's numbers as one notion reads them. `pace` is called at each comparison, and may raise.

    `k` is the notion's number, as in EF2. With `roomy`, budgets are taken to have room for anything.
    """

    def __init__(
        self, view: View, factor: Fraction | int, k: int, pace: Callable[[], None], *, roomy: bool = False
    ) -> None:
        self.view, self.factor, self.k, self.pace = view, None if factor == 1 else factor, k, pace
        self.kind, self.limited = view.kind, bool(view.budgets or view.only) and not roomy
        unknown = any(type(weight) is not Fraction for weight in view.weights)
        self.weights = tuple(map(_plain, view.weights)) if unknown or view.is_weighted else ()
        self._values: dict[tuple[int, Items], Any] = {}
        self._sizes: dict[tuple[int, Items], Truth] = {}
        self._per_agent = view.per_agent_disutilities

    def value(self, agent: int, items: Items) -> Any:
        """Higher is better, so for chores it is at most 0."""
        key = agent * self._per_agent, items
        if (value := self._values.get(key)) is None:
            if len(self._values) > _MAX_REMEMBERED:
                self._values.clear()
            value = self._values[key] = _plain(self.view.value(agent, items))
        return value

    def amount(self, agent: int, items: Items) -> Any:
        """A bundle's disutility if it is of chores, and otherwise its value."""
        return -self.value(agent, items) if self.kind == "chores" else self.value(agent, items)

    def as_good(self, mine: Any, other: Any) -> Truth:
        """A value is at least another, up to the notion's factor."""
        self.pace()
        if self.factor is None:
            return at_least(mine, other)
        return at_least(self.factor * mine, other) if self.kind == "chores" else at_least(mine, self.factor * other)

    def as_good_for(self, agent: int, mine: Any, other: int, theirs: Any) -> Truth:
        """The same, with each value divided by its holder's weight."""
        if not self.weights or agent == other:
            return self.as_good(mine, theirs)
        return self.as_good(mine * self.weights[other], theirs * self.weights[agent])

    def is_a_share(self, seat: "Seat", mine: Any, whole: Any) -> Truth:
        """A value is at least her part of `whole`, in proportion to her weight among the seat's agents."""
        if not self.weights:
            return self.as_good(seat.headcount * mine, whole)
        return self.as_good(sum(self.weights[agent] for agent in seat.agents) * mine, self.weights[seat.agent] * whole)

    def splits(self, items: Items, count: int) -> Iterator[tuple[Items, ...]]:
        """The ways to hand items to `count` agents who differ in nothing but their weights."""
        return (handouts if self.weights else partitions)(items, count)

    def fits(self, agent: int, items: Items) -> Truth:
        if not self.limited:
            return True
        if (agent, items) not in self._sizes:
            self.pace()
            self._sizes[agent, items] = self._fits(agent, items)
        return self._sizes[agent, items]

    def _fits(self, agent: int, items: Items) -> Truth:
        view = self.view
        if view.only and not all(view.can_hold(agent, item) for item in items):
            return False
        return not view.budgets or at_least(view.budgets[agent], total(view.size_row(agent), items))

    def parts(self, bundle: Items) -> Iterator[Items]:
        """The subsets that matter. Where everything fits, none is worse than the whole."""
        return subsets(bundle) if self.limited else iter([bundle])


_MAX_REMEMBERED = 1_000_000


def _plain(number: Any) -> Any:
    """Integers compare many times faster than Fractions."""
    return number.numerator if type(number) is Fraction and number.denominator == 1 else number


class Held(NamedTuple):
    agent: int
    bundle: Items


class Pair(NamedTuple):
    """Part of `held` is compared with `target`'s bundle, `against`, by `judge`'s numbers. A holder of None is the
    housekeeper."""

    holder: int | None
    target: int
    judge: int
    held: Items
    against: Items


class Seat(NamedTuple):
    """One agent, her bundle, and the others who count."""

    agent: int
    mine: Items
    others: tuple[Held, ...]

    @property
    def everything(self) -> Items:
        return self.mine.union(*(other.bundle for other in self.others))

    @property
    def headcount(self) -> int:
        return len(self.others) + 1

    @property
    def agents(self) -> list[int]:
        return [self.agent, *(other.agent for other in self.others)]

    def given(self, mine: Items, theirs: Sequence[Items]) -> "Seat":
        """The same agents with other bundles."""
        return Seat(self.agent, mine, tuple(Held(other.agent, bundle) for other, bundle in zip(self.others, theirs)))


class Whole(NamedTuple):
    """Each agent's bundle."""

    bundles: tuple[Items, ...]


Place = Pair | Seat | Whole


def places(kind: type[Place], view: View, bundles: Sequence[Sequence[int]]) -> Iterator[Place]:
    """Where a notion of this kind must hold."""
    sets = tuple(map(frozenset, bundles))
    if kind is Whole:
        yield Whole(sets)
    elif kind is Seat:
        everyone = tuple(map(Held, range(len(sets)), sets))
        yield from (Seat(agent, mine, everyone[:agent] + everyone[agent + 1 :]) for agent, mine in everyone)
    elif kind is Pair:
        rest = frozenset(range(view.chore_count)).difference(*sets) if view.budgets else NOTHING
        for holder, target in pairs(view):
            yield Pair(
                holder, target, judge(view, holder, target), rest if holder is None else sets[holder], sets[target]
            )
    else:
        raise TypeError(kind)


def judge(view: View, holder: int | None, target: int) -> int:
    """Whose disutilities compare a subset of `holder`'s bundle with `target`'s bundle."""
    return target if holder is None or view.kind != "chores" else holder


def weighting(view: View, holder: int | None, target: int) -> Fraction | int:
    """What a subset of `holder`'s bundle is multiplied by, to compare it with `target`'s bundle."""
    return 1 if holder is None or not view.weights else view.weights[target] / view.weights[holder]


def holdable(view: View, agent: int, items: Sequence[int]) -> Sequence[int]:
    return [item for item in items if view.can_hold(agent, item)] if view.only else items


def holders(view: View) -> list[int | None]:
    return [*range(view.agent_count), *([None] if view.budgets else [])]


def pairs(view: View, among: Sequence[int] | None = None) -> Iterator[tuple[int | None, int]]:
    """Every (holder, target) that an envy notion compares; with `among`, of those agents and the housekeeper."""
    agents = range(view.agent_count) if among is None else among
    return (
        (holder, target) for holder in [*agents, *[None] * bool(view.budgets)] for target in agents if holder != target
    )

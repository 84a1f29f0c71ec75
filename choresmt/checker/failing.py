"""Follows a formula to the one inequality by which it fails on a partial allocation, however that is completed."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from choresmt.checker.formulas import Bound, Handout, Members, Reading
from choresmt.checker.reader import require
from choresmt.language.terms import ALLOCATION, ITEMS, WITH_LEFTOVERS, Term, make, uses
from choresmt.model.explanation import Amount, Choice, Inequality, Pick, side
from choresmt.model.view import View


class Failing(Reading):
    def __init__(self, view: View, factor: Fraction, pace: Callable[[], None]) -> None:
        super().__init__(view, factor, pace)
        plain, self._last_valued = self._value, Members()

        def remembering(agent: int, items: Members) -> Any:
            self._last_valued = items
            return plain(agent, items)

        self._value = remembering  # type: ignore[assignment]

    def know(self, held: Sequence[Members]) -> None:
        """Each holder's items, and last those that are not handed out."""
        *parts, rest = held
        self.given = Handout((*parts, Members())[: self.view.agent_count + 1], rest)

    def is_false(self, statement: Term, bound: Bound, negated: bool = False) -> bool:
        return self.statement(statement, bound, negated) is False

    def sure_members(self, domain: Term, bound: Bound) -> Iterable[Any]:
        return self._members(domain, bound, False)

    def member(self, domain: Term, bound: Bound, choice: Choice) -> Any:
        """As a variable holds it. None unless it is surely in the domain."""
        if domain.op == "picks" and self.given.rest:
            return None
        if domain.op != "splits":
            return next((each for each in self.sure_members(domain, bound) if chosen(each) == choice), None)
        return self._split(domain, bound, choice) if isinstance(choice, tuple) else None

    def _split(self, domain: Term, bound: Bound, choice: tuple[Members, ...]) -> Handout | None:
        """There are too many to list."""
        items, group = (self._set(arg, bound, False) for arg in domain.args)
        holders = group | ({self.view.agent_count} if domain.label == WITH_LEFTOVERS else set())
        if len(choice) != self.view.agent_count + 1 or not holders:
            return None
        is_a_split = sorted(item for k in holders for item in choice[k]) == sorted(items)
        is_theirs = all(k in holders for k, part in enumerate(choice) if part)
        return Handout(choice, self._set(domain.args[0], bound, True) - items) if is_a_split and is_theirs else None

    def follow(self, statement: Term, picks: Iterator[Pick], bound: Bound = ()) -> Inequality | None:
        """Raises `Invalid` unless it fails there."""
        match statement.op, statement.args:
            case "named", (body,):
                return self.follow(body, picks, bound)
            case "and", sides:
                pick = next(picks, None)
                require(pick in (Pick(None, 0), Pick(None, 1)), "a case names no side of a conjunction")
                return self.follow(sides[pick == Pick(None, 1)], picks, bound)
            case "every", (variable, domain, body):
                pick = next(picks, None)
                member = self.member(domain, bound, pick.choice) if pick and pick.sort == variable.sort else None
                require(member is not None, "a case picks what need not be in the domain")
                return self.follow(body, picks, (*bound, member))
            case "implies", (premise, conclusion):
                require(self.is_false(premise, bound, negated=True), "a case takes a premise for granted")
                return self.follow(conclusion, picks, bound)
            case _:
                require(self.is_false(statement, bound) and next(picks, None) is None, "a case does not fail")
                return self._nearest(statement, bound, False)

    def _nearest(self, statement: Term, bound: Bound, negated: bool) -> Inequality | None:
        """For a statement that is false."""
        if statement.op == "at_least":
            return self._inequality(statement, bound, negated)
        if statement.op == "fits":
            return self._oversize(statement, bound, negated)
        if statement.op == "implies" and not negated and (miss := self._nearest(statement.args[1], bound, False)):
            return miss  # That the premise holds shows no unfairness.
        is_all = (statement.op in ("and", "every", "not", "named")) != (
            negated and statement.op not in ("not", "named")
        )
        parts = self._parts(statement, bound, negated, possible=not is_all)
        if is_all:
            return next((self._nearest(*part) for part in parts if self.is_false(*part)), None)
        return _of_several([each for part in parts if (each := self._nearest(*part))])

    def _parts(self, term: Term, bound: Bound, negated: bool, *, possible: bool) -> Iterator[tuple[Term, Bound, bool]]:
        if term.op in ("every", "some"):
            return ((term.args[2], values, negated) for values in self._each(term.args[1], bound, possible))
        flips = (term.op in ("not", "implies"), False)
        return ((part, bound, negated != flip) for part, flip in zip(term.args, flips))

    def _oversize(self, fits: Term, bound: Bound, negated: bool) -> Inequality | None:
        within_budget = make("at_least", make("budget", fits.args[0]), make("size", *fits.args))
        is_the_reason = bool(self.view.budgets) and self.is_false(within_budget, bound, negated)
        return self._inequality(within_budget, bound, negated) if is_the_reason else None

    def _inequality(self, comparison: Term, bound: Bound, negated: bool) -> Inequality:
        wanted, rival = comparison.args[::-1] if negated else comparison.args
        terms = [*self._amounts(rival, bound, False, Fraction(1)), *self._amounts(wanted, bound, True, Fraction(-1))]
        larger = tuple(term for term in terms if term.times > 0)
        smaller = tuple(term._replace(times=-term.times) for term in terms if term.times < 0)
        require(side(larger) > side(smaller) or (negated and side(larger) == side(smaller)), "an inequality is false")
        return Inequality(larger, smaller, strict=not negated)

    def _amounts(self, number: Term, bound: Bound, high: bool, times: Fraction) -> Iterator[Amount]:
        """They add up to so many times its high end, or its low end."""
        amount = Fraction(self._number(number, bound, high))
        match number.op, number.args:
            case "value", (agent, _):
                sign, judge = (-1 if self.view.kind == "chores" else 1), bound[agent.label]
                yield Amount(
                    sign * times, "disutility" if sign < 0 else "value", sign * amount, judge, self._last_valued
                )
            case "size", (agent, items):
                yield Amount(times, "size", amount, bound[agent.label], self._set(items, bound, high))
            case "count", (items,) if items.sort == ITEMS:
                yield Amount(times, "count", amount, None, self._set(items, bound, high))
            case _:
                parts = self._summands(number, bound, high)
                for part, values, factor in parts or ():
                    yield from self._amounts(part, values, high == (factor > 0), times * factor)
                yield from [Amount(times, "number", amount)] if parts is None else []

    def _summands(self, number: Term, bound: Bound, high: bool) -> list[tuple[Term, Bound, Fraction]] | None:
        """None unless it is a sum of known multiples of other numbers."""
        match number.op, number.args:
            case "negative", (inner,):
                return [(inner, bound, Fraction(-1))]
            case "sum", both:
                return [(each, bound, Fraction(1)) for each in both]
            case "quotient", (top, bottom):
                return [(top, bound, 1 / Fraction(self._number(bottom, bound, high)))]
            case "product", (a, b) if self._is_known(a, bound) or self._is_known(b, bound):
                known, other = (a, b) if self._is_known(a, bound) else (b, a)
                return [(other, bound, Fraction(self._number(known, bound, high)))]
            case "total", (variable, domain, body) if variable.sort != ALLOCATION and not self._is_open(domain, bound):
                return [(body, values, Fraction(1)) for values in self._each(domain, bound, False)]
            case _:
                return None

    def _is_known(self, number: Term, bound: Bound) -> bool:
        return not uses(number, "value", "size") and self._number(number, bound, False) == self._number(
            number, bound, True
        )

    def _is_open(self, domain: Term, bound: Bound) -> bool:
        return list(self._members(domain, bound, False)) != list(self._members(domain, bound, True))


def _of_several(misses: Sequence[Inequality]) -> Inequality | None:
    """Those that weigh items say the most."""
    listed = [each._replace(others=()) for miss in misses for each in (miss, *miss.others)]
    nearest: dict[frozenset[int], Inequality] = {}
    for each in sorted(listed, key=lambda each: (not each.strict, side(each.larger) - side(each.smaller))):
        nearest.setdefault(frozenset(a.agent for a in each.larger + each.smaller if a.agent is not None), each)
    shown = [each for judges, each in nearest.items() if judges] or list(nearest.values())
    if not shown:
        return None
    return shown[0]._replace(
        nearest=len(listed) > len(shown) or any(m.nearest for m in misses), others=tuple(shown[1:])
    )


def chosen(member: Any) -> Choice:
    """A variable's value, as a pick names it."""
    return member.parts if isinstance(member, Handout) else member

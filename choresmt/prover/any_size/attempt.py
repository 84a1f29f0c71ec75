"""Tries to close every goal of a claim, for one number of agents."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from choresmt.checker.any_size.goals import LAST, AnySizeClaim, Goals
from choresmt.claims.spec import Spec
from choresmt.claims.subjects import SomeAllocation
from choresmt.model.deadline import Deadline
from choresmt.model.errors import Undecided
from choresmt.model.wording import count
from choresmt.prover.any_size.broken import broken_step
from choresmt.prover.any_size.search import Effort, Search
from choresmt.prover.any_size.trimming import Found
from choresmt.prover.result import BrokenStep

_EFFORTS = [Effort(cost, narrow) for cost, narrow in ((3, True), (2, False), (6, True), (6, False))]
_SMALL_STATE, _LARGEST_STATE = 3, 7
_SHARE_FOR_SMALL, _SECONDS_FOR_STATES = 1 / 20, 10.0
_OPEN = {
    "implication": "no proof of the implication was found",
    "start": "the invariant was not shown to hold when there are no items",
    "step": "the step was not shown to keep the invariant",
    "end": "the invariant was not shown to imply the guarantee",
}


class Closed(NamedTuple):
    goals: Goals
    found: list[Found]


class Open(NamedTuple):
    reason: str
    broken: BrokenStep | None = None


def attempt(spec: Spec, claim: AnySizeClaim, agents: int, deadline: Deadline) -> Closed | Open:
    """Use it inside `scratch()`."""
    is_existence = isinstance(spec.subject, SomeAllocation)
    options = [Goals(claim, agents, last) for last in (LAST if is_existence else LAST[:1])]
    tried: list[Goals] = []
    for goals in _hopeful_first(spec, options, deadline) if is_existence else options:
        found, name = _searches(goals, deadline.within(deadline.left / min(2, len(options) - len(tried))))
        if name is None:
            return Closed(goals, found)
        tried.append(goals)
    return _why_open(spec, tried, name or "")


def _hopeful_first(spec: Spec, options: list[Goals], deadline: Deadline) -> Iterator[Goals]:
    """An order in which even a small state defeats every trade is the last to get time.

    The look for that state gets a share of the time, since a search that it fails to prevent wastes a share too.
    """
    defeated = []
    for goals in options:
        sizes, seconds = range(1, goals.agents + _SMALL_STATE), _SHARE_FOR_SMALL * deadline.left
        if _broken(spec, goals, sizes, deadline.within(seconds)):
            defeated.append(goals)
        else:
            yield goals
    yield from defeated


def _searches(goals: Goals, deadline: Deadline) -> tuple[list[Found], str | None]:
    """Those up to the first goal that stays open, and its name."""
    found: list[Found] = []
    for goal in goals:
        try:
            search = Search(goal.opened(), goals.bundles, deadline)
            if not any(map(search.closes, _EFFORTS)):
                return found, goal.name
            found.append(Found(goal, search.facts, search.premises, search.made))
        except Undecided:
            if deadline.left > 0.1:
                raise
            return found, goal.name
    return found, None


def _why_open(spec: Spec, options: list[Goals], name: str) -> Open:
    reason = f"for {count(options[0].agents, 'agent')}, {_OPEN[name]}"
    if name != "step":
        return Open(reason)
    by = options[0].claim.bounded.library.deadline.within(_SECONDS_FOR_STATES)
    states = [_broken(spec, goals, range(1, _LARGEST_STATE + 1), by.within(by.left / 2)) for goals in options[::-1]]
    if None in states:
        return Open(f"{reason}, though no small state was found in which it does not")
    return Open(reason, max(filter(None, states), key=lambda state: state.after.instance.chore_count))


def _broken(spec: Spec, goals: Goals, sizes: range, deadline: Deadline) -> BrokenStep | None:
    with suppress(Undecided):
        return next(filter(None, (broken_step(spec, goals, chores, deadline) for chores in sizes)), None)
    return None

"""Judges an allocation by asking a solver for each challenge to a notion."""

import re
from collections.abc import Iterator

from choresmt.model import witness
from choresmt.model.allocation import Allocation
from choresmt.model.notion import Notion
from choresmt.model.settings import Settings
from choresmt.model.witness import Witness
from choresmt.smt.encoding import Challenge, Encoding
from choresmt.smt.session import Session, scratch


def violation(allocation: Allocation, agents: list[int], notion: Notion, settings: Settings) -> Witness | None:
    """`agents` must have one of each group who are alike in their numbers and their holdings."""
    with scratch():
        for challenge, session in _queries(allocation, agents, notion, settings):
            if not challenge.formula.is_false() and session.satisfiable():
                return _witness(allocation, notion, challenge, session)
    return None


def export(allocation: Allocation, agents: list[int], notion: Notion, settings: Settings) -> None:
    """Write every query of a notion. It holds if all of them are unsatisfiable."""
    with scratch():
        if allocation.problems:
            encoding, session = Encoding(allocation.instance, allocation), Session(settings, "infeasible")
            session.add(encoding.terms.negate(encoding.feasible()))
            session.export()
        for _, session in _queries(allocation, agents, notion, settings):
            session.export()


def _queries(
    allocation: Allocation, agents: list[int], notion: Notion, settings: Settings
) -> Iterator[tuple[Challenge, Session]]:
    stem = re.sub("/", "_", str(notion))
    for challenge in Encoding(allocation.instance, allocation).challenges(notion, among=agents):
        settings.deadline.check()
        holder = "housekeeper" if challenge.holder is None else challenge.holder
        session = Session(
            settings, f"{stem}-{holder}-{challenge.agent}" if notion.is_envy else f"{stem}-{challenge.agent}"
        )
        session.add(challenge.formula)
        yield challenge, session


def _witness(allocation: Allocation, notion: Notion, challenge: Challenge, session: Session) -> Witness:
    if allocation.instance.divisible:
        shares = dict(enumerate(map(session.value, challenge.choices[0])))
        return witness.envy(allocation, notion, challenge.holder, challenge.agent, shares)
    parts = tuple(tuple(session.chosen(row)) for row in challenge.choices)
    if notion.is_envy:
        return witness.envy(allocation, notion, challenge.holder, challenge.agent, parts[0])
    if notion.family == "PO":
        free = set(allocation.housekeeper)
        better = tuple(tuple(chore for chore in part if chore not in free) for part in parts)
        return witness.improvement(allocation, Allocation(allocation.instance, better))
    if notion.family == "MMS":
        return witness.maximin_shortfall(allocation, notion, challenge.agent, parts)
    shortfall = witness.proportional_shortfall(allocation, notion, challenge.agent)
    if shortfall is None:
        raise RuntimeError("internal error: the solver's witness failed its exact recheck; please report this")
    return shortfall

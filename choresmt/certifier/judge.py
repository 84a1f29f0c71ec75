"""Chooses an engine for each notion and assembles the verdicts."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from choresmt.certifier.by_knapsack import Examiner
from choresmt.model.allocation import Allocation
from choresmt.model.deadline import Deadline
from choresmt.model.errors import Undecided
from choresmt.model.instance import Instance
from choresmt.model.notion import EF, EF1, EF2, EFX, Notion, holders
from choresmt.model.results import Judgement, Verdict
from choresmt.model.settings import Settings
from choresmt.model.witness import Witness

ENGINES = ("auto", "smt", "knapsack")
SMT_BUNDLE, SMT_AGENTS, SMT_SECONDS = 16, 8, 2.0
MEASURE_SECONDS = 2.0


def usual_notions(instance: Instance) -> dict[str, Notion]:
    return {str(notion): notion for notion in ([EF] if instance.divisible else [EF, EFX, EF1, EF2])}


def judge(
    examiner: Examiner, notions: Mapping[str, Notion], settings: Settings, engine: str
) -> Iterator[tuple[str, Verdict]]:
    """Each notion's name and verdict, as it is reached."""
    proved: list[Notion] = []
    for name, notion in notions.items():
        verdict = _verdict(examiner, notion, settings, engine, proved)
        proved += [notion] if verdict else []
        yield name, verdict


def unjudged(allocation: Allocation, notions: Mapping[str, Notion]) -> dict[str, Verdict]:
    """The verdicts as they stand before any engine has run."""
    if allocation.problems:
        return {name: Verdict(notion, "violated", "none", reason="infeasible") for name, notion in notions.items()}
    return {name: Verdict(notion, "unknown", "none", reason="the run was stopped") for name, notion in notions.items()}


def with_measures(judgement: Judgement, examiner: Examiner, deadline: Deadline) -> Judgement:
    """Add the least k and the best EFX factor, where a short time settles them."""
    if not judgement.feasible or judgement.allocation.instance.divisible:
        return judgement
    known = {v.notion: v.status for v in judgement.verdicts.values()}
    k = 0
    while known.get(Notion("EF", k)) == "violated":
        k += 1
    with suppress(Undecided):
        settled = known.get(Notion("EF", k)) == "holds"
        judgement = replace(judgement, least_k=k if settled else examiner.least_k(deadline.within(MEASURE_SECONDS)))
    with suppress(Undecided):
        factor = Fraction(1) if known.get(EFX) == "holds" else examiner.efx_factor(deadline.within(MEASURE_SECONDS))
        judgement = replace(judgement, efx_factor=factor)
    return judgement


def _verdict(examiner: Examiner, notion: Notion, settings: Settings, engine: str, proved: list[Notion]) -> Verdict:
    allocation = examiner.allocation
    used = "smt" if engine == "smt" or (engine == "auto" and _ordinary(allocation, settings)) else "knapsack"
    found: Witness | None = None
    try:
        if used == "smt" or settings.smtlib is not None:
            from choresmt.certifier import by_smt  # z3 loads only when it is asked.

            if settings.smtlib is not None:
                by_smt.export(allocation, examiner.distinct, notion, settings)
        if used == "smt":
            patience = settings.within(SMT_SECONDS) if engine == "auto" and settings.solver == "z3" else settings
            try:
                found = by_smt.violation(allocation, examiner.distinct, notion, replace(patience, smtlib=None))
            except Undecided:
                if patience is settings:
                    raise
                used = "knapsack"
        if used == "knapsack" and not any(_implies(known, notion) for known in proved):
            found = examiner.violation(notion, settings.deadline)
    except Undecided as undecided:
        if not allocation.problems:
            return Verdict(notion, "unknown", used, reason=str(undecided))
    if allocation.problems:
        return Verdict(notion, "violated", used, found, "infeasible")
    return Verdict(notion, "holds" if found is None else "violated", used, found)


def _ordinary(allocation: Allocation, settings: Settings) -> bool:
    """Small enough for a solver; naming cvc5 is asking for its opinion."""
    instance = allocation.instance
    return settings.solver != "z3" or (
        instance.agent_count <= SMT_AGENTS and all(len(allocation.bundle(h)) <= SMT_BUNDLE for h in holders(instance))
    )


def _implies(strong: Notion, weak: Notion) -> bool:
    """EF implies EFX, EFX+, EF1, EF2 and so on, each the next, at the same or a smaller factor."""

    def rank(notion: Notion) -> float:
        return {"EFX": 0.3, "EFX+": 0.6}.get(notion.family, notion.k)

    return strong.is_envy and weak.is_envy and strong.factor >= weak.factor and rank(strong) <= rank(weak)

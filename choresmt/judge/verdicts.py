"""Chooses an engine for each notion and assembles the verdicts."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from choresmt.judge.by_knapsack import Examiner
from choresmt.judge.results import Judgement, Verdict
from choresmt.model.allocation import Allocation
from choresmt.model.deadline import Deadline
from choresmt.model.errors import Undecided
from choresmt.model.instance import Instance
from choresmt.model.settings import Settings
from choresmt.model.witness import Witness
from choresmt.notions.definition import Notion
from choresmt.notions.envy import EF, EF1, EF2, EFX
from choresmt.notions.scene import holders

ENGINES = ("auto", "smt", "knapsack")
SMT_BUNDLE, SMT_AGENTS, SMT_SECONDS = 16, 8, 2.0
MEASURE_SECONDS = 2.0


def usual_notions(instance: Instance) -> dict[str, Notion]:
    return {str(notion): notion.within(instance) for notion in ([EF] if instance.divisible else [EF, EFX, EF1, EF2])}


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


def implied(certified: Sequence[Notion], notions: Mapping[str, Notion]) -> dict[str, Verdict]:
    """The verdicts that follow from notions that the exact engines have shown to hold."""
    return {
        name: Verdict(notion, "holds", "definition" if notion.shape is None else "knapsack")
        for name, notion in notions.items()
        if any(known == notion or _implies(known, notion) for known in certified)
    }


def with_measures(judgement: Judgement, examiner: Examiner, deadline: Deadline) -> Judgement:
    """Add the least k and the best EFX factor, where a short time settles them."""
    if not judgement.feasible or examiner.instance.divisible or not examiner.instance.is_classic:
        return judgement
    known = {v.notion: v.status for v in judgement.verdicts.values()}
    k = 0
    while known.get(replace(EF, k=k)) == "violated":
        k += 1
    with suppress(Undecided):
        settled = known.get(replace(EF, k=k)) == "holds"
        judgement = replace(judgement, least_k=k if settled else examiner.least_k(deadline.within(MEASURE_SECONDS)))
    with suppress(Undecided):
        factor = Fraction(1) if known.get(EFX) == "holds" else examiner.efx_factor(deadline.within(MEASURE_SECONDS))
        judgement = replace(judgement, efx_factor=factor)
    return judgement


def _verdict(examiner: Examiner, notion: Notion, settings: Settings, engine: str, proved: list[Notion]) -> Verdict:
    allocation, exact = examiner.allocation, "definition" if notion.shape is None else "knapsack"
    if allocation.problems and notion.shape is None:  # A definition may take for granted that all is handed out.
        return Verdict(notion, "violated", exact, reason="infeasible")
    used = "smt" if _starts_with_solver(allocation, notion, settings, engine) else exact
    found: Witness | None = None
    try:
        _export(examiner, notion, settings)
        if used == "smt":
            used, found = _ask_solver(examiner, notion, settings, patient=engine == "smt" or settings.solver != "z3")
        if used != "smt" and not any(_implies(known, notion) for known in proved):
            found = examiner.violation(notion, settings.deadline)
    except Undecided as undecided:
        if not allocation.problems:
            return Verdict(notion, "unknown", used, reason=str(undecided))
    if allocation.problems:
        return Verdict(notion, "violated", used, found, "infeasible")
    return Verdict(notion, "holds" if found is None else "violated", used, found)


def _export(examiner: Examiner, notion: Notion, settings: Settings) -> None:
    if settings.smtlib is not None:
        from choresmt.judge import by_smt

        by_smt.export(examiner.allocation, examiner.distinct, notion, settings)


def _ask_solver(examiner: Examiner, notion: Notion, settings: Settings, *, patient: bool) -> tuple[str, Witness | None]:
    """The engine that is to have the last word, and the solver's witness if that is the solver."""
    from choresmt.judge import by_smt  # z3 loads only when it is asked.

    limited = replace(settings if patient else settings.within(SMT_SECONDS), smtlib=None)
    try:
        return "smt", by_smt.violation(examiner.allocation, examiner.distinct, notion, limited)
    except Undecided:
        if patient:
            raise
        return "knapsack", None


def _starts_with_solver(allocation: Allocation, notion: Notion, settings: Settings, engine: str) -> bool:
    """Left to choose, we ask a solver if the question is small. Naming cvc5 is asking for its opinion."""
    if engine != "auto":
        return engine == "smt"
    instance = allocation.instance
    return settings.solver != "z3" or (
        notion.shape is not None
        and instance.agent_count <= SMT_AGENTS
        and all(len(allocation.bundle(h)) <= SMT_BUNDLE for h in holders(instance))
    )


def _implies(strong: Notion, weak: Notion) -> bool:
    """Of two envy notions, the one that removes less implies the other, at the same or a smaller factor."""
    return (
        strong.is_envy
        and weak.is_envy
        and strong.factor >= weak.factor
        and strong.removal.is_as_strict_as(weak.removal)
    )

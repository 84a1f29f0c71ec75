"""`allocate`, `certify` and `find`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from choresmt.certifier.judge import judge, usual_notions, with_measures
from choresmt.finder import allocate as allocation_rules
from choresmt.finder.question import Question
from choresmt.finder.search import search
from choresmt.formats.load import load_allocation, load_instance
from choresmt.model.errors import InputError
from choresmt.model.files import check_writable
from choresmt.model.instance import Instance
from choresmt.model.notion import Notion, parse_notions
from choresmt.model.results import Finding, Judgement
from choresmt.model.settings import PathLike, Settings
from choresmt.symbolic.routine import Routine

InstanceLike = Instance | Mapping[str, Any] | PathLike
Fair = str | Iterable[str]


def certify(
    instance: InstanceLike,
    allocation: Any,
    *,
    fair: Fair | None = None,
    engine: str = "auto",
    measures: bool = True,
    solver: str = "z3",
    timeout: float | None = None,
    smtlib: PathLike | None = None,
    certificate: PathLike | None = None,
) -> Judgement:
    """Judge an allocation. Without `fair`, EF, EFX, EF1 and EF2 are reported and only feasibility is required.

    `measures=False` skips the least k and the best EFX factor.

    >>> result = certify({"sizes": [1, 2, 3], "disutilities": [4, 3, 4], "budgets": [4, 4]}, [[0, 2], [1]], fair="EF1")
    >>> result.status, result.verdicts["EF1"].witness.subset, result.least_k
    ('violated', (0, 2), 2)
    """
    check_writable(certificate)
    settings, loaded = Settings.of(solver, timeout, smtlib), load_instance(instance)
    asked = {} if fair is None else _notions(fair, loaded)
    result = judge(load_allocation(allocation, loaded), asked or usual_notions(loaded), settings, engine)
    result = replace(with_measures(result, settings.deadline) if measures else result, required=tuple(asked))
    return _certified(result, certificate)


def allocate(
    instance: InstanceLike,
    *,
    algorithm: str | Callable[..., Any] | None = None,
    fair: Fair | None = None,
    solver: str = "z3",
    timeout: float | None = None,
    smtlib: PathLike | None = None,
    certificate: PathLike | None = None,
) -> Judgement:
    """Allocate by `algorithm`, or with the strongest guarantee available, and certify the result.

    `fair` names notions that the result is required to meet. This raises `Undecided` if time runs out before there
    is an allocation, and `AlgorithmError` if there is none to give.

    >>> allocate({"sizes": [1, 2, 3], "disutilities": [4, 3, 4], "budgets": [4, 4]}).verdicts["EFX"].status
    'holds'
    """
    check_writable(certificate)
    settings, loaded = Settings.of(solver, timeout, smtlib), load_instance(instance)
    asked = {} if fair is None else _notions(fair, loaded)
    if algorithm is None:
        chosen = allocation_rules.strongest(loaded, settings.deadline)
    else:
        chosen = allocation_rules.run(Routine.named(algorithm, Path(), "algorithm"), loaded, settings.deadline)
    result = with_measures(judge(chosen.allocation, usual_notions(loaded) | asked, settings), settings.deadline)
    required = tuple(dict.fromkeys([*asked, *([str(chosen.aim)] if chosen.aim else [])]))
    result = replace(result, required=required, algorithm=chosen.algorithm, optimal=chosen.optimal, notes=chosen.notes)
    return _certified(result, certificate)


def find(
    instance: InstanceLike,
    *,
    fair: Fair,
    complete: bool = False,
    minimize: str | None = None,
    count: bool = False,
    engine: str = "auto",
    solver: str = "z3",
    timeout: float | None = None,
    smtlib: PathLike | None = None,
    certificate: PathLike | None = None,
) -> Finding:
    """Find an allocation that meets all of `fair`, or prove that there is none.

    >>> find({"disutilities": [[1, 1, 1], [1, 1, 1]]}, fair="EFX", count=True).count
    6
    """
    check_writable(certificate)
    settings, loaded = Settings.of(solver, timeout, smtlib), load_instance(instance)
    notions = _notions(fair, loaded)
    question = Question(loaded, tuple(notions.values()), complete, minimize)
    outcome = search(question, settings, engine=engine, count=count)
    result = Finding(loaded, notions, complete, "unknown", outcome.engine, minimize=minimize, reason=outcome.reason)
    if outcome.best is not None:
        # The search has just done this work, so a fresh limit only matters if its time had run out.
        judgement = judge(outcome.best, notions, Settings.of(timeout=timeout), "knapsack")
        if judgement.status == "violated":
            raise RuntimeError("internal error: a found allocation failed its recheck; please report this")
        result = replace(result, judgement=replace(judgement, optimal=outcome.settled if minimize else None))
        result = replace(result, objective=question.score(outcome.best)[0] if minimize else None)
        if judgement and (outcome.settled or not count):
            result = replace(result, status="found")
    elif outcome.settled:
        result = replace(result, status="none")
    if count and outcome.settled:
        result = replace(result, count=outcome.count)
    if certificate is not None:
        from choresmt.certificates.write import for_finding

        for_finding(certificate, result, settings.deadline)
    return result


def _notions(fair: Fair, instance: Instance) -> dict[str, Notion]:
    if not (notions := parse_notions(fair, instance)):
        raise InputError("fair: name at least one notion")
    return notions


def _certified(result: Judgement, certificate: PathLike | None) -> Judgement:
    if certificate is not None:
        from choresmt.certificates.write import for_judgement

        for_judgement(certificate, result)
    return result

"""Runs a named algorithm, or finds the allocation with the strongest guarantee."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

from choresmt import algorithms
from choresmt.algorithms.balance import balance
from choresmt.algorithms.round_robin import take_turns
from choresmt.algorithms.routines import algorithm_named
from choresmt.finder.question import Question
from choresmt.finder.search import Outcome, search
from choresmt.judge.by_knapsack import Examiner
from choresmt.model.allocation import Allocation, build_allocation
from choresmt.model.deadline import Deadline
from choresmt.model.errors import AlgorithmError, InputError, Undecided
from choresmt.model.instance import Instance
from choresmt.model.settings import Settings
from choresmt.notions.definition import Notion
from choresmt.notions.envy import EF, EF1, EF2, EFX
from choresmt.symbolic.outputs import as_bundles, in_agents_order
from choresmt.symbolic.routine import Routine
from choresmt.symbolic.sources import users_code
from choresmt.symbolic.watch import raised

MEASURE_SECONDS, IMPROVE_SECONDS, ASKED_SECONDS, EF1_SECONDS = 1.0, 3.0, 30.0, 60.0
MAX_SEARCHED_CELLS = 20_000


@dataclass(frozen=True)
class Choice:
    """`aim` is what the allocation should satisfy. It is only a claim until it is certified."""

    allocation: Allocation
    algorithm: str
    aim: Notion | None = None
    optimal: bool | None = None
    notes: tuple[str, ...] = ()


def as_allocation(instance: Instance, output: object) -> Allocation:
    """An algorithm's output; anything else is an `AlgorithmError`."""
    if not instance.divisible:
        return Allocation(instance, as_bundles(output, instance.agent_count, instance.chore_count))
    try:
        return build_allocation(instance, in_agents_order(output, instance.agent_count), "its output")
    except InputError as error:
        raise AlgorithmError(str(error)) from None


def run(routine: Routine, instance: Instance, deadline: Deadline) -> Choice:
    name, function = routine.name, routine.function()
    if routine.builtin is None:
        try:
            with users_code():
                return Choice(as_allocation(instance, function(instance.view())), name)
        except (Exception, SystemExit) as error:
            cause = error if isinstance(error, AlgorithmError) else f"{raised(error)}: {error}"
            raise InputError(f"algorithm {name}: {cause}") from error
    algorithms.check_model(name, instance)
    output = function(instance.view(), **({"deadline": deadline} if routine.builtin.timed else {}))
    return Choice(as_allocation(instance, output), name, notes=tuple(algorithms.caveats(name, instance)))


def strongest(instance: Instance, deadline: Deadline) -> Choice:
    """EF if divisible. Otherwise a quick answer first, EF1 wherever that must exist, and then a try for EFX."""
    if instance.divisible:
        return _divisible(instance, deadline)
    if not instance.budgets:
        return _without_budgets(instance, deadline)
    if instance.is_weighted or (instance.kind == "chores" and instance.per_agent_disutilities):
        return _raised_by_search(_least_envious(instance, deadline), deadline)
    if instance.per_agent_disutilities or instance.per_agent_sizes or instance.only:
        return _raised_to_efx(_builtin("coveted-set", EF1, instance, deadline), deadline)
    try:
        first = _builtin("coveted-set", EF1, instance, _patience(deadline, EF1_SECONDS))
    except Undecided:
        fallback = _builtin("densest-first", EF2, instance, deadline)
        return replace(fallback, notes=("An EF1 allocation exists, but was not found in time.",))
    return _raised_to_efx(first, deadline)


def meeting(asked: tuple[Notion, ...], instance: Instance, deadline: Deadline) -> Choice:
    """The strongest allocation if it is all that was asked, and otherwise one that a search finds for that."""
    first = strongest(instance, deadline.within(deadline.left / 2))
    if instance.divisible or all(_meets(first, notion, deadline) for notion in asked):
        return first
    question = Question(instance, asked, minimize="housekeeper" if instance.budgets else None)
    outcome = search(replace(question, minimize=None), Settings(deadline=_patience(deadline, ASKED_SECONDS)))
    if outcome.best is None:
        return replace(first, notes=(*first.notes, _not_found(" and ".join(map(str, asked)), outcome)))
    if question.minimize is None:
        return Choice(outcome.best, "search")
    limit = Settings(deadline=_patience(deadline).within(IMPROVE_SECONDS))
    return Choice(search(question, limit, start=outcome.best).best or outcome.best, "search")


def _without_budgets(instance: Instance, deadline: Deadline) -> Choice:
    if instance.is_classic and not (instance.per_agent_disutilities or instance.is_weighted or instance.only):
        return _builtin("envy-cycle", EFX, instance, deadline)
    name = _rule_for_ef1(instance)
    first = _least_envious(instance, deadline) if name is None else _builtin(name, EF1, instance, deadline)
    return _raised_by_search(first, deadline)


def _rule_for_ef1(instance: Instance) -> str | None:
    if instance.only:
        return None
    if instance.is_weighted:
        return "weighted-picking" if instance.is_classic else None
    if instance.kind == "mixed":
        return None if instance.tables else "double-round-robin"
    return "envy-cycle"


def _builtin(name: str, aim: Notion | None, instance: Instance, deadline: Deadline) -> Choice:
    return Choice(run(algorithm_named(name), instance, deadline).allocation, name, aim)


def _patience(deadline: Deadline, seconds: float = IMPROVE_SECONDS) -> Deadline:
    """The limit for one attempt: half of the time that is left, or `seconds` if the user has set no limit."""
    return deadline.within(seconds if math.isinf(deadline.left) else deadline.left / 2)


def _divisible(instance: Instance, deadline: Deadline) -> Choice:
    shared = not instance.budgets or not (instance.per_agent_disutilities or instance.per_agent_sizes)
    if shared and not instance.is_weighted:
        return _builtin("equal-split", EF, instance, deadline)
    outcome = search(Question(instance, (EF,)), Settings(deadline=deadline))
    if outcome.best is None:
        raise (AlgorithmError if outcome.settled else Undecided)(_not_found(EF, outcome))
    return _leaving_less(Choice(outcome.best, "search", EF), deadline)


def _not_found(notion: Notion | str, outcome: Outcome) -> str:
    return f"No {notion} allocation {'exists' if outcome.settled else 'was found in time'}."


def _raised_to_efx(first: Choice, deadline: Deadline) -> Choice:
    """Algorithm 1's allocation, if it is both found and judged in time."""
    limit = _patience(deadline)
    try:
        better = _builtin("manageable-set", EFX, first.allocation.instance, limit)
        Examiner(better.allocation).violation(EFX, limit)  # A guarantee that cannot be certified is no gain.
    except Undecided:
        if _meets(first, EFX, deadline):
            return replace(first, aim=EFX)
        return replace(first, notes=("An EFX allocation exists, but was not found in time.",))
    return _leaving_less(better, deadline)


def _raised_by_search(best: Choice, deadline: Deadline) -> Choice:
    """Search for each stronger notion in turn, until one is not found."""
    ladder = [None, EF2, EF1, EFX]
    for notion in filter(None, ladder[ladder.index(best.aim) + 1 :]):
        outcome = search(Question(best.allocation.instance, (notion,)), Settings(deadline=_patience(deadline)))
        if outcome.best is None and not outcome.settled and _meets(best, notion, deadline):
            best = replace(best, aim=notion)
        elif outcome.best is None:
            best = replace(best, notes=(_not_found(notion, outcome),))
            return _leaving_less(best, deadline) if outcome.settled else best
        else:
            best = Choice(outcome.best, "search", notion)
    return _leaving_less(best, deadline)


def _meets(choice: Choice, notion: Notion, deadline: Deadline) -> bool:
    """Whether a quick look shows that it has more than it aimed for."""
    try:
        return Examiner(choice.allocation).violation(notion, _patience(deadline).within(MEASURE_SECONDS)) is None
    except Undecided:
        return False


def _least_envious(instance: Instance, deadline: Deadline) -> Choice:
    """Where no rule has a guarantee: the best of a few quick allocations.

    Taking turns suits ample budgets, and `coveted-set` suits tight ones, where the housekeeper's envy matters most.
    """
    choices = [Choice(as_allocation(instance, take_turns(instance)), "taking turns")]
    with suppress(Undecided):
        if instance.is_weighted or instance.only:
            choices.append(Choice(as_allocation(instance, balance(instance, _patience(deadline))), "balancing"))
        if instance.budgets:
            choices.append(_builtin("coveted-set", None, instance, _patience(deadline)))
    if not instance.is_classic:
        return choices[-1]
    best, least = choices[0], math.inf
    for choice in choices:
        with suppress(Undecided):
            k = Examiner(choice.allocation).least_k(_patience(deadline).within(MEASURE_SECONDS))
            if k < least:
                best, least = replace(choice, aim={0: EF1, 1: EF1, 2: EF2}.get(k)), k
    return best


def _leaving_less(choice: Choice, deadline: Deadline) -> Choice:
    """Among allocations with the same guarantee, leave the housekeeper as little as a few seconds allow."""
    instance = choice.allocation.instance
    if not instance.budgets or choice.aim is None:
        return choice
    cells = instance.agent_count * max(instance.agent_count, instance.chore_count)
    if not choice.allocation.housekeeper or cells > MAX_SEARCHED_CELLS:
        return replace(choice, optimal=not choice.allocation.housekeeper)
    limit = Settings(deadline=_patience(deadline).within(IMPROVE_SECONDS))
    outcome = search(Question(instance, (choice.aim,), minimize="housekeeper"), limit, start=choice.allocation)
    name = choice.algorithm if outcome.best is choice.allocation else "search"
    return replace(choice, allocation=outcome.best or choice.allocation, algorithm=name, optimal=outcome.settled)

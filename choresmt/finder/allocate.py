"""Runs a named algorithm, or finds the allocation with the strongest guarantee."""

from dataclasses import dataclass, replace

from choresmt import algorithms
from choresmt.finder.question import Question
from choresmt.finder.search import search
from choresmt.model.allocation import Allocation, build_allocation
from choresmt.model.deadline import Deadline
from choresmt.model.errors import AlgorithmError, InputError, Undecided
from choresmt.model.instance import Instance
from choresmt.model.notion import EF, EF1, EF2, EFX, Notion
from choresmt.model.settings import Settings
from choresmt.symbolic.routine import Routine, as_bundles
from choresmt.symbolic.sources import users_code

IMPROVE_SECONDS, SEARCH_SECONDS, EFX_SECONDS = 3.0, 5.0, 30.0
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
        return build_allocation(instance, output, "its output")
    except InputError as error:
        raise AlgorithmError(str(error)) from None


def run(routine: Routine, instance: Instance, deadline: Deadline) -> Choice:
    name, function = routine.name, routine.function()
    if routine.builtin is None:
        try:
            with users_code():
                return Choice(as_allocation(instance, function(instance.view())), name)
        except (Exception, SystemExit) as error:
            cause = error if isinstance(error, AlgorithmError) else f"it raised {type(error).__name__}: {error}"
            raise InputError(f"algorithm {name}: {cause}") from error
    algorithms.check_model(name, instance)
    output = function(instance.view(), **({"deadline": deadline} if routine.builtin.timed else {}))
    return Choice(as_allocation(instance, output), name, notes=tuple(algorithms.caveats(name, instance)))


def strongest(instance: Instance, deadline: Deadline) -> Choice:
    """EF if divisible, else EFX; where that is not known to exist and is not found soon, the next best."""
    shared = not instance.per_agent_disutilities and not instance.per_agent_sizes

    def builtin(name: str, aim: Notion | None, *notes: str, seconds: float = float("inf")) -> Choice:
        return Choice(run(Routine(name), instance, deadline.within(seconds)).allocation, name, aim, notes=notes)

    if instance.divisible and (shared or not instance.budgets):
        return builtin("equal-split", EF)
    if not instance.budgets and shared:
        return builtin("envy-cycle", EFX)
    if instance.budgets and not instance.divisible and (shared or instance.kind == "goods"):
        try:
            return _improved(builtin("manageable-set", EFX, seconds=min(EFX_SECONDS, deadline.left / 2)), deadline)
        except Undecided:
            if not shared:
                raise
            return builtin("densest-first", EF2, "An EFX allocation exists, but was not found in time.")

    notes: list[str] = []
    for notion in [EF] if instance.divisible else [EFX, EF1, EF2] if instance.budgets else [EFX]:
        limit = deadline if instance.divisible else deadline.within(min(SEARCH_SECONDS, deadline.left / 4))
        outcome = search(Question(instance, (notion,)), Settings(deadline=limit))
        if outcome.best is not None:
            return _improved(Choice(outcome.best, "search", notion, notes=tuple(notes)), deadline)
        notes.append(f"No {notion} allocation {'exists' if outcome.settled else 'was found in time'}.")
    if not instance.budgets:
        return builtin("envy-cycle", EF1, *notes)
    if instance.divisible:
        raise (AlgorithmError if outcome.settled else Undecided)(notes[-1])
    return builtin("manageable-set", EF2, *notes)


def _improved(choice: Choice, deadline: Deadline) -> Choice:
    """Among allocations with the same guarantee, leave the housekeeper as little as a few seconds allow."""
    instance = choice.allocation.instance
    if not instance.budgets or choice.aim is None:
        return choice
    if not choice.allocation.housekeeper or instance.agent_count * instance.chore_count > MAX_SEARCHED_CELLS:
        return replace(choice, optimal=not choice.allocation.housekeeper)
    limit = Settings(deadline=deadline.within(min(IMPROVE_SECONDS, deadline.left / 2)))
    outcome = search(Question(instance, (choice.aim,), minimize="housekeeper"), limit, start=choice.allocation)
    name = choice.algorithm if outcome.best is choice.allocation else "search"
    return replace(choice, allocation=outcome.best or choice.allocation, algorithm=name, optimal=outcome.settled)

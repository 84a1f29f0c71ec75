"""What a result loses when it is saved as a spreadsheet."""

from collections.abc import Iterator
from typing import Any

from choresmt.model.instance import Instance


def of_tables(result: Any) -> Iterator[str]:
    """Each note goes on from the file's name."""
    if getattr(result, "counterexample", None) is not None:
        yield "has only the verdict at each size; for the counterexample, use --counterexample, or save as JSON or HTML"
    elif type(result).__name__ == "Counterexample":  # By name, so that the prover need not load.
        yield "does not have the whole counterexample; save its instance too, or save as JSON or HTML"
    elif isinstance(result, Instance):
        yield from _of_instance(result)


def _of_instance(instance: Instance) -> Iterator[str]:
    if instance.divisible:
        yield "does not say that the items are divisible; read it with --divisible, or save as JSON"
    if not (instance.budgets or instance.weights or instance.per_agent_disutilities):
        yield "does not list the agents; read it with --agents, or save as JSON"

"""Reads what a function returns."""

from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral
from typing import Any

from choresmt.model.errors import AlgorithmError, shown
from choresmt.model.numbers import rational
from choresmt.model.view import Row
from choresmt.notions.gates import Formula
from choresmt.symbolic import order
from choresmt.symbolic.number import Symbolic
from choresmt.symbolic.statement import Statement, meant_as_truth


def materialized(output: Any, depth: int = 2) -> Any:
    """An algorithm's output as plain lists and dictionaries. A bundle may be any set, but their list has an order."""
    if type(output) is list and depth == 1:
        return output.copy()
    if not depth or isinstance(output, str) or not isinstance(output, Iterable):
        return output
    if isinstance(output, Mapping):
        return {key: materialized(part, depth - 1) for key, part in output.items()}
    if depth > 1:
        order.require_order(output)
    return [materialized(part, depth - 1) for part in output]


def as_truth(answer: Any) -> bool:
    """A predicate's answer."""
    return bool(meant_as_truth(answer))


def as_statement(answer: Any) -> bool | Formula:
    """A notion's answer. Anything else is a slip, such as a missing `return`, that would pass for one."""
    if type(answer) is Statement:
        return answer.formula
    if isinstance(answer, Iterator | Integral) or type(answer).__name__ in ("bool", "bool_"):
        return as_truth(answer)
    raise TypeError(f"it returned {'None' if answer is None else f'a {type(answer).__name__}'}, not a truth value")


def in_agents_order(output: object, agents: int) -> object:
    """A mapping from agents' indices as a list, where an agent who is left out has nothing. All else as it is."""
    if isinstance(output, Mapping) and all(isinstance(key, Integral) and 0 <= int(key) < agents for key in output):
        return [output.get(agent, ()) for agent in range(agents)]
    return output


def as_shares(output: object, agents: int, chores: int) -> list[Row]:
    """A function's output as each agent's share of each divisible chore. The shares may be symbolic, and wrong."""
    output = in_agents_order(output, agents)
    if isinstance(output, str | Mapping) or not isinstance(output, Iterable) or len(parts := list(output)) != agents:
        raise AlgorithmError("it did not return a holding for each agent")
    rows = []
    for part in parts:
        (held,) = as_bundles([list(part)], 1, chores)
        shares = part if isinstance(part, Mapping) else dict.fromkeys(held, 1)
        given = [shares[chore] if chore in held else 0 for chore in range(chores)]
        rows.append(tuple(x if isinstance(x, Symbolic) else rational(x, "a share") for x in given))
    return rows


def as_bundles(output: object, agents: int, chores: int) -> tuple[tuple[int, ...], ...]:
    """A function's output as disjoint bundles of indices, one for each agent."""
    output = in_agents_order(output, agents)
    if isinstance(output, str | Mapping) or not isinstance(output, Iterable):
        raise AlgorithmError(f"it returned a {type(output).__name__}, not a list of chore indices for each agent")
    bundles = [list(bundle) if _may_list_indices(bundle) else [None] for bundle in output]
    if len(bundles) != agents:
        raise AlgorithmError(f"it returned {len(bundles)} bundles for {agents} agents")
    _check_indices([chore for bundle in bundles for chore in bundle], chores)
    return tuple(tuple(sorted(map(int, bundle))) for bundle in bundles)  # type: ignore[arg-type]


def _may_list_indices(bundle: object) -> bool:
    return type(bundle) is list or (isinstance(bundle, Iterable) and not isinstance(bundle, Mapping))


def _check_indices(held: list[Any], chores: int) -> None:
    """All that is handed out must be distinct indices of chores."""
    for chore in held:
        if type(chore) is not int and (isinstance(chore, bool) or not isinstance(chore, Integral)):
            raise AlgorithmError("it returned a bundle that is not a list of chore indices")
        if not 0 <= int(chore) < chores:
            raise AlgorithmError(f"it returned the index {shown(chore)}, but there are {chores} chores")
    if len(set(held)) < len(held):
        raise AlgorithmError("it gave a chore out twice")

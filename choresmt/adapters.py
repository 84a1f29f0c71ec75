"""Instances and allocations from other libraries' objects. None of those libraries is imported."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from choresmt.formats import tables
from choresmt.formats.load import load_budgets, notify
from choresmt.formats.sheets import sheet_of
from choresmt.model.allocation import Allocation, build_allocation
from choresmt.model.errors import InputError, choice, shown
from choresmt.model.instance import Instance, is_list
from choresmt.model.numbers import rational

__all__ = ["allocation_from_fairpyx", "from_fairpyx", "from_pandas"]


def from_fairpyx(
    source: Any, *, kind: str, budgets: Mapping[Any, Any] | str | None = None, sizes: Mapping[Any, Any] | None = None
) -> Instance:
    """From a fairpyx `Instance`, or from valuations as `{agent: {item: value}}` or as rows.

    `kind` must be stated, since chores are negative values to some of its algorithms and positive costs to others;
    either is accepted, a mixture is not. Its capacities are not hard budgets there, so here they become budgets only
    with `budgets="capacities"`; `budgets="ignore"` drops them. An item with several copies is refused.
    """
    choice("kind", "kind", kind, ("chores", "goods"))
    if isinstance(budgets, str):
        choice("budgets", "setting", budgets, ("capacities", "ignore"))
    if hasattr(source, "agent_item_value"):
        values = {
            agent: {item: source.agent_item_value(agent, item) for item in source.items} for agent in source.agents
        }
        _refuse_what_has_no_meaning_here(source)
        weights = {item: source.item_weight(item) if hasattr(source, "item_weight") else 1 for item in source.items}
        capacities = {agent: source.agent_capacity(agent) for agent in source.agents}
        if budgets == "capacities":
            budgets, sizes = capacities, sizes or weights
        elif budgets is None and any(
            capacity < len(weights) or set(weights.values()) - {1} for capacity in capacities.values()
        ):
            raise InputError(
                'budgets: the instance has capacities or weights; pass budgets="capacities" or budgets="ignore"'
            )
    elif budgets == "capacities":
        raise InputError("budgets: plain valuations have no capacities; pass a mapping from agents to budgets")
    else:
        values = {agent: _keyed(row, f"valuations[{agent!r}]") for agent, row in _keyed(source, "valuations").items()}
    items = list(dict.fromkeys(item for row in values.values() for item in row))
    rows = [
        [rational(x, f"valuations[{agent!r}]") for x in _ordered(row, items, f"valuations[{agent!r}]")]
        for agent, row in values.items()
    ]
    if any(value < 0 for row in rows for value in row):
        if kind == "goods" or any(value > 0 for row in rows for value in row):
            raise InputError(f"valuations: {'goods cannot be negative' if kind == 'goods' else 'the signs are mixed'}")
        rows = [[-value for value in row] for row in rows]
    table: list[Fraction] | list[list[Fraction]] = rows[0] if rows and all(row == rows[0] for row in rows) else rows
    return Instance(
        values=table if kind == "goods" else None,
        disutilities=None if kind == "goods" else table,
        kind=kind,
        agents=[str(agent) for agent in values],
        chores=[str(item) for item in items],
        budgets=_ordered(budgets, list(values), "budgets") if isinstance(budgets, Mapping) else None,
        sizes=None if sizes is None else _ordered(sizes, items, "sizes"),
    )


def allocation_from_fairpyx(instance: Instance, bundles: Mapping[Any, Any]) -> Allocation:
    """From what `fairpyx.divide` returns. `certify` then rechecks it against the hard budgets."""
    return build_allocation(instance, {str(agent): [str(item) for item in bundle] for agent, bundle in bundles.items()})


def from_pandas(
    chores: Any, budgets: Any = None, *, agents: int | None = None, kind: str | None = None, divisible: bool = False
) -> Instance:
    """From a DataFrame laid out like a CSV file; its index may hold the names. `budgets` is a mapping or a table."""

    def sheet(frame: Any, name: str) -> Any:
        if frame.index.name is not None or any(isinstance(label, str) for label in frame.index):
            frame = frame.rename_axis(frame.index.name or "name").reset_index()
        # Column by column, so that no integer passes through a float.
        columns = [[None if gone else x for x, gone in zip(column.array, column.isna())] for _, column in frame.items()]
        return sheet_of(name, [list(map(str, frame.columns)), *zip(*columns)])

    if budgets is not None:
        budgets = (
            tables.read_budgets(sheet(budgets, "budgets"))
            if hasattr(budgets, "columns")
            else load_budgets(dict(budgets))
        )
    return tables.read_instance(
        sheet(chores, "chores"), budgets, {"agents": agents, "kind": kind, "divisible": divisible}, notify
    )


def _keyed(data: Any, place: str) -> dict[Any, Any]:
    if not isinstance(data, Mapping) and not is_list(data):
        raise InputError(f"{place}: expected a mapping or a list, got {shown(data)}")
    return dict(data) if isinstance(data, Mapping) else dict(enumerate(data))


def _ordered(data: Mapping[Any, Any], keys: list[Any], place: str) -> list[Any]:
    if missing := [key for key in keys if key not in data]:
        raise InputError(f"{place}: there is no number for {shown(missing[0])}")
    return [data[key] for key in keys]


def _refuse_what_has_no_meaning_here(source: Any) -> None:
    for item in source.items:
        if source.item_capacity(item) != 1:
            raise InputError(
                f"item {shown(item)} has {source.item_capacity(item)} copies; list each copy as its own item"
            )
    for method, keys in (("agent_conflicts", source.agents), ("item_conflicts", source.items)):
        if hasattr(source, method) and any(map(getattr(source, method), keys)):
            notify(f"the instance's {method} are not checked")
    if hasattr(source, "agent_entitlement") and len(set(map(source.agent_entitlement, source.agents))) > 1:
        notify("the instance's entitlements are not used: agents count equally here")

"""Instances and allocations from sheets."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from choresmt.formats.amounts import Amounts
from choresmt.formats.headings import Heading, find_header, only
from choresmt.formats.sheets import Cell, Sheet, tidy
from choresmt.model.allocation import Allocation, build_allocation
from choresmt.model.errors import InputError, shown, unknown
from choresmt.model.instance import Instance

Notify = Callable[[str], None]
_NUMERIC = ("size", "disutility", "value")


@dataclass(frozen=True)
class Measured:
    """A size or budget. `unit` is in hours, or None where nothing states it; `own` says that the cell itself does."""

    amount: Fraction
    unit: Fraction | None
    cell: Cell
    own: bool


Budgets = dict[str, Measured]


def measured(amounts: Amounts, cell: Cell, unit: Fraction | None) -> Measured:
    amount, own = amounts.size(cell)
    if own and unit not in (None, 1) and isinstance(cell.value, str) and cell.value.count(":") == 1:
        raise InputError(
            f"{cell.place}: {shown(cell.value)} could be hours and minutes, or minutes and seconds; add units"
        )
    return Measured(amount, Fraction(1) if own else unit, cell, own)


def has_budgets(sheet: Sheet) -> bool:
    return (
        find_header(
            sheet, lambda roles: "budget" in roles or ("agent" in roles and "size" in roles and "chore" not in roles)
        )
        is not None
    )


def read_budgets(sheet: Sheet) -> Budgets:
    table = find_header(sheet, lambda roles: bool(roles & {"name", "agent"} and roles & {"budget", "size"}))
    if table is None:
        raise InputError(f"{sheet.name}: found no header row with the columns name and budget")
    headings, rows = table
    name, budget = only(headings, "agent", "name"), only(headings, "budget", "size")
    assert name is not None and budget is not None
    _check_widths(headings, rows)
    cells = [row[budget.cell.column] for row in rows]
    amounts = Amounts(cells, sheet.delimiter)
    return {agent: measured(amounts, cell, budget.unit) for agent, cell in zip(_names(rows, name, "agent"), cells)}


def read_instance(sheet: Sheet, budgets: Budgets | None, options: Mapping[str, Any], notify: Notify) -> Instance:
    table = find_header(sheet, lambda roles: bool(roles & {"name", "chore"}) or len(roles & set(_NUMERIC)) > 1)
    if table is None:
        raise InputError(f"{sheet.name}: found no header row; it needs the columns name, size and disutility")
    headings, rows = table
    _check_widths(headings, rows)
    rows = [row for row in rows if [c.value for c in row] != [h.cell.value for h in headings]]  # A repeated header.
    name = only(headings, "chore", "name")
    agents = list(budgets) if budgets else None
    kinds = {h.role for h in headings if h.role in ("disutility", "value")}
    if len(kinds) > 1:
        raise InputError(f"{sheet.name}: it has both disutility and value columns; an instance has chores or goods")
    weights = _columns(headings, next(iter(kinds), None), agents, name)
    sizes = _columns(headings, "size", agents, name)
    if not weights:
        raise InputError(
            f"{sheet.name}, row {headings[0].cell.row}: found no disutility column (or cost, effort, or one per agent)"
        )
    if agents is None and "" not in weights:
        agents = list(weights)
    if bool(sizes) != bool(budgets):
        raise InputError(
            f"{sheet.name}: it has sizes but no budgets; add --budget NAME=AMOUNT, --budgets FILE or a second sheet"
            if sizes
            else f"{sheet.name}: there are budgets, but no size column (or time, hours, minutes)"
        )
    if name is None:
        notify(f"{sheet.name} has no name column, so its rows are called c0, c1, ...")
    used = [*weights.values(), *sizes.values()]
    for spare in (h for h in headings if h not in used and h != name and h.role != "note" and not h.cell.empty):
        notify(f"{spare.cell.place}: the column {shown(spare.cell.text)} is not used")
    amounts = Amounts([row[h.cell.column] for row in rows for h in used], sheet.delimiter)
    costs = {who: [amounts.number(row[h.cell.column]) for row in rows] for who, h in weights.items()}
    lengths = {who: [measured(amounts, row[h.cell.column], h.unit) for row in rows] for who, h in sizes.items()}
    convert = _common_unit(list(lengths.values()), list((budgets or {}).values()), notify)

    def table_of(columns: Mapping[str, list[Fraction]]) -> Any:
        return columns[""] if "" in columns else [columns[agent] for agent in agents or ()]

    kind = options.get("kind") or ("goods" if kinds == {"value"} else "chores")
    if agents is None and options.get("agents") is None:
        raise InputError(f"{sheet.name}: nothing says how many agents there are; add --agents, or a column for each")
    return Instance(
        **{"values" if kind == "goods" else "disutilities": table_of(costs)},
        sizes=table_of({who: list(map(convert, column)) for who, column in lengths.items()}) if budgets else None,
        budgets=list(map(convert, budgets.values())) if budgets else None,
        agents=agents or options.get("agents"),
        chores=None if name is None else _names(rows, name, "chore"),
        kind=kind,
        divisible=bool(options.get("divisible")),
    )


def _columns(
    headings: list[Heading], role: str | None, agents: list[str] | None, name: Heading | None
) -> dict[str, Heading]:
    """The shared column under "", or a column for each agent. With no role, the headings are the agents' names."""
    if role is None:
        names = {agent.casefold() for agent in agents or ()}
        bare = (
            h
            for h in headings
            if h != name and not h.cell.empty and (h.role is None or h.cell.text.casefold() in names)
        )
        owned = [(h.cell.text, h) for h in bare]
    else:
        owned = [(h.owner, h) for h in headings if h.role == role and h.owner]
        shared = only(headings, role)
        if (
            shared is None
            and len(owned) == 1
            and (agents is None or len(agents) > 1)
            and not owned[0][1].cell.text.startswith(f"{role}: ")
        ):
            return {"": owned[0][1]}  # `Estimated time` is not somebody's column.
        named = {agent.casefold() for agent in agents or ()}
        if shared is not None and (rivals := [h for owner, h in owned if agents is None or owner.casefold() in named]):
            raise InputError(
                f"{rivals[0].cell.place}: there is both a shared {role} column and this one; keep one kind"
            )
        if shared is not None:
            return {"": shared}
    columns: dict[str, Heading] = {}
    for owner, found in owned:
        agent = owner if agents is None else _match(owner, agents, found.cell, "agent")
        if columns.setdefault(agent, found) != found:
            raise InputError(f"{found.cell.place}: {shown(agent)} has two columns")
    if columns and (lacking := [agent for agent in agents or () if agent not in columns]):
        raise InputError(f"{headings[0].cell.sheet}: there is no {role or 'disutility'} column for {shown(lacking[0])}")
    return columns


def _common_unit(
    columns: list[list[Measured]], budgets: list[Measured], notify: Notify
) -> Callable[[Measured], Fraction]:
    """Everything in hours if any unit differs; numbers as they are if none does."""
    sizes = [size for column in columns for size in column]
    units = {item.unit for item in sizes + budgets}
    bare_sizes = [size for size in sizes if size.unit is None]
    if bare_sizes and any(size.unit is not None for size in sizes):
        raise InputError(
            f"{bare_sizes[0].cell.place}: other sizes have a unit and this has none; add one here or in the heading"
        )
    if None in units and units != {None}:
        bare = next(item for item in sizes + budgets if item.unit is None)
        if units - {None, 1} or any(item.own and "min" in str(item.cell.value) for item in budgets):
            raise InputError(f"{bare.cell.place}: this could be hours or minutes; write the unit, as in 5h or 300min")
        if bare_sizes or any(size.own for size in sizes):
            notify(f"{bare.cell.place}: numbers without a unit are read as hours")
    if len(units) == 1:
        return lambda item: item.amount
    return lambda item: item.amount * (item.unit or 1)


def _check_widths(headings: list[Heading], rows: list[list[Cell]]) -> None:
    last = max(h.cell.column for h in headings if not h.cell.empty)
    for cell in (cell for row in rows for cell in row[last + 1 :] if not cell.empty):
        raise InputError(f"{cell.place}: {shown(cell.value)} has no heading; a comma in a name or number needs quotes")


def _names(rows: list[list[Cell]], column: Heading, what: str) -> list[str]:
    seen: dict[str, Cell] = {}
    for cell in (row[column.cell.column] for row in rows):
        if cell.empty:
            raise InputError(f"{cell.place}: the {what} has no name")
        if (first := seen.setdefault(cell.text, cell)) is not cell:
            raise InputError(
                f"{cell.place}: the {what} {shown(cell.text)} is given twice; it is also in row {first.row}"
            )
    for last in list(seen.values())[1:][-1:]:
        if last.text.lower().rstrip(":") in ("total", "totals", "sum", "grand total"):
            raise InputError(f"{last.place}: this looks like a row of totals; delete it, or rename the {what}")
    return list(seen)


def _match(text: str, names: Sequence[str] | Mapping[str, object], cell: Cell, what: str) -> str:
    """The name itself, or the only one that differs from it in letter case or Unicode form alone."""
    if text in names:
        return text
    alike = [name for name in names if tidy(name).casefold() == text.casefold()]
    if len(alike) != 1:
        raise unknown(cell.place, what, text, names)
    return alike[0]


def read_allocation(sheet: Sheet, instance: Instance) -> Allocation:
    """A row for each chore and its agent. An empty agent is the housekeeper."""
    table = find_header(sheet, lambda roles: len(roles & {"agent", "chore", "name"}) > 1)
    if table is None:
        raise InputError(f"{sheet.name}: found no header row with the columns chore and agent")
    headings, rows = table
    _check_widths(headings, rows)
    who, what, part = only(headings, "agent", "name"), only(headings, "chore", "name"), only(headings, "share")
    assert who is not None and what is not None
    amounts = Amounts([row[part.cell.column] for row in rows] if part else [], sheet.delimiter)
    chores = dict.fromkeys(instance.chores)
    holdings: dict[str, dict[str, Fraction]] = {agent: {} for agent in instance.agents}
    outsiders = {"", "housekeeper", "charity"} - {agent.casefold() for agent in holdings}
    seen: dict[object, Cell] = {}
    for row in rows:
        holder, item = row[who.cell.column], row[what.cell.column]
        agent = None if holder.text.casefold() in outsiders else _match(holder.text, holdings, holder, "agent")
        if item.empty:
            continue
        chore = _match(item.text, chores, item, "chore")
        if (first := seen.setdefault((chore, instance.divisible and agent), item)) is not item:
            raise InputError(f"{item.place}: {shown(chore)} is given twice; it is also in row {first.row}")
        if agent is not None:
            holdings[agent][chore] = Fraction(1) if part is None else amounts.number(row[part.cell.column])
    return build_allocation(instance, holdings, sheet.name)

"""Instances and allocations from sheets."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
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
_SHARED = ""
"""The owner of a column that is the same for all agents."""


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


@dataclass(frozen=True)
class _Layout:
    """Which columns hold what. `weights` and `sizes` have a column for each agent, or one under `_SHARED`."""

    name: Heading | None
    weights: dict[str, Heading]
    sizes: dict[str, Heading]
    agents: list[str] | None
    kind: str

    @property
    def numeric(self) -> list[Heading]:
        return [*self.weights.values(), *self.sizes.values()]

    def table(self, columns: Mapping[str, list[Fraction]]) -> list[Fraction] | list[list[Fraction]]:
        """One shared row, or a row for each agent."""
        return columns[_SHARED] if _SHARED in columns else [columns[agent] for agent in self.agents or ()]


def read_instance(sheet: Sheet, budgets: Budgets | None, options: Mapping[str, Any], notify: Notify) -> Instance:
    headings, rows = _table_of_chores(sheet)
    layout = _layout(sheet, headings, list(budgets) if budgets else None)
    _check_sizes_have_budgets(sheet, layout, budgets)
    _mention_oddities(sheet, headings, layout, notify)
    amounts = Amounts([row[h.cell.column] for row in rows for h in layout.numeric], sheet.delimiter)
    costs = {who: [amounts.number(row[h.cell.column]) for row in rows] for who, h in layout.weights.items()}
    constraints = _sizes_and_budgets(layout, rows, amounts, budgets, notify) if budgets else {}
    kind = options.get("kind") or layout.kind
    if layout.agents is None and options.get("agents") is None:
        raise InputError(f"{sheet.name}: nothing says how many agents there are; add --agents, or a column for each")
    return Instance(
        **{"values" if kind == "goods" else "disutilities": layout.table(costs), **constraints},
        agents=layout.agents or options.get("agents"),
        chores=None if layout.name is None else _names(rows, layout.name, "chore"),
        kind=kind,
        divisible=bool(options.get("divisible")),
    )


def _table_of_chores(sheet: Sheet) -> tuple[list[Heading], list[list[Cell]]]:
    """The headings, and the rows below them that do not repeat them."""
    table = find_header(sheet, lambda roles: bool(roles & {"name", "chore"}) or len(roles & set(_NUMERIC)) > 1)
    if table is None:
        raise InputError(f"{sheet.name}: found no header row; it needs the columns name, size and disutility")
    headings, rows = table
    _check_widths(headings, rows)
    header = [h.cell.value for h in headings]
    return headings, [row for row in rows if [cell.value for cell in row] != header]


def _layout(sheet: Sheet, headings: list[Heading], agents: list[str] | None) -> _Layout:
    """Where no budgets name the `agents`, the columns may."""
    name = only(headings, "chore", "name")
    roles = {h.role for h in headings if h.role in ("disutility", "value")}
    if len(roles) > 1:
        raise InputError(f"{sheet.name}: it has both disutility and value columns; an instance has chores or goods")
    role = next(iter(roles), None)
    weights = _columns(headings, role, agents) if role else _columns_named_for_agents(headings, agents, name)
    sizes = _columns(headings, "size", agents)
    if not weights:
        raise InputError(
            f"{sheet.name}, row {headings[0].cell.row}: found no disutility column (or cost, effort, or one per agent)"
        )
    if agents is None and _SHARED not in weights:
        agents = list(weights)
    return _Layout(name, weights, sizes, agents, "goods" if role == "value" else "chores")


def _columns(headings: list[Heading], role: str, agents: list[str] | None) -> dict[str, Heading]:
    """The shared column of a role, or a column for each agent."""
    owned = [h for h in headings if h.role == role and h.owner]
    if (shared := only(headings, role)) is not None:
        _check_no_rivals(owned, role, agents)
        return {_SHARED: shared}
    if len(owned) == 1 and (agents is None or len(agents) > 1) and not owned[0].cell.text.startswith(f"{role}: "):
        return {_SHARED: owned[0]}  # `Estimated time` is not somebody's column.
    return _one_for_each_agent(owned, role, agents)


def _check_no_rivals(owned: list[Heading], role: str, agents: list[str] | None) -> None:
    """Beside a shared column, no agent may have her own."""
    names = {agent.casefold() for agent in agents or ()}
    for found in owned:
        if agents is None or found.owner.casefold() in names:
            raise InputError(f"{found.cell.place}: there is both a shared {role} column and this one; keep one kind")


def _columns_named_for_agents(
    headings: list[Heading], agents: list[str] | None, name: Heading | None
) -> dict[str, Heading]:
    """Where no heading says disutility or value, the headings are the agents' names."""
    names = {agent.casefold() for agent in agents or ()}
    others = (h for h in headings if h != name and not h.cell.empty)
    owned = [replace(h, owner=h.cell.text) for h in others if h.role is None or h.cell.text.casefold() in names]
    return _one_for_each_agent(owned, "disutility", agents)


def _one_for_each_agent(owned: list[Heading], role: str, agents: list[str] | None) -> dict[str, Heading]:
    """The columns by owner. If there are any, each of the `agents` has exactly one."""
    columns: dict[str, Heading] = {}
    for found in owned:
        agent = found.owner if agents is None else _match(found.owner, agents, found.cell, "agent")
        if columns.setdefault(agent, found) != found:
            raise InputError(f"{found.cell.place}: {shown(agent)} has two columns")
    if owned and (lacking := [agent for agent in agents or () if agent not in columns]):
        raise InputError(f"{owned[0].cell.sheet}: there is no {role} column for {shown(lacking[0])}")
    return columns


def _check_sizes_have_budgets(sheet: Sheet, layout: _Layout, budgets: Budgets | None) -> None:
    if layout.sizes and not budgets:
        raise InputError(
            f"{sheet.name}: it has sizes but no budgets; add --budget NAME=AMOUNT, --budgets FILE or a second sheet"
        )
    if budgets and not layout.sizes:
        raise InputError(f"{sheet.name}: there are budgets, but no size column (or time, hours, minutes)")


def _mention_oddities(sheet: Sheet, headings: list[Heading], layout: _Layout, notify: Notify) -> None:
    """Tell of a missing name column, and of each column that is not used."""
    if layout.name is None:
        notify(f"{sheet.name} has no name column, so its rows are called c0, c1, ...")
    used = {h.cell.column for h in (layout.name, *layout.numeric) if h is not None}
    for h in headings:
        if h.cell.column not in used and h.role != "note" and not h.cell.empty:
            notify(f"{h.cell.place}: the column {shown(h.cell.text)} is not used")


def _sizes_and_budgets(
    layout: _Layout, rows: list[list[Cell]], amounts: Amounts, budgets: Budgets, notify: Notify
) -> dict[str, Any]:
    """These two arguments of an `Instance`, in one unit."""
    columns = {who: [measured(amounts, row[h.cell.column], h.unit) for row in rows] for who, h in layout.sizes.items()}
    convert = _common_unit([size for column in columns.values() for size in column], list(budgets.values()), notify)
    return {
        "sizes": layout.table({who: list(map(convert, column)) for who, column in columns.items()}),
        "budgets": list(map(convert, budgets.values())),
    }


def _common_unit(sizes: list[Measured], budgets: list[Measured], notify: Notify) -> Callable[[Measured], Fraction]:
    """Everything in hours if any unit differs; numbers as they are if none does."""
    bare_sizes = [size for size in sizes if size.unit is None]
    if 0 < len(bare_sizes) < len(sizes):
        raise InputError(
            f"{bare_sizes[0].cell.place}: other sizes have a unit and this has none; add one here or in the heading"
        )
    units = {item.unit for item in sizes + budgets}
    if len(units) == 1:
        return lambda item: item.amount
    if None in units:
        _read_bare_as_hours(sizes, budgets, notify)
    return lambda item: item.amount * (item.unit or 1)


def _read_bare_as_hours(sizes: list[Measured], budgets: list[Measured], notify: Notify) -> None:
    """Numbers without a unit, beside some with one, are hours unless minutes are as likely."""
    bare = next(item for item in sizes + budgets if item.unit is None)
    other_units = {item.unit for item in sizes + budgets} - {None, 1}
    if other_units or any(item.own and "min" in str(item.cell.value) for item in budgets):
        raise InputError(f"{bare.cell.place}: this could be hours or minutes; write the unit, as in 5h or 300min")
    if any(size.unit is None or size.own for size in sizes):
        notify(f"{bare.cell.place}: numbers without a unit are read as hours")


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

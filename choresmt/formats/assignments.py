"""Allocations from sheets."""

from collections import Counter
from fractions import Fraction

from choresmt.formats.amounts import Amounts
from choresmt.formats.columns import match
from choresmt.formats.headings import Heading, check_widths, find_header, only
from choresmt.formats.sheets import Cell, Sheet
from choresmt.model.allocation import Allocation, build_allocation
from choresmt.model.errors import InputError, shown
from choresmt.model.instance import Instance


def lists_assignments(sheet: Sheet) -> bool:
    return _header(sheet) is not None


def _header(sheet: Sheet) -> tuple[list[Heading], list[list[Cell]]] | None:
    return find_header(sheet, lambda roles: len(roles & {"agent", "chore", "name"}) > 1)


def read_allocation(sheet: Sheet, instance: Instance) -> Allocation:
    """A row for each chore and its agent. An empty agent is the housekeeper. Copies have a row each, or a count."""
    if (table := _header(sheet)) is None:
        raise InputError(f"{sheet.name}: found no header row with the columns chore and agent")
    headings, rows = table
    check_widths(headings, rows)
    who, what, part = only(headings, "agent", "name"), only(headings, "chore", "name"), only(headings, "share")
    assert who is not None and what is not None
    holdings = _Holdings(instance)
    times = only(headings, "copies") if holdings.has_copies else None
    amounts = Amounts([row[h.cell.column] for h in (part, times) if h for row in rows], sheet.delimiter)
    for row in rows:
        share = None if part is None else row[part.cell.column]
        count = 1 if times is None else _count(row[times.cell.column], amounts)
        holdings.add(row[who.cell.column], row[what.cell.column], share, count, amounts)
    return build_allocation(instance, holdings.shares, sheet.name)


def _count(cell: Cell, amounts: Amounts) -> int:
    number = Fraction(1) if cell.empty else amounts.number(cell)
    if number.denominator != 1:
        raise InputError(f"{cell.place}: expected a whole number of copies, got {shown(cell.text)}")
    return int(number)


class _Holdings:
    """Each agent's share of each chore, by the chore's index. Copies lie side by side, and are taken in turn."""

    def __init__(self, instance: Instance) -> None:
        self.shares: dict[str, dict[int, Fraction]] = {agent: {} for agent in instance.agents}
        self._divisible, self._copies = instance.divisible, Counter(instance.chores)
        self.has_copies = len(self._copies) < instance.chore_count
        self._last = {name: chore for chore, name in enumerate(instance.chores)}
        self._outsiders = {"", "housekeeper", "charity"} - {agent.casefold() for agent in instance.agents}
        self._seen: dict[tuple[str, str | None], list[Cell]] = {}

    def add(self, holder: Cell, item: Cell, share: Cell | None, count: int, amounts: Amounts) -> None:
        agent = None if holder.text.casefold() in self._outsiders else match(holder.text, self.shares, holder, "agent")
        if item.empty:
            return
        chore = match(item.text, self._copies, item, "chore")
        copies, seen = self._copies[chore], self._seen.setdefault((chore, agent if self._divisible else None), [])
        if len(seen) + count > copies:
            if copies == 1 and seen:
                raise InputError(f"{item.place}: {shown(chore)} is given twice; it is also in row {seen[0].row}")
            raise InputError(f"{item.place}: {shown(chore)} is given out more often than its {copies} copies")
        for _ in range(count):
            seen.append(item)
            if agent is not None:
                index = self._last[chore] - copies + len(seen)
                self.shares[agent][index] = Fraction(1) if share is None else amounts.number(share)

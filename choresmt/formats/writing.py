"""An instance as rows of text that read back as the same instance."""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction

from choresmt.formats.margins import WEIGHTS, is_reserved
from choresmt.formats.restrictions import write_names
from choresmt.model.errors import InputError, shown
from choresmt.model.instance import Instance
from choresmt.model.view import Row, is_matrix

Show = Callable[[Fraction], str]
_WORDS = {"chores": ("chore", "disutility"), "goods": ("good", "value"), "mixed": ("item", "mixed value")}


def tables_of(instance: Instance, show: Show) -> list[list[list[str]]]:
    """The table of chores and, if it cannot say all about the agents, a table of those. Each starts with headings."""
    if instance.tables:
        raise InputError("valuations that are not additive have no row for each item; save the instance as JSON")
    if reserved := next(filter(is_reserved, instance.chores), None):
        raise InputError(f"in a table, the row {shown(reserved)} would not be read as a chore; rename it, or use JSON")
    chores = _chores(instance, show)
    if instance.weights and instance.per_agent_disutilities and not instance.budgets:
        last = [WEIGHTS, *map(show, instance.weights)]
        return [[*chores, last + [""] * (len(chores[0]) - len(last))]]
    columns = {label: row for label, row in (("budget", instance.budgets), ("weight", instance.weights)) if row}
    agents = [[name, *map(show, numbers)] for name, *numbers in zip(instance.agents, *columns.values())]
    return [chores, [["agent", *columns], *agents]] if columns else [chores]


def _chores(instance: Instance, show: Show) -> list[list[str]]:
    item, worth = _WORDS[instance.kind]
    numbers: dict[str, Row] = {}
    for label, table in (*[("size", instance.sizes)] * bool(instance.budgets), (worth, instance.disutilities)):
        numbers |= (
            {f"{label}: {a}": row for a, row in zip(instance.agents, table)} if is_matrix(table) else {label: table}
        )
    copies, places = Counter(instance.chores), {name: chore for chore, name in enumerate(instance.chores)}
    columns = {label: [show(row[chore]) for chore in places.values()] for label, row in numbers.items()}
    if instance.only:
        columns["only"] = [_only(instance, chore) for chore in places.values()]
    if len(places) < instance.chore_count:
        columns["copies"] = list(map(str, copies.values()))
    return [[item, *columns], *map(list, zip(places, *columns.values()))]


def _only(instance: Instance, chore: int) -> str:
    allowed = instance.only[chore]
    return "" if allowed is None else write_names([instance.agents[agent] for agent in allowed])

"""An instance's numbers as people read them, in every model."""

from collections import Counter
from itertools import chain, combinations, islice

from choresmt.model.instance import Instance
from choresmt.model.numbers import pretty
from choresmt.report import words
from choresmt.report.grids import Grid

MAX_BUNDLES = 63
"""All the bundles of six items."""


def numbers(instance: Instance, *, whole: bool = False) -> list[Grid]:
    """A row for each item; or, if valuations are not additive, for each bundle. If `whole`, no list is cut short."""
    bundles, names = (None, None) if whole else (MAX_BUNDLES, words.MAX_LISTED)
    if not instance.tables:
        return [_items(instance, names)]
    return [_bundles(instance, bundles), *([_items(instance, names)] if instance.only else [])]


def agents(instance: Instance) -> list[Grid]:
    """A row for each agent, if there is anything to say of them."""
    columns = {
        "budget": [instance.unit.show(budget) for budget in instance.budgets],
        "weight": [pretty(weight) for weight in instance.weights],
    }
    columns = {heading: cells for heading, cells in columns.items() if cells}
    return [Grid(["agent", *columns], list(map(list, zip(instance.agents, *columns.values()))))] if columns else []


def about(instance: Instance, most: int) -> str:
    """The agents and the model, in a line."""
    budgets = [f"{name} {instance.unit.show(budget)}" for name, budget in zip(instance.agents, instance.budgets)]
    weights = [f"{name} {pretty(weight)}" for name, weight in zip(instance.agents, instance.weights)]
    headcount = words.count(instance.agent_count, "agent")
    said = f"Budgets: {words.cut(budgets, most)}" if budgets else f"{headcount}, no budgets"
    flags = {"divisible": instance.divisible, "mixed items": instance.kind == "mixed", "not additive": instance.tables}
    said += "".join(f"; {name}" for name, applies in flags.items() if applies)
    return f"{said}. Weights: {words.cut(weights, most)}." if weights else f"{said}."


def _judges(instance: Instance, label: str, per_agent: bool) -> dict[str, int]:
    """The headings for a number, each with an agent whose number it is."""
    return {f"{label}: {name}": agent for agent, name in enumerate(instance.agents)} if per_agent else {label: 0}


def _items(instance: Instance, most_names: int | None) -> Grid:
    sizes = _judges(instance, "size", instance.per_agent_sizes) if instance.budgets else {}
    costs = {} if instance.tables else _judges(instance, words.weight_word(instance), instance.per_agent_disutilities)
    size_rows, cost_rows = list(map(instance.size_row, sizes.values())), list(map(instance.item_row, costs.values()))
    copies = Counter(instance.chores)
    rows = [
        [
            words.times(name, copies[name]),
            *(instance.unit.show(row[chore]) for row in size_rows),
            *(pretty(row[chore]) for row in cost_rows),
            *[words.allowed(instance, chore, most_names)] * bool(instance.only),
        ]
        for name, chore in {name: chore for chore, name in enumerate(instance.chores)}.items()
    ]
    return Grid([words.item_word(instance), *sizes, *costs, *["who can take it"] * bool(instance.only)], rows)


def _bundles(instance: Instance, most: int | None) -> Grid:
    """The smallest first, without the empty one."""
    judges, items = (
        _judges(instance, words.weight_word(instance), instance.per_agent_disutilities),
        instance.chore_count,
    )
    every = chain.from_iterable(combinations(range(items), length) for length in range(1, items + 1))
    rows = [
        [words.listed(instance, bundle), *(pretty(instance.amount(agent, bundle)) for agent in judges.values())]
        for bundle in islice(every, most)
    ]
    return Grid(["bundle", *judges], rows).with_more(2**items - 1 - len(rows))

"""Results as rows of text, for every kind of output to lay out."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from choresmt.model.allocation import Allocation
from choresmt.model.instance import Instance
from choresmt.model.numbers import pretty
from choresmt.notions.scene import holders
from choresmt.report import words

if TYPE_CHECKING:
    from choresmt.prover.result import Audit, Proof


@dataclass(frozen=True)
class Grid:
    head: list[str]
    rows: list[list[str]]

    def cut(self, rows: int) -> "Grid":
        return Grid(self.head, self.rows[:rows]).with_more(len(self.rows) - rows)

    def with_more(self, hidden: int) -> "Grid":
        """With a last row that counts those left out."""
        if hidden <= 0:
            return self
        return Grid(self.head, [*self.rows, [f"and {hidden:,} more", *[""] * (len(self.head) - 1)]])


def chores(instance: Instance, show: Callable[[Fraction], str] = pretty) -> Grid:
    """A row for each chore, as the CSV reader takes it."""
    columns: dict[str, tuple[Fraction, ...]] = {}
    for label, table, per_agent in (
        ("size", instance.sizes, instance.per_agent_sizes),
        (words.weight_word(instance), instance.disutilities, instance.per_agent_disutilities),
    ):
        if per_agent:
            columns |= {f"{label}: {agent}": row for agent, row in zip(instance.agents, table)}
        elif label != "size" or instance.budgets:
            columns[label] = table
    rows = [[name, *map(show, numbers)] for name, *numbers in zip(instance.chores, *columns.values())]
    return Grid([words.item_word(instance), *columns], rows)


def budgets(instance: Instance, show: Callable[[Fraction], str] = pretty) -> Grid:
    return Grid(["agent", "budget"], [[name, show(budget)] for name, budget in zip(instance.agents, instance.budgets)])


def bundles(allocation: Allocation, limit: int | None = None) -> Grid:
    """A row for each holder, or for the first `limit` of them."""
    instance, rows = allocation.instance, []
    everyone = [*holders(instance), *[None] * (not instance.budgets and bool(allocation.housekeeper))]
    for holder in everyone[:limit]:
        if holder is None:
            name = f"({words.outsider(instance)})"
            size = (
                ""
                if instance.per_agent_sizes or not instance.budgets
                else instance.unit.show(allocation.measure(instance.sizes, None))
            )
            load = "" if instance.per_agent_disutilities else pretty(allocation.measure(instance.disutilities, None))
        else:
            name, load = instance.agents[holder], pretty(allocation.loads[holder])
            size = instance.unit.part(allocation.used[holder], instance.budgets[holder]) if instance.budgets else ""
        rows.append([name, words.bundle(allocation, holder), *[size] * bool(instance.budgets), load])
    head = ["agent", instance.kind, *["budget used"] * bool(instance.budgets), words.weight_word(instance)]
    return Grid(head, rows).with_more(len(everyone) - len(rows))


def assignments(allocation: Allocation) -> Grid:
    """A row for each chore and holder, as the CSV reader takes it. The housekeeper has no name."""
    instance = allocation.instance
    held = [
        (chore, "" if holder is None else instance.agents[holder], share)
        for holder in [*range(instance.agent_count), None]
        for chore, share in allocation.holding(holder).items()
    ]
    rows = [[instance.chores[chore], name, *[exact(share)] * instance.divisible] for chore, name, share in held]
    return Grid([words.item_word(instance), "agent", *["share"] * instance.divisible], rows)


def exact(number: Fraction) -> str:
    """As `pretty`, but never three decimals, which could be read as thousands."""
    text = pretty(number)
    return text + "0" * (text[-4:-3] == ".")


def keys(result: Any) -> Grid:
    """A result that has no table of its own, as its JSON."""
    return Grid(["key", "value"], [[key, str(value)] for key, value in result.to_json().items()])


def sizes(proof: "Proof") -> Grid:
    spec, status = proof.spec, {(size.agents, size.chores): size.status for size in proof.sizes}
    counts = range(spec.agents[0], spec.agents[1] + 1)
    reached = sorted({size.chores for size in proof.sizes})
    rows = [[str(m), *(status.get((n, m), "") for n in counts)] for m in reached]
    return Grid([spec.model["kind"], *(words.count(n, "agent") for n in counts)], rows)


def claims(audit: "Audit") -> Grid:
    rows = [
        [
            p.spec.title,
            p.spec.source,
            words.outcome(p) + ("" if p.as_expected else f" (expected {p.spec.expect or 'a verdict'})"),
            words.bound(p),
        ]
        for p in audit.proofs
    ]
    return Grid(["claim", "source", "verdict", "bound"], rows)

"""One self-contained page, or a fragment of one for a notebook. Jinja escapes all users' text."""

from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from choresmt.judge.by_knapsack import Examiner
from choresmt.model.allocation import Allocation, Holder
from choresmt.model.deadline import NEVER, Deadline
from choresmt.model.errors import Undecided
from choresmt.model.numbers import pretty
from choresmt.model.status import TONES
from choresmt.model.view import Row
from choresmt.notions.envy import EF, EF1, EF2, EFX
from choresmt.notions.scene import holders
from choresmt.report import grids, words
from choresmt.report.outline import MAX_ROWS, outline

MAX_MATRIX_AGENTS, MATRIX_SECONDS = 12, 5.0
_TITLES = {
    "Instance": "Instance", "Judgement": "Who does what", "Finding": "Search for an allocation", "Audit": "Audit",
    "Counterexample": "Counterexample", "Verification": "Certificate check", "NoResult": "No result",
}  # fmt: skip


@dataclass(frozen=True)
class Bar:
    """Widths are percentages of the longest bar."""

    name: str
    figures: str
    chores: str
    segments: list[tuple[str, float]]
    budget: float | None
    outside: bool


@dataclass(frozen=True)
class EnvyCell:
    label: str
    mark: str = ""
    witness: str = ""


def page(result: object, deadline: Deadline = NEVER) -> str:
    """Past the deadline, the cells of an envy matrix read "not settled"."""
    return _render("page.html", result, deadline)


def fragment(result: object) -> str:
    return _render("body.html", result, NEVER)


def _render(template: str, result: object, deadline: Deadline) -> str:
    environment = Environment(
        loader=PackageLoader("choresmt.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    blocks = outline(result, detailed=True)
    title = blocks.pop(0).content if blocks[0].kind == "title" else _TITLES[type(result).__name__]
    helpers = {"bars": _bars, "matrix": partial(_matrix, deadline=deadline), "words": words, "marks": TONES}
    return environment.get_template(template).render(title=title, blocks=blocks, **helpers)


def _bars(allocation: Allocation) -> list[Bar]:
    """Sizes against the budget, or disutilities where there are no budgets."""
    instance, table = allocation.instance, grids.bundles(allocation, MAX_ROWS)
    shown: list[Holder] = [*range(instance.agent_count), None][: len(table.rows)][:MAX_ROWS]
    rows = [(instance.size_row if instance.budgets else instance.disutility_row)(holder or 0) for holder in shown]
    longest = max([*instance.budgets, *map(allocation.measure, rows, shown)]) or Fraction(1)
    bars = []
    for holder, row, (name, chores, *figures) in zip(shown, rows, table.rows):
        segments = [(label, float(100 * x / longest)) for label, x in _parts(allocation, holder, row)]
        budget = float(100 * instance.budgets[holder] / longest) if holder is not None and instance.budgets else None
        summary = _summary(allocation, holder, figures, table.head[-1])
        bars.append(Bar(name, summary, chores, segments, budget, outside=holder is None))
    return bars


def _parts(allocation: Allocation, holder: Holder, row: Row) -> list[tuple[str, Fraction]]:
    """A label and an amount for each chore held, or one for them all if they are many."""
    instance, holding = allocation.instance, allocation.holding(holder)
    if len(holding) > words.MAX_LISTED:
        return [(words.count(len(holding), words.item_word(instance)), allocation.measure(row, holder))]
    return [(instance.chores[chore], row[chore] * share) for chore, share in holding.items()]


def _summary(allocation: Allocation, holder: Holder, figures: list[str], weight_label: str) -> str:
    """`figures` are the bundle's size, where there are budgets, and its weight."""
    budgets = allocation.instance.budgets
    labels = ["size" if holder is None else "uses", weight_label][-len(figures) :]
    over = holder is not None and bool(budgets) and allocation.used[holder] > budgets[holder]
    return ", ".join(f"{label} {figure}" for label, figure in zip(labels, figures) if figure) + ", over budget" * over


def _matrix(allocation: Allocation, deadline: Deadline) -> dict[str, Any] | None:
    """Enviers down the side, the envied across the top."""
    instance = allocation.instance
    if instance.agent_count > MAX_MATRIX_AGENTS or len(holders(instance)) < 2:
        return None
    examiner, deadline, goods = Examiner(allocation), deadline.within(MATRIX_SECONDS), instance.kind == "goods"
    agents: list[Holder] = list(range(instance.agent_count))
    enviers, envied = (agents, holders(instance)) if goods else (holders(instance), agents)

    def cell(envier: Holder, other: Holder) -> EnvyCell:
        holder, target = (other, envier) if goods else (envier, other)
        if holder == target or target is None:
            return EnvyCell("")
        try:
            worst = examiner.envy(EF, holder, target, deadline, worst=True)
            if worst is None:
                return EnvyCell("no envy", "good")
            story, label, mark = words.explain(allocation, EF, worst), "", "bad"
            for notion in () if instance.divisible else (EFX, EF1, EF2):
                if (found := examiner.envy(notion, holder, target, deadline)) is None:
                    label, mark = (label, mark) if label else (", EFX holds", "mild")
                    break
                story, label = words.explain(allocation, notion, found), f", not {notion}"
            return EnvyCell(f"envy {pretty(worst.excess)}{label}", mark, story)
        except Undecided:
            return EnvyCell("not settled", "open")

    return {
        "head": [words.who(instance, other) for other in envied],
        "rows": [(words.who(instance, envier), [cell(envier, other) for other in envied]) for envier in enviers],
    }

"""Random instances, written in each layout that people use, read back as themselves or are refused with the cause."""

import csv
import io
import random
import re
from dataclasses import dataclass

import pytest

from choresmt import InputError, Instance, load_instance

PEOPLE = ["Ann", "Ben", "Max", "Zoë", "Will", "May", "Li Wei", "O'Neil", "Mark", "Dawn", "Ann Price", "Mum"]
CHORES = [
    "dishes", "laundry", "bins", "mow the lawn", "walk the dog", "school run", "pay bills", "Hard floors",
    "clean room", "meal plan", "Water plants", "bath time", "tax return", "sort mail", "order food",
]  # fmt: skip
RATED = ["effort", "Difficulty", "Workload", "Points", "How bad is it?", "Task difficulty (1-10)", "Unpleasantness"]
OFTEN = {1: "weekly", 2: "twice a week", 3: "3x per week", 7: "Daily"}


@dataclass
class Household:
    rng: random.Random
    people: list[str]
    chores: list[str]
    ratings: list[list[int]]
    sizes: list[int]
    budgets: list[int]

    def pick(self, *choices):
        return self.rng.choice(choices)

    def by_chore(self):
        corner = self.pick("chore", "Task", "Chore name", "Chores to do", "Job")
        return [[corner, *self.people], *([chore, *row] for chore, row in zip(self.chores, zip(*self.ratings)))]

    def by_person(self, *corners):
        return [[self.pick(*corners), *self.chores], *([name, *row] for name, row in zip(self.people, self.ratings))]

    def with_column(self, rows, heading, cells):
        at = self.rng.randint(1, len(rows[0]))
        return [[*row[:at], cell, *row[at:]] for row, cell in zip(rows, [heading, *cells])]

    @property
    def timed(self):
        return {"sizes": self.sizes, "budgets": self.budgets}


def people_as_columns(h):
    return h.by_chore(), {}, {}


def people_as_rows(h):
    return h.by_person("Person", "Who", "Flatmate", "Person \\ Task"), {}, {}


def rows_settled_by_an_option(h):
    return h.by_person("Name", ""), h.pick({"agents": h.people}, {"agents_in": "rows"}), {}


def totals(h):
    rows = h.by_chore()
    name, total = h.pick(("Total", sum), ("Sum", sum), ("Average", lambda row: round(sum(row) / len(row), 2)))
    rows = h.with_column(rows, name, [total(row[1:]) for row in rows[1:]])
    return [*rows, ["Total", *(round(sum(column), 2) for column in list(zip(*rows[1:]))[1:])]], {}, {}


def other_columns(h):
    rows = h.by_chore()
    for heading, cells in h.rng.sample(
        [("Notes", ["", "see list"]), ("Priority", [1, 2]), ("Room", ["hall", "loft"]), ("Due", ["2026-03-01"]),
         ("#", [1, 2]), ("Last done", ["3/4/2026", ""]), ("Price", [2.5, 0]), ("Done?", ["x", "", "yes"])], 2,
    ):  # fmt: skip
        rows = h.with_column(rows, heading, [h.pick(*cells) for _ in h.chores])
    return rows, {}, {}


def budget_row(h):
    rows = [*h.by_chore(), [h.pick("Hours available", "Budget", "Max hours", "Capacity"), *h.budgets]]
    return h.with_column(rows, "hours", [*h.sizes, ""]), {}, h.timed


def budget_column(h):
    rows = [*h.by_person("Person", "Who"), ["hours", *h.sizes]]
    return h.with_column(rows, h.pick("Hours available", "budget"), [*h.budgets, ""]), {}, h.timed


def frequencies(h):
    copies, words = [h.pick(*OFTEN) for _ in h.chores], h.pick(True, False)
    heading = h.pick("frequency", "How often?", "Times per week", "No. of times")
    return h.with_column(h.by_chore(), heading, [OFTEN[n] if words else n for n in copies]), {}, {"copies": copies}


def tied(h):
    only = [h.pick(None, h.rng.sample(h.people, h.rng.randint(1, 2))) for _ in h.chores]
    cells = [h.pick(", ", " or ", "/").join(names or ()) for names in only]
    return h.with_column(h.by_chore(), h.pick("only", "Who can do it", "Must be done by"), cells), {}, {"only": only}


def crossed(h):
    rows, only = h.by_chore(), [h.people[1:], *[None] * (len(h.chores) - 1)]
    rows[1][1], h.ratings[0][0] = h.pick("x", "X", "can't", "n/a"), max(h.ratings[0][1:])
    return rows, {}, {"only": only}


def one_score(h):
    rows = [["Chore", h.pick(*RATED, "minutes", "Time needed (h)", "Smell")], *zip(h.chores, h.sizes)]
    return rows, {"agents": h.people}, {"disutilities": h.sizes}


def a_line_for_each(h):
    head = [h.pick("agent", "Name", "Person"), h.pick("chore", "Task"), h.pick(*RATED), "hours", "budget"]
    rows = [
        [name, chore, rating, size, budget]
        for name, row, budget in zip(h.people, h.ratings, h.budgets)
        for chore, rating, size in zip(h.chores, row, h.sizes)
    ]
    order = h.rng.sample(range(width := h.pick(3, 5)), width)
    return [[row[i] for i in order] for row in [head, *rows]], {}, h.timed if width == 5 else {}


def form(h):
    asked = h.pick("How bad?", "Rate each chore", "How much do you dislike these tasks?", "")
    rows = [
        ["Timestamp", h.pick("Name", "Your name", "What is your name?"), *(f"{asked} [{c}]" for c in h.chores)],
        *(["3/1/2026 9:15:02", name, *row] for name, row in zip(h.people, h.ratings)),
    ]
    return h.with_column(rows, "Email Address", [f"p{n}@example.org" for n in range(len(h.people))]), {}, {}


def negated(h):
    rows = [[-cell if isinstance(cell, int) else cell for cell in row] for row in h.by_chore()]
    return rows, {"kind": "chores"}, {}


LAYOUTS = [
    people_as_columns, people_as_rows, rows_settled_by_an_option, totals, other_columns, budget_row, budget_column,
    frequencies, tied, crossed, one_score, a_line_for_each, form, negated,
]  # fmt: skip


def household(rng):
    people, chores = rng.sample(PEOPLE, rng.randint(2, 4)), rng.sample(CHORES, rng.randint(2, 6))
    ratings = [[rng.randint(0, 9) for _ in chores] for _ in people]
    sizes, budgets = [rng.randint(1, 9) for _ in chores], [rng.randint(0, 20) for _ in people]
    return Household(rng, people, chores, ratings, sizes, budgets)


def as_file(rows, rng):
    title = rng.choice(["", "", "Our rota\n\n"])
    if rng.random() < 0.25:
        head, *body = ("| " + " | ".join(map(str, row)) + " |" for row in rows)
        return title + "\n".join([head, "|" + "---|" * len(rows[0]), *body])
    file = io.StringIO()
    csv.writer(file, delimiter=rng.choice(",;\t")).writerows(rows)
    return title + file.getvalue()


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.filterwarnings("ignore::choresmt.InputWarning")
def test_a_layout_never_gives_a_different_instance(tmp_path, layout):
    path, refusals = tmp_path / "table", []
    for seed in range(100):
        h = household(random.Random(f"{layout.__name__} {seed}"))
        rows, options, changes = layout(h)
        path.write_text(text := as_file(rows, h.rng), "utf-8")
        meant = Instance(**{"agents": h.people, "chores": h.chores, "disutilities": h.ratings} | changes)
        try:
            assert load_instance(path, **options) == meant, text
        except InputError as error:
            assert re.search(r"cell [A-Z]+\d+: .*--(column|agents)", str(error)), text
            refusals.append(str(error))
    assert len(refusals) < 3, refusals

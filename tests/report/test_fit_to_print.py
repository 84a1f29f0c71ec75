"""Counterexamples as a paper wants them: grouped, in small integers, and in the right words."""

import re
from fractions import Fraction

import pytest

from choresmt import InputError, Instance, certify, find, load_instance, prove, to_latex
from choresmt.claims.spec_files import load_spec
from choresmt.model.deadline import NEVER
from choresmt.prover import shrink
from choresmt.prover.lead import Lead
from choresmt.prover.replay import Replayer
from choresmt.report.figure import draw
from tests.helpers import EXAMPLES, THEOREM_7, run, write

FOUR = load_instance(EXAMPLES / "counterexamples" / "four-agents-ten-chores.json")
GOODS = {"guarantee": "EF1", "agents": 2, "items": 2, "model": {"kind": "goods", "budgets": False}}


def test_identical_agents_and_items_share_a_column_and_a_row():
    assert [re.split(r" {3,}", line) for line in str(FOUR).splitlines() if " " * 3 in line] == [
        ["chore", "disutility: a0, a1", "disutility: a2, a3"],
        ["c0, c1, c2", "11", "1"],
        ["c3, c4, c5", "1", "8"],
        ["c6, c7, c8", "15", "15"],
        ["c9", "7", "11"],
    ]
    assert "c0, c1, c2 & 11 & 1" in to_latex(FOUR)


def test_items_that_a_constraint_tells_apart_keep_their_rows():
    text = str(Instance(disutilities=[1, 1, 1, 1], agents=2, conflicts=[[0, 1]]))
    assert re.findall(r"(?m)^(c\d.*?) {3,}1$", text) == ["c0", "c1", "c2, c3"]


def test_the_order_of_the_items_is_kept():
    apart, together = (
        Instance(chores=list(names), disutilities=row, agents=2)
        for names, row in (("pqr", [1, 5, 1]), ("prq", [1, 1, 5]))
    )
    assert "p, r" in str(together) and "p, r" not in str(apart)


def test_they_share_a_bar_and_a_piece():
    texts = " ".join(label.text for label in draw(FOUR).labels).replace("\xa0", " ")
    assert "a0, a1" in texts and "a2, a3" in texts and "c0, c1, c2 (3 of 11)" in texts


def test_an_item_has_one_letter_throughout_a_figure():
    names = ["a long name for the first", "a long name for the second", "big", "huge"]
    drawing = draw(Instance(chores=names, disutilities=[[1, 90, 2, 3], [90, 1, 2, 3]]))
    entries = re.findall(r"\b([A-Z]): (.*?) \(", " ".join(label.text for label in drawing.labels))
    assert len(set(entries)) == len(dict(entries)) == 4 < len(entries)


def test_fractions_go_even_if_the_usual_time_is_spent(monkeypatch):
    monkeypatch.setattr(shrink, "SECONDS", 0)
    replayer = Replayer(load_spec(GOODS | {"guarantee": "EF"}))
    found = replayer.failure(Instance(values=[Fraction(24089, 72120), Fraction(1, 7)], agents=2), NEVER, Lead())
    assert sorted(shrink.shrink(replayer, found, NEVER).instance.values) == [0, 1]


def test_progress_says_goods():
    said = []
    prove(GOODS, jobs=1, progress=lambda label, *_: said.append(label))
    assert "2 agents, 2 goods" in said and not any("chore" in label for label in said)


def test_items_is_another_name_for_chores(tmp_path):
    spec = load_spec(GOODS | {"symmetry": ["items"], "model": {"item_types": 2}})
    assert (spec.chores, spec.symmetry, spec.model.chore_types) == ((1, 2), ("chores",), 2)
    assert prove(GOODS, items=1, jobs=1).spec.chores == (1, 1)
    path = write(tmp_path / "a.toml", 'guarantee = "EF1"\nagents = 1\nitems = 2')
    assert "1 agent, 1 chore." in run("prove", path, "--items", 1).stdout
    for both in (lambda: load_spec(GOODS | {"chores": 2}), lambda: prove(GOODS, items=1, chores=1)):
        with pytest.raises(InputError, match="another name"):
            both()


def test_print_gives_the_plain_answer():
    assert str(find({"disutilities": [1], "agents": 2}, fair="EF")) == "None: no feasible allocation is EF."
    assert "not EF1" in f"{certify(THEOREM_7, [[0, 2], [1]], fair='EF1')}"

"""A saved file can be opened, and has the whole result or says what it lacks."""

import json
from xml.etree import ElementTree

import openpyxl
import pytest

from choresmt import InputError, InputWarning, Instance, allocate, certify, prove, save, to_latex
from choresmt.report.terminal import as_text
from tests.helpers import run, write

FORBIDDEN = ["\x00", "\x0b", "\x1f", "\ufffe", "\uffff"]


def with_a_chore_called(name):
    return {"agents": 2, "chores": [{"name": name, "disutility": 1}, {"name": "z", "disutility": 1}]}


@pytest.mark.parametrize("character", FORBIDDEN)
def test_what_xml_forbids_is_refused_in_a_workbook_and_spelt_out_on_a_page(character, tmp_path):
    result = allocate(with_a_chore_called(f"a{character}b"))
    with pytest.raises(InputError, match="xlsx cannot hold"):
        save(result, tmp_path / "o.xlsx")
    save(result, tmp_path / "o.svg")
    save(result, tmp_path / "o.html")
    spelt, page = ascii(f"a{character}b")[1:-1], (tmp_path / "o.html").read_text("utf-8")
    assert spelt in "".join(ElementTree.parse(tmp_path / "o.svg").getroot().itertext())
    assert spelt in page and character not in page and not (tmp_path / "o.xlsx").exists()


@pytest.mark.parametrize("name", ["a\uffffb", "a\ud800b", "a" * 40_000], ids=["noncharacter", "surrogate", "long"])
def test_a_name_that_no_cell_holds_is_bad_input(name, tmp_path):
    done = run("allocate", write(tmp_path / "in.json", with_a_chore_called(name)), "-o", tmp_path / "o.xlsx")
    assert done.returncode == 2 and "Traceback" not in done.stderr and not (tmp_path / "o.xlsx").exists()


def test_rare_characters_that_xml_allows_are_kept(tmp_path):
    save(allocate(with_a_chore_called(name := "a\ufdd0\U0001ffffb")), tmp_path / "o.xlsx")
    assert name in [row[0] for row in openpyxl.load_workbook(tmp_path / "o.xlsx").active.values]


@pytest.mark.slow
def test_a_counterexample_of_127_bundles_is_saved_whole(tmp_path):
    spec = {"given": [], "guarantee": "EF", "agents": [2, 2], "chores": [7, 7], "model": {"valuations": "monotone"}}
    proof = prove(spec, jobs=1)
    for name in ("x.tex", "x.html"):
        save(proof, tmp_path / name)
        text = (tmp_path / name).read_text("utf-8")
        assert "c0, c1, c2, c3, c4, c5, c6" in text and "c2, c3, c4, c5, c6" in text and "64 more" not in text
    tables = [table for table in to_latex(proof).split(r"\begin{tabular}") if "bundle &" in table]
    assert [table.count("\\\\\n") - 1 for table in tables] == [40, 40, 40, 7]


def test_latex_lists_every_chore_of_a_long_bundle():
    text = to_latex(certify({"disutilities": [1] * 70, "agents": 2}, [list(range(70)), []]))
    assert ", ".join(f"c{chore}" for chore in range(70)) in text


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_spreadsheet_says_what_it_lacks(ending, tmp_path):
    with pytest.warns(InputWarning, match="for the counterexample, use --counterexample"):
        save(prove("paper/theorem-7", jobs=1), tmp_path / f"x.{ending}")
    with pytest.warns(InputWarning, match="read it with --divisible"):
        save(Instance(disutilities=[[1], [2]], divisible=True), tmp_path / f"x.{ending}")
    with pytest.warns(InputWarning, match="read it with --agents"):
        save(Instance(disutilities=[1], agents=3), tmp_path / f"x.{ending}")


def test_what_a_page_leaves_out_is_mentioned():
    crowd = {"sizes": [2] * 70, "disutilities": [1] * 70, "budgets": [1] * 70}
    result = certify(crowd, [[chore] for chore in range(70)])
    assert "Not listed: 10 more problems." in as_text(result) and "only for up to 12 agents" in result._repr_html_()


def test_json_has_the_draws_of_a_random_counterexample(tmp_path):
    write(
        tmp_path / "r.py", "import random\ndef toss(i):\n    return [[0], []] if random.random() < 0.5 else [[], [0]]"
    )
    spec = {"algorithm": f"{tmp_path}/r.py:toss", "guarantee": "EF", "agents": [2, 2], "chores": 1}
    save(proof := prove(spec | {"model": {"budgets": False}}, jobs=1), tmp_path / "x.json")
    saved = json.loads((tmp_path / "x.json").read_text())["counterexample"]
    assert len(saved["draws"]) == len(proof.counterexample.draws) == 1

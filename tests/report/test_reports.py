import csv
import json
import os
import re
import shutil
import subprocess
from html import unescape

import openpyxl
import pytest

from choresmt import InputError, Instance, allocate, audit, certify, find, prove, save, to_latex, verify
from choresmt.model.files import replacing
from choresmt.report.terminal import as_text
from tests.helpers import EXAMPLES, THEOREM_7, write

AGENTS = ["<script>alert(1)</script>", "[bold]R&D_100%[/bold]"]
CHORES = ['=HYPERLINK("x")', r"\input{secret} $^~#", "[1] Zoë 洗" + "long" * 30]
HOSTILE = Instance(**THEOREM_7, agents=AGENTS, chores=CHORES)
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")

# The page forbids scripts, so a parent page measures it in a frame of the width to test.
PROBE = """<pre id="out"></pre><iframe src="page.html" style="width: %dpx; border: 0" onload="
const d = this.contentDocument, all = s => [...d.querySelectorAll(s)], width = e => e.getBoundingClientRect().width;
document.getElementById('out').textContent = JSON.stringify({
  text: d.body.innerText, overflow: d.documentElement.scrollWidth - d.documentElement.clientWidth,
  foreign: all('script, img, link, iframe').length, dead: all('a').filter(a => !d.querySelector(a.hash)).length,
  fills: all('.budget').map(
    b => [...b.parentNode.querySelectorAll('.chore')].reduce((x, c) => x + width(c), 0) / width(b)),
})"></iframe>"""


def dom_of(page):
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    flags += " disable-sync allow-file-access-from-files dump-dom" + " no-sandbox" * (os.geteuid() == 0)
    command = [CHROMIUM, *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={page.parent / 'profile'}"]
    return subprocess.run([*command, page.as_uri()], capture_output=True, text=True, timeout=40, check=True).stdout


def rendered(result, folder, width):
    save(result, folder / "page.html")
    dom = dom_of(write(folder / "probe.html", PROBE % width))
    return json.loads(unescape(re.search('<pre id="out">(.*?)</pre>', dom, re.DOTALL)[1]))


@pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not on PATH")
@pytest.mark.parametrize("width", [360, 1100])
def test_pages_in_a_browser(tmp_path, width):
    household = rendered(certify(EXAMPLES / "household.json", EXAMPLES / "household-by-habit.json"), tmp_path, width)
    assert household["fills"] == pytest.approx([1, 1, 6.5 / 7, 1], abs=0.01)
    assert "Claire envies Dan" in household["text"] and "envy 7, not EF1" in household["text"]
    hostile = rendered(certify(HOSTILE, [[0, 2], [1]]), tmp_path, width)
    assert AGENTS[0] in hostile["text"]
    proof = rendered(prove("paper/theorem-7"), tmp_path, width)
    assert "Refuted at 2 agents, 3 chores" in proof["text"] and len(proof["fills"]) == 2
    for page in (household, hostile, proof):
        assert (page["overflow"], page["foreign"], page["dead"]) == (0, 0, 0)


def test_every_result_shows_in_a_notebook_and_saves(tmp_path):
    write(tmp_path / "s.toml", 'title = "<b>"\nguarantee = ["EF"]\nagents = 2\nchores = 1\nexpect = "proved"')
    goods = {"values": [[1, 2, 3], [3, 2, 1]], "agents": AGENTS}
    results = [
        HOSTILE,
        allocate(HOSTILE, certificate=tmp_path / "c"),
        allocate(THEOREM_7 | {"divisible": True}),
        certify(HOSTILE, [[0, 1, 2], []]),
        certify(goods, [[0], [1]]),
        certify(goods, [[0], [1, 2]], fair="PO,MMS,PROP1,PROP,1/2-EF"),
        find(HOSTILE, fair="EF1", minimize="total", count=True),
        find(goods | {"values": [1]}, fair="EF"),
        prove("paper/theorem-7").counterexample,
        audit(tmp_path),
        verify(tmp_path / "c"),
    ]
    for result in results:
        page, text = result._repr_html_(), as_text(result)
        assert "<h1>" in page and "<script" not in page and "http" not in page
        assert text.strip() and "\x1b" not in text
        for ending in (".json", ".csv", ".html", ".svg"):
            save(result, tmp_path / f"out{ending}")
    assert "[bold]R&D_100%[/bold]" in as_text(results[1])
    assert r"\x1b[2J" in as_text(Instance(disutilities=[[1]], chores=["\x1b[2J"]))


def test_no_name_becomes_a_formula(tmp_path):
    for name in ("a.csv", "a.xlsx"):
        save(HOSTILE, tmp_path / name)
    assert list(csv.reader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines()))[1][0] == "'" + CHORES[0]
    assert openpyxl.load_workbook(tmp_path / "a.xlsx")["chores"]["A2"].data_type == "s"


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="pdflatex is not on PATH")
def test_latex_compiles(tmp_path):
    tables = [
        to_latex(result)
        for result in (HOSTILE, allocate(HOSTILE), prove("paper/theorem-7"), prove("paper/theorem-3", chores=1))
    ]
    assert r"\textbackslash{}input\{secret\}" in tables[0] and r"Zo\"{e}" in tables[0]
    write(tmp_path / "t.tex", "\\documentclass{article}\\begin{document}\n" + "\n".join(tables) + "\\end{document}")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "t.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout


def test_a_failed_write_leaves_the_file_as_it_was(tmp_path):
    path = write(tmp_path / "out.json", "earlier")
    with pytest.raises(KeyboardInterrupt), replacing(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert [entry.read_text() for entry in tmp_path.iterdir()] == ["earlier"]
    with pytest.raises(InputError, match="no such folder"):
        save(HOSTILE, tmp_path / "missing" / "out.json")

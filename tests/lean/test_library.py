"""The library as a whole: it builds, its theorems rest on Lean's own axioms, and the manual names real ones."""

import re

import pytest

from choresmt import audit
from choresmt.claims.in_lean import THEOREMS
from choresmt.claims.spec_files import load_spec
from choresmt.report.terminal import as_text
from tests.helpers import ROOT
from tests.lean.running import LIBRARY, STANDARD_AXIOMS, build, needs_lean, run_in_library

TOPICS = {path.stem: path.read_text("utf-8") for path in (LIBRARY / "Chores").glob("*.lean")}
MAIN = [name for text in TOPICS.values() for name in re.findall(r"^theorem (\S+)", text, re.MULTILINE)]


@needs_lean
@pytest.mark.slow
def test_it_builds_and_each_theorem_has_only_the_standard_axioms():
    build()
    printed = run_in_library([f"Chores.{topic}" for topic in TOPICS], "".join(f"#print axioms {t}\n" for t in MAIN))
    print(printed)
    axioms = dict(re.findall(r"'Chores\.(\S+)' depends on axioms: \[(.*?)\]", printed, re.DOTALL))
    assert list(axioms) == MAIN
    assert {axiom for listed in axioms.values() for axiom in re.split(r",\s+", listed)} <= STANDARD_AXIOMS


def test_what_runs_is_what_is_proved():
    """These would let the tests run other code than the theorems speak of."""
    for path in (LIBRARY / "Chores").rglob("*.lean"):
        assert not re.search(r"implemented_by|extern|\bunsafe\b|\bpartial def", path.read_text("utf-8")), path


def test_each_theorem_that_is_not_a_refutation_has_an_example():
    parts = [part for text in TOPICS.values() for part in re.split(r"^theorem ", text, flags=re.MULTILINE)[1:]]
    assert [part.split()[0] for part in parts if "\nexample" not in part] == ["theorem7_is_false", "theorem8_is_false"]


def test_the_audit_and_the_manual_cite_theorems_that_exist():
    assert all(each.theorem in MAIN and load_spec(name).expect == each.verdict for name, each in THEOREMS.items())
    table = (ROOT / "docs/results/lean.md").read_text("utf-8").partition("## The library")[2]
    cited = {
        name for row in re.findall(r"^\|.*\| (`.*`) \|$", table, re.MULTILINE) for name in re.findall("`(.*?)`", row)
    }
    assert {each.theorem for each in THEOREMS.values()} <= cited <= set(MAIN)


def test_a_users_spec_of_the_same_name_is_not_called_proved(tmp_path):
    (tmp_path / "paper").mkdir()
    (tmp_path / "paper" / "theorem-1.toml").write_text('guarantee = "EF1"\nagents = 1\nchores = 1')
    assert "Lean" not in as_text(audit(tmp_path, jobs=1))

"""No output takes the place of an input, or of another output."""

import os
import subprocess
import sys

import pytest

from choresmt import InputError, allocate, audit, certify, find, hunt, prove
from tests.helpers import run, write

SPEC = 'algorithm = "rules.py:first"\nguarantee = ["EF1"]\nagents = 2\nchores = 2\nmodel = { budgets = false }\n'
RULES = """from helper import everything
def first(instance):
    return [everything(instance)] + [[] for _ in range(instance.agent_count - 1)]
def fine(instance, bundles):
    return True
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "week.csv", "chore,Ann,Ben\ndishes,4,1\nlawn,3,5\n")
    write(tmp_path / "hours.csv", "chore,size,disutility\ndishes,1,4\nlawn,2,3\n")
    write(tmp_path / "people.csv", "name,budget\nAnn,2\nBen,3\n")
    write(tmp_path / "rota.json", {"Ann": ["lawn"], "Ben": ["dishes"]})
    write(tmp_path / "c.toml", SPEC)
    write(tmp_path / "rules.py", RULES)
    write(tmp_path / "helper.py", "def everything(instance):\n    return list(range(instance.chore_count))\n")
    certify("week.csv", "rota.json", certificate="proof.json")
    (tmp_path / "queries").mkdir()
    (tmp_path / "soft.csv").symlink_to("week.csv")
    (tmp_path / "queries" / "find.smt2").symlink_to("../week.csv")
    (tmp_path / "dangling.html").symlink_to("new.json")
    (tmp_path / "here").symlink_to(".")
    os.link("week.csv", "hard.csv")
    os.link("rules.py", "rules.html")
    return tmp_path


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in [*folder.iterdir(), *folder.glob("queries/*")]}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("allocate week.csv -o week.csv", "week.csv: the output would overwrite the input week.csv"),
        ("allocate week.csv -o soft.csv", "the input week.csv"),
        ("allocate soft.csv -o week.csv", "the input soft.csv"),
        ("allocate week.csv -o hard.csv", "the input week.csv"),
        ("allocate week.csv --report here/queries/../week.csv", "the report would overwrite"),
        ("allocate hours.csv --budgets people.csv -o people.csv --timeout 0", "the input people.csv"),
        ("certify week.csv rota.json -o rota.json", "the input rota.json"),
        ("find week.csv --fair rules.py:fine --report rules.html", "the input rules.py"),
        ("find week.csv --fair EF --smtlib queries", "the SMT-LIB files would overwrite"),
        ("prove c.toml --certificate c.toml", "the certificate would overwrite the input c.toml"),
        ("prove c.toml --checkpoint c.toml", "the checkpoint would overwrite"),
        ("prove c.toml --report helper.py", "would overwrite a Python file"),
        ("hunt c.toml --certificate rules.py", "the input rules.py"),
        ("audit . --report c.toml", "the input c.toml"),
        ("verify proof.json -o proof.json", "the input proof.json"),
        ("allocate week.csv -o new.json --certificate new.json", "the certificate would clash with the output"),
        ("allocate week.csv -o new.json --report dangling.html", "would clash"),
        ("allocate week.csv --report new --smtlib new/inner", "would clash"),
        ("allocate week.csv --certificate a.smt2 --smtlib here", "would clash"),
        ("prove c.toml --counterexample new.csv -o new.budgets.csv", "would clash"),
        ("prove c.toml --checkpoint queries --report queries/cubes.sqlite", "would clash"),
        ("audit . --certificate queries --report queries/c.cert", "would clash"),
        ("generate -o new.csv --report new.budgets.csv", "would clash"),
    ],
)
def test_a_clash_is_refused_before_any_work(folder, command, words):
    before, done = contents(folder), run(*command.split())
    assert (done.returncode, done.stdout) == (2, "") and words in done.stderr
    assert contents(folder) == before


def test_a_file_that_the_shell_has_opened_counts(folder):
    before = contents(folder)
    with open("week.csv") as table:
        assert run("allocate", "-", "-o", "week.csv", stdin=table).returncode == 2
    with open("week.csv", "a") as table:
        assert subprocess.run([sys.executable, "-m", "choresmt", "allocate", "week.csv"], stdout=table).returncode == 2
    assert contents(folder) == before


@pytest.mark.parametrize(
    "call",
    [
        lambda: allocate("week.csv", certificate="soft.csv"),
        lambda: certify("week.csv", "rota.json", certificate="rota.json"),
        lambda: find("week.csv", fair="EF", smtlib="week.csv"),
        lambda: prove("c.toml", certificate="c.toml"),
        lambda: prove("c.toml", certificate="work", checkpoint="work"),
        lambda: hunt("c.toml", certificate="helper.py"),
        lambda: audit(".", certificate="c.toml"),
    ],
)
def test_python_refuses_the_same(folder, call):
    before = contents(folder)
    with pytest.raises(InputError, match=r"would (overwrite|clash)"):
        call()
    assert contents(folder) == before


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "code"),
    [
        ("allocate week.csv -o rota.json", 0),
        ("allocate week.csv --report /dev/null --certificate /dev/null", 0),
        ("prove c.toml --checkpoint . --smtlib . -o new.json --counterexample new.csv --certificate c.cert", 1),
        ("audit . --certificate work --smtlib work --checkpoint work", 0),
    ],
)
def test_outputs_may_share_a_folder_or_a_device_and_replace_other_files(folder, command, code):
    assert run(*command.split()).returncode == code


def test_one_calls_input_may_be_the_next_calls_output(folder):
    assert certify("week.csv", "rota.json") and allocate("week.csv", certificate="rota.json")

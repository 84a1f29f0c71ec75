import json

import pytest

from choresmt.cli.console import _Pace
from tests.helpers import EXAMPLES, HE_TAO, NO_DIVISIBLE_EF, THEOREM_7, run, write

CLAIM = 'algorithm = "densest-first"\nguarantee = ["%s"]\nagents = 2\nchores = 3\nexpect = "proved"\n'


@pytest.fixture
def folder(tmp_path):
    files = {
        "seven.json": THEOREM_7,
        "unfair.json": [[0, 2], [1]],
        "over.json": {"a0": ["c1", "c2"]},
        "he-tao.json": HE_TAO,
        "opposed.json": NO_DIVISIBLE_EF,
        "typo.json": THEOREM_7 | {"divisble": True},
        "never.toml": CLAIM % "EF1" + 'assume = ["rules.py:never"]',
        "rules.py": "def never(i):\n    print('noise')\n    return False",
        "good/a.toml": CLAIM % "EF2",
        "bad/a.toml": CLAIM % "EF1",
    }
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        write(tmp_path / name, content)
    return tmp_path


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "code", "expected"),
    [
        ("allocate seven.json", 0, {"feasible": True, "housekeeper": [], "optimal": True}),
        ("allocate seven.json --algorithm densest-first --fair EF1", 1, {"least_k": 2, "efx_factor": "3/4"}),
        ("certify seven.json unfair.json", 0, {"feasible": True}),
        ("certify seven.json unfair.json --fair EF2 --fair ef1", 1, {"feasible": True}),
        ("certify seven.json unfair.json --fair EF2 --solver cvc5", 0, {"feasible": True}),
        ("certify seven.json unfair.json --fair EF2 --timeout 0", 3, {"feasible": True}),
        ("certify seven.json over.json", 1, {"feasible": False}),
        ("find seven.json --fair EFX --complete --count", 0, {"status": "found", "count": 2}),
        ("find opposed.json --fair EF", 1, {"status": "none"}),
        ("find he-tao.json --fair EFX --timeout 0", 3, {"status": "unknown"}),
        ("prove good/a.toml --chores 2", 0, {"status": "proved", "reductions": ["density-order"]}),
        ("prove bad/a.toml", 1, {"status": "refuted"}),
        ("prove never.toml", 3, {"status": "vacuous"}),
        ("audit good", 0, {}),
        ("audit bad", 1, {}),
        ("audit good --timeout 0", 3, {}),
        ("generate --agents 2 --chores 0 --no-budgets", 0, {"agents": 2, "disutilities": []}),
    ],
)
def test_exit_codes_json_and_reports(folder, command, code, expected):
    done = run(*command.split(), "--json", "--report", "page.html", cwd=folder)
    assert done.returncode == code, done.stderr
    assert json.loads(done.stdout).items() >= expected.items()
    assert (folder / "page.html").read_text().startswith("<!DOCTYPE html>")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("allocate typo.json", "typo.json: top level: unknown key 'divisble'; did you mean 'divisible'?"),
        ("allocate missing.json", "missing.json: cannot read it"),
        ("allocate seven.json --timeout nan", "timeout"),
        ("allocate seven.json --budget Alice", "NAME=AMOUNT"),
        ("allocate seven.json --output out.pdf", "file ending"),
        ("certify seven.json unfair.json --engine fast", "unknown engine"),
        ("certify seven.json unfair.json --solver yices", "unknown solver"),
        ("certify - -", "standard input"),
        ("find seven.json", "--fair"),
        ("prove seven.json", "not valid TOML"),
        ("prove good/a.toml --jobs 0", "jobs"),
        ("audit missing", "no such folder"),
        ("verify seven.json", "not a choresmt certificate"),
    ],
)
def test_bad_input_is_exit_2_and_leaves_files_alone(folder, command, message):
    done = run(*command.split(), "--report", write(folder / "page.html", "earlier"), cwd=folder)
    assert (done.returncode, done.stdout) == (2, "") and message in done.stderr and "Traceback" not in done.stderr
    assert (folder / "page.html").read_text() == "earlier"


@pytest.mark.slow
def test_commands_feed_each_other(folder):
    budgets = [f"--budget={name}={hours}" for name, hours in (("Alice", 5), ("Bob", 10), ("Claire", 7), ("Dan", "4h"))]
    table = (EXAMPLES / "household.csv").read_text()
    allocated = run(
        "allocate", "-", *budgets, "--algorithm=manageable-set", "--json", "-o", "rota.csv", input=table, cwd=folder
    )
    for allocation in ("-", "rota.csv"):
        arguments = [EXAMPLES / "household.json", allocation, "--fair=EFX", "--certificate=c"]
        assert run("certify", *arguments, input=allocated.stdout, cwd=folder).returncode == 0
    checked = run("verify", "c", cwd=folder)
    assert checked.returncode == 0 and "feasible. It satisfies EFX." in " ".join(checked.stdout.split())
    run("prove", "bad/a.toml", "--counterexample", "found.json", cwd=folder)
    assert run("allocate", "found.json", "--algorithm=densest-first", "--fair=EF1", cwd=folder).returncode == 1


def test_the_text_explains_a_violation():
    text = run("certify", EXAMPLES / "household.json", EXAMPLES / "household-by-habit.json").stdout
    assert "Claire envies Dan over ironing, vacuuming, mopping, which would fit Dan's budget of 4." in text


def test_the_time_left_leaves_out_the_cubes_of_a_checkpoint():
    pace = _Pace()
    for done, now in ((0, 100.0), (600, 100.5), (600, 130.0)):
        assert pace.line("3 x 10", done, 700, now) == f"3 x 10: {done} of 700 cubes"
    assert pace.line("3 x 10", 604, 700, 142.0) == "3 x 10: 604 of 700 cubes, about 16 min left for these"
    assert pace.line("3 x 11", 0, 1, 150.0) == "3 x 11"
    assert pace.line("3 x 11", 2, 8, 162.0) == "3 x 11: 2 of 8 cubes, about 30 s left for these"
    assert pace.line("3 x 11", 2, 902, 162.0) == "3 x 11: 2 of 902 cubes, about 75 min left for these"
    assert pace.line("3 x 11", 2, 9002, 162.0) == "3 x 11: 2 of 9002 cubes, about 12.5 h left for these"

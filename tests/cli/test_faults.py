"""Closed streams, full disks, time limits and signals. None of them may pass for a verdict."""

import json
import os
import resource
import signal
import subprocess
import sys
import tempfile
import time

import psutil
import pytest

import choresmt
from choresmt.solvers.linear import lrat
from tests.helpers import NO_BUDGETS, NO_DIVISIBLE_EF, THEOREM_7, hear_ctrl_c, run, write

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these use /dev/full and process groups")

CLAIM = 'algorithm = "%s"\nguarantee = ["EF2"]\nagents = 1\nchores = 1\n'
EXISTS = 'guarantee = ["EFX"]\nagents = [2, 2]\nchores = [5, 5]\n[model]\nbudgets = false\ndisutilities = "per-agent"'
SMALL = {"guarantee": "EFX", "agents": [2, 2], "chores": [4, 4], "model": NO_BUDGETS}
RULES = """
import itertools, os, subprocess, sys

def chatty(instance):
    print("x" * 100_000)
    return [[0], [1]]

def stubborn(instance):
    helper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(100)"])
    with open("pids.part", "w") as file:
        print(os.getpid(), helper.pid, file=file)
    os.rename("pids.part", "pids")
    while True:
        try:
            sum(itertools.count())
        except BaseException:
            pass

def endless(instance):
    return sum(itertools.count())

def dies(instance):
    os._exit(0)

def odd(instance):
    raise GeneratorExit
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The current folder, with a folder `tmp` for the commands' temporary files."""
    for name, content in {"seven.json": THEOREM_7, "rules.py": RULES, "exists.toml": EXISTS}.items():
        write(tmp_path / name, content)
    (tmp_path / "tmp").mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path / "tmp"))
    return tmp_path


def start(command, **options):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    arguments = [sys.executable, "-m", "choresmt", *command.split()]
    return subprocess.Popen(arguments, text=True, **{"preexec_fn": hear_ctrl_c} | streams | options)


def run_with_broken(stream, how, command):
    """The exit code, and what the other stream got."""
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe, open("/dev/full", "w") as full:
        closed = {"preexec_fn": lambda: os.close(1 if stream == "stdout" else 2)}
        process = start(command, **{"pipe": {stream: pipe}, "full": {stream: full}, "closed": closed}[how])
        return "".join(filter(None, process.communicate(timeout=100))), process.returncode


def run_with_room(size, command):
    """As if the disk filled once a file reaches `size` bytes."""
    return run(*command.split(), preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def litter(folder):
    return [*folder.rglob("*.tmp"), *(folder / "tmp").iterdir()]


@pytest.mark.slow
@pytest.mark.parametrize(("how", "options", "code"), [("pipe", "", 141), ("full", "--json", 2), ("closed", "", 2)])
def test_the_result_is_saved_whatever_becomes_of_standard_output(folder, how, options, code):
    errors, exit_code = run_with_broken("stdout", how, f"find seven.json --fair EFX -o r.json --timeout 99 {options}")
    assert exit_code == code and ("standard output" in errors) == (how != "pipe") and "Traceback" not in errors
    assert json.loads((folder / "r.json").read_text())["status"] == "found"


@pytest.mark.parametrize("command", ["--help", "schema", "generate"])
def test_a_closed_pipe_is_never_a_verdict(command):
    assert run_with_broken("stdout", "pipe", command) == ("", 141)


@pytest.mark.slow
@pytest.mark.parametrize("how", ["pipe", "full", "closed"])
def test_broken_standard_error_changes_nothing(folder, how):
    output, code = run_with_broken("stderr", how, "allocate seven.json --algorithm rules.py:chatty --json")
    assert code == 0 and json.loads(output)["feasible"]
    assert run_with_broken("stderr", how, "find") == ("", 2)


def test_closed_standard_input_is_bad_input():
    done = run("allocate", "-", preexec_fn=lambda: os.close(0))
    assert done.returncode == 2 and "standard input is closed" in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("size", "command", "status", "names"),
    [
        (300, "prove exists.toml --jobs 1 --certificate kept", "proved", ["SAT solver's proof", "too large", "kept"]),
        (300, "prove paper/theorem-3 --chores 3 --jobs 1 --certificate kept", "proved", ["kept: cannot write it"]),
        (300, "prove paper/theorem-3 --chores 2 --smtlib queries", "proved", ["queries"]),
        (0, "find seven.json --fair EF --complete --smtlib q --certificate kept -o r.xlsx", "none", ["q/", "kept"]),
        (10, "find seven.json --fair EFX -o r.json --report kept --timeout 99", "found", ["r.json", "kept"]),
    ],
)
def test_a_full_disk_keeps_the_verdict_and_the_earlier_file(folder, size, command, status, names):
    write(folder / "kept", "earlier")
    done = run_with_room(size, command + " --json")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (2, status)
    assert all(name in done.stderr for name in names) and "Traceback" not in done.stderr
    assert (folder / "kept").read_text() == "earlier" and not litter(folder)


@pytest.mark.slow
def test_a_full_disk_keeps_the_verdict_and_the_checkpoint(folder):
    done = run_with_room(13_000, "prove paper/theorem-3 --chores 4 --jobs 1 --checkpoint . --certificate c --json")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (2, "proved")
    assert "cubes.sqlite: cannot write it" in done.stderr and not (folder / "c").exists()
    assert choresmt.prove("paper/theorem-3", chores=4, jobs=1, checkpoint=folder, certificate="c")
    assert choresmt.verify("c")


def test_an_error_in_writing_carries_the_result(tmp_path):
    with pytest.raises(choresmt.InputError, match="No space left") as raised:
        choresmt.certify(THEOREM_7, [[0, 2], [1]], fair="EF2", certificate="/dev/full")
    assert raised.value.result.status == "holds"
    for name in "ab":
        write(tmp_path / f"{name}.toml", CLAIM % "densest-first")
    (tmp_path / "a.cert").symlink_to("/dev/full")
    with pytest.raises(choresmt.InputError, match=r"a\.cert: cannot write it") as raised:
        choresmt.audit(tmp_path, certificate=tmp_path)
    assert [proof.status for proof in raised.value.result.proofs] == ["proved"] * 2
    assert choresmt.verify(tmp_path / "b.cert")


def test_an_audit_goes_on_only_after_an_error_that_carries_a_result(tmp_path):
    write(tmp_path / "a.toml", CLAIM % "densest-first")
    instance = choresmt.Instance(**THEOREM_7)
    (tmp_path / "full.json").symlink_to("/dev/full")
    with pytest.raises(choresmt.InputError, match="No space left") as raised:
        choresmt.audit(tmp_path, jobs=1, progress=lambda *_: choresmt.save(instance, tmp_path / "full.json"))
    assert raised.value.result is None


def test_no_folder_for_temporary_files(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    with pytest.raises(choresmt.InputError, match="temporary file") as raised:
        choresmt.prove(SMALL, jobs=1, certificate=tmp_path / "c", checkpoint=tmp_path)
    assert raised.value.result.status == "proved" and [file.name for file in tmp_path.iterdir()] == ["cubes.sqlite"]


@pytest.mark.parametrize("shift", [-1, 1, 10**6])
def test_another_numbering_of_clauses_is_noticed(tmp_path, monkeypatch, shift):
    needed = lrat._needed

    def renumbered(file, offsets, deadline):
        derivations = needed(file, offsets, deadline)
        for derivation in derivations.values():
            derivation.hints[:] = [hint if hint in offsets else hint + shift for hint in derivation.hints]
        return derivations

    monkeypatch.setattr(lrat, "_needed", renumbered)
    with pytest.raises(choresmt.InputError, match="number its clauses in another way") as raised:
        choresmt.prove(SMALL, jobs=1, certificate=tmp_path / "c")
    assert raised.value.result.status == "proved" and not (tmp_path / "c").exists()


@pytest.mark.parametrize("certificate", [None, "c"])
def test_pysat_never_takes_over_ctrl_c(tmp_path, monkeypatch, certificate):
    from pysat._utils import MainThread

    check, answers = MainThread.check, []
    monkeypatch.setattr(MainThread, "check", lambda: answers.append(check()) or answers[-1])
    assert choresmt.prove(SMALL, jobs=1, certificate=certificate and tmp_path / certificate)
    assert answers and not any(answers)


def test_only_a_proof_that_none_exists_is_a_verdict(folder):
    done = run("allocate", write(folder / "opposed.json", NO_DIVISIBLE_EF), "--json", "--certificate=c", "--smtlib=q")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (1, "none") and choresmt.verify("c")
    assert "do not cover the verdict" in done.stderr
    stuck = choresmt.prove("paper/appendix-termination").counterexample
    choresmt.save(stuck.instance, "stuck.json")
    done = run("allocate", "stuck.json", "--algorithm", "density-domination-printed", "--json")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (3, "unknown") and "stuck" in done.stderr


@pytest.mark.parametrize("options", ["rules.py:odd", "rules.py:dies --timeout 99"])
def test_a_function_that_ends_the_run_gives_no_verdict(folder, options):
    assert run("allocate", "seven.json", "--algorithm", *options.split()).returncode == 3


@pytest.mark.slow
def test_a_function_that_never_yields_is_stopped_with_all_that_it_started(folder):
    command = "allocate seven.json --algorithm rules.py:stubborn --timeout 2 --json -o r.json --report r.html"
    done = run(*command.split())
    result = {"status": "unknown", "verdicts": {}, "reason": "time ran out"}
    assert done.returncode == 3 and json.loads(done.stdout) == json.loads((folder / "r.json").read_text()) == result
    assert "Unknown: time ran out." in (folder / "r.html").read_text() and not litter(folder)
    wait_for(lambda: all(is_gone(int(pid)) for pid in (folder / "pids").read_text().split()))


@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_signal_ends_a_run_that_has_a_time_limit(folder, number, code):
    with start("allocate seven.json --algorithm rules.py:stubborn --timeout 99") as process:
        wait_for((folder / "pids").exists)
        process.send_signal(number)
        assert (*process.communicate(timeout=60), process.returncode) == ("", "", code)
    wait_for(lambda: all(is_gone(int(pid)) for pid in (folder / "pids").read_text().split()))
    assert not litter(folder)


@pytest.mark.slow
def test_a_stopped_proof_says_which_sizes_it_had_proved(folder):
    """The program stands in for a solver that does not stop in time."""
    program = """
import time
from choresmt.cli.main import main
from choresmt.prover import reach

decide = reach.decide
reach.decide = lambda size, *rest: time.sleep(99) if size == (2, 3) else decide(size, *rest)
main()
"""
    command = "prove efx/three-agents --agents 2 --chores 3 --jobs 1 --no-sampling --timeout 5 -o r.json"
    done = subprocess.run([sys.executable, "-c", program, *command.split()], capture_output=True, text=True)
    reason = "time ran out at 2 agents, 3 chores; every smaller size in the range is proved"
    assert (done.returncode, done.stdout) == (3, f"Unknown: {reason}.\n")
    assert json.loads((folder / "r.json").read_text())["reason"] == reason


def test_input_that_never_comes_is_unknown():
    with start("find - --fair EFX --timeout 0", stdin=subprocess.PIPE) as process:
        assert (process.stdout.read(), process.wait()) == ("Unknown: time ran out.\n", 3)


def test_a_verdict_outlives_a_file_that_takes_too_long(folder):
    os.mkfifo("nobody-reads.html")
    done = run("find", "seven.json", "--fair=EFX", "--timeout=2", "--json", "-or.json", "--report=nobody-reads.html")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (3, "found")
    assert "time ran out; not written: nobody-reads.html\n" in done.stderr and (folder / "r.json").exists()


@pytest.mark.slow
def test_a_stopped_audit_shows_what_it_had_done(folder):
    write(folder / "a.toml", CLAIM % "densest-first")
    write(folder / "b.toml", CLAIM % "more.py:endless")
    write(folder / "more.py", "import itertools\ndef endless(instance):\n    return sum(itertools.repeat(0))")
    done = run("audit", ".", "--timeout=2", "--json")
    assert done.returncode == 3
    assert [spec["status"] for spec in json.loads(done.stdout)["specs"]] == ["proved", "unknown", "unknown"]

import os
import random
import signal
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import BrokenExecutor, Future
from contextlib import closing

import psutil
import pytest
from distributed import LocalCluster

from choresmt import InputError, prove, verify
from choresmt.campaign import checkpoint, workers
from choresmt.prover import existence
from tests.helpers import NO_BUDGETS, hear_ctrl_c, write

LONG = {"algorithm": "densest-first", "guarantee": ["EF2"], "agents": [2, 2], "chores": [7, 7]}
SPEC = 'algorithm = "densest-first"\nguarantee = ["EF2"]\nagents = [2, 2]\nchores = [7, 7]\n'


@pytest.fixture(scope="module")
def plain():
    return prove(LONG, jobs=1).to_json()


def stored(folder):
    try:
        with closing(sqlite3.connect(f"file:{folder / 'cubes.sqlite'}?mode=rw", uri=True)) as store:
            return store.execute("select count(*) from cubes").fetchone()[0]
    except sqlite3.OperationalError:
        return 0


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def start(*arguments):
    command = [sys.executable, "-m", "choresmt", *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, preexec_fn=hear_ctrl_c)


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.slow
def test_a_killed_run_resumes(tmp_path, plain, solved):
    with start("prove", write(tmp_path / "spec.toml", SPEC), "--checkpoint", tmp_path, "--jobs", 2) as process:
        wait_for(lambda: stored(tmp_path) >= 8)
        children = psutil.Process(process.pid).children()
        process.kill()
    wait_for(lambda: all(map(gone, children)))
    before = stored(tmp_path)
    assert prove(LONG, checkpoint=tmp_path, jobs=1).to_json() == plain
    assert 0 < len(solved) == stored(tmp_path) - before


def test_only_a_changed_claim_or_behaviour_is_solved_again(tmp_path, solved):
    rules = write(tmp_path / "rules.py", "import choresmt_test_helper\ndef rule(i):\n    return [[]]")
    helper = write(tmp_path / "choresmt_test_helper.py", "")
    spec = {"algorithm": f"{rules}:rule", "guarantee": ["EF2"], "agents": 1, "chores": 2}

    def run(**changes):
        solved.clear()
        return prove(spec | changes, checkpoint=tmp_path, jobs=1, sampling=False).status, len(solved)

    assert [run(), run(), run(title="other"), run(guarantee=["EF1"])] == [
        ("proved", 2),
        ("proved", 0),
        ("proved", 0),
        ("refuted", 2),
    ]
    write(helper, "x = 1")
    assert run() == ("proved", 0)
    write(rules, "def rule(i):\n    return [[0]]")
    assert run() == ("refuted", 1)


def test_a_function_given_in_python_resumes_too(tmp_path, solved):
    spec = {"guarantee": [], "agents": 1, "chores": 1, "assume": [lambda i: i.sizes[0] <= i.budgets[0]]}
    for _ in range(2):
        assert prove(spec | {"algorithm": lambda i: [[0]]}, checkpoint=tmp_path, sampling=False) and len(solved) == 1
    spec["assume"] = [lambda i: i.sizes[0] <= i.budgets[0] or True]
    assert prove(spec | {"algorithm": lambda i: [[0]]}, checkpoint=tmp_path, sampling=False).status == "refuted"


def test_a_built_in_algorithm_is_retraced_once_the_package_has_changed(tmp_path, solved, monkeypatch):
    spec = {"algorithm": "densest-first", "guarantee": "EF2", "agents": [2, 2], "chores": [3, 3]}
    assert prove(spec, checkpoint=tmp_path)
    monkeypatch.setattr(checkpoint, "_built_in_code", lambda: "a later release")
    assert prove(spec, checkpoint=tmp_path) and len(solved) == 1
    monkeypatch.setattr(checkpoint, "_built_in_code", lambda: "a faulty release")
    monkeypatch.setattr("choresmt.algorithms.densest_first.densest_first", lambda i, *_: [[], []])
    assert prove(spec, checkpoint=tmp_path, sampling=False).status == "refuted"


def test_changed_data_reuses_nothing(tmp_path):
    source = f"CHORES = list(map(int, open({str(tmp_path / 'data')!r}).read()))\ndef rule(i):\n    return [CHORES]"
    spec = {"algorithm": f"{write(tmp_path / 'rules.py', source)}:rule", "guarantee": [], "agents": 1, "chores": 1}
    for data, expected in (("", "proved"), ("0", "refuted")):
        write(tmp_path / "data", data)
        assert prove(spec, checkpoint=tmp_path, sampling=False).status == expected


def test_a_resumed_run_still_writes_its_certificate(tmp_path):
    for name in ("first", "second"):
        assert prove("paper/theorem-3", chores=4, checkpoint=tmp_path, certificate=tmp_path / name, jobs=1)
    assert verify(tmp_path / "second")


def test_other_checkpoints_are_refused(tmp_path):
    with closing(sqlite3.connect(tmp_path / "cubes.sqlite")) as store:
        store.execute("pragma user_version = 2")
    with pytest.raises(InputError, match="reads format 1"):
        prove("paper/theorem-7", checkpoint=tmp_path)
    write(tmp_path / "cubes.sqlite", "not a database, but long enough to have a header" * 9)
    with pytest.raises(InputError, match="cannot use it as a checkpoint"):
        prove("paper/theorem-7", checkpoint=tmp_path)


@pytest.mark.slow
def test_a_killed_worker_changes_nothing(plain):
    killed = []

    def kill_one(label, done, known):
        if done >= 10 and not killed:
            killed.extend(p for p in psutil.Process().children() if "LokyProcess" in " ".join(p.cmdline()))
            for worker in killed[:1]:
                worker.kill()

    assert prove(LONG, jobs=2, progress=kill_one).to_json() == plain and killed


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "protocol": "tcp://", "processes": True, "dashboard_address": None}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as local:
        yield local.scheduler_address


@pytest.mark.slow
def test_a_dask_cluster(cluster, plain, tmp_path):
    assert prove(LONG, cluster=cluster).to_json() == plain
    exists = {"guarantee": "EFX", "agents": 3, "chores": 6, "model": NO_BUDGETS}
    assert prove(exists, cluster=cluster, certificate=tmp_path / "c").to_json() == prove(exists, jobs=1).to_json()
    assert verify(tmp_path / "c") and prove(exists, cluster=cluster, check=True).checked
    assert prove("paper/theorem-7", cluster=cluster, sampling=False).status == "refuted"


@pytest.mark.slow
def test_a_users_notion_travels_to_workers(cluster, tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "_GRACE_SECONDS", 0)
    file = write(tmp_path / "mine.py", "def small(instance, bundles, agent):\n    return len(bundles[agent]) < 3\n")
    for notion in (f"{file}:small", lambda instance, bundles: max(map(len, bundles)) < 3):
        spec = {"given": [notion], "guarantee": "EF2", "agents": 2, "chores": 3, "model": NO_BUDGETS}
        assert prove(spec, cluster=cluster, check=True).checked and prove(spec, jobs=2)
        assert prove(spec | {"guarantee": "EF1"}, cluster=cluster).status == "refuted"


def test_parts_of_a_split_go_to_workers_however_early_they_come(monkeypatch, solved):
    monkeypatch.setattr(workers, "_GRACE_SECONDS", 10**6)
    monkeypatch.setattr(existence, "_SPLIT_FROM", (200, 10**9))
    assert prove("efx/three-agents", chores=5, sampling=False, jobs=2).status == "proved"
    assert solved and not any(cube.conditions for cube in solved)


def test_a_cube_that_is_always_lost_makes_the_verdict_unknown(monkeypatch):
    def lose(self, task, **options):
        future = Future()
        future.set_exception(BrokenExecutor())
        return future

    monkeypatch.setattr(workers.Workers, "submit", lose)
    proof = prove("paper/theorem-3", chores=2)
    assert proof.status == "unknown" and "lost" in proof.reason


@pytest.mark.slow
@pytest.mark.parametrize("command", ["prove", "smt"])
def test_ctrl_c_stops_the_run(command, tmp_path):
    if command == "prove":
        arguments = ["prove", "efx/three-agents", "--chores", 10, "--jobs", 2]
    else:
        rng = random.Random(0)
        hard = {"disutilities": [2 * rng.getrandbits(60) for _ in range(60)] + [1], "agents": 2}
        arguments = ["find", write(tmp_path / "hard.json", hard), "--fair", "EF", "--engine", "smt"]
    with start(*arguments) as process:
        wait_for(lambda: psutil.Process(process.pid).cpu_times().user > 1.2)
        children = psutil.Process(process.pid).children()
        os.kill(process.pid, signal.SIGINT)
        try:
            output, errors = process.communicate(timeout=60)
        finally:
            process.kill()
    assert (process.returncode, output) == (130, "") and "Traceback" not in errors
    wait_for(lambda: all(map(gone, children)))

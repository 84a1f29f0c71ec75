"""No fault in Numba's cache costs a hunt. A small function stands in for the kernel, which is slow to compile."""

import os
import resource
import subprocess
import sys

import pytest

from tests.helpers import run, write

pytest.importorskip("numba")
SCRIPT = """from choresmt.solvers.compiling.jit import compiled, is_ready
@compiled
def double(number):
    return 2 * number
print(is_ready(double), double(21))
"""


def doubled(folder, **options):
    """Whether the code was in the cache, and its answer."""
    script = folder / "script.py"
    if not script.exists():
        write(script, SCRIPT)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}
    return subprocess.check_output([sys.executable, script], env=environment, text=True, **options).strip()


def fill_the_disk():
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))


def cut_off(folder, ending, part):
    (file,) = (folder / "cache").rglob(f"*.{ending}")
    os.truncate(file, int(file.stat().st_size * part))


@pytest.mark.slow
@pytest.mark.parametrize(("ending", "part"), [("nbi", 0), ("nbi", 0.5), ("nbc", 0.5)])
def test_a_cache_that_is_cut_off_is_made_again(ending, part, tmp_path):
    assert doubled(tmp_path) == "False 42"
    cut_off(tmp_path, ending, part)
    assert [doubled(tmp_path), doubled(tmp_path)] == ["False 42", "True 42"]


@pytest.mark.slow
def test_a_full_disk_costs_only_the_cache(tmp_path):
    assert doubled(tmp_path, preexec_fn=fill_the_disk) == doubled(tmp_path) == "False 42"
    cut_off(tmp_path, "nbi", 0.5)
    assert doubled(tmp_path, preexec_fn=fill_the_disk) == "False 42"


def test_a_hunt_runs_with_the_compiler_switched_off(tmp_path):
    spec = write(tmp_path / "c.toml", 'guarantee = ["EF"]\nagents = 2\nchores = 2\nmodel = { budgets = false }')
    done = run("hunt", spec, "--jobs", 1, env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    assert done.returncode == 1 and "Refuted" in done.stdout and "NUMBA_DISABLE_JIT has switched it off" in done.stderr

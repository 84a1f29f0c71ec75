"""Paths, strategies and runners that the tests share."""

import gzip
import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import strategies as st

from choresmt import Instance, prove
from choresmt.testing import instances

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
DATA = ROOT.parent / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the public instances are not beside the checkout")

THEOREM_7 = {"sizes": [1, 2, 3], "disutilities": [4, 3, 4], "budgets": [4, 4]}
NO_DIVISIBLE_EF = {"sizes": [4, 4], "disutilities": [[1, 0], [0, 1]], "budgets": [1, 1], "divisible": True}
# He and Tao, arXiv:2606.08872, Table 1.
HE_TAO = {"disutilities": [[20] * 3 + [1] * 5 + [7] * 5] * 2 + [[20] * 3 + [7] * 5 + [1] * 5] * 2}
NO_BUDGETS = {"budgets": False, "disutilities": "per-agent"}
ENVY = ["EF", "EFX", "EFX+", "EF1", "EF2", "EF3", "9/10-EFX", "1/2-EF1", "2/3-EF", "3/4-EFX+"]
SHARES = ["PROP", "PROP1", "PROPX", "MMS", "3/4-MMS"]


def notions_for(instance):
    return ENVY + ["PO"] + ([] if instance.budgets else SHARES)


@st.composite
def any_instance(draw, **options):
    budgets = draw(st.booleans()) or draw(st.booleans())
    model = {
        "budgets": budgets,
        "per_agent_disutilities": draw(st.booleans()),
        "per_agent_sizes": budgets and draw(st.booleans()),
        "kind": draw(st.sampled_from(["chores", "chores", "goods"])),
    }
    return draw(instances(**model | options))


def random_instance(rng, agents, chores, *, divisible=False):
    """Any model, with small numbers; unlike Hypothesis, it does not favour the simplest cases."""
    top = rng.choice([2, 5, 12])

    def table(least):
        rows = [[rng.randint(least, top) for _ in range(chores)] for _ in range(agents)]
        return rng.choice([rows, rows, rows[0], [rows[0]] + rows[:-1]])

    data = {rng.choice(["disutilities", "disutilities", "values"]): table(0), "agents": agents, "divisible": divisible}
    if rng.random() < 0.6:
        data |= {"sizes": table(1), "budgets": [rng.randint(1, 3 * top) for _ in range(agents)]}
    return Instance(**data)


def claim(algorithm, guarantee="EF1", agents=2, chores=3, sampling=False, **keys):
    spec = {"algorithm": algorithm, "guarantee": guarantee, "agents": agents, "chores": chores, **keys}
    return prove(spec, sampling=sampling, jobs=1)


def run(*arguments, **options):
    command = [sys.executable, "-m", "choresmt", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **options)


def hear_ctrl_c():
    """For `preexec_fn`. A background job ignores SIGINT, and its children would inherit that."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def write(path, content):
    path.write_text(content if isinstance(content, str) else json.dumps(content), "utf-8")
    return path


def read_certificate(path):
    return [json.loads(line) for line in gzip.decompress(path.read_bytes()).splitlines()]


def write_certificate(path, lines):
    path.write_bytes(gzip.compress("".join(json.dumps(line) + "\n" for line in lines).encode(), 1))
    return path

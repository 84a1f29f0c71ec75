"""Files written in each released format must keep opening. Never regenerate them."""

import shutil

import pytest

from choresmt import prove, verify
from choresmt.prover import workers
from tests.helpers import ROOT

STORED = ROOT / "tests" / "stored"


@pytest.mark.parametrize("kind", ["algorithm", "existence", "counterexample", "none", "allocation"])
def test_certificates_of_version_1(kind):
    assert verify(STORED / "1" / f"{kind}.cert")


def test_a_checkpoint_of_version_1(tmp_path, monkeypatch):
    shutil.copy(STORED / "1" / "cubes.sqlite", tmp_path)
    monkeypatch.setattr(workers, "solve", lambda job, cube: pytest.fail("a stored cube was solved again"))
    assert prove("efx/three-agents", chores=3, checkpoint=tmp_path, jobs=1)

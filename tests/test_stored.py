"""Files written in each released format must keep opening. Never regenerate them."""

import json
import shutil

import pytest

from choresmt import prove, verify
from choresmt.prover import solving
from tests.helpers import ROOT

STORED = ROOT / "tests" / "stored"


@pytest.mark.parametrize("kind", ["algorithm", "existence", "counterexample", "none", "allocation"])
def test_certificates_of_version_1(kind):
    assert verify(STORED / "1" / f"{kind}.cert")


@pytest.mark.parametrize("kind", ["floats", "chance", "draws", "notion"])
def test_certificates_of_version_1_about_users_functions(kind):
    assert verify(STORED / "1" / "users" / f"{kind}.cert", functions=STORED / "1" / "users" / "rules.py")


def test_a_checkpoint_of_version_1(tmp_path, monkeypatch):
    shutil.copy(STORED / "1" / "cubes.sqlite", tmp_path)
    monkeypatch.setattr(solving, "solve", lambda job, cube: pytest.fail("a stored cube was solved again"))
    assert prove("efx/three-agents", chores=3, checkpoint=tmp_path, jobs=1)


@pytest.fixture
def claims(tmp_path, monkeypatch):
    """Claims about functions, in the folder of the checkpoint that release 0.1.0 wrote for them."""
    shutil.copytree(STORED / "1" / "functions", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return json.loads((tmp_path / "claims.json").read_text())


def resumed(claim, **options):
    return prove(claim, checkpoint=".", jobs=1, sampling=False, **options)


def test_cubes_of_built_in_algorithms_are_trusted_and_still_true_of_them(claims, solved):
    for claim in claims["built-in"]:
        assert resumed(claim) and resumed(claim, certificate="c") and verify("c")
    assert not solved


def test_cubes_of_a_users_function_are_kept_if_they_have_a_proof_to_retrace(claims, solved):
    assert not resumed(claims["plain"], certificate="c").notes and not solved
    assert verify("c", functions="rules.py")


def test_other_cubes_of_a_users_function_are_solved_again_once(claims, solved):
    proof = resumed(claims["plain"])
    assert proof and len(solved) == 3 and "Solved 3 cubes of the checkpoint again" in proof.notes[0]
    assert not resumed(claims["plain"]).notes and len(solved) == 3


def test_under_a_predicate_only_the_cube_that_ran_it_is_solved_again(claims, solved):
    assert resumed(claims["predicate"]) and [cube.paths for cube in solved] == [True]

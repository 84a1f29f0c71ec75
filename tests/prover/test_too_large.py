"""A size that cannot be proved is refused by name, and one that can be settled is not."""

import pytest

from choresmt import InputWarning, prove
from choresmt.claims.spec_files import load_spec
from choresmt.prover import reach
from tests.helpers import NO_BUDGETS, ROOT, run, write

SIXTY = {"agents": [3, 3], "chores": [60, 60]}
pytestmark = pytest.mark.filterwarnings("ignore:a proof is unlikely")
REFUSAL = "the size 3 agents, 60 chores is too large to prove"


def test_sixty_chores_are_refused(tmp_path):
    done = run("prove", write(tmp_path / "c.toml", 'guarantee = ["EFX"]\nagents = [3, 3]\nchores = [60, 60]'))
    assert done.returncode == 3 and REFUSAL in done.stdout and "choresmt hunt" in done.stdout


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"guarantee": "EF1", "method": "formula"}, "the formula for EF1"),
        ({"guarantee": "EFX", "given": "EF1"}, "the formula for EFX"),
        ({"guarantee": "EF1", "assume": "packable"}, "`packable` lists"),
        ({"guarantee": "MMS", "algorithm": "round-robin", "model": NO_BUDGETS}, "the formula for MMS"),
        *(
            ({"guarantee": "EF", "given": notion, "model": NO_BUDGETS}, f"the formula for {notion}")
            for notion in ("MMS", "PMMS", "GMMS", "MXS", "EEFX", "PO")
        ),
        ({"guarantee": "EF9", "given": [], "without": "sorted-bundles", "model": NO_BUDGETS}, "the formula for EF9"),
    ],
)
def test_a_formula_that_cannot_fit_is_never_built(keys, cause):
    proof = prove(SIXTY | keys, sampling=False, jobs=1, timeout=30)
    assert proof.status == "unknown" and proof.reason.startswith(f"{REFUSAL}: {cause}")


def test_too_many_allocations_get_one_trial_unless_there_is_a_time_limit(monkeypatch):
    monkeypatch.setattr(reach, "TRIAL_SECONDS", 0.3)
    spec = {"guarantee": "EFX", "agents": [3, 4], "chores": [60, 64], "model": NO_BUDGETS}
    proof = prove(spec, sampling=False, jobs=1)
    assert proof.reason.startswith(REFUSAL) and all("too large" in size.reason for size in proof.sizes)
    assert "too large" not in prove(spec, sampling=False, jobs=1, timeout=0.6).reason


@pytest.mark.slow
def test_a_large_size_that_is_easy_is_settled():
    assert prove(SIXTY | {"guarantee": "EF1", "complete": True}, sampling=False, jobs=1).status == "refuted"
    alike = {"guarantee": "EF1", "assume": "identical-disutilities", "model": NO_BUDGETS}
    assert prove(SIXTY | alike, sampling=False, jobs=1)


def test_a_range_that_ends_out_of_reach_is_still_searched():
    with pytest.warns(InputWarning, match="unlikely to reach .* 60 chores"):
        assert prove("paper/theorem-7", chores=60, jobs=1).status == "refuted"


def test_no_bundled_size_is_out_of_reach():
    specs = [load_spec(path) for path in (ROOT / "specs").rglob("*.toml")]
    assert [spec.name for spec in specs if reach.is_vast(spec, spec.sizes()[-1])] == []

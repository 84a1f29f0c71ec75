"""What a user wrote, and may rely on, but which changes nothing, gets a note."""

import warnings

import pytest

from choresmt import InputWarning, certify, find, hunt, prove
from choresmt.claims import notes
from choresmt.claims.spec_files import load_spec
from tests.helpers import NO_BUDGETS, ROOT, run, write

SMALL = {"guarantee": "EF", "agents": 2, "chores": 1}
GOODS = NO_BUDGETS | {"kind": "goods"}


def connected(instance, bundles):
    return all(max(bundle) - min(bundle) < len(bundle) for bundle in bundles if bundle)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"complete": False, "model": GOODS}, "or budgets = true, where they go to the charity"),
        ({"complete": False, "model": {"kind": "mixed"}}, 'To allow leftovers, write unallocated = "allowed"'),
        ({"model": {"budgets": False, "agent_types": 2}}, "`agent_types` has no effect"),
        ({"assume": "identical-order"}, "`identical-order` excludes no instance"),
        ({"guarantee": "PO", "model": {"weights": [1, 2]}}, "`weights` has no effect"),
        ({"grid": {"sizes": [1]}, "model": GOODS}, "`grid.sizes` has no effect"),
        ({"grid": {"budgets": [1]}, "model": GOODS}, "`grid.budgets` has no effect"),
        ({"method": "cegar", "algorithm": "densest-first"}, "`method` has no effect"),
        ({"method": "cegar", "given": "EF1"}, "`method` has no effect"),
        ({"symmetry": "chores"}, "`symmetry` has no effect"),
        ({"without": "sorted-agents", "model": GOODS}, "`without` has no effect on sorted-agents"),
    ],
)
def test_a_key_without_effect_is_named(keys, words):
    (note,) = prove(SMALL | keys, jobs=1).notes
    assert words in note


@pytest.mark.parametrize(
    "keys",
    [
        {"model": GOODS},
        {"complete": False},
        {"complete": True, "model": GOODS},
        {"method": "cegar", "without": "sorted-agents", "model": {"agent_types": None}},
        {"guarantee": [connected, "EF1", "PROP"], "symmetry": "chores", "model": GOODS},
        {"guarantee": ["MMS", "PO"], "model": GOODS},
    ],
)
def test_a_key_that_does_what_it_says_has_no_note(keys):
    assert prove(SMALL | keys, jobs=1).notes == ()


def test_no_bundled_spec_has_a_key_without_effect():
    said = {str(path): notes.for_proof(load_spec(path)) for path in (ROOT / "specs").rglob("*.toml")}
    assert {path: each for path, each in said.items() if each} == {}


def test_the_note_is_printed_with_the_verdict(tmp_path):
    spec = 'guarantee = ["EF"]\ncomplete = false\nagents = 2\nchores = 1\nmodel = { budgets = false }'
    done = run("prove", write(tmp_path / "c.toml", spec))
    assert done.returncode == 1 and "`complete = false` has no effect without budgets" in done.stdout


def test_a_hunt_names_what_it_ignores():
    keys = {"algorithm": "round-robin", "complete": False, "grid": {}, "model": GOODS}
    complete, grid = hunt(SMALL | keys, jobs=1).notes
    assert complete.startswith("`complete = false` has no effect") and grid.startswith("`grid` has no effect on a hunt")


@pytest.mark.parametrize("notion", ["MMS", "3/4-MMS", "PMMS", "GMMS", "EEFX", "MXS", "PO", "fPO", "envy-freeable"])
def test_a_users_notion_does_not_restrict_a_share(notion):
    words = f"{notion} is not restricted by test_without_effect.py:connected"
    for keys in ({"guarantee": [connected, notion]}, {"given": connected, "guarantee": notion}):
        assert words in prove(SMALL | keys | {"model": GOODS}, jobs=1).notes[0]
    with pytest.warns(InputWarning, match=words):
        find({"values": [[1, 2], [2, 1]]}, fair=[connected, notion])


def test_a_hunt_says_so_too():
    spec = SMALL | {"guarantee": [connected, "MMS"], "model": GOODS}
    assert "MMS is not restricted" in hunt(spec, jobs=1, timeout=0).notes[0]


def test_an_option_without_effect_is_named(tmp_path):
    with pytest.warns(InputWarning, match="--checkpoint has no effect"):
        prove(SMALL | {"grid": {}}, checkpoint=tmp_path)
    assert "no effect with --engine smt" in prove(SMALL | {"method": "lemmas"}, engine="smt", jobs=1).notes[0]
    with warnings.catch_warnings(action="error", category=InputWarning):
        prove(SMALL | {"method": "lemmas"}, checkpoint=tmp_path, jobs=1)


def test_a_solver_that_is_never_asked_is_named():
    pytest.importorskip("cvc5")
    with pytest.warns(InputWarning, match="--solver has no effect with --engine knapsack"):
        certify({"disutilities": [1], "agents": 1}, [[0]], solver="cvc5", engine="knapsack")

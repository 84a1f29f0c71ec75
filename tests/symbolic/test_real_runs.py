"""Symbolic runs are held against real ones, and a counterexample needs only a real one."""

import functools
import runpy
import shutil
import sys
import time
from fractions import Fraction
from time import perf_counter

import networkx as nx
import numpy as np
import pytest

from choresmt import InputError, Instance, hunt, prove, verify
from choresmt.logic import at_least, every
from choresmt.prover import looking
from choresmt.symbolic import branching, comparing
from tests import brute
from tests.helpers import NO_BUDGETS, ROOT, claim, write

CASES = ROOT / "tests" / "cases"
SHARED = {"budgets": False}
FINE, BROKEN = [[]], [[0, 0]]


def decide(name, **options):
    return prove(CASES / name / "claim.toml", jobs=1, **options)


def size_of(proof):
    return proof.counterexample.instance.agent_count, proof.counterexample.instance.chore_count


@pytest.mark.slow
@pytest.mark.parametrize("sampling", [False, True])
@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("symmetry-agents", (2, 2)),
        ("symmetry-chores", (2, 2)),
        ("numpy-tilde", (2, 1)),
        ("third-parameter", (2, 2)),
        ("hidden-bug", (2, 2)),
    ],
)
def test_false_claims_are_refuted(name, size, sampling):
    proof = decide(name, sampling=sampling, check=True)
    assert proof.checked and size_of(proof) == size and proof.counterexample.smallest


@pytest.mark.parametrize("name", ["unreached-type", "networkx"])
def test_only_what_runs_is_judged(name):
    assert decide(name, sampling=False, check=True).checked


def test_a_forgotten_every_is_an_error():
    with pytest.raises(InputError, match=r"mine\.py:5 .* generator is not a truth value"):
        decide("nested-generator")


def test_the_advice_on_a_sum_over_a_set_works(tmp_path):
    assert "loop over sorted(the_set)" in decide("summed-string-set", sampling=False).reason
    shutil.copytree(CASES / "summed-string-set", tmp_path, dirs_exist_ok=True)
    source = (tmp_path / "rule.py").read_text()
    for mended in ("[worth[x] for x in sorted(pile)]", "worth[x] for x in pile"):
        write(tmp_path / "rule.py", source.replace("[worth[x] for x in pile]", mended))
        assert prove(tmp_path / "claim.toml", jobs=1, sampling=False)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["floating", "has_attr", "dispatch"])
def test_a_rule_that_rounds_floats_alone_is_never_proved(name):
    path = CASES / "type-dispatch" / "mine.py"
    assert claim(f"{path}:{name}", "EFX", model=SHARED).status == "unknown"
    found = claim(f"{path}:{name}", "EFX", model=SHARED, sampling=True).counterexample.instance
    assert not brute.holds(found, runpy.run_path(str(path))[name](found), "EFX")
    assert max(x.denominator for x in found.disutilities) <= 1000


# What the watch misses


def is_unknown(number):
    """A question that slips past the watch, as some future one will."""
    return object.__repr__(number).startswith("<choresmt")


def coarsely(number):
    return number if is_unknown(number) else round(number, 2)


def lightest(instance, tidy=coarsely):
    bundles = [[] for _ in range(instance.agent_count)]
    for chore in range(instance.chore_count):
        min(bundles, key=lambda bundle: tidy(instance.disutility(0, bundle))).append(chore)
    return bundles


@pytest.mark.parametrize("engine", ["auto", "smt"])
def test_an_algorithm_that_differs_on_tiny_numbers_is_refuted_there(engine):
    spec = {"algorithm": lightest, "guarantee": "EF1", "agents": 2, "chores": 2, "model": SHARED}
    found = prove(spec, sampling=False, jobs=1, engine=engine).counterexample
    assert not brute.holds(found.instance, lightest(found.instance), "EF1") and not found.smallest


@pytest.mark.parametrize(
    "differs", [lambda x: x < Fraction(1, 10**9), lambda x: x > 2**53, lambda x: x == 1, lambda x: x.denominator > 1]
)
def test_a_harmless_difference_at_any_scale_forbids_a_proof_of_every_size(differs):
    def rule(i):
        odd = i.chore_count == 2 and not is_unknown(i.disutilities[0]) and differs(i.disutilities[0])
        return [[c for c in range(i.chore_count) if (c + odd) % 2 == agent] for agent in range(2)]

    proof = claim(rule, "EF1", [2, 2], 2, model=SHARED)
    assert {size.status for size in proof.sizes} == {"unknown"} and "on actual numbers" in proof.reason


def test_a_difference_on_a_late_path_is_noticed():
    def rule(i):
        order = sorted(range(4), key=i.sizes.__getitem__)
        return BROKEN if order == [2, 0, 3, 1] and not is_unknown(i.sizes[0]) else FINE

    assert claim(rule, [], 1, [4, 4]).status == "refuted"


def test_a_difference_on_a_nonlinear_path_is_noticed():
    def rule(i):
        is_odd = i.by_density() == [1, 0] and i.disutilities[0] > i.disutilities[1]
        return BROKEN if is_odd and not is_unknown(i.sizes[0]) else FINE

    assert claim(rule, [], 1, [2, 2]).status == "refuted"


def test_shares_of_divisible_chores_are_compared():
    def rule(i):
        share = Fraction(1, 2) if is_unknown(i.disutilities[0]) else Fraction(1, 3)
        return [{0: share}, {0: 1 - share}]

    assert claim(rule, "EF", [2, 2], [1, 1], model=SHARED | {"divisible": True}).status == "refuted"


def test_a_predicate_that_admits_more_for_real_proves_nothing():
    def is_free(i):
        return coarsely(i.disutilities[0]) == 0

    spec = {"assume": [is_free], "guarantee": "EF", "agents": [2, 2], "chores": [1, 1], "model": SHARED}
    assert prove(spec, sampling=False).status == prove(spec | {"algorithm": "round-robin"}).status == "refuted"


def envy_free_by_paths(i, bundles, agent):
    return all(coarsely(i.value(agent, bundles[agent])) >= coarsely(i.value(agent, other)) for other in bundles)


def envy_free_by_formula(i, bundles, agent):
    return every(at_least(coarsely(i.value(agent, bundles[agent])), coarsely(i.value(agent, b))) for b in bundles)


@pytest.mark.parametrize("notion", [envy_free_by_paths, envy_free_by_formula])
def test_a_notion_is_held_against_its_formula(notion):
    spec = {"agents": [2, 2], "chores": [1, 1], "model": NO_BUDGETS, "assume": "positive"}
    for keys in ({"given": notion, "guarantee": "EF"}, {"given": "EF", "guarantee": notion}):
        assert prove(spec | keys, jobs=1, sampling=False).status in ("unknown", "refuted")


@pytest.mark.parametrize("role", ["algorithm", "notion"])
def test_the_checker_and_a_checkpoint_make_real_runs_too(tmp_path, role):
    source = """
def tidy(x):
    return x if object.__repr__(x).startswith("<choresmt") else %s
def rule(i):
    return [[0], [1]] if tidy(i.disutilities[0]) <= tidy(i.disutilities[1]) else [[1], [0]]
def fair(i, bundles):
    return tidy(i.disutility(0, bundles[0])) <= tidy(i.disutility(0, bundles[1]))
"""
    file = write(tmp_path / "mine.py", source % "x")
    spec = {"guarantee": f"{file}:fair", "agents": [2, 2], "chores": [2, 2], "model": SHARED}
    spec |= {"algorithm": f"{file}:rule", "guarantee": "EF1"} if role == "algorithm" else {"given": "EF"}
    options = {"jobs": 1, "sampling": False, "checkpoint": tmp_path / "kept"}
    assert prove(spec, certificate=tmp_path / "c", **options) and verify(tmp_path / "c", functions=file)
    write(file, source % "-x")
    checked = verify(tmp_path / "c", functions=file)
    assert checked.status == "invalid" and "on actual numbers" in checked.reason
    assert not prove(spec, **options)


def test_a_stale_cache_is_noticed_and_one_that_is_emptied_is_followed(tmp_path):
    proof = decide("stale-cache", check=True)
    assert proof.status == "unknown" and "an earlier call changes its result" in proof.reason
    shutil.copytree(CASES / "stale-cache", tmp_path, dirs_exist_ok=True)
    source = (tmp_path / "mine.py").read_text()
    write(tmp_path / "mine.py", source.replace("    try:", "    cost.cache_clear()\n    try:"))
    assert prove(tmp_path / "claim.toml", jobs=1, check=True).checked


def test_a_cache_that_is_stale_only_from_size_to_size_is_noticed():
    current = []

    @functools.cache
    def everything():
        return tuple(range(current[0].chore_count))

    def rule(i):
        current.append(i)
        bundles = [everything()]
        current.clear()
        return bundles

    assert "an earlier call" in claim(rule, [], 1, 2, model=SHARED).reason


def test_every_path_gets_a_real_run_with_nothing_replaced(monkeypatch):
    seen, check = [], comparing._plain

    def spy(guard, view):
        seen.append((tuple(np.argsort(view.sizes, kind="stable")), set.__iter__, time.time, sys.gettrace()))
        return check(guard, view)

    monkeypatch.setattr(comparing, "_plain", spy)
    assert claim(lambda i: FINE * bool(sorted(i.sizes)), [], 1, [4, 4])
    assert len({run[0] for run in seen}) == 24
    assert {run[1:] for run in seen} == {(set.__iter__, time.time, sys.gettrace())}


# Slips in notions


@pytest.mark.parametrize(
    ("notion", "words"),
    [
        (lambda i, bundles: all((len(b) > 9 for b in bundles) for _ in bundles), "generator"),
        (lambda i, bundles: any([len(b) > 9 for b in bundles] for _ in bundles), "list of truth values"),
        (lambda i, bundles: every(map(bool, b) for b in bundles), "generator"),
        (lambda i, bundles: every([at_least(0, i.value(0, b)) for b in bundles] for _ in bundles), "list of truth"),
        (lambda i, bundles: every(lambda: False for _ in bundles), "function"),
        (lambda i, bundles: ~at_least(i.value(0, bundles[0]), -1), "~"),
        (lambda i, bundles, alpha: i.value(0, bundles[0]) >= alpha * i.value(0, bundles[-1]), "is its third"),
        (lambda i, bundles, me=0: len(bundles[me]) < 2, "is its third"),
        (lambda i, bundles, agent_id=0: i.value(agent_id, [0]) <= 0, "is its third"),
        (lambda i, bundles, a=1: i.value(0, bundles[0]) >= a * i.value(0, bundles[-1]), "is its third"),
    ],
)
def test_what_would_count_as_true_whatever_the_numbers_is_an_error(notion, words):
    with pytest.raises(InputError, match=words):
        prove({"given": [], "guarantee": notion, "agents": 2, "chores": 1, "model": SHARED}, jobs=1)


def test_a_third_parameter_with_a_default_is_the_agent_if_it_picks_a_bundle():
    spec = {"given": [], "agents": [2, 2], "chores": [1, 1], "model": SHARED}
    assert prove(spec | {"guarantee": lambda i, bundles, *, k=0: len(bundles[k]) + len(bundles[1]) == 1})
    assert not prove(spec | {"guarantee": lambda i, bundles, a=0: len(bundles[a]) + len(bundles[1]) == 1})


# Other people's code


def timed(instance):
    start, other = time.time(), perf_counter()
    bundles = lightest(instance, lambda x: x)
    elapsed = time.time() - start
    print(f"{1000 * elapsed:.1f} ms, {round(perf_counter() - other, 2)} s, at {time.strftime('%X')}")
    return bundles


def with_empty(instance):
    load, owner = np.empty(instance.agent_count), np.empty(instance.chore_count, dtype=int)
    load[:] = 0
    for chore, cost in enumerate(instance.disutilities):
        owner[chore] = np.argmin(load)
        load[owner[chore]] += cost
    return [np.flatnonzero(owner == agent) for agent in range(instance.agent_count)]


def with_types(instance):
    assert type(instance.agent_count) is int and float is float and isinstance(list, type)
    assert not hasattr(instance.disutilities[0], "__len__") and not isinstance(instance.disutilities[0], float | str)
    if instance.agent_count < 0:
        return eval(input(type(instance.disutilities[0])))
    return lightest(instance, lambda x: x)


@pytest.mark.parametrize("rule", [timed, with_empty, with_types, lambda i: lightest(i, np.float64)])
def test_ordinary_code_gets_its_verdict(rule):
    assert claim(rule, "EF1", model=SHARED).status == "proved"
    assert claim(rule, "EFX", model=SHARED).status == "refuted"


def test_a_cell_that_was_never_written_is_not_relied_on():
    assert claim(lambda i: FINE if np.empty(1, dtype=int)[0] == 0 else BROKEN, [], 1, 1).status != "proved"


def test_a_refusal_names_the_library_that_was_called():
    def rule(i):
        return FINE * len(nx.to_dict_of_lists(nx.path_graph({"a", "b"})))

    reason = claim(rule, [], 1, 1).reason
    assert f"at test_real_runs.py:{rule.__code__.co_firstlineno + 1} it calls networkx, where it depends on" in reason


def test_a_library_that_compiles_code_on_each_call_is_not_followed(tmp_path, monkeypatch):
    (tmp_path / "site-packages").mkdir()
    library = write(tmp_path / "site-packages" / "formulas.py", "def run(text):\n    return eval(text)")
    monkeypatch.syspath_prepend(library.parent)
    rules = write(tmp_path / "rules.py", "import formulas\ndef rule(i):\n    return formulas.run('[[]]')")
    assert "rules.py:3 it calls formulas, where it compiles" in claim(f"{rules}:rule", [], 1, 1).reason


# Counterexamples without a symbolic run


@pytest.mark.slow
@pytest.mark.parametrize(
    "habit",
    ["round(i.disutilities[0])", "list({'a', 'b'})", "CALLS.append(1)", "np.random.rand()", "os.getpid()", "id(i)"],
)
@pytest.mark.parametrize("role", ["algorithm", "notion"])
def test_a_function_that_cannot_be_followed_is_still_refuted(tmp_path, habit, role):
    source = f"""import os, numpy as np
CALLS = []
def rule(i):
    {habit}
    return {{0: range(i.chore_count)}}
def fair(i, bundles):
    {habit}
    return len(bundles[0]) < 2
"""
    file = write(tmp_path / "mine.py", source)
    keys = {"algorithm": f"{file}:rule", "guarantee": "EF1"}
    keys = keys if role == "algorithm" else {"given": [], "guarantee": f"{file}:fair"}
    spec = keys | {"agents": [2, 2], "chores": [2, 2], "model": SHARED}
    for search in (prove, hunt):
        proof = search(spec, jobs=1, certificate=tmp_path / "c")
        assert proof.status == "refuted" and verify(tmp_path / "c", functions=file)
        assert ("another may end otherwise" in " ".join(proof.notes)) == ("round" not in habit)


@pytest.mark.parametrize("setting", ["global FIRST; FIRST = i.chore_count", "import once"])
def test_what_sampling_sets_once_is_not_hidden_from_the_proof(tmp_path, setting):
    write(tmp_path / "once.py", "import random\nX = random.random()")
    source = f"import sys\ndef rule(i):\n    if 'FIRST' not in rule.__globals__:\n        {setting}\n    return [[]]"
    assert claim(f"{write(tmp_path / 'rules.py', source)}:rule", [], 1, 1, sampling=True).status == "unknown"


def test_a_failure_that_only_an_earlier_call_causes_refutes_nothing(tmp_path):
    source = "SEEN = []\ndef rule(i):\n    SEEN.append(1)\n    return [[0] * len(SEEN)]"
    proof = claim(f"{write(tmp_path / 'rules.py', source)}:rule", [], 1, 1, sampling=True, model=SHARED)
    assert proof.status == "unknown" and "keeps state" in proof.reason


def test_a_notion_that_is_slow_to_follow_is_hunted_on_actual_numbers(monkeypatch):
    monkeypatch.setattr("choresmt.hunter.general.MAX_PATHS", 2)
    monkeypatch.setattr("choresmt.hunter.hunt.shrink", lambda replayer, found, deadline: found)
    found = hunt(CASES / "slow-sampling" / "claim.toml", jobs=1, timeout=200).counterexample
    functions = runpy.run_path(str(CASES / "slow-sampling" / "pef1.py"))
    bundles = functions["rr"](found.instance)
    assert not all(functions["pef1"](found.instance, bundles, agent) for agent in range(4))


def test_sampling_expands_nothing(monkeypatch):
    monkeypatch.setattr(branching.Branching, "formula", lambda *_: pytest.fail("a notion was expanded"))
    monkeypatch.setattr("choresmt.claims.assumptions.premises", lambda *_: pytest.fail("an assumption was expanded"))
    proof = claim("densest-first", lambda i, bundles: False, [4, 4], [30, 30], sampling=True, assume="packable")
    assert proof.status == "refuted"


def test_sampling_leaves_most_of_the_time_to_the_proof(monkeypatch):
    """Each sample takes a second of a clock that otherwise stands still."""
    now, failure = [0.0], looking.Replayer.failure

    def slowly(*arguments):
        now[0] += 1
        return failure(*arguments)

    monkeypatch.setattr(time, "time", lambda: now[0])
    monkeypatch.setattr(looking.Replayer, "failure", slowly)
    spec = {"algorithm": "round-robin", "guarantee": "EF1", "agents": 2, "chores": 3, "model": SHARED}
    assert prove(spec, jobs=1, timeout=50) and 5 <= now[0] <= 11


# Functions that have no file


def test_a_certificate_from_a_notebook_verifies_with_the_function_itself(tmp_path):
    def define(cell, result):
        exec(compile(f"def rule(i):\n    return {result}", cell, "exec"), namespace := {})
        return namespace["rule"]

    rule = define("<cell-1>", FINE)
    assert prove({"algorithm": rule, "guarantee": [], "agents": 1, "chores": 1}, certificate=tmp_path / "c")
    assert verify(tmp_path / "c", functions=[rule]) and verify(tmp_path / "c", functions=define("<cell-2>", FINE))
    assert verify(tmp_path / "c", functions=[define("<cell-1>", [[0]])]).status == "invalid"
    assert verify(tmp_path / "c", functions=[lightest]).status == "unknown"
    with pytest.raises(InputError, match="several are called rule"):
        verify(tmp_path / "c", functions=[define("<cell-2>", FINE), define("<cell-3>", FINE)])
    with pytest.raises(InputError, match="expected a file or a function"):
        verify(tmp_path / "c", functions=[Instance(disutilities=[1], agents=1)])

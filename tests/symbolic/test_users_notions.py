"""Notions that users write: in every command, against brute force, and under the watch."""

import random

import pytest
from pysmt.shortcuts import And, Not, is_sat

from choresmt import Encoding, InputError, allocate, certify, find, prove, save, verify
from choresmt.logic import at_least, every
from choresmt.solvers.smt.session import scratch
from tests import brute
from tests.helpers import NO_BUDGETS, random_instance, read_certificate, run, write, write_certificate

GOODS = NO_BUDGETS | {"kind": "goods"}
SOURCE = """
from itertools import product
from choresmt.logic import at_least, every, some

def connected(instance, bundles):
    return all(max(bundle) - min(bundle) < len(bundle) for bundle in bundles if bundle)

def first_has_first(instance, bundles):
    return instance.chore_count == 0 or 0 in bundles[0]

def last_has_first(instance, bundles):
    return instance.chore_count == 0 or 0 in bundles[-1]

def first_is_lightest(instance, bundles):
    return all(instance.disutility(0, [0]) <= instance.disutility(0, [c]) for c in range(instance.chore_count))

def eq1(instance, bundles, agent):
    mine = bundles[agent]
    least = min(instance.disutility(other, bundle) for other, bundle in enumerate(bundles))
    return not mine or any(instance.disutility(agent, set(mine) - {chore}) <= least for chore in mine)

def eq1_by_combinators(instance, bundles, agent):
    def enough(chore):
        rest = instance.value(agent, set(bundles[agent]) - {chore})
        return every(at_least(rest, instance.value(other, bundle)) for other, bundle in enumerate(bundles))
    return not bundles[agent] or some(bundles[agent], enough)

def eq1_with_floats(instance, bundles, agent):
    loads = [0.0 + instance.disutility(other, bundle) for other, bundle in enumerate(bundles)]
    return loads[agent] - max([instance.disutility(agent, [c]) for c in bundles[agent]], default=0) <= min(loads)

def mms(instance, bundles, agent):
    n, items = instance.agent_count, range(instance.chore_count)
    splits = ([[c for c in items if to[c] == k] for k in range(n)] for to in product(range(n), repeat=len(items)))
    share = max(min(instance.value(agent, part) for part in split) for split in splits)
    return instance.value(agent, bundles[agent]) >= share

def spoils(instance, bundles):
    bundles[0].clear()
    return True
"""


@pytest.fixture(autouse=True)
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "mine.py", SOURCE)


def decide(guarantee, agents=2, chores=3, model=NO_BUDGETS, **keys):
    """The verdict, once its certificate is checked."""
    spec = {"guarantee": guarantee, "agents": agents, "chores": chores, "model": model, **keys}
    proof = prove(spec, jobs=1, sampling=False, certificate="c")
    assert proof.status == "unknown" or verify("c", functions="mine.py")
    return proof


@pytest.mark.slow
def test_certify_and_find_agree_with_brute_force():
    rng = random.Random(1)
    for _ in range(40):
        instance = random_instance(rng, rng.randint(2, 3), rng.randint(1, 4))
        fair = brute.fair_allocations(instance, ["EF1"])
        connected = [b for b in fair if all(part == list(range(part[0], part[-1] + 1)) for part in b if part)]
        found = find(instance, fair="EF1,mine.py:connected", count=True, certificate="c")
        assert found.count == len(connected) and verify("c", functions="mine.py")
        assert bool(find(instance, fair="EF1,mine.py:connected", engine="smt")) == bool(connected)
        for bundles in fair[:2] if instance.kind == "chores" else ():
            for engine in ("auto", "smt"):
                result = certify(instance, bundles, fair="mine.py:eq1,mine.py:eq1_by_combinators", engine=engine)
                assert {bool(verdict) for verdict in result.verdicts.values()} == {
                    brute.holds(instance, bundles, "EQ1")
                }


def test_identical_chores_and_agents_are_not_merged():
    same = {"disutilities": [1, 1, 1], "agents": 40}
    assert find(same, fair="mine.py:last_has_first").allocation.bundles[-1][0] == 0
    assert find(same | {"agents": 2}, fair="mine.py:connected", count=True).count == 6


@pytest.mark.parametrize("cheat", ["classes", "split-among-first"])
def test_the_checker_refuses_a_search_that_merges(cheat, tmp_path):
    instance = {"disutilities": [1, 1], "agents": 2}
    assert find(instance, fair="mine.py:first_has_first,mine.py:last_has_first", certificate="c").status == "none"
    lines = read_certificate(tmp_path / "c")
    assert verify("c", functions="mine.py")
    lines[1:3] = [["classes", [[0, 1]]], lines[2]] if cheat == "classes" else [lines[1], [cheat]]
    assert "tell them apart" in verify(write_certificate(tmp_path / "c", lines), functions="mine.py").reason


def test_connected_bundles():
    assert decide(["mine.py:connected", "EFX"], 3, 4, GOODS).status == "refuted"
    proof = decide(["mine.py:connected", "EF1"], 2, 4, GOODS)
    assert proof and not proof.reductions


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"model": NO_BUDGETS | {"chore_types": 2}},
        {"model": {}, "algorithm": "manageable-set"},
        {"model": {}, "algorithm": "densest-first"},
        {"given": ["EF"]},
    ],
)
def test_no_reduction_hides_a_counterexample_to_a_notion_with_labels(keys):
    assert decide("mine.py:first_is_lightest", 2, 2, **keys).status == "refuted"


@pytest.mark.parametrize(("keys", "reduction"), [({}, "sorted-chores"), ({"given": []}, "bundle-sizes")])
def test_the_checker_admits_a_reduction_only_on_the_specs_word(keys, reduction, tmp_path):
    keys |= {"given": ["mine.py:eq1"]} if keys else {}
    proof = decide("EQ1" if keys else "mine.py:eq1", symmetry=["chores"], **keys)
    assert proof and proof.reductions == (reduction,)
    header, *lines = read_certificate(tmp_path / "c")
    header["claim"]["symmetry"] = []
    assert "precondition" in verify(write_certificate(tmp_path / "c", [header, *lines]), functions="mine.py").reason


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "twin"), [("eq1", "EQ1"), ("eq1_by_combinators", "EQ1"), ("eq1_with_floats", "EQ1"), ("mms", "MMS")]
)
def test_plain_python_is_proved_equivalent_to_the_built_in_notion(name, twin):
    one, other = decide(twin, given=f"mine.py:{name}"), decide(f"mine.py:{name}", given=twin)
    assert one and other and ("exact arithmetic" in " ".join(one.notes)) == ("floats" in name)


def test_an_algorithm_against_a_users_notion():
    assert decide("mine.py:eq1", 3, 3, NO_BUDGETS | {"disutilities": "shared"}, algorithm="round-robin")
    found = decide("mine.py:eq1", algorithm="round-robin").counterexample
    assert not brute.holds(found.instance, found.allocation.bundles, "EQ1")


def test_the_encoding_takes_a_users_notion():
    with scratch():
        problem = Encoding.unknown(agents=2, chores=3, budgets=False, per_agent_disutilities=True)
        sound = And(problem.domain(), problem.feasible(), problem.holds("mine.py:eq1"))
        assert not is_sat(And(sound, Not(problem.holds("EQ1"))), "z3", "QF_LRA")
        assert is_sat(And(sound, problem.violated("EF1")), "z3", "QF_LRA")


def test_without_its_file_a_certificate_is_never_valid():
    instance = {"values": [[0, 2, 1], [1, 2, 0]]}
    certify(instance, [[0], [1, 2]], fair="mine.py:connected", certificate="holds")
    find(instance, fair="mine.py:connected,EFX", certificate="none")
    for name in ("EF1", "EFX"):
        prove({"guarantee": ["mine.py:connected", name], "agents": 2, "chores": 3, "model": GOODS}, certificate=name)
    for file in ("holds", "none", "EF1", "EFX"):
        result = verify(file)
        assert result.status == "unknown" and "mine.py:connected" in result.unchecked[0]
        assert verify(file, functions="mine.py")


def test_a_certificate_is_checked_against_the_file_as_it_is_now(tmp_path):
    assert decide("EQ1", given="mine.py:eq1")
    write(tmp_path / "mine.py", SOURCE.replace("<= least", "<= 2 * least"))
    assert verify("c", functions="mine.py").status == "invalid"


@pytest.mark.parametrize("keys", [{}, {"given": "EF1"}, {"algorithm": "round-robin"}])
def test_a_checkpoint_does_not_outlive_the_data_that_a_notion_reads(keys, tmp_path, solved):
    source = "def small(_, bundles):\n    with open('limit') as f:\n        return len(bundles[0]) <= int(f.read())"
    write(tmp_path / "reads.py", source)
    spec = {"guarantee": "reads.py:small", "agents": 2, "chores": 2, "model": NO_BUDGETS, **keys}
    write(tmp_path / "limit", "2")
    assert prove(spec, checkpoint="kept", jobs=1, sampling=False)
    solved.clear()
    assert prove(spec, checkpoint="kept", jobs=1, sampling=False)
    assert all(cube.case.allocation is not None for cube in solved)  # Only whether `given` can be met is asked again.
    write(tmp_path / "limit", "0")
    assert prove(spec, checkpoint="kept", jobs=1, sampling=False).status == "refuted"


@pytest.mark.slow
@pytest.mark.parametrize(
    "body",
    [
        "return random.random() < 2",
        "return next(iter({'a', 'b'})) != 'c'",
        "seen.append(1)\n    return True",
        "return time.time() > 0",
    ],
)
def test_the_watch_covers_notions(body, tmp_path):
    write(tmp_path / "odd.py", f"import random, time\nseen = []\ndef odd(instance, bundles):\n    {body}\n")
    for keys in ({}, {"given": "EF"}, {"algorithm": "round-robin"}):
        proof = prove({"guarantee": "odd.py:odd", "agents": 2, "chores": 2, "model": NO_BUDGETS, **keys}, jobs=1)
        assert proof.status == "unknown" and "odd.py:4" in proof.reason
    assert certify({"values": [[1]]}, [[0]], fair="odd.py:odd").status == "unknown"
    assert find({"values": [[1]]}, fair="odd.py:odd").status == "unknown"


def test_what_only_symbolic_numbers_cannot_do_is_unknown():
    def rounded(instance, bundles):
        return round(instance.value(0, bundles[0])) >= 0

    def strays(instance, bundles):
        return type(float(instance.value(0, [0]))).__name__ != "float"

    assert certify({"values": [[1]]}, [[0]], fair=rounded)
    spec = {"given": [], "agents": 1, "chores": 1, "model": GOODS}
    assert prove(spec | {"guarantee": rounded}).status == "unknown"
    assert prove(spec | {"guarantee": strays}, sampling=False).status == "unknown"
    assert prove(spec | {"guarantee": strays}).status == "refuted"


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("def bad(instance):\n    return True", "must take"),
        ("def bad(instance, bundles):\n    len(bundles) > 0", "returned None"),
        ("def bad(instance, bundles):\n    return (len(b) > 0 for b in bundles)", "all()"),
        ("def bad(instance, bundles):\n    return [False]", "returned a list"),
        ("def bad(instance, bundles):\n    return bundles[5]", "at bad.py:2 it raises IndexError"),
    ],
)
def test_a_slip_is_an_error_and_never_a_verdict(source, words, tmp_path):
    write(tmp_path / "bad.py", source)
    spec = {"guarantee": "bad.py:bad", "agents": 2, "chores": 1, "model": GOODS}
    for keys in ({}, {"given": "EF1"}, {"algorithm": "round-robin"}, {"given": "bad.py:bad", "guarantee": "EF"}):
        with pytest.raises(InputError) as error:
            prove(spec | keys, jobs=1, sampling=False)
        assert words in str(error.value)


def test_a_notion_may_change_the_lists_that_it_is_given():
    assert find({"values": [[2, 1], [1, 2]]}, fair="mine.py:spoils,EF").allocation.bundles == ((0,), (1,))


def test_the_commands_and_reports_name_the_notion(tmp_path):
    instance = write(tmp_path / "a.json", {"disutilities": [[1, 1, 1], [9, 9, 9]]})
    done = run("certify", instance, write(tmp_path / "b.json", [[0], [1, 2]]), "--fair", "mine.py:eq1", cwd=tmp_path)
    assert done.returncode == 1 and "mine.py:eq1 does not accept it for a1" in " ".join(done.stdout.split())
    save(allocate(instance, fair="mine.py:eq1"), tmp_path / "page.html")
    assert "mine.py:eq1" in (tmp_path / "page.html").read_text()


@pytest.mark.slow
@pytest.mark.parametrize(
    "verdict",
    [
        "False not in parts",
        "parts.count(False) == 0",
        "sum(parts) == len(parts)",
        "not every(parts) == False",
        "set(parts) == {True}",
        "min(parts)",
        "parts[0] & parts[-1]",
        "all(isinstance(part, bool) and part for part in parts)",
    ],
)
def test_a_combinators_result_acts_as_a_bool(verdict, tmp_path):
    source = f"""
def prop(instance, bundles):
    n, items = instance.agent_count, range(instance.chore_count)
    parts = [at_least(n * instance.value(a, bundles[a]), instance.value(a, items)) for a in range(n)]
    return {verdict}
"""
    write(tmp_path / "mine.py", SOURCE + source)
    assert decide("mine.py:prop", 2, 2, given="PROP") and decide("PROP", 2, 2, given="mine.py:prop")
    assert not certify({"values": [[1], [1]]}, [[0], []], fair="mine.py:prop")


def test_an_identity_test_on_a_formula_is_not_followed():
    def sloppy(instance, bundles):
        return at_least(instance.value(0, bundles[0]), instance.value(0, bundles[-1])) is not False

    proof = prove({"given": [], "guarantee": sloppy, "agents": 2, "chores": 1, "model": GOODS}, sampling=False)
    assert proof.status == "unknown" and "is False" in proof.reason


def test_a_real_run_goes_as_far_as_a_symbolic_one():
    def careless(instance, bundles):
        try:
            return every(at_least(instance.value(0, [0]) / divisor, 1) for divisor in (1, 0))
        except ZeroDivisionError:
            return True

    assert prove({"given": [], "guarantee": careless, "agents": 1, "chores": 1, "model": GOODS})
    assert certify({"values": [[0]]}, [[0]], fair=careless)


@pytest.mark.parametrize(
    "notion",
    [
        lambda instance, bundles: instance.disutilities[0] >= instance.disutilities[1],
        lambda instance, bundles: 0.1 * instance.disutilities[1] <= 0.3 * instance.disutilities[0],
        lambda instance, bundles, agent=0: bool(bundles[agent]),
    ],
)
@pytest.mark.parametrize("engine", ["auto", "smt"])
def test_the_engines_judge_a_notion_alike(notion, engine):
    assert certify({"disutilities": [1, 3], "agents": 2}, [[0, 1], []], fair=notion, engine=engine).status == "violated"


@pytest.mark.parametrize("keys", [{}, {"algorithm": "round-robin"}, {"given": "EF1"}])
def test_state_that_is_set_only_once(keys, tmp_path):
    source = "first = []\ndef once(instance, bundles):\n    first[:] = first or [instance.chore_count]\n"
    write(tmp_path / "once.py", source + "    return first[0] == 0\n")
    spec = {"guarantee": "once.py:once", "agents": 2, "chores": [0, 2], "model": GOODS, **keys}
    assert prove(spec, jobs=1, checkpoint="kept", sampling=False).status in ("unknown", "refuted")
    proof = prove(spec, jobs=1)  # In a fresh process, it does fail on one chore.
    assert proof.counterexample.instance.chore_count == 1 and "keeps state" in proof.notes[0]


def test_each_notion_imports_its_own_helper(tmp_path):
    for agent, folder in enumerate("ab"):
        (tmp_path / folder).mkdir()
        write(tmp_path / folder / "helper.py", f"AGENT = {agent}\n")
        source = "def has(instance, bundles):\n    import helper\n    return len(bundles[helper.AGENT]) > 0\n"
        write(tmp_path / folder / f"{folder}.py", source)
        write(tmp_path / folder / "same.py", source)
    assert find({"values": [[1, 2], [1, 2]]}, fair="a/a.py:has,b/b.py:has", count=True).count == 2
    with pytest.raises(InputError, match="two different files"):
        decide("a/same.py:has", given="b/same.py:has")


def test_a_notion_that_only_raises_is_never_taken_for_true_or_false():
    def typo(instance, bundles):
        return instance.valeu(0, bundles[0]) > 0

    with pytest.raises(InputError, match="AttributeError"):
        prove({"given": typo, "guarantee": "EF2", "agents": 2, "chores": 1, "model": GOODS})
    with scratch(), pytest.raises(InputError, match="AttributeError"):
        Encoding.unknown(agents=2, chores=1).holds(typo)

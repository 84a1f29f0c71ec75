"""What `allocate` aims for, in order, and what it says of the answer."""

import json
import os
import random
import subprocess
import sys
from dataclasses import replace

import pytest

from choresmt import Instance, Undecided, allocate, find, generate
from choresmt.algorithms import coveted_set, manageable_set
from choresmt.finder import planner
from choresmt.finder.plans import Shortlist
from choresmt.finder.search import Outcome
from choresmt.improver.improver import Improver
from choresmt.model.allocation import Allocation
from choresmt.model.deadline import NEVER
from choresmt.model.scaled import Scaled
from choresmt.model.watch import WATCHER
from choresmt.notions.envy import EF2, EFX
from choresmt.report.terminal import as_text
from tests import brute, workloads
from tests.helpers import EXAMPLES, run, write
from tests.improver.test_improver import any_model, rank

UNPACKABLE = {"sizes": [2, 2, 5, 25], "disutilities": [1, 1, 0, 1], "budgets": [5, 29]}
"""Everything fits, but not with EF1."""


def workload(family, *size):
    return Instance(**getattr(workloads, family)(*size, random.Random(1)))


def said(result):
    return " ".join(as_text(result).split())


@pytest.mark.slow
def test_small_instances_get_the_best_allocation_there_is():
    rng = random.Random(2)
    for _ in range(80):
        instance = any_model(rng, rng.randint(2, 3), rng.randint(1, 5))
        result = allocate(instance)
        name, fair = next((n, f) for n in ("EFX", "EF1", "EF2") if (f := brute.fair_allocations(instance, [n])))
        assert result.required == (name,) and result.optimal is not False
        assert rank(instance, result.allocation.bundles) == min(rank(instance, bundles) for bundles in fair)


def test_a_fairer_plan_that_leaves_more_is_not_said_to_leave_the_least():
    instance = Instance(sizes=[1, 1, 1], disutilities=[3, 3, 1], budgets=[2, 2])
    shortlist = Shortlist(instance, scaled := Scaled(instance), [(EFX,), (EF2,)], lambda _: None)
    planning = planner.Planner(shortlist, Improver(instance, scaled, NEVER, print), NEVER, print)
    shortlist.offer(Allocation(instance, ((2,), (0, 1))), "a test", NEVER)
    planning.impossible.add(0)
    planning.run()
    assert planning.best.level == 1 and planning.leaves_least and planning.is_optimal
    shortlist.offer(Allocation(instance, ((1,), (0,))), "a test", NEVER)
    assert planning.best.level == 0 and not planning.leaves_least and not planning.is_optimal


@pytest.mark.parametrize(
    "numbers", [{"values": [[-1, 2, 3], [-3, 3, 1]], "kind": "mixed"}, {"tables": [[0, 1, 5, 6], [0, 4, 2, 5]]}]
)
def test_other_models_get_the_best_total_too(numbers):
    instance = Instance(**numbers)

    def worth(bundles):
        return sum(instance.value(agent, bundle) for agent, bundle in enumerate(bundles))

    assert worth(allocate(instance).allocation.bundles) == max(map(worth, brute.fair_allocations(instance, ["EFX"])))


@pytest.mark.parametrize(("family", "size"), [("units", (35, 629)), ("agreed_ward", (30, 600)), ("experts", (40, 400))])
def test_where_there_is_room_everything_is_done_and_efx(family, size):
    result = allocate(workload(family, *size))
    assert result.verdicts["EFX"] and not result.allocation.housekeeper and not result.notes


@pytest.mark.slow
def test_a_short_staffed_ward_is_fair_full_and_cheap():
    instance = workload("ward", 30, 600)
    result = allocate(instance)
    allocation = result.allocation
    least = sum(min(row[chore] for row in instance.disutilities) for bundle in allocation.bundles for chore in bundle)
    assert result.verdicts["EFX"] and sum(allocation.used) >= 0.975 * sum(instance.budgets)
    assert least <= result.best_total <= sum(allocation.loads) <= 1.02 * least
    assert "the least possible for the same chores" in said(result) and result.to_json()["best_total"]


@pytest.mark.slow
def test_the_same_input_gives_the_same_answer(monkeypatch):
    monkeypatch.setattr(planner, "IMPROVE_SECONDS", 0.3)
    instance = workload("ward", 8, 100)
    assert allocate(instance).allocation == allocate(instance).allocation


def test_the_distance_from_the_bound_is_rounded_up():
    result = allocate({"disutilities": [[1, 9], [9, 2]]})
    assert "The total disutility is 3, the least possible." in said(result)
    assert "is 3, at most 3.5% above the least possible." in said(
        replace(result, best_total=result.best_total * 29 / 30)
    )
    goods = allocate({"values": [[1, 9], [9, 2]]})
    assert "value is 18, at most 10% below the most possible." in said(replace(goods, best_total=goods.best_total + 2))


def test_it_says_which_weaker_notion_gets_everything_done():
    result = allocate(UNPACKABLE)
    assert result.verdicts["EFX"] and result.allocation.housekeeper
    assert result.notes == ("With EF2 in place of EFX, nothing need be left over: ask for that with --fair EF2.",)
    asked = allocate(UNPACKABLE, fair="EF2")
    assert asked and not asked.allocation.housekeeper and not asked.notes


def test_asking_for_less_gives_up_nothing_in_vain():
    assert (
        allocate(EXAMPLES / "household.json", fair="EFX").allocation == allocate(EXAMPLES / "household.json").allocation
    )
    assert allocate({"sizes": [1, 1, 9], "disutilities": [1, 2, 3], "budgets": [1, 1]}, fair="EF2").verdicts["EFX"]


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(planner, "search", lambda *arguments, **options: Outcome())
    monkeypatch.setattr(Improver, "applies", False)


def out_of_time(*arguments, **options):
    raise Undecided("time ran out")


def test_sure_rules_stand_in_for_the_searches(no_search, monkeypatch):
    instance = {"sizes": [1, 2, 3], "disutilities": [4, 3, 4], "budgets": [4, 4]}
    assert allocate(instance).required == ("EFX",)
    monkeypatch.setattr(manageable_set, "manageable_set", out_of_time)
    monkeypatch.setattr(coveted_set, "coveted_set", out_of_time)
    result = allocate(instance)
    assert (result.algorithm, result.required) == ("densest-first", ("EF2",))
    assert result.notes == ("An EF1 allocation exists, but was not found in time.",)


def test_with_no_guarantee_in_reach_it_still_allocates(no_search):
    result = allocate(
        {"sizes": [1] * 24, "disutilities": [[1] * 12 + [0] * 12, [0] * 12 + [1] * 12], "budgets": [6, 6]}
    )
    assert result and result.required == () and result.notes == ("No EF2 allocation was found in time.",)


def test_what_the_local_search_proposes_is_never_taken_on_trust(monkeypatch):
    monkeypatch.setattr(planner, "search", lambda *arguments, **options: Outcome())
    monkeypatch.setattr(
        Improver, "proposals", lambda *_: iter([((0, 1, 2, 3), ()), ((), (0, 1, 3)), ((2,), (0, 1, 3))])
    )
    result = allocate(UNPACKABLE)
    assert result.status == "holds" and brute.holds(result.allocation.instance, result.allocation.bundles, "EFX")


def test_each_answer_on_the_way_is_certified_and_ctrl_c_keeps_the_best():
    instance, shown, stages = workload("ward", 10, 150), [], []

    def impatient(stage, *_):
        stages.append(stage)
        if stages.count("improving the allocation") == 2:
            raise KeyboardInterrupt

    token = WATCHER.set(replace(WATCHER.get(), reached=shown.append))
    try:
        result = allocate(instance, progress=impatient)
    finally:
        WATCHER.reset(token)
    assert result.verdicts["EFX"] and stages.count("improving the allocation") == 2
    assert shown[0].feasible and shown[0].status == "holds" and shown[0].allocation != result.allocation


@pytest.mark.parametrize("options", [{}, {"minimize": "housekeeper"}, {"minimize": "total"}])
def test_find_starts_from_the_local_search(options, monkeypatch):
    monkeypatch.setattr("choresmt.finder.guess.IMPROVE_SECONDS", 1.0)
    monkeypatch.setattr("choresmt.finder.search._FIRST_NODES", 1)
    monkeypatch.setattr("choresmt.finder.search._Turns._solve", lambda turns, _: out_of_time())
    monkeypatch.setattr("choresmt.finder.search._Turns.backtrack", lambda t, *a: a[-1] == 1 and out_of_time())
    result = find(generate(agents=10, chores=60, seed=1, per_agent_disutilities=True), fair="EFX", **options)
    assert result.status == "found"


@pytest.mark.slow
def test_a_small_instance_waits_for_no_compiler_or_program(tmp_path):
    code = "import choresmt, sys; choresmt.allocate(sys.argv[1]); print({'numba', 'highspy'} & set(sys.modules))"
    file = write(tmp_path / "a.json", generate(agents=4, chores=16, seed=1, per_agent_disutilities=True).to_json())
    assert subprocess.check_output([sys.executable, "-c", code, file], text=True) == "set()\n"


@pytest.mark.slow
def test_without_numba_the_same_code_runs_with_a_note(tmp_path):
    file = write(tmp_path / "a.json", workloads.ward(3, 50, random.Random(1)))
    done = run("allocate", file, "--json", env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    assert done.returncode == 0 and "faster with Numba" in json.loads(done.stdout)["notes"][-1]


@pytest.mark.parametrize("stop", [KeyboardInterrupt, Undecided])
def test_a_certified_answer_outlasts_a_stop_in_the_last_judging(monkeypatch, stop):
    def stopped(*_, **__):
        raise stop

    monkeypatch.setattr("choresmt.judge.verdicts._ask_solver", stopped)
    result = allocate(UNPACKABLE)
    assert result and [verdict.status for verdict in result.verdicts.values()] == ["unknown", "holds", "holds", "holds"]


def test_where_no_notion_is_met_the_total_still_counts(monkeypatch):
    monkeypatch.setattr(planner.Planner, "_aim_at", lambda *_: None)
    monkeypatch.setattr("choresmt.finder.plans.Shortlist.meets", lambda shortlist, examiner, aim, _: not aim)
    assert sum(allocate({"disutilities": [[1] * 8, [2] * 8]}).allocation.loads) == 8

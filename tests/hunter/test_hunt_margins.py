"""What guides a hunt, against brute force: the compiled loop and the circuits."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest

from choresmt.algebra.variables import OFFSET
from choresmt.claims.reductions import Case
from choresmt.claims.spec_files import load_spec
from choresmt.hunter import by_formula, census
from choresmt.hunter.circuit import Circuit
from choresmt.hunter.compiled import rule_for
from choresmt.hunter.kernel import counting, walking
from choresmt.hunter.kernel.records import FLOOR, Walk
from choresmt.hunter.restart import Restart
from choresmt.hunter.task import Task
from choresmt.model.deadline import NEVER
from choresmt.prover.replay import instance_at
from choresmt.symbolic.failures import Failures
from tests import brute
from tests.helpers import ENVY, NO_BUDGETS, SHARES

PER_AGENT = {"disutilities": "per-agent"}
MODELS = [NO_BUDGETS, {}, PER_AGENT, {"sizes": "per-agent"}, PER_AGENT | {"sizes": "per-agent"}]
PATTERNS = [((1, 1), (1, 1, 1, 1)), ((1, 1, 1), (2, 1, 1)), ((2, 1), (1, 3)), ((1, 2), (2, 2)), ((1, 1), (3, 2))]


def restart_for(notion, model, pattern, rng):
    spec = load_spec({"guarantee": notion, "agents": 3, "chores": 5, "model": model})
    return Restart(Task(spec, "", NEVER), rule_for(spec), Case(*pattern, ()), rng), spec.guarantee[notion]


def by_types(bundles, agent_counts, chore_counts):
    """An allocation, up to identical agents and items."""
    kinds, types = (np.repeat(range(len(counts)), counts) for counts in (agent_counts, chore_counts))
    return tuple(sorted((kind, tuple(types[list(bundle)])) for kind, bundle in zip(kinds, bundles)))


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["chores", "goods"])
@pytest.mark.parametrize("notion", [*ENVY, *SHARES, "PMMS", "9/10-PMMS"])
def test_the_compiled_loop_counts_the_fair_allocations(notion, kind):
    rng = random.Random(notion + kind)
    for model in MODELS + MODELS[:1] * 4 if notion in ENVY else MODELS[:1] * 6:
        pattern = rng.choice(PATTERNS)
        restart, parsed = restart_for(notion, model | {"kind": kind}, pattern, rng)
        rows, types = restart.rows, len(pattern[1])
        rows[:, :types] = [[rng.choice([0, 1, 2, 3, rng.randrange(30)]) for _ in range(types)] for _ in rows]
        energy = restart.energy(rows, float(parsed.weight), math.inf)
        fair = {by_types(bundles, *pattern) for bundles in brute.fair_allocations(restart.instance(rows), [notion])}
        assert restart.known.added[0] == len(fair) and bool(energy) == bool(fair)
        again = counting.known_energy(restart.rule, restart.space, restart.tables, restart.known, math.inf)
        assert again == pytest.approx(energy)


@pytest.mark.parametrize(("notion", "model"), [("EFX", NO_BUDGETS), ("MMS", NO_BUDGETS), ("EF1", MODELS[-1])])
def test_annealing_reports_the_energy_of_where_it_ends(notion, model):
    for seed in range(10):
        r, _ = restart_for(notion, model, ((1, 1, 1), (2, 1, 2)), random.Random(seed))
        first = r.energy(r.rows, 1.0, math.inf)
        walk = Walk(r.rows, 1.0, r.ordered, r.known, r.spare, r.rows.copy(), r.rows.copy())
        dice, heats = r.dice.random((300, walking.DICE)), np.linspace(0.1, 0, 300)
        reached = walking.anneal(r.rule, r.space, r.tables, walk, dice, heats, 10**9)
        assert type(reached) is tuple  # Ctrl-C would crash Numba as it made a named one.
        assert first > reached[0] == pytest.approx(r.energy(r.rows, 1.0, math.inf))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("notions", "model"),
    [
        (["EQ1", "2/3-EFX"], NO_BUDGETS),
        (["EQ1"], {"sizes": "per-agent"}),
        (["EF1"], NO_BUDGETS | {"kind": "mixed"}),
        (["3/4-EF1"], NO_BUDGETS | {"kind": "goods", "weights": "any"}),
    ],
)
def test_a_census_counts_the_fair_allocations_of_a_formula(notions, model):
    spec, rng = load_spec({"guarantee": notions, "agents": 3, "chores": 4, "model": model}), random.Random(1)
    case = Case((1, 1, 1), (1, 2, 1), ("types",))
    margin = by_formula._margin_for(spec, case)
    runs = by_formula._Runs(spec, case, margin)
    for _ in range(10):
        unknowns = runs._unknowns(by_formula._start(spec, runs.variables, None, rng))
        dice, heats = np.random.default_rng(1).random((5, census.DICE)), np.ones(5)
        walked, _ = census.walk(margin.by_address, runs._board, unknowns, dice, heats, 10.0**6, 10**9)
        point = dict(zip(runs.variables.names, map(Fraction, unknowns.values.tolist())))
        fair = brute.fair_allocations(instance_at(spec, runs.variables, point), notions)
        distinct = {by_types(bundles, case.agent_counts, case.chore_counts) for bundles in fair}
        counted = census.energy(margin.by_address, runs._board, unknowns, math.inf)
        assert walked == counted == pytest.approx(FLOOR * len(distinct))


@pytest.mark.slow
@pytest.mark.parametrize("notions", [["1/2-EEF"], ["EQ1", "EF1"]])
def test_a_run_on_known_allocations_ends_at_0_only_where_none_is_fair(notions):
    claim = {"guarantee": notions, "agents": 3, "chores": 5, "model": NO_BUDGETS | PER_AGENT | {"kind": "goods"}}
    spec, rng, case = load_spec(claim), random.Random(1), Case((1, 1, 1), (1,) * 5, ())
    margin = by_formula._margin_for(spec, case)
    runs, ends = by_formula._Runs(spec, case, margin), set()
    for steps in [1, 1, 1, 10, 300, 3000, 3000, 3000]:
        board = runs._board._replace(known=np.zeros((16, 4), np.int64), added=np.zeros(1, np.int64), enough=1.0)
        unknowns = runs._unknowns(by_formula._start(spec, runs.variables, None, rng))
        dice = np.random.default_rng(steps).random((steps, census.DICE))
        energy, _ = census.walk(margin.by_address, board, unknowns, dice, np.full(steps, 0.05), 10.0**6, 10**9)
        point = dict(zip(runs.variables.names, map(Fraction, unknowns.values.tolist())))
        assert bool(energy) == bool(brute.fair_allocations(instance_at(spec, runs.variables, point), notions))
        ends.add(bool(energy))
    assert ends == {False, True}


@pytest.mark.parametrize(
    ("notion", "model"),
    [
        *((notion, NO_BUDGETS) for notion in ["EFX+", "PMMS", "EQ1", "PO", "PROP1", "2/3-MMS"]),
        ("EFX", PER_AGENT),
        ("EF1", NO_BUDGETS | {"kind": "mixed"}),
        ("EF1", NO_BUDGETS | {"weights": [1, 2]}),
    ],
)
def test_a_circuit_is_positive_exactly_where_the_allocation_is_unfair(notion, model):
    spec, rng = load_spec({"guarantee": notion, "agents": 2, "chores": 3, "model": model}), random.Random(notion)
    case = Case((1, 1), (1, 1, 1), ())
    variables = case.variables(spec)
    failures = Failures(variables, spec.guarantee.values(), spec.complete, NEVER.check)
    allocations = list(case.allocations(spec))
    circuit = Circuit(list(map(failures.all, allocations)))
    for _ in range(15):
        point = {name: Fraction(rng.randint(name[0] != "d", 4)) for name in variables.names}
        point |= {OFFSET: Fraction(2)} if spec.model["kind"] == "mixed" else {}
        instance = instance_at(spec, variables, point)
        fair = [brute.feasible(instance, a) and brute.holds(instance, a, notion) for a in allocations]
        truths = circuit.truths({name: float(x) for name, x in variables.completed(point).items()})
        assert list(truths <= 0) == fair

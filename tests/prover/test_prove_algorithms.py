import heapq
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest
import z3

from choresmt import InputError, Instance, algorithms, audit, prove
from choresmt.prover.shrink import sort_key
from choresmt.testing import assert_guarantee
from tests import brute, mutants
from tests.helpers import EXAMPLES, NO_BUDGETS, claim, write

SHARED = {"budgets": False}


def fails(function, instance, notion):
    try:
        bundles = function(instance)
    except ZeroDivisionError:
        return True
    return not (brute.feasible(instance, bundles) and brute.holds(instance, bundles, notion))


def grid(assumption, chores):
    for sizes in product((1, 2, 3), repeat=chores):
        if assumption == "identical-densities":
            yield from (Instance(sizes=sizes, disutilities=sizes, budgets=b) for b in product(range(1, 7), repeat=2))
        else:
            for costs, budget in product(product((0, 3, 4), repeat=chores), (2, 3, 4)):
                yield Instance(sizes=sizes, disutilities=costs, budgets=[budget] * 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "notion", "assumption", "chores", "expected"),
    [
        ("faithful", "EF1", "identical-budgets", 3, "refuted"),
        ("faithful", "EF2", "identical-budgets", 3, "proved"),
        ("faithful", "EF1", "identical-densities", 3, "proved"),
        ("stops", "EF1", "identical-budgets", 3, "proved"),
        ("higher_index_first", "EF1", "identical-budgets", 3, "proved"),
        ("most_loaded_picks", "EF2", "identical-budgets", 3, "refuted"),
        ("sparsest_first", "EF1", "identical-budgets", 4, "refuted"),
        ("input_order", "EF1", "identical-budgets", 4, "refuted"),
        ("heaviest_first", "EF1", "identical-budgets", 3, "proved"),
        ("smallest_first", "EF1", "identical-budgets", 4, "refuted"),
        ("larger_wins_ties", "EF1", "identical-densities", 3, "proved"),
        ("no_tie_break", "EF1", "identical-densities", 3, "proved"),
        ("strict_fit", "EF", "identical-budgets", 1, "refuted"),
        ("generous_fit", "EF2", "identical-budgets", 1, "refuted"),
        ("least_busy_picks", "EF1", "identical-budgets", 3, "refuted"),
        ("inverse_density", "EF1", "identical-budgets", 2, "refuted"),
    ],
)
def test_mutants_get_the_verdict_that_a_grid_supports(name, notion, assumption, chores, expected):
    function = getattr(mutants, name)
    proof = claim(function, notion, [2, 2], chores, assume=assumption)
    on_grid = any(fails(function, instance, notion) for m in range(1, chores + 1) for instance in grid(assumption, m))
    assert (proof.status, on_grid) == (expected, expected == "refuted")
    assert proof.reductions == ()
    assert expected == "proved" or fails(function, proof.counterexample.instance, notion)


def test_density_order_is_assumed_only_on_request():
    options = {"chores": 4, "assume": "identical-budgets"}
    found = claim(mutants.input_order, **options).counterexample.instance
    assert found.by_density() != list(range(found.chore_count))
    opted_in = claim(mutants.input_order, symmetry=["chores"], **options)
    assert (opted_in.status, opted_in.reductions) == ("proved", ("density-order",))
    assert claim(mutants.input_order, symmetry=["chores"], sampling=True, **options).status == "refuted"


@pytest.mark.parametrize("sampling", [True, False])
@pytest.mark.parametrize(
    ("algorithm", "assume"),
    [("densest-first", ["identical-budgets"]), ("two-agents-printed", []), ("densest-first", [])],
)
def test_false_theorems_fall_at_two_agents_and_three_chores(algorithm, assume, sampling):
    found = claim(algorithm, chores=5, assume=assume, sampling=sampling).counterexample
    assert (found.instance.agent_count, found.instance.chore_count, found.smallest) == (2, 3, True)
    assert found.steps and fails(algorithms.get(algorithm), found.instance, "EF1")
    fractions, ties, largest, _ = sort_key(found.instance)
    assert (fractions, ties) == (0, 0) and largest <= 7


@pytest.mark.slow
def test_the_two_agent_repair_needs_its_rule_for_ties():
    found = prove(EXAMPLES / "two-agents-without-tie-rule.toml", jobs=1).counterexample
    assert found.instance.chore_count == 5 and found.smallest
    assert not fails(algorithms.get("two-agents"), found.instance, "EF1")


@pytest.mark.slow
@pytest.mark.parametrize("reduction", ["density-order", "sorted-agents", "sorted-chores"])
@pytest.mark.parametrize(("notion", "expected"), [("EF2", "proved"), ("EFX", "refuted")])
def test_reductions_for_algorithms_change_no_verdict(reduction, notion, expected):
    def longest_first(instance):
        order = sorted(range(instance.chore_count), key=lambda c: instance.disutilities[c])
        return [order[agent :: instance.agent_count] for agent in range(instance.agent_count)]

    rules = {"sorted-chores": longest_first, "density-order": "densest-first", "sorted-agents": mutants.faithful}
    algorithm, keys = rules[reduction], {"model": SHARED} if reduction == "sorted-chores" else {}
    used, unused = (
        claim(algorithm, notion, chores=3, symmetry=["chores", "agents"], without=without, **keys)
        for without in ([], [reduction])
    )
    assert used.sizes == unused.sizes and used.status == expected
    assert reduction in used.reductions and reduction not in unused.reductions


@pytest.mark.parametrize(("notion", "expected"), [("EFX", "proved"), ("EF", "refuted")])
def test_heaviest_first_changes_no_verdict(notion, expected):
    used, unused = (claim("manageable-set", notion, without=without) for without in ([], ["heaviest-first"]))
    assert (used.sizes, used.status, used.reductions, unused.reductions) == (
        unused.sizes,
        expected,
        ("heaviest-first",),
        (),
    )


def lightest_first(instance):
    heap = [(0, agent, []) for agent in range(instance.agent_count)]
    for chore in sorted(range(instance.chore_count), key=lambda c: (-abs(-instance.disutilities[c]), c)):
        load, agent, bundle = heapq.heappop(heap)
        heapq.heappush(heap, (load + Fraction(instance.disutilities[chore]) * Fraction(2, 3), agent, [*bundle, chore]))
    return [bundle for _, _, bundle in sorted(heap, key=lambda entry: entry[1])]


def test_what_people_write_is_followed():
    assert claim(lightest_first, "EFX", 3, 4, model=SHARED)
    assert claim(lightest_first, "MMS", 2, 5, model=SHARED, symmetry="chores").counterexample.instance.chore_count == 5
    assert claim("round-robin", "EF1,PROP1", 2, 4, model=NO_BUDGETS)
    assert claim("envy-cycle", "EF1", 3, 3, model=NO_BUDGETS | {"kind": "goods"})


def test_a_fault_at_one_exact_ratio():
    def rule(instance):
        if instance.chore_count == 3 and instance.sizes[0] * 1009 == instance.sizes[2] * 37:
            return [[] for _ in instance.budgets]
        return mutants.faithful(instance)

    sizes = claim(rule, "EF2", sampling=True).counterexample.instance.sizes
    assert sizes[0] * 1009 == sizes[2] * 37


def test_a_fault_behind_a_product():
    def rule(instance):
        s = instance.sizes
        return [[0, 1]] if s[0] * s[1] == 1001 * s[0] + 7 else [[]]

    assert claim(rule, [], 1, [2, 2]).counterexample.reason == "infeasible"


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        (lambda i: [[]] * (abs(i.budgets[0] / (i.sizes[0] - 12345)) > 0), "error"),
        (lambda i: [[0]], "infeasible"),
        (lambda i: [[0, 0]], "error"),
        (lambda i: None, "error"),
        (lambda i: [[7]], "error"),
        (lambda i: [[False]], "error"),
    ],
)
def test_errors_and_infeasible_outputs_refute(rule, reason):
    assert claim(rule, [], 1, 1).counterexample.reason == reason


def test_identity_means_the_same_in_a_proof_and_in_a_run():
    def rule(i):
        (cost, other), (size, _) = i.disutilities, i.sizes
        return [[]] if cost is not other and sum([size]) is not size and abs(size) is not size else [[0, 0]]

    assert claim(rule, [], 1, [2, 2])
    assert rule(Instance(sizes=[1, 1], disutilities=[Fraction(1)] * 2, budgets=[1])) == [[]]


def test_a_copy_with_other_numbers_has_its_own_density_order():
    def rule(i):
        capped = replace(i, disutilities=tuple(cost if cost <= 100 else 0 for cost in i.disutilities))
        return mutants.greedy(i, key=capped.by_density().index)

    assert claim(rule, agents=1, symmetry="chores").status == "refuted"


def test_each_spec_gets_its_own_helpers_as_they_are_now(tmp_path):
    def lay_out(name, bundle):
        (tmp_path / name).mkdir(exist_ok=True)
        write(tmp_path / name / "my_helpers.py", f"BUNDLE = ({bundle},)[:{bundle}]")
        write(tmp_path / name / "rules.py", "def rule(i):\n    from my_helpers import BUNDLE\n    return [BUNDLE]")
        write(tmp_path / name / "s.toml", 'algorithm = "rules.py:rule"\nguarantee = []\nagents = 1\nchores = 1')

    for bundles in ((0, 1), (1, 0)):
        for name, bundle in zip("ab", bundles):
            lay_out(name, bundle)
        assert [proof.status for proof in audit(tmp_path).proofs] == [("proved", "refuted")[b] for b in bundles]


def test_assumptions_that_nothing_meets_are_vacuous():
    def cyclic(i):
        d, s = i.disutilities, i.sizes
        return d[0] / s[0] > d[1] / s[1] and d[0] <= d[1] and s[0] >= s[1]

    assert claim("densest-first", "EF", chores=[2, 3], assume=[cyclic]).status == "vacuous"
    assert (
        claim("densest-first", "EF", assume=["identical-sizes", lambda i: min(i.sizes) < max(i.sizes)]).status
        == "vacuous"
    )
    narrow = claim("densest-first", "EF2", assume=[lambda i: i.chore_count == 3 and i.sizes[0] == 77 * i.sizes[1]])
    assert narrow and {size.status for size in narrow.sizes} == {"proved", "vacuous"} and not narrow.reductions


@pytest.mark.slow
@pytest.mark.parametrize(
    ("assumption", "test"),
    [
        ("two-sizes", lambda i: len(set(i.sizes)) <= 2),
        ("two-budgets", lambda i: len(set(i.budgets)) <= 2),
        ("bivalued", lambda i: len(set(i.disutilities)) <= 2),
        ("positive", lambda i: min(i.disutilities) > 0),
        ("binary-disutilities", lambda i: set(i.disutilities) <= {0, 1}),
        ("identical-sizes", lambda i: len(set(i.sizes)) == 1),
    ],
)
def test_counterexamples_meet_their_assumptions(assumption, test):
    assert test(claim("densest-first", "EF", [3, 3], [4, 4], assume=assumption).counterexample.instance)


def test_a_timeout_is_unknown():
    proof = prove("paper/theorem-3", agents=3, chores=8, timeout=1, jobs=1)
    assert proof.status == "unknown" and proof.sizes[-1].status == "unknown"


def test_exported_queries_are_unsatisfiable(tmp_path):
    assert prove("repairs/densest-first-stop", agents=2, chores=2, smtlib=tmp_path)
    solver = z3.Solver()
    solver.from_file(str(tmp_path / "2x2.smt2"))
    assert solver.check() == z3.unsat


def test_the_pytest_helper():
    assert assert_guarantee("densest-first", "EF2", agents=2, chores=3).status == "proved"
    for options, message in (({}, "Refuted at 2 agents, 3 chores"), ({"assume": lambda i: False}, "Vacuous")):
        with pytest.raises(AssertionError, match=message):
            assert_guarantee("densest-first", "EF1", agents=2, chores=3, **options)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"asume": []}, "did you mean 'assume'"),
        ({"assume": ["identical-budget"]}, "did you mean 'identical-budgets'"),
        ({"agents": 0}, "agents: expected a count"),
        ({"agents": True}, "agents: expected a count"),
        ({"chores": [3, 2]}, "chores: expected a count"),
        ({"chores": 10**9}, "chores: expected a count"),
        ({"model": {"budgets": "no"}}, "model.budgets"),
        ({"model": SHARED}, "only for instances with budgets"),
        ({"algorithm": "two-agents", "agents": 3}, "exactly 2 agents"),
        ({"algorithm": "missing.py:f"}, "cannot read"),
        ({"guarantee": ["MMS"]}, "no meaning"),
        ({"assume": [lambda i: 1 / 0]}, r"at test_prove_algorithms.py:\d+ it raises ZeroDivisionError"),
    ],
)
def test_bad_specs(change, message):
    with pytest.raises(InputError, match=message):
        prove({"algorithm": "densest-first", "guarantee": ["EF1"], "agents": 2, "chores": 2} | change)

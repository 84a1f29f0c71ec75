import random
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from choresmt import (
    AlgorithmError,
    InputError,
    Instance,
    Undecided,
    algorithms,
    allocate,
    certify,
    find,
    generate,
    verify,
)
from choresmt.algorithms import densest_first, density_domination, envy_cycle, manageable_set
from choresmt.model.deadline import NEVER, Deadline
from choresmt.testing import instances
from tests import brute
from tests.helpers import EXAMPLES, HE_TAO, NO_DIVISIBLE_EF, THEOREM_7, any_instance, random_instance, write_certificate


def meets(instance, algorithm, notion):
    return certify(instance, algorithms.get(algorithm)(instance), fair=notion, engine="smt", measures=False)


def changed(instance, **changes):
    return Instance(
        **{"sizes": instance.sizes, "disutilities": instance.disutilities, "budgets": instance.budgets} | changes
    )


@pytest.mark.slow
@given(instances(min_agents=2, min_chores=3, max_chores=8))
def test_guarantees_under_the_conditions_of_their_theorems(instance):
    m, n = instance.chore_count, instance.agent_count
    assert meets(instance, "manageable-set", "EFX")
    assert meets(instance, "densest-first", "EF2")
    for special in (
        {"disutilities": [int(cost) % 2 for cost in instance.disutilities]},
        {"disutilities": [3] * m},
        {"sizes": instance.sizes[:1] * m},
        {"disutilities": [2 * size for size in instance.sizes]},
    ):
        assert meets(changed(instance, **special), "densest-first", "EF1")
    assert meets(changed(instance, budgets=instance.budgets[:1] * n), "densest-first-stop", "EF1")
    for budgets in (instance.budgets[:2], instance.budgets[1::-1]):
        assert meets(changed(instance, budgets=budgets), "two-agents", "EF1")


@settings(max_examples=60)
@given(instances(max_chores=5, divisible=True), st.sampled_from(["equal-split", "density-domination"]))
def test_divisible_algorithms_are_envy_free(instance, algorithm):
    assert meets(instance, algorithm, "EF")


@pytest.mark.slow
@given(any_instance(budgets=False, per_agent_sizes=False, min_agents=2, max_agents=4, min_chores=4, max_chores=9))
def test_algorithms_without_budgets(instance):
    assert meets(instance, "round-robin", "EF1")
    assert meets(instance, "envy-cycle", "EF1" if instance.per_agent_disutilities else "EFX")


@pytest.mark.slow
@given(any_instance(max_chores=5))
def test_the_default_is_certified(instance):
    result = allocate(instance)
    bundles = result.allocation.bundles
    assert result and brute.feasible(instance, bundles) and brute.holds(instance, bundles, result.required[0])
    assert result.required == ("EFX",) or not brute.fair_allocations(instance, ["EFX"])


@pytest.mark.slow
@given(instances(min_agents=2, min_chores=4, max_chores=5))
def test_the_default_leaves_the_housekeeper_least(instance):
    result = allocate(instance)
    least = min(brute.d(instance, 0, brute.leftover(instance, b)) for b in brute.fair_allocations(instance, ["EFX"]))
    assert result.optimal and brute.d(instance, 0, result.allocation.housekeeper) == least


def test_without_efx_the_default_says_so_and_gives_ef1():
    result = allocate(HE_TAO)
    assert result and result.required == ("EF1",) and result.notes[0].startswith("No EFX allocation")


def test_without_ef1_the_default_says_so_and_gives_ef2():
    result = allocate(EXAMPLES / "counterexamples" / "per-agent-no-ef1.json")
    assert result and result.required == ("EF2",) and result.notes == ("No EF1 allocation exists.",)


@pytest.mark.parametrize("name", [name for name, builtin in algorithms.BUILTINS.items() if builtin.timed])
def test_algorithms_that_can_be_slow_heed_the_deadline(name):
    builtin = algorithms.BUILTINS[name]
    options = {"budgets": builtin.budgets, "divisible": builtin.divisible, "per_agent_disutilities": builtin.per_agent}
    with pytest.raises(Undecided):
        algorithms.get(name)(generate(agents=3, chores=4, **options), deadline=Deadline.after(0))


@pytest.mark.parametrize("name", ["envy-cycle", "round-robin", "densest-first", "coveted-set", "manageable-set"])
def test_ten_thousand_identical_agents(name, tmp_path):
    budgets = {"sizes": [1, 1, 1, 9], "budgets": [2] * 10_000} if algorithms.BUILTINS[name].budgets else {}
    instance = Instance(disutilities=[3, 1, 4, 1], agents=10_000, **budgets)
    header = {"format": "choresmt-certificate", "version": 1, "kind": "allocation", "feasible": True, "complete": False}
    numbers = {key: value for key, value in instance.to_json().items() if key != "format"}
    claim = {"instance": numbers, "allocation": algorithms.get(name)(instance), "verdicts": [["EFX", "holds", []]]}
    assert verify(write_certificate(tmp_path / "c", [header | claim, ["end"]]))


@given(any_instance(budgets=False, per_agent_sizes=False, per_agent_disutilities=False, max_agents=4, max_chores=9))
def test_the_heap_gives_envy_cycles_output(instance):
    assert envy_cycle._to_the_lightest(instance) == envy_cycle.envy_cycle(instance)


def as_printed(instance):
    """Algorithm 2, line by line."""
    n, bundles = instance.agent_count, [[] for _ in instance.budgets]
    live, rest = list(range(n)), list(range(instance.chore_count))
    while live and rest:
        agent = min(live, key=lambda a: (brute.d(instance, a, bundles[a]), a))
        fitting = [c for c in rest if brute.fits(instance, agent, [*bundles[agent], c])]
        if not fitting:
            live.remove(agent)
            continue
        chore = max(fitting, key=lambda c: (instance.disutilities[c] / instance.sizes[c], -instance.sizes[c], -c))
        bundles[agent].append(chore)
        rest.remove(chore)
    return bundles


@given(instances(max_chores=9))
def test_densest_first_is_the_papers(instance):
    assert algorithms.get("densest-first")(instance) == as_printed(instance)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "name", "most"),
    [(densest_first, name, 1200) for name in ("densest-first", "densest-first-stop", "two-agents")]
    + [(manageable_set, "manageable-set", 12)],
)
def test_tuned_variants_give_the_references_output(module, name, most, monkeypatch):
    rng = random.Random(name)
    for seed in range(60):
        options = {"per_agent_disutilities": True, "per_agent_sizes": True} if most == 12 and seed % 3 == 0 else {}
        agents, chores = 2 if name == "two-agents" else rng.randint(1, 5), rng.randint(0, rng.choice([12, most]))
        instance = generate(agents=agents, chores=chores, seed=seed, largest=rng.choice([3, 50, 10**20]), **options)
        if not options:
            costs = [cost * rng.choice([0, 1, 1, Fraction(1, 3)]) for cost in instance.disutilities]
            instance = changed(instance, disutilities=costs, budgets=[b + Fraction(1, 2) for b in instance.budgets])
        outputs = []
        for threshold in (0, 10**9):
            monkeypatch.setattr(module, "TUNED_FROM", threshold)
            outputs.append(algorithms.get(name)(instance))
        assert outputs[0] == outputs[1]


@pytest.mark.parametrize(
    ("instance", "algorithm", "message"),
    [
        (THEOREM_7 | {"budgets": [4, 4, 4]}, "two-agents", "exactly 2 agents"),
        (THEOREM_7, "equal-split", "divisible chores"),
        (THEOREM_7, "round-robin", "without budgets"),
        (HE_TAO, "densest-first", "with budgets"),
        (NO_DIVISIBLE_EF, "density-domination", "shared disutilities"),
        (NO_DIVISIBLE_EF, "equal-split", "shared disutilities"),
        (THEOREM_7, "densest-frist", "did you mean 'densest-first'"),
        (THEOREM_7, lambda instance: [[0], [0]], "twice"),
        (THEOREM_7, lambda instance: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_an_algorithm_outside_its_model_says_so(instance, algorithm, message):
    with pytest.raises(InputError, match=message):
        allocate(instance, algorithm=algorithm)


def test_a_guarantee_that_does_not_apply_gets_a_note():
    assert "outside its model" in allocate(THEOREM_7 | {"budgets": [4, 5]}, algorithm="densest-first-stop").notes[0]


class TestErrata:
    def test_theorem_7(self):
        result = allocate(THEOREM_7, algorithm="densest-first")
        assert result.allocation.bundles == ((0, 2), (1,)) and not result.verdicts["EF1"]
        assert allocate(THEOREM_7, algorithm="densest-first-stop").verdicts["EF1"]

    @pytest.mark.parametrize("budgets", [[4, 4], [4, 5], [5, 4]])
    def test_theorem_8(self, budgets):
        instance = THEOREM_7 | {"budgets": budgets}
        assert not allocate(instance, algorithm="two-agents-printed").verdicts["EF1"]
        assert allocate(instance, algorithm="two-agents").verdicts["EF1"]

    def test_density_domination_does_not_imply_ef(self):
        instance = {"sizes": [3], "disutilities": [1], "budgets": [1, 3], "divisible": True}
        result = allocate(instance, algorithm="density-domination-printed")
        assert result.allocation.to_json() == {"a0": {}, "a1": {"c0": 1}} and result.verdicts["EF"].witness.envier == 1
        assert allocate(instance, algorithm="density-domination").verdicts["EF"]

    def test_algorithm_4_gets_stuck(self):
        instance = {"sizes": [3], "disutilities": [1], "budgets": [1, 4], "divisible": True}
        with pytest.raises(AlgorithmError, match="stuck"):
            allocate(instance, algorithm="density-domination-printed")
        assert allocate(instance, algorithm="density-domination").verdicts["EF"]

    def test_the_repair_can_always_raise_a_threshold(self):
        """The lemma behind its termination, at every vector of thresholds and not only those that it reaches."""
        raised = 0
        for seed in range(12):
            n, m = 2 + seed % 2, 1 + seed % 3
            instance = generate(agents=n, chores=m, seed=seed, largest=6, divisible=True)
            programs = density_domination._Programs(instance, NEVER, repaired=True)
            vectors = product(range(1, m + 2), repeat=n)
            feasible = {tau for tau in vectors if programs.solve(list(tau), tight=False) is not None}
            for tau in feasible:
                if programs.solve(list(tau), tight=True) is None:
                    assert any((*tau[:k], tau[k] + 1, *tau[k + 1 :]) in feasible for k in range(n))
                    raised += 1
        assert raised > 20

    def test_no_divisible_ef_with_per_agent_disutilities(self):
        assert find(NO_DIVISIBLE_EF, fair="EF").status == "none"
        with pytest.raises(AlgorithmError, match="No EF allocation exists"):
            allocate(NO_DIVISIBLE_EF)

    def test_binary_disutilities_give_ef1_but_not_efx(self):
        result = allocate({"sizes": [1, 2, 2], "disutilities": [1, 0, 0], "budgets": [3, 3]}, algorithm="densest-first")
        assert result.verdicts["EF1"] and not result.verdicts["EFX"]

    def test_packable_chores_need_not_pack_fairly(self):
        instance = Instance(sizes=[2, 2, 5, 25], disutilities=[1, 1, 0, 1], budgets=[5, 29])
        assert brute.fair_allocations(instance, [], complete=True)
        assert find(instance, fair="EFX", complete=True).status == "none"


def test_allocate_aims_for_what_is_asked():
    rng, statuses = random.Random(11), set()
    for instance in (random_instance(rng, 2, 4) for _ in range(40)):
        names = rng.choice([["EFX", "PO"], ["EF"], ["EQ1", "EF1"]])
        result = allocate(instance, fair=names)
        statuses.add(result.status)
        assert result.feasible and bool(result) == bool(brute.fair_allocations(instance, names))
        assert result or result.notes[-1] == f"No {' and '.join(names)} allocation exists."
    assert statuses == {"holds", "violated"}

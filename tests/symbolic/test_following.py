"""Ordinary Python gets the verdict that it deserves. Each rule has a twin with one fault, which must be refuted."""

import functools
import logging
import math
import statistics
import sys
from collections import Counter, defaultdict
from dataclasses import dataclass
from fractions import Fraction
from statistics import mean
from types import MappingProxyType

import numpy as np
import pytest
from numpy import zeros

from choresmt import Instance, allocate, prove, verify
from tests import brute
from tests.helpers import claim, write

SHARED = {"budgets": False}
LOG = logging.getLogger("a rule")


def heaviest_first(instance):
    return sorted(range(instance.chore_count), key=lambda chore: -instance.disutilities[chore])


def greedy(start, lightest):
    """Longest processing time, which is EFX. With `slack`, agent 0 counts as a little lighter than she is."""

    def make(slack):
        def rule(instance):
            load, bundles = start(instance.agent_count), [[] for _ in range(instance.agent_count)]
            for chore in heaviest_first(instance):
                agent = lightest(load)
                bundles[agent].append(chore)
                load[agent] += instance.disutilities[chore] * (Fraction(99, 100) if slack and not agent else 1)
            return bundles

        return rule

    return make


def ints(count):
    return [0] * count


def first_least(load):
    return load.index(min(load))


@functools.cache
def cached_least(*load):
    return load.index(min(load))


def say(message):
    print(message)


def with_prints(load):
    print("loads", load, f"{load[0]} and {float(load[1]):.2f}", round(load[0], 2), "%d" % load[0])  # noqa: UP031
    LOG.debug(f"{load}")
    logging.getLogger("a rule").info(f"{load[0]}")
    sys.stdout.buffer.flush()
    say(f"the least is {min(load)}")
    text = f"the most is {max(load)}"
    print(text, {"Ann", "Ben"}, [str(x) for x in load])
    return first_least(load)


def with_infinity(load):
    best, least = None, float("inf")
    for agent, value in enumerate(load):
        if value - least < 0 and not math.isinf(value):
            best, least = agent, value
    return best


RULES = {
    "float zeros": greedy(lambda n: [0.0] * n, first_least),
    "a float factor": greedy(ints, lambda load: int(load[0] > 0.5 * sum(load))),
    "float()": greedy(ints, lambda load: first_least([float(x) for x in load])),
    "a tolerance": greedy(lambda n: [0.0] * n, lambda load: int(load[1] < load[0] - 1e-9 or load[1] < load[0])),
    "a tenth": greedy(ints, lambda load: int(load[0] * 0.1 != load[1] / 10 and load[0] * 0.7 > 0.35 * sum(load))),
    "infinity": greedy(ints, with_infinity),
    "np.zeros": greedy(lambda n: np.zeros(n), lambda load: int(np.argmin(load))),
    "zeros, imported by name": greedy(lambda n: zeros(n, dtype=float), lambda load: load.argmin()),
    "np.sum": greedy(ints, lambda load: int(2 * load[0] > np.sum(load))),
    "np.min": greedy(ints, lambda load: load.index(np.min(load))),
    "np.mean": greedy(lambda n: np.full(n, 0.0), lambda load: int(load[0] > np.mean(load))),
    "an array of floats": greedy(ints, lambda load: np.argsort(np.array(load, dtype=float))[0]),
    "astype": greedy(ints, lambda load: np.array(load).astype(np.float64).argmin()),
    "statistics.mean": greedy(ints, lambda load: int(load[0] > statistics.mean(load))),
    "mean, imported by name": greedy(ints, lambda load: int(load[0] > mean(x for x in load))),
    "math.fsum": greedy(ints, lambda load: int(2 * load[0] > math.fsum(load))),
    "prints": greedy(ints, with_prints),
    "len(set())": greedy(ints, lambda load: 0 if len(set(load)) == 1 else first_least(load)),
    "sorted(set())": greedy(ints, lambda load: load.index(sorted(set(load))[0])),
    "numbers as keys": greedy(ints, lambda load: {load[1]: 1, load[0]: 0}[min(load)]),
    "a cache": greedy(ints, lambda load: cached_least(*load)),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", RULES)
def test_a_right_rule_is_proved_and_a_wrong_one_refuted(name, capfd):
    assert claim(RULES[name](False), "EFX", [2, 2], 3, model=SHARED).status == "proved"
    wrong = RULES[name](True)
    found = claim(wrong, "EFX", [2, 2], 3, model=SHARED).counterexample
    assert capfd.readouterr() == ("", "")
    assert not brute.holds(found.instance, wrong(found.instance), "EFX")


def test_the_result_and_the_certificate_say_that_floats_are_read_exactly(tmp_path):
    source = "import numpy as np\ndef rule(i):\n    load = np.zeros(1) + 0.1 * i.sizes[0]\n"
    rules = write(tmp_path / "rules.py", source + "    return [[0] if 10 * load[0] <= i.budgets[0] else []]")
    spec = {"algorithm": f"{rules}:rule", "guarantee": "EF", "agents": 1, "chores": 1}
    proof = prove(spec, certificate=tmp_path / "c", sampling=False)
    assert proof and "exact arithmetic" in proof.to_json()["notes"][0]
    checked = verify(tmp_path / "c", functions=rules)
    assert checked and "exact arithmetic" in checked.statement
    assert not claim(RULES["np.sum"](False), "EFX", [2, 2], model=SHARED).notes


def test_a_failure_that_rounding_hides_is_not_a_refutation():
    def rule(i):
        size = i.sizes[0] * 1.0
        return [[0]] if size + size * 1e-30 > size else [[]]

    proof = claim(rule, [], 1, 1)
    assert proof.status == "unknown" and "real floats lead it elsewhere" in proof.reason


def test_arrays_that_need_no_stand_in_are_numpys_own():
    assert claim(lambda i: [[]] * int(np.sqrt(np.ones(1))[0].item()), [], 1, 1)
    assert claim(lambda i: [[[]][np.zeros(1)[0]]], [], 1, 1).counterexample.reason == "error"


@pytest.mark.parametrize(
    "strays",
    [
        lambda d: (d[0] > 40) + (d[1] > 40) == 1 and min(d) > 40,
        lambda d: not ~(d.max() > 40),
        lambda d: np.issubdtype(d.dtype, np.floating) and d[0] > 40,
        lambda d: not isinstance(0.5 * d[0], Fraction) and d[0] > 40,
        lambda d: not np.append(d, np.nan).max() >= 0,
    ],
)
def test_where_stand_ins_differ_from_floats_nothing_is_proved(strays):
    def rule(i):
        return [[0, 0]] if strays(np.array(i.disutilities, dtype=float)) else [[]]

    assert rule(Instance(disutilities=[50, 50], agents=1)) == [[0, 0]]
    assert claim(rule, [], 1, [2, 2]).status != "proved"


def test_checkpoints_and_certificates_try_real_floats_too(tmp_path):
    source = "import numpy as np\ndef rule(i):\n    load = np.zeros(1)\n    load%s\n    return [[]]"
    spec = {"algorithm": f"{tmp_path / 'rules.py'}:rule", "guarantee": [], "agents": 1, "chores": 1}
    for before in ("[0] += i.sizes[0]", ""):
        rules = write(tmp_path / "rules.py", source % before)
        assert prove(spec, certificate=tmp_path / "c") and prove(spec, checkpoint=tmp_path)
        assert verify(tmp_path / "c", functions=rules)
        write(rules, source % "[0] += i.sizes[0]; load += np.array(i.sizes)")
        assert verify(tmp_path / "c", functions=rules).status == "invalid"
        assert prove(spec, checkpoint=tmp_path, sampling=False).status == "refuted"


def test_a_crash_that_only_real_floats_cause_is_a_refutation():
    def rule(i):
        load = np.zeros(1)
        load += np.array(i.sizes)  # NumPy refuses to add Fractions to floats in place.
        return [[]]

    assert claim(rule, [], 1, 1).counterexample.reason == "error"


@dataclass(frozen=True)
class Kind:
    cost: int


SPECIAL, READ_ONLY, KINDS = {7: "seven"}, MappingProxyType({7: "seven"}), {Kind(7)}


@pytest.mark.slow
@pytest.mark.parametrize(
    "is_special",
    [
        lambda d: d[0] in {7, 700},
        lambda d: d[0] in SPECIAL,
        lambda d: d[0] in set(range(len(d) + 5, 8)),
        lambda d: len({d[0], 7}) == 1,
        lambda d: len({Fraction(7), d[0]}) == 1,
        lambda d: {d[0]} <= {7.0},
        lambda d: d[0] in {np.int64(7)},
        lambda d: Counter(d)[7] == 1 and d[0] > d[1] > 6,
        lambda d: ("a", d[0]) in {("a", 7)},
        lambda d: (d[0], d[1]) in {(7, 9)},
        lambda d: len({(d[0], 9), (7, d[1])}) == 1,
        lambda d: Kind(d[0]) in KINDS,
        lambda d: d[0] in READ_ONLY,
        lambda d: d[0] in set(np.arange(3, 4, dtype=np.int32) + 4),
        lambda d: (d[0], d[1]) in {(x, x + 2) for x in range(7, 8)},
    ],
)
def test_a_number_is_found_among_plain_keys(is_special):
    found = claim(lambda i: [[0, 0]] if is_special(i.disutilities) else [[]], [], 1, [2, 2]).counterexample
    assert 7 in found.instance.disutilities and is_special(found.instance.disutilities)


@pytest.mark.slow
def test_a_predicate_on_a_set_of_numbers_admits_what_it_should():
    def binary(i):
        return set(i.disutilities) <= {0, 1}

    assert claim("densest-first", "EF1", assume=[binary], symmetry="chores").status == "proved"
    assert claim("densest-first", "EFX", assume=[binary], symmetry="chores").status == "refuted"


def test_a_cache_keeps_no_symbolic_numbers():
    claim(RULES["a cache"](False), "EFX", [2, 2], model=SHARED)
    assert cached_least.cache_info().currsize == 0


def backward(instance):
    bundles = defaultdict(list)
    for turn, chore in enumerate(heaviest_first(instance)):
        bundles[np.int64(-1 - turn) % instance.agent_count].append(chore)
    return bundles


def test_a_mapping_is_read_by_its_keys():
    assert claim(backward, "EF1", 3, 3, model=SHARED)
    assert allocate({"disutilities": [1, 2], "agents": 3}, algorithm=backward).allocation.bundles == ((), (0,), (1,))
    halves = Instance(disutilities=[1], agents=2, divisible=True)
    assert allocate(halves, algorithm=lambda i: {1: {0: "1/3"}, 0: {0: "2/3"}}).allocation.loads[0] == Fraction(2, 3)


def test_per_agent_sizes_with_densities():
    def rule(i):
        bundles = [[] for _ in i.budgets]
        for chore in i.by_density():
            for agent, bundle in enumerate(bundles):
                if sum(i.size_row(agent)[c] for c in [*bundle, chore]) <= i.budgets[agent]:
                    bundle.append(chore)
                    break
        return bundles

    assert claim(rule, "EF2", 1, 3, model={"sizes": "per-agent"}).status == "proved"

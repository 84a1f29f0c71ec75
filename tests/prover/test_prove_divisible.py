"""Proofs about algorithms for divisible chores, against a grid judged by brute force."""

from fractions import Fraction
from itertools import product

import pytest

from choresmt import Instance, algorithms, prove, verify
from tests import brute
from tests.helpers import claim, read_certificate, write, write_certificate

DIVISIBLE = {"divisible": True}
SOURCE = """
def rule(i, order=None, ends=min):
    shares, room = [{} for _ in i.budgets], list(i.budgets)
    for c in i.by_density() if order is None else order:
        rest = i.sizes[c]
        for done, a in enumerate(sorted(range(i.agent_count), key=room.__getitem__)):
            part = ends(room[a], rest / (i.agent_count - done))
            shares[a][c], room[a], rest = part / i.sizes[c], room[a] - part, rest - part
    return shares

def in_input_order(i):
    return rule(i, range(i.chore_count))

def sparsest_first(i):
    return rule(i, i.by_density()[::-1])

def overfull(i):
    return rule(i, ends=lambda room, part: part)

def half_hearted(i):
    return rule(i, ends=lambda room, part: min(room, part) * 9 / 10)

def first_come(i):
    return rule(i)[:1] + [{} for _ in i.budgets[1:]]

def by_budget(i):
    whole = max(sum(i.sizes), sum(i.budgets))
    return [dict.fromkeys(range(i.chore_count), budget / whole) for budget in i.budgets]

def lets_off_a_free_chore(i):
    return [{c: x for c, x in held.items() if a or i.disutilities[c] > 0} for a, held in enumerate(rule(i))]
"""
RULES = {}
exec(SOURCE, RULES)


def is_fair(instance, shares):
    used = [sum(instance.sizes[c] * x for c, x in held.items()) for held in shares]
    return all(u <= b for u, b in zip(used, instance.budgets)) and brute.divisible_envy_free(instance, shares)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("rule", "proved"),
        ("lets_off_a_free_chore", "proved"),
        ("in_input_order", "refuted"),
        ("sparsest_first", "refuted"),
        ("overfull", "refuted"),
        ("half_hearted", "refuted"),
        ("first_come", "refuted"),
        ("by_budget", "refuted"),
    ],
)
def test_the_verdict_is_the_one_that_a_grid_supports(name, expected):
    grid = product(product((1, 3), repeat=2), product((0, 1, 4), repeat=2), product((1, 2, 4), repeat=2))
    instances = (Instance(sizes=s, disutilities=d, budgets=b, divisible=True) for s, d, b in grid)
    assert all(is_fair(instance, RULES[name](instance)) for instance in instances) == (expected == "proved")
    proof = claim(RULES[name], "EF", [2, 2], [2, 2], model=DIVISIBLE)
    assert (proof.status, proof.spec.grid) == (expected, None)
    assert proof or not is_fair(proof.counterexample.instance, RULES[name](proof.counterexample.instance))


@pytest.mark.parametrize(
    ("rule", "keys", "expected"),
    [
        (lambda i: [{0: "1/2"}, {0: 0.5}], {}, "proved"),
        (lambda i: [{0: "2/3"}, {0: "1/3"}], {"guarantee": "1/2-EF"}, "proved"),
        (lambda i: [{0: "2/3"}, {0: "1/3"}], {"guarantee": "2/3-EF"}, "refuted"),
        (lambda i: [{0: "1/3"}, {0: "1/3"}], {}, "refuted"),
        (lambda i: [{0: "2/3"}, {0: "2/3"}], {}, "refuted"),
        (lambda i: [{0: 2}, {0: -1}], {"guarantee": []}, "refuted"),
    ],
)
def test_without_budgets(rule, keys, expected):
    model = DIVISIBLE | {"budgets": False, "disutilities": "per-agent"}
    assert claim(rule, agents=[2, 2], chores=1, model=model, **{"guarantee": "EF"} | keys).status == expected


def test_equal_split_is_proved_for_goods_too_but_is_not_complete():
    assert claim("equal-split", "EF", 2, 3, model=DIVISIBLE | {"kind": "goods"})
    assert claim("equal-split", "EF", 3, 2, model=DIVISIBLE | {"budgets": False, "disutilities": "per-agent"})
    assert claim("equal-split", "EF", 1, 1, model=DIVISIBLE, complete=True).status == "refuted"


def test_per_agent_disutilities_have_their_own_orders():
    def rule(i):
        return RULES["rule"](i, i.by_density())

    proof = claim(rule, "EF", [2, 2], [2, 2], model=DIVISIBLE | {"disutilities": "per-agent"})
    assert proof.counterexample.reason == "unfair"


def test_the_tuned_order_is_the_proved_one(monkeypatch):
    sizes, costs = [1, 2, 4, 3, 6, 1], [1, 2, 1, 0, 0, 5]
    instance = Instance(sizes=sizes, disutilities=costs, budgets=[Fraction(5, 2), 4, 9], divisible=True)
    plain = algorithms.get("equal-split")(instance)
    monkeypatch.setattr("choresmt.algorithms.equal_split.TUNED_FROM", 0)
    assert algorithms.get("equal-split")(instance) == plain


def test_certificates_and_checkpoints(tmp_path):
    rules = write(tmp_path / "rules.py", SOURCE)
    spec = {"algorithm": f"{rules}:rule", "guarantee": "1/2-EF", "agents": 2, "chores": 2, "model": DIVISIBLE}
    assert prove(spec, certificate=tmp_path / "c") and prove(spec, checkpoint=tmp_path)
    assert verify(tmp_path / "c", functions=rules) and verify(tmp_path / "c").status == "unknown"
    header, *lines = read_certificate(tmp_path / "c")
    for change in ({"complete": True}, {"algorithm": None}):
        edited = write_certificate(tmp_path / "edited", [header | {"claim": header["claim"] | change}, *lines])
        assert verify(edited, functions=rules).status == "invalid"
    for fault in ("part / i.sizes[c] / 3", "part / i.sizes[c] * 3"):
        write(rules, SOURCE.replace("part / i.sizes[c]", fault))
        assert verify(tmp_path / "c", functions=rules).status == "invalid"
        assert prove(spec, checkpoint=tmp_path, sampling=False).status == "refuted"


def test_what_cannot_be_proved_is_searched_on_a_grid():
    def rule(i):
        return [{0: Fraction(1, 1 + int(i.sizes[0]))}]

    proof = claim(rule, [], 1, 1, model=DIVISIBLE)
    assert proof.status == "unknown" and proof.grid_instances and "rounds" in proof.notes[0]

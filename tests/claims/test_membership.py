"""The assumptions on actual numbers, against their premises on unknowns."""

import random
from fractions import Fraction

import pytest

from choresmt.algebra.evaluation import holds_at
from choresmt.claims import assumptions, valuations
from choresmt.claims.membership import meets_assumptions
from choresmt.claims.reductions import Case
from choresmt.claims.spec_files import load_spec
from choresmt.model.deadline import NEVER
from choresmt.prover.replay import valid_instance_at

APART = {"disutilities": "per-agent", "sizes": "per-agent"}
TABLES = {"budgets": False, "kind": "goods"}


def outcomes(keys, draw):
    spec, seen = load_spec({"guarantee": "EF", "agents": 3, "chores": 3} | keys), set()
    rng, v = random.Random(0), spec.variables(3, 3)
    premises = [ways for _, _, ways in Case((1,) * 3, (1,) * 3, ()).premises(spec)]
    for _ in range(400):
        odds = rng.random() ** 2
        point = v.completed({name: Fraction(draw(name, rng, odds)) for name in v.names})
        if (instance := valid_instance_at(spec, v, point)) is not None:
            seen.add(meets := meets_assumptions(spec, instance, NEVER))
            assert meets == all(holds_at(premise, point) for premise in premises)
    return seen


@pytest.mark.slow
@pytest.mark.parametrize("model", [{}, APART])
@pytest.mark.parametrize("name", assumptions.NAMES)
def test_named_assumptions(name, model):
    def draw(unknown, rng, odds):
        return rng.randint(unknown[0] != "d", 3) if rng.random() < odds else 1

    seen = outcomes({"assume": name, "model": model}, draw)
    assert seen == ({True} if name == "identical-order" and not model else {False, True})


@pytest.mark.parametrize("name", sorted(set(valuations.CLASSES) - {"monotone", "general", "xos", "binary-submodular"}))
def test_classes_of_valuations(name):
    def draw(unknown, rng, odds):
        items = int(unknown[1:]).bit_count()
        return (1 if name == "unit-demand" else 2 * items) + (rng.random() < odds)

    assert outcomes({"model": TABLES | {"valuations": name}}, draw) == {False, True}

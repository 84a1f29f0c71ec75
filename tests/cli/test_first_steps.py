"""A newcomer's first spec and first function: each slip gets a message that says what to write."""

import re

import pytest

from choresmt import InputError, allocate, prove
from choresmt.claims.spec_files import load_spec
from choresmt.report.terminal import as_text
from tests.helpers import claim, run, write

BOUNDS = "agents = 2\nchores = 2\n"
EFX = 'guarantee = ["EFX"]\n'
OWN = {"budgets": False, "disutilities": "per-agent"}


def said(result):
    return " ".join(as_text(result).split())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('guarantee = ["2-EFX"]\n' + BOUNDS, "write 1/2-EFX"),
        ('guarantee = ["3/2-EF1"]\n' + BOUNDS, "write 2/3-EF1"),
        ('guarantee = ["2-MMS"]\n' + BOUNDS + 'model = { kind = "goods", budgets = false }', "write 1/2-MMS"),
        (EFX + BOUNDS + 'model = { disutilities = "additive" }', 'write valuations = "additive"'),
        (EFX + BOUNDS + 'model = { valuations = "per-agent" }', 'write disutilities = "per-agent"'),
        (EFX + BOUNDS + "budgets = false", "write model = { budgets = ... }"),
        (EFX + "[model]\nbudgets = false\n" + BOUNDS, "move it above the line [model]"),
        (EFX + "n = 2\nm = 3", "did you mean 'agents'?"),
        (EFX + "agents = 2", "add a line such as chores = 4"),
        (BOUNDS + "guarantee = [EFX]", "put words in quotes"),
        (BOUNDS + "guarantee: EFX", "write = in place of the colon"),
        (EFX + BOUNDS + "model = { budgets = False }", "in lower case"),
        (BOUNDS + 'guarantee = ["EFX+PO"]', 'as in ["EFX", "PO"]'),
        (BOUNDS + 'guarantee = ["MMS"]', "model = { budgets = false }"),
        (EFX + BOUNDS + 'assume = ["EF"]', 'write given = ["EF"]'),
    ],
)
def test_a_slip_in_a_spec(tmp_path, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load_spec(write(tmp_path / "claim.toml", text))


@pytest.mark.parametrize(("given", "named"), [("rules.py", "rules.py:FUNCTION"), ("rules.py:mine", "rules.py:mine")])
def test_python_in_place_of_a_spec(given, named):
    with pytest.raises(InputError, match=f'algorithm = "{named}"'):
        load_spec(given)


@pytest.mark.parametrize(
    ("keys", "line"),
    [
        ({}, "Claim: some allocation is EF1. Model: all agents have the same disutilities; there are budgets."),
        ({"assume": ["identical-budgets"]}, "Claim: some allocation is EF1, assuming identical-budgets."),
        ({"given": ["EFX"], "complete": True}, "Claim: every allocation that is complete and EFX is EF1."),
        ({"algorithm": "round-robin", "model": OWN | {"kind": "goods"}},
         "the output of round-robin is EF1. Model: each agent has her own values; there are no budgets."),
    ],
)  # fmt: skip
def test_a_verdict_repeats_its_claim_and_model(keys, line):
    assert line in said(prove({"guarantee": ["EF1"], "agents": 2, "chores": 1, **keys}, jobs=1))


@pytest.mark.parametrize(
    ("rule", "model", "advice"),
    [
        (lambda instance: instance.disutilities[0][0], {}, 'put disutilities = "per-agent"'),
        (lambda instance: 0 + instance.disutilities[0], OWN, "has a row for each agent"),
        (lambda instance: instance.n, {}, "It has agent_count, chore_count"),
        (lambda costs: len(costs), {}, "argument is the instance"),
        (lambda *given: (lambda n, m, costs: [])(*given), {}, "called with one argument"),
        (lambda instance: instance.disutility(0, 0), {}, "A bundle is a list"),
        (lambda instance: [0], {}, "such as [[0, 2], [1]]"),
    ],
)
def test_a_slip_in_a_function(rule, model, advice):
    proof = claim(rule, agents=1, chores=1, model=model)
    assert proof.status == "refuted" and advice in said(proof)


def test_another_error_gets_no_advice():
    assert said(claim(lambda instance: [][0], agents=1, chores=1)).endswith("list index out of range.")


def test_those_who_can_take_a_chore():
    assert "Only a0 or a2 can take c0." in said(allocate({"agents": 3, "disutilities": [1], "only": [[0, 2]]}))


def test_verify_takes_a_function_as_a_spec_names_it(tmp_path):
    write(tmp_path / "rules.py", "def all_to_one(instance):\n    return [[0]]\n")
    spec = 'algorithm = "rules.py:all_to_one"\nagents = 1\nchores = 1\nmodel = { budgets = false }\n'
    prove(write(tmp_path / "claim.toml", EFX + spec), jobs=1, certificate=tmp_path / "a.cert")
    assert run("verify", tmp_path / "a.cert", "--function", tmp_path / "rules.py:all_to_one").returncode == 0
    typo = run("verify", tmp_path / "a.cert", "--function", "rule.py")
    assert typo.returncode == 3 and "no file rule.py" in typo.stderr and "the certificate says" in typo.stdout


def test_an_error_in_a_function_has_its_line(tmp_path):
    rule = str(write(tmp_path / "rules.py", "def rule(instance):\n    return [][0]")) + ":rule"
    message = "at rules.py:2 it raises IndexError: list index out of range"
    assert claim(rule, agents=1, chores=1).counterexample.message == message
    with pytest.raises(InputError, match=message):
        allocate({"disutilities": [1], "agents": 1}, algorithm=rule)


@pytest.mark.parametrize("function", [lambda: [], lambda n, m: [], lambda instance, *, seed: []])
def test_a_function_that_cannot_be_called_refutes_nothing(function):
    with pytest.raises(InputError, match=r"algorithm: .* is called with one argument"):
        claim(function)
    with pytest.raises(InputError, match=r"assume: .* is called with one argument"):
        claim(None, assume=[function])
    with pytest.raises(InputError, match="is called with one argument"):
        allocate({"disutilities": [1], "agents": 1}, algorithm=function)

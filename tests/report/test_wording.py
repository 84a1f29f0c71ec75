"""What the terminal says first, and what each output says in each model."""

import json
import random
from xml.etree import ElementTree

import pytest

from choresmt import Instance, allocate, certify, find, load_allocation, prove, save, to_latex, verify
from choresmt.report.terminal import as_text
from tests.helpers import EXAMPLES, THEOREM_7, run, write
from tests.model.test_models import MODELS, meaningful, random_model

HABIT = EXAMPLES / "household.json", EXAMPLES / "household-by-habit.json"
NAMED = {"agents": ["Ann", "Ben"], "chores": ["bins", "cake", "lawn"]}


def paragraphs(result, **options):
    return [" ".join(paragraph.split()) for paragraph in as_text(result, **options).split("\n\n")]


def test_who_does_what_comes_first_and_then_one_sentence():
    table, sentence = paragraphs(allocate(THEOREM_7))
    assert table.startswith("agent chores budget used disutility")
    assert sentence == "Any envy ends when any one chore is set aside (EFX); nothing is left undone."


@pytest.mark.parametrize(
    ("bundles", "fair", "sentence", "lines"),
    [
        ([[0, 2], [1]], None, "Any envy can be ended by setting aside at most 2 chores (EF2); nothing", ["EF1"]),
        ([[0, 2], [1]], "EF2,EF1", "a0 envies a1, even with 1 chore set aside (not EF1); nothing", ["EF2", "EF1"]),
        ([[0, 1], [2]], "EF2", "Any envy can be ended by setting aside at most 2 chores (EF2); nothing", []),
        ([[0], [2]], None, "Nobody envies anybody (EF); 1 chore is left undone: c1.", []),
        ([[], []], None, "Any envy can be ended by setting aside at most 2 chores (EF2); 3 chores are", ["EF1"]),
        ([[0, 1, 2], []], None, "The allocation is not feasible: a0 has a bundle of size 6, over the budget of 4.", []),
    ],
)
def test_the_sentence_and_the_verdicts_beside_it(bundles, fair, sentence, lines):
    _, said, *rest = as_text(certify(THEOREM_7, bundles, fair=fair)).split("\n\n")
    assert said.startswith(sentence) and [line.split()[0] for line in "".join(rest).splitlines()] == lines


def test_what_is_implied_is_listed_only_if_it_was_asked_for():
    even = {"disutilities": [1, 1], "agents": 2}
    assert paragraphs(allocate(even))[1:] == ["Nobody envies anybody (EF)."]
    assert paragraphs(allocate(even, fair="EF1"))[2].startswith("EF1 holds")


def test_an_open_verdict_is_not_passed_off_as_fair():
    assert "(EF2 unknown)" in paragraphs(certify(THEOREM_7, [[0, 2], [1]], fair="EF2", timeout=0))[1]


@pytest.mark.slow
def test_engines_and_measures_need_verbose(tmp_path):
    extras = ["least k for which EFk holds is 2", "best EFX factor is 5/9", "(smt)"]
    assert not any(extra in as_text(certify(*HABIT)) for extra in extras)
    text = run("certify", *HABIT, "--verbose", "--report", tmp_path / "page.html").stdout
    assert all(extra in text and extra in (tmp_path / "page.html").read_text() for extra in extras)
    assert json.loads(run("certify", *HABIT, "-v", "--json").stdout) == certify(*HABIT).to_json()
    for result in (prove("paper/theorem-3", chores=1), find(THEOREM_7, fair="EFX")):
        assert "Decided by" not in as_text(result) and "Decided by" in as_text(result, verbose=True)


@pytest.mark.parametrize(
    ("numbers", "bundles", "fair", "expected"),
    [
        (
            {"disutilities": [6, 3, 2], "weights": [2, 1]}, [[0, 1], [2]], "EF",
            ["agent weight chores", "9 against 2", "weights 2 and 1, that is 4.5 against 2 per unit of weight, an "
             "excess of 2.5."],
        ),
        (
            {"kind": "mixed", "values": [-3, 2, -1]}, [[0], [1, 2]], "EF1",
            ["agent items value", "Ann envies Ben, who has cake, lawn. Even without Ann's bins, Ben's bundle has value "
             "1 against 0 for Ann's bundle"],
        ),
        (
            {"kind": "mixed", "values": [-3, 5, -1]}, [[0], [1, 2]], "EF1",
            ["Even without Ben's cake, Ben's bundle has value -1 against -3"],
        ),
        (
            {"kind": "goods", "tables": [[0, 1, 1, 5, 1, 2, 2, 6], [0, 1, 1, 1, 1, 1, 1, 1]]}, [[2], [0, 1]], "EF",
            ["Ann envies Ben over bins, cake. That has value 5 in Ann's eyes against 1"],
        ),
        (
            {"disutilities": [1, 2, 3], "copies": [3, 1, 1], "only": [None, ["Ann"], None]}, [[0, 1, 2, 3], []], "EF",
            ["Ann bins x3, cake 5", "(nobody) lawn", "Only Ann can take cake."],
        ),
    ],
)  # fmt: skip
def test_each_models_words(numbers, bundles, fair, expected):
    text = " ".join(paragraphs(certify(Instance(**NAMED, **numbers), bundles, fair=fair)))
    assert [part for part in expected if part not in text] == []


def test_sizes_and_budgets_have_their_unit(tmp_path):
    instance = Instance(**THEOREM_7, unit="min")
    judged = certify(instance, [[0, 2], [1]])
    save(judged, tmp_path / "f.svg")
    assert "c1 2 min 3" in paragraphs(instance)[0] and "a0 4 min" in paragraphs(instance)[1]
    assert "budget of 4 min" in as_text(judged) and "a1 & 4 min" in to_latex(judged)
    for shown in (as_text(judged), judged._repr_html_(), to_latex(judged), (tmp_path / "f.svg").read_text()):
        assert "2 of 4 min" in shown


def test_a_table_is_shown_by_bundles_and_cut_short():
    text = " ".join(paragraphs(Instance(tables=[bundle.bit_count() ** 2 for bundle in range(2**8)], agents=2)))
    assert "c7 1 c0, c1 4" in text and "and 192 more" in text and "not additive" in text


@pytest.mark.parametrize(
    ("model", "guarantee", "bound"),
    [
        ({"kind": "mixed"}, "EF1", "1 to 2 agents, 1 to 2 mixed items."),
        ({"budgets": False, "weights": [1, 3]}, "EF2", "1 to 2 chores (weights 1, 3)."),
        ({"budgets": False, "weights": "any"}, "EF2", "1 to 2 chores (any weights)."),
        ({"kind": "goods", "valuations": "submodular"}, "EF", "at 2 agents, 1 good (submodular valuations)."),
    ],
)
def test_a_bound_names_its_model(model, guarantee, bound):
    assert bound in as_text(prove({"guarantee": guarantee, "agents": 2, "chores": 2, "model": model}, jobs=1))


def shows_everywhere(result, folder):
    assert as_text(result, verbose=True).strip() and "mixe " not in as_text(result)
    assert "<h1>" in result._repr_html_() and r"\end{tabular}" in to_latex(result)
    for ending in ("tex", "svg"):
        save(result, folder / f"out.{ending}")
    assert ElementTree.parse(folder / "out.svg").findall("{*}text")


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
def test_every_output_in_every_model(model, tmp_path):
    rng = random.Random(model)
    for _ in range(2):
        instance = random_model(rng, model)
        owners = [rng.randrange(instance.agent_count + (rng.random() < 0.2)) for _ in instance.chores]
        bundles = [[c for c, owner in enumerate(owners) if owner == agent] for agent in range(instance.agent_count)]
        judged = certify(instance, bundles, fair=meaningful(instance), engine="knapsack")
        for result in (instance, judged, find(instance, fair="EF", engine="search")):
            shows_everywhere(result, tmp_path)
        for name in ("out.csv", "out.xlsx"):
            save(judged, tmp_path / name)
            assert load_allocation(tmp_path / name, instance).to_json() == judged.allocation.to_json()


@pytest.mark.slow
@pytest.mark.parametrize(
    "model", [{"kind": "mixed"}, {"weights": "any"}, {"valuations": "monotone", "disutilities": "per-agent"}]
)
@pytest.mark.parametrize("more", [{}, {"given": ["EF1"]}])
def test_every_output_of_a_counterexample(model, more, tmp_path):
    proof = prove({"guarantee": "EF", "agents": [2, 2], "chores": [1, 1], "model": model} | more, jobs=1)
    assert proof.status == "refuted"
    shows_everywhere(proof, tmp_path)
    shows_everywhere(proof.counterexample, tmp_path)


def test_a_users_notion_with_braces_in_its_path(tmp_path):
    name = f"{write(tmp_path / 'a{0}.py', 'def fine(instance, bundles): return True')}:fine"
    assert "The allocation meets your notion" in as_text(certify(THEOREM_7, [[0], [1]], fair=name), verbose=True)


def test_a_verified_statement_keeps_what_holds_apart_from_what_fails(tmp_path):
    certify(THEOREM_7, [[0, 1], [2]], fair="EF,EFX,EF1,EF2", certificate=tmp_path / "c")
    assert verify(tmp_path / "c").statement.endswith("feasible. It satisfies EFX, EF1 and EF2. It violates EF.")
    find({"disutilities": [1], "agents": 2}, fair="EF", certificate=tmp_path / "c")
    assert verify(tmp_path / "c").statement.endswith(" and EF at once.")

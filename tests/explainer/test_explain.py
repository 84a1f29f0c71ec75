"""`--explain`: the search, the check of its steps, and what is printed."""

import json
import random
import re
import shutil
import subprocess
from dataclasses import replace
from functools import cache

import pytest

from choresmt import Finding, InputError, InputWarning, Instance, find, hunt, load_instance, prove, save, to_latex
from choresmt.checker.explanation import check_explanation
from choresmt.checker.reader import Invalid
from choresmt.explainer.explain import Unexplained, explain
from choresmt.finder.question import Question
from choresmt.model.deadline import NEVER
from choresmt.model.explanation import Fails, Owed, Pick, Split
from choresmt.notions.catalog import check_model, definitions, names_of, parse_notion
from choresmt.report import explanation as told
from choresmt.report.terminal import as_text
from choresmt.symbolic.users_notions import read_notions
from tests import brute, structures
from tests.helpers import EXAMPLES, NO_BUDGETS, NO_DIVISIBLE_EF, THEOREM_7, run, write
from tests.random_formulas import Writer, any_instance, as_notion, plainly

NAMES = [name for each in definitions() for name in names_of(each) if name != "fPO"]
WEIGHTED = {"guarantee": "EFX", "agents": 2, "chores": 4, "model": NO_BUDGETS | {"weights": "any"}}
ONE_MIXED = {"kind": "mixed", "values": [-3, -1], "sizes": [1, 1], "budgets": [2]}


@cache
def explained(name, fair):
    return find(load_instance(EXAMPLES / "counterexamples" / f"{name}.json"), fair=fair, explain=True)


def check(result, explanation):
    check_explanation(
        explanation, result.instance.view(), list(result.notions.values()), complete=False, deadline=NEVER
    )


def all_cases(explanation):
    return [
        case for proof in [explanation.proof, *(each.proof for each in explanation.lemmas)] for case in proof.within()
    ]


def with_step(explanation, case, step):
    def mended(each):
        if each is case:
            return replace(each, step=step)
        below = each.step
        return (
            replace(each, step=replace(below, cases=tuple(map(mended, below.cases))))
            if isinstance(below, Split)
            else each
        )

    lemmas = tuple(lemma._replace(proof=mended(lemma.proof)) for lemma in explanation.lemmas)
    return replace(explanation, proof=mended(explanation.proof), lemmas=lemmas)


@pytest.mark.parametrize(("name", "most"), [("four-agents-ten-chores", 135), ("per-agent-no-efx", 55)])
def test_they_are_short(name, most):
    assert explained(name, "EFX").to_json()["explanation"]["cases"] <= most


def test_every_case_is_printed():
    result = explained("four-agents-ten-chores", "EFX")
    assert len(re.findall(r"(?m)^L?[\d.]+ .*( > \d|no way for)", as_text(result))) == result.explanation.cases


def test_no_case_can_be_dropped():
    result = explained("per-agent-no-efx", "EFX")
    splits = [case for case in all_cases(result.explanation) if isinstance(case.step, Split)]
    for case, kept in ((case, case.step.cases) for case in splits):
        for k in range(len(kept)):
            with pytest.raises(Invalid, match="a case is missing"):
                check(result, with_step(result.explanation, case, replace(case.step, cases=kept[:k] + kept[k + 1 :])))
    assert len(splits) > 20


def test_no_lemma_can_be_dropped_or_widened():
    result = explained("per-agent-no-efx", "EFX")
    first, *others = result.explanation.lemmas
    with pytest.raises(Invalid, match="a case is missing"):
        check(result, replace(result.explanation, lemmas=()))
    with pytest.raises(Invalid, match="a lemma assumes more"):
        check(result, replace(result.explanation, lemmas=(first._replace(items=(0,) * 6), *others)))


def test_agents_or_items_that_differ_cannot_be_merged():
    result = explained("per-agent-no-efx", "EFX")
    for types in (
        {"holder_types": ((0, 1), (2,))},
        {"holder_types": ((0,), (1, 2))},
        {"item_types": ((0, 1), (2, 3, 4, 5))},
    ):
        with pytest.raises(Invalid, match="members differ"):
            check(result, replace(result.explanation, **types))


def test_no_number_can_be_changed():
    result = explained("efx-but-not-pareto", "EFX,PO")
    forged = []
    for case in all_cases(result.explanation):
        if isinstance(step := case.step, Owed):
            debt, *rest = step.debts
            for other in (
                debt._replace(gap=debt.gap + 1),
                debt._replace(needs=debt.needs + 1),
                debt._replace(part=(1,) * 5),
            ):
                forged.append((case, replace(step, debts=(other, *rest))))
            forged += [(case, replace(step, left=step.left - 1)), (case, replace(step, debts=step.debts * 2))]
        elif isinstance(step, Fails):
            forged.append((case, replace(step, inequality=step.inequality._replace(smaller=()))))
            forged.append((case, replace(step, picks=(Pick(step.picks[0].sort, (frozenset(),) * 3),))))
    for case, step in forged:
        with pytest.raises(Invalid):
            check(result, with_step(result.explanation, case, step))
    assert {type(step) for _, step in forged} == {Owed, Fails}


def test_a_step_that_is_moved_to_a_case_with_a_fair_allocation_is_refused():
    result = explained("per-agent-no-efx", "EFX")
    roomier = Instance(disutilities=result.instance.disutilities, sizes=result.instance.sizes, budgets=[24, 35])
    assert find(roomier, fair="EFX")
    with pytest.raises(Invalid):
        check(replace(result, instance=roomier), result.explanation)


def questions(rng):
    """With a plain test of an allocation."""
    while True:
        if rng.random() < 0.3:
            instance = any_instance(rng)
            text = Writer(rng, instance).statement()
            yield instance, tuple(read_notions(as_notion(text), instance, "fair").values()), plainly(text, instance)
            continue
        instance = rng.choice([any_instance(rng), structures.instance_under(rng, rng.choice(structures.MIXES))])
        names = [rng.choice(["EF", "EF", "EFX", "2/3-EF", "EQ", "PROP"]), *rng.sample(NAMES, rng.randint(0, 1))]
        names = list(dict.fromkeys(names))
        try:
            notions = tuple(check_model(parse_notion(name), instance) for name in names)
        except InputError:
            continue
        yield instance, notions, lambda bundles: all(brute.holds(instance, bundles, name) for name in names)  # noqa: B023


def test_on_random_questions_each_case_is_closed_rightly():
    """Brute force says which have no answer. Where there is one, no closed case may contain it."""
    kinds, rng = set(), random.Random(1)
    for _, (instance, notions, is_fair) in zip(range(250), questions(rng)):
        fair = list(filter(is_fair, brute.feasible_allocations(instance)))
        if fair:
            with pytest.raises(RuntimeError, match="came upon a fair allocation"):
                explain(Question(instance, notions), NEVER)
            continue
        found = explain(Question(instance, notions), NEVER)
        named = dict(zip(map(str, notions), notions))
        assert f"in {found.cases} case" in as_text(Finding(instance, named, False, "none", "search", explanation=found))
        kinds |= {(type(case.step), getattr(case.step, "by", None)) for case in all_cases(found)}
    assert kinds == {(Split, None), (Fails, None), (Owed, "weight"), (Owed, "number")}


def test_a_formula_is_closed_by_its_own_inequality():
    result = find({"values": [3, 1], "weights": [1, 2]}, fair="PROP", explain=True)
    assert "PROP fails at B, since 2 vB(ab) = 8 > 3 = 3 vB(b)" in as_text(result)


@pytest.mark.parametrize(
    ("instance", "fair", "line"),
    [
        ({"disutilities": [[2, 1, 0], [2, 0, 1]]}, "EFX,PO", "dB(c) = 1 > 0 = dB(b) and dA(a) = 2 >= 2 = dA(ac)"),
        ({"values": [[3, 1, 1], [1, 1, 0]]}, "EQ,MNW", "MNW fails, since a|bc is better"),
        ({"values": [3, 1], "agents": 2, "unallocated": "maximal"}, "EF", "A could also take a"),
        ({"disutilities": [1, 1, 1], "agents": 2, "only": [[0], [0], None]}, "EQ", "who can take it"),
        ({"tables": [[0, 2, 3, 4], [0, 2, 3, 4]]}, "EF", "c0, c1   4"),
        ({"values": [4, 3], "sizes": [1, 1], "budgets": [1, 1], "weights": [1, 2]}, "EF", "Weights do not count"),
        ({"values": [1, 1], "weights": [1, 3]}, "PROP", "a share is in proportion to weight"),
        ({"values": [[3, 3], [1, 1]]}, "1/2-MMS,utilitarian", "need only reach 1/2"),
        ({"disutilities": [[3, 3], [1, 1]]}, "4/3-MMS,utilitarian", "first multiplied by 3/4"),
        ({"disutilities": [5, 5, 5, 1], "agents": 2}, "EFX,9/10-EF", '9/10-EF: "A envies B'),
        ({"kind": "mixed", "values": [[2, 9], [1, 8]]}, "EFX+,utilitarian", "since e.g. vB(b) = 8 > 0 = vB(-)"),
        (ONE_MIXED, "EF,utilitarian", "EF fails between A and H, at {a}, since vA(b) = -1 > -3 = vA(a)"),
        (ONE_MIXED, "EF,utilitarian", "without its sign"),
        ({"kind": "goods", "tables": [0, 2, 3, 4], "sizes": [1, 1], "budgets": [1, 1]}, "EF", "A and H, at {b}"),
    ],
)
def test_a_reader_has_what_she_needs(instance, fair, line):
    assert line in as_text(find(instance, fair=fair, explain=True))


def test_the_key_leaves_out_what_plays_no_part():
    instance = {"disutilities": [3, 1], "sizes": [1, 1], "budgets": [2, 2], "weights": [1, 2]}
    assert not re.search(r"\bH\b", as_text(find(instance, fair="EF", complete=True, explain=True)))
    text = as_text(find({"values": [[3, 3], [1, 1]], "weights": [1, 2]}, fair="EF1,PO,EQ", explain=True))
    assert " ".join(text.split()).count("Weights change that") == 1


def test_a_mirror_image_that_a_known_split_does_not_close():
    values = [[1, 2, 1, 5, 6, 5, 1], [1, 2, 1, 5, 6, 5, 1], [6, 3, 6, 3, 1, 3, 6]]
    assert find({"values": values}, fair="EF,PO", explain=True).explanation.cases > 1


def test_a_split_with_millions_of_ways_is_not_listed():
    with pytest.raises(Unexplained, match="too many cases"):
        explain(Question(Instance(disutilities=[1] * 20, agents=14), (parse_notion("EF"),)), NEVER)


def test_goods_and_factors_are_worded_as_such():
    text = as_text(find({"values": [5, 1], "agents": 2}, fair="1/2-EF", explain=True))
    assert "B envies A by 2.5 > 1" in text and "times 1/2" in text and "chore" not in text


def test_a_long_one_is_outlined(monkeypatch):
    monkeypatch.setattr(told, "MOST_CASES", 100)
    result = explained("four-agents-ten-chores", "EFX")
    counted = re.findall(r"(?m)^\d+ .* (\d+) cases$", as_text(result))
    assert "too long to read" in as_text(result) and "too long" not in as_text(result, verbose=True)
    assert sum(map(int, counted)) == result.explanation.proof.ends


def test_prove_and_hunt_explain_their_counterexamples():
    for result in (prove(WEIGHTED, explain=True, jobs=1), hunt(WEIGHTED, explain=True, jobs=1)):
        assert result.to_json()["explanation"]["cases"] > 0 and "Why no allocation is EFX" in as_text(result)


@pytest.mark.parametrize(
    ("instance", "fair", "note"),
    [
        (THEOREM_7, "EFX", "has no effect"),
        (NO_DIVISIBLE_EF, "EF", "infinitely many"),
        (THEOREM_7, lambda instance, bundles: False, "is not a formula"),
    ],
)
def test_where_there_is_none_a_note_says_why(instance, fair, note):
    with pytest.warns(InputWarning, match=note):
        assert find(instance, fair=fair, explain=True).explanation is None


def test_names_stay_text(tmp_path):
    path = write(tmp_path / "a.json", {"agents": ["<b>", "\\input{x}"], "chores": ["$&"], "disutilities": [1]})
    done = run(
        "find", path, "--fair", "EF", "--explain", "--json", "--report", tmp_path / "a.html", "-o", tmp_path / "a.tex"
    )
    assert done.returncode == 1 and json.loads(done.stdout)["explanation"]["cases"] == 1
    assert "A is &lt;b&gt;" in (tmp_path / "a.html").read_text("utf-8")
    assert "\\input" not in (tmp_path / "a.tex").read_text("utf-8")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdfLaTeX is not installed")
@pytest.mark.parametrize(("name", "pages"), [("four-agents-ten-chores", "2 pages"), ("per-agent-no-efx", "1 page")])
def test_they_fit_their_pages(name, pages, tmp_path):
    body = to_latex(explained(name, "EFX"))
    save(explained(name, "EFX"), tmp_path / "proof.tex")
    assert (tmp_path / "proof.tex").read_text("utf-8") == body
    start = "\\documentclass{article}\\usepackage[margin=1in]{geometry}\\begin{document}"
    write(tmp_path / "paper.tex", f"{start}\n{body}\\end{{document}}")
    log = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "paper"], cwd=tmp_path, capture_output=True, text=True
    )
    assert log.returncode == 0 and f"({pages}," in log.stdout and "Overfull" not in log.stdout

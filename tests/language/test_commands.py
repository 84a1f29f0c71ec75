"""A user's formula in each command."""

import json
import shutil
import subprocess
from fractions import Fraction
from functools import partial

import pytest

from choresmt import InputError, Instance, certify, find, hunt, prove, verify
from choresmt.logic import count, every, holds, notion, some
from choresmt.report import glossary
from choresmt.report.terminal import as_text
from tests import brute
from tests.helpers import EXAMPLES, NO_BUDGETS, read_certificate, run, write, write_certificate
from tests.random_formulas import as_notion, plainly

TEMPORAL, EFX = f"{EXAMPLES}/temporal.py:temporal_ef1", f"{EXAMPLES}/temporal.py:efx"
# Teh, arXiv:2611.25892.
TEH = {"disutilities": [[2, 1, 2, 2, 8, 8, 4, 8, 8], [2, 3, 1, 3, 3, 5, 5, 5, 5], [5, 2, 1, 2, 10, 5, 10, 10, 10]]}


def has_temporal_ef1(rows):
    """Breadth first, with the plain definition."""
    n, alive = len(rows), [[[] for _ in rows]]

    def is_ef1(bundles):
        costs = [[[row[c] for c in bundle] for bundle in bundles] for row in rows]
        return all(
            sum(costs[i][i]) - max(costs[i][i], default=0) <= sum(costs[i][j]) for i in range(n) for j in range(n)
        )

    for item in range(len(rows[0])):
        grown = ([[*b, item] if a == taker else b for a, b in enumerate(old)] for old in alive for taker in range(n))
        alive = list(filter(is_ef1, grown))
    return bool(alive)


def test_tehs_instance_has_no_temporal_ef1_allocation_and_the_certificate_needs_no_file(tmp_path):
    assert find(TEH, fair=TEMPORAL, certificate=tmp_path / "c").status == "none"
    assert not has_temporal_ef1(TEH["disutilities"])
    assert len(read_certificate(tmp_path / "c")) < 3**9 / 10
    said = verify(tmp_path / "c")
    assert said and "temporal_ef1 is every(x.items, lambda t: holds('EF1', x.restricted(x.upto(t))))" in said.statement


def test_a_leaf_that_is_too_early_is_refused(tmp_path):
    find(TEH, fair=TEMPORAL, certificate=tmp_path / "c")
    header, classes, *_ = read_certificate(tmp_path / "c")
    assert verify(write_certificate(tmp_path / "c", [header, classes, ["unfair", 0], ["end"]])).status == "invalid"


@pytest.mark.parametrize(
    "change",
    [
        {"name": "EF1"},
        {"name": "1/100-n.py:efx"},
        {"factor": "1/2"},
        {"factor": 0},
        {"factor": ""},
        {"formula": [["truth", True]]},
        {"formula": [["truth", False], ["truth", False]]},
        {"formula": [["variable", 0]]},
        {"formula": [["named", "EF1"], ["truth", False]]},
        {"formula": [["every", "a; b"], ["members", None], ["agents", None], ["truth", False]]},
        {"formula": [["holds", "EF1"], ["constant", "2"], ["given", None], ["items", None]]},
        {"formula": [["at_least", None], ["constant", "0"], ["quotient", None], ["constant", "1"], ["constant", "0"]]},
        {"formula": [["not", None]] * 5000},
    ],
)
def test_a_forged_formula_is_refused(change, tmp_path):
    find(TEH, fair=TEMPORAL, certificate=tmp_path / "c")
    header, *lines = read_certificate(tmp_path / "c")
    header["notions"][0] |= change
    assert verify(write_certificate(tmp_path / "c", [header, *lines])).status == "invalid"


def test_a_file_that_is_given_must_still_have_the_formula(tmp_path):
    find(TEH, fair=TEMPORAL, certificate=tmp_path / "c")
    assert verify(tmp_path / "c", functions=EXAMPLES / "temporal.py")
    other = write(tmp_path / "temporal.py", (EXAMPLES / "temporal.py").read_text().replace('"EF1"', '"EF2"'))
    assert "now another formula" in verify(tmp_path / "c", functions=other).reason


def test_the_witness_has_the_users_own_variables():
    verdicts = certify({"disutilities": [[1, 5, 2], [1, 1, 1]]}, [[0, 1], [2]], fair=[EFX, TEMPORAL]).verdicts
    witness = verdicts["temporal.py:efx"].witness
    assert witness.message == "temporal.py:efx fails for i = a0, j = a1 and c = c0: it needs 5 <= 2."
    assert witness.branch == ({"i": "a0"}, {"j": "a1"}, {"c": "c0"})
    assert "fails for t = c1, i = a0 and j = a1, within EF1." in verdicts["temporal.py:temporal_ef1"].witness.message


def test_a_factor_stands_before_the_file_unless_a_file_has_that_name(tmp_path, monkeypatch):
    instance, bundles = {"disutilities": [[1, 4, 2], [1, 1, 1]]}, [[0, 1], [2]]
    assert certify(instance, bundles, fair=f"1/2-{EFX}") and not certify(instance, bundles, fair=f"0.51-{EFX}")
    with pytest.raises(InputError, match=r"takes no factor; use x\.factor"):
        certify(instance, bundles, fair=f"1/2-{TEMPORAL}")
    monkeypatch.chdir(tmp_path)
    shutil.copy(EXAMPLES / "temporal.py", "2-mine.py")
    assert certify(instance, bundles, fair="2-mine.py:efx").status == "violated"


def test_another_formula_gets_the_factor_that_holds_gives_it():
    inner = notion(lambda x: every(x.factor * count(x.bundle(i)) <= 1 for i in x.agents))
    instance, bundles = {"disutilities": [1, 1, 1], "agents": 2}, [[0, 1], [2]]
    assert not certify(instance, bundles, fair=notion(lambda x: holds(inner, x)))
    assert certify(instance, bundles, fair=notion(lambda x: holds(inner, x, factor=Fraction(1, 2))))


@pytest.mark.parametrize(
    ("formula", "instance", "reason"),
    [
        (lambda x: holds("MMS", x), {"sizes": [1], "disutilities": [1], "budgets": [1]}, "no meaning under budgets"),
        (lambda x: holds("PROPm", x), {"disutilities": [[1]]}, "goods only"),
        (lambda x: some(x.budget(i) >= 1 for i in x.agents), {"disutilities": [[1]]}, "there are none"),
    ],
)
def test_a_formula_has_a_meaning_only_where_its_parts_do(formula, instance, reason):
    with pytest.raises(InputError, match=reason):
        find(instance, fair=notion(formula))


@pytest.mark.parametrize(
    "instance",
    [
        {"disutilities": [1, 1], "sizes": [[1, 1], sizes], "budgets": [1, 1], "only": [[0], [0]]}
        for sizes in ([3, 2], [2, 3])
    ]
    + [{"disutilities": [1, 1], "sizes": [[3, 1], [2, 1], [1, 1]], "budgets": [1, 1, 1], "only": [[2], None]}],
)
def test_items_and_agents_differ_by_sizes_that_nobody_may_carry(instance):
    text = "every(x.size(j, x.bundle(i)) <= 2 for i in x.agents for j in x.others(i)) & (count(x.unallocated) < 2)"
    instance = Instance(**instance)
    expected = sum(map(plainly(text, instance), brute.fair_allocations(instance, [])))
    assert find(instance, fair=as_notion(text), count=True).count == expected > 0


def test_two_formulas_may_not_share_a_name_but_one_may_be_given_its_settings():
    @notion
    def at_most(x, k):
        return every(count(x.bundle(i)) <= k for i in x.agents)

    assert certify({"disutilities": [[1]]}, [[0]], fair=partial(at_most, k=1))
    with pytest.raises(InputError, match="two formulas are both called"):
        prove({"given": partial(at_most, k=9), "guarantee": partial(at_most, k=1), "agents": 2, "chores": 2})


def test_blindness_is_derived(tmp_path):
    claim, options = {"agents": 2, "chores": 4, "model": NO_BUDGETS}, {"jobs": 1, "certificate": tmp_path / "c"}
    assert prove(claim | {"guarantee": [EFX]}, **options) and "sorted-chores" in " ".join(
        verify(tmp_path / "c").rests_on
    )
    assert prove(claim | {"guarantee": [TEMPORAL]}, **options) and verify(tmp_path / "c").rests_on == ()
    many = {"disutilities": [1] * 30, "agents": 3}
    assert find(many, fair=EFX, count=True, timeout=20).count == find(many, fair="EFX", count=True).count


def test_a_proof_prints_the_formula_and_its_checkpoint_knows_it(tmp_path, solved):
    file, text = tmp_path / "n.py", (EXAMPLES / "temporal.py").read_text()
    claim = {"guarantee": [f"{file}:temporal_ef1"], "agents": [2, 2], "chores": [3, 3], "model": NO_BUDGETS}
    options = {"jobs": 1, "sampling": False, "check": True, "checkpoint": tmp_path}
    write(file, text)
    assert (proof := prove(claim, **options)).checked and "lambda t: holds('EF1'" in " ".join(as_text(proof).split())
    solved.clear()
    assert prove(claim, **options) and not solved
    write(file, text.replace('"EF1"', '"EFX"'))
    assert prove(claim, **options).status == "refuted"


def test_tighten_finds_the_factor_of_the_built_in_notion():
    claim = {"given": ["EF1"], "agents": 2, "chores": 3, "assume": ["identical-order"], "model": NO_BUDGETS}

    @notion
    def proportional(x):
        return every(
            x.factor * x.disutility(i, x.bundle(i)) <= x.disutility(i, x.items) / count(x.agents) for i in x.agents
        )

    proof = prove(claim | {"guarantee": [proportional]}, tighten=True, jobs=1)
    assert proof and proof.factor.proved == Fraction(1, 2)


@pytest.mark.parametrize("test", ["-x.factor * {} <= 1", "x.factor * x.factor * {} <= 1", "x.factor * {} < 1"])
def test_tighten_refuses_a_formula_that_need_not_have_a_best_factor(test):
    odd = as_notion(f"every({test.format('x.disutility(i, x.bundle(i))')} for i in x.agents)")
    with pytest.raises(InputError, match="must only make"):
        hunt({"guarantee": [odd], "agents": 2, "chores": 2, "model": NO_BUDGETS}, tighten=True)


@pytest.mark.slow
def test_a_hunt_finds_an_instance_with_no_temporal_ef1_allocation():
    proof = hunt({"guarantee": [TEMPORAL], "agents": 3, "chores": 9, "model": NO_BUDGETS}, jobs=1, timeout=200)
    assert proof.status == "refuted" and not has_temporal_ef1(proof.counterexample.instance.disutilities)


def test_a_formula_crosses_to_workers():
    claim = {"guarantee": [notion(lambda x: holds("EF", x))], "agents": 2, "chores": 2, "model": NO_BUDGETS}
    found = prove(claim, jobs=2, sampling=False).counterexample
    assert not brute.fair_allocations(found.instance, ["EF"])


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdfLaTeX is not installed")
def test_the_formulas_compile_as_latex(tmp_path):
    listed = run("notions", "--latex").stdout + run("notions", "--latex", TEMPORAL, EFX).stdout
    assert listed.count(r"\forall") > 50 and r"\mbox{EF1}(A|_{M_{\le t}})" in listed
    write(tmp_path / "a.tex", rf"\documentclass{{article}}\begin{{document}}{listed}\end{{document}}")
    subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, check=True, capture_output=True, input=b"")


def test_the_list_of_notions_has_each_formula():
    formulas = {entry["name"]: entry["latex"] for entry in json.loads(glossary.as_json())["notions"]}
    assert formulas["PROP"]["goods"] == r"\forall i \in N:\ |N| \cdot v_{i}({A}_{i}) \ge v_{i}(M)"
    assert [name for name, latex in formulas.items() if not latex] == ["fPO"]

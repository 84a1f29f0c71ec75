"""`prove --check`: each cube's proof goes through the checker, and the cubes must cover the claim."""

import gzip
import json
from dataclasses import replace

import pytest

from choresmt import InputError, prove, verify
from choresmt.campaign import rounds
from choresmt.campaign.checkpoint import entries
from choresmt.checker import parts
from choresmt.claims import reductions
from choresmt.prover import existence, solving
from choresmt.prover import prove as prover
from tests.helpers import EXAMPLES, NO_BUDGETS, run, write

EFX = {"guarantee": "EFX", "agents": [3, 3], "chores": [6, 6], "model": NO_BUDGETS}
TYPED = {"guarantee": "EFX", "agents": [3, 3], "chores": [5, 5], "model": NO_BUDGETS | {"chore_types": 2}}
SCHEDULING = f"{EXAMPLES}/scheduling.py:list_scheduling"


def checked(spec, **options):
    return prove(spec, **{"check": True, "jobs": 1, "sampling": False} | options)


def small(guarantee, **keys):
    return {"guarantee": guarantee, "agents": 2, "chores": 3, "model": NO_BUDGETS} | keys


@pytest.fixture
def split(monkeypatch):
    """Six chores then have cubes two levels deep, as nine do."""
    monkeypatch.setattr(existence, "_SPLIT_FROM", (500, 500))


def tamper(monkeypatch, change, is_chosen):
    solve, changed = solving.solve, []

    def solve_and_change(job, cube):
        answer = solve(job, cube)
        if changed or not is_chosen(cube):
            return answer
        changed.append(cube)
        return change(answer)

    monkeypatch.setattr(solving, "solve", solve_and_change)
    return changed


def with_lines(change):
    def changed(answer):
        lines = change([json.loads(line) for line in gzip.decompress(answer.section).splitlines()])
        return replace(answer, section=gzip.compress("\n".join(map(json.dumps, lines)).encode()))

    return changed


@pytest.mark.parametrize(
    ("spec", "status"),
    [
        (EFX, "proved"),
        (TYPED, "proved"),
        (small("EF1", given=["EFX"]), "proved"),
        (small("EF2", algorithm="densest-first", model={}), "proved"),
        (small("EF1", algorithm=SCHEDULING, model={"budgets": False}), "proved"),
        (small([lambda i, bundles: len(bundles[0]) < 3], given=[lambda i, bundles: len(bundles[0]) < 2]), "proved"),
        (
            small("PROP1", algorithm=lambda i: [[0], [1]], assume=[lambda i: i.chore_count == 2], agents=[2, 2]),
            "proved",
        ),
        (small("EF", assume=[lambda instance: False]), "vacuous"),
        (small("EF"), "refuted"),
        (small("EFX", given=["EF1"]), "refuted"),
        (small("EFX", algorithm=SCHEDULING, model={"budgets": False}), "refuted"),
    ],
)
def test_every_kind_of_claim(spec, status):
    result = checked(spec)
    assert (result.status, result.checked, result.to_json()["checked"]) == (status, True, True)


def test_without_the_option_nothing_counts_as_checked():
    assert checked(small("EFX"), check=False).to_json()["checked"] is False


def test_with_other_options(tmp_path):
    assert checked(small("EFX"), certificate=tmp_path / "c").checked and verify(tmp_path / "c")
    assert checked(small("EF2", algorithm="densest-first", model={}, chores=2), engine="smt").checked
    assert checked(small("MMS", algorithm=SCHEDULING, model={"budgets": False}), tighten=True).checked


def test_a_step_on_a_solvers_word_is_not_checked():
    result = checked(small("PROP1", given=["EF"], chores=2, model=NO_BUDGETS | {"weights": "any"}))
    assert result.status == "proved" and not result.checked and "Not fully checked" in result.notes[-1]


def without_an_allocation(lines):
    first = next(line for line in lines if line[:2] == ["step", "unfair"])
    return [[*line[:2], line[2][1:], *line[3:]] if line is first else line for line in lines]


@pytest.mark.parametrize(
    "change",
    [without_an_allocation, lambda lines: lines[:-1], lambda lines: [*lines, ["end"]], lambda lines: [*lines[:-1], 7]],
)
def test_a_corrupt_proof_is_refused(split, monkeypatch, tmp_path, change):
    changed = tamper(monkeypatch, with_lines(change), lambda cube: len(cube.heaviest) == 2)
    result = checked(EFX, checkpoint=tmp_path)
    assert (result.status, result.checked) == ("unknown", False) and "the checker refuses" in result.reason
    assert changed[0].name not in [entry.name for entry in entries(tmp_path)]


@pytest.mark.parametrize("depth", [0, 1])
def test_a_dropped_cube_is_refused(split, monkeypatch, depth):
    def is_chosen(cube):
        return cube.case.size == (3, 6) and len(cube.heaviest) == depth

    tamper(monkeypatch, lambda answer: replace(answer, children=answer.children[1:]), is_chosen)
    result = checked(EFX)
    assert (result.status, result.checked) == ("unknown", False) and "has not been checked" in result.reason


def test_another_cubes_proof_is_refused(split, monkeypatch):
    solve, leaves = solving.solve, []

    def always_the_first(job, cube):
        leaves.extend([cube] * (len(cube.heaviest) == 2))
        return solve(job, leaves[0] if len(cube.heaviest) == 2 else cube)

    monkeypatch.setattr(solving, "solve", always_the_first)
    assert "has not been checked" in checked(EFX).reason


def test_a_dropped_case_or_size_is_refused(monkeypatch):
    cases = reductions.cases
    monkeypatch.setattr(reductions, "cases", lambda *given, **options: cases(*given, **options)[1:])
    assert "not covered" in checked(TYPED).reason
    monkeypatch.setattr(
        reductions, "cases", lambda spec, n, m, **_: cases(spec, n, m, one_fewer_proved=True) * (m == 6)
    )
    assert "not covered" in checked(EFX).reason


def test_cubes_cannot_rest_on_each_other():
    one, other = (parts.Receipt({}, name, [cited], 0, 0, "") for name, cited in ("ab", "ba"))
    assert not parts._closed([one, other]) and parts._closed([one, other._replace(cites=[])]) == {"a", "b"}


def test_a_false_counterexample_is_refused(monkeypatch):
    def made_fair(replayer, found, deadline):
        return replace(found, instance=type(found.instance)(disutilities=[[0], [0]]))

    monkeypatch.setattr(prover, "shrink", made_fair)
    result = checked(small("EF", given=[]))
    assert (result.status, result.checked, result.counterexample) == ("unknown", False, None)


def test_an_unchecked_cube_never_counts_as_checked(split, tmp_path, solved):
    assert checked(EFX, checkpoint=tmp_path, check=False)
    plain = len(solved)
    assert not any(entry.receipt for entry in entries(tmp_path))
    assert checked(EFX, checkpoint=tmp_path).checked and len(solved) == 2 * plain
    assert checked(EFX, checkpoint=tmp_path).checked and len(solved) == 2 * plain
    assert not checked(EFX, checkpoint=tmp_path, check=False).checked and len(solved) == 2 * plain


def test_a_checked_cube_is_redone_when_the_function_changes(tmp_path):
    rule = write(tmp_path / "rule.py", "def rule(instance):\n    return [[0], [1]]\n")
    spec = small("EF1", algorithm=f"{rule}:rule", agents=[2, 2], chores=[2, 2])
    assert checked(spec, checkpoint=tmp_path).checked and checked(spec, checkpoint=tmp_path).checked
    write(rule, "def rule(instance):\n    return [[0, 1], []]\n")
    assert checked(spec, checkpoint=tmp_path).status == "refuted"


def test_one_cube_is_redone_with_the_same_digest(split, tmp_path, solved):
    checked(EFX, checkpoint=tmp_path)
    header, *rows = (line.split("\t") for line in run("cubes", tmp_path).stdout.splitlines())
    assert len(rows) == len(solved) and {row[header.index("status")] for row in rows} == {"checked"}
    result = checked(EFX, checkpoint=tmp_path, redo=rows[-3][0])
    assert result.checked and len(solved) == len(rows) + 1 and "the digest on record" in result.notes[-1]
    with pytest.raises(InputError, match="unknown cube"):
        checked(EFX, checkpoint=tmp_path, redo="3x7")
    with pytest.raises(InputError, match="needs --check"):
        checked(EFX, redo="3x6")
    assert run("cubes", tmp_path / "none").returncode == 2


def test_a_hard_cube_makes_way_for_the_others(monkeypatch, solved):
    monkeypatch.setattr(rounds, "PATIENCE", 1e-6)
    assert checked(TYPED, check=False)
    assert solved[0] != solved[1] and solved.count(solved[0]) > 1

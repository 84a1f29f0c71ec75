"""A result says which receipts it only believed, and the ten-chore record outlives changes to the checker."""

import json
import shutil
import sqlite3
from contextlib import closing

import pytest

from choresmt import InputWarning, prove
from choresmt.campaign.checkpoint import entries
from choresmt.prover import checking
from choresmt.report.terminal import as_text
from tests.helpers import ROOT, run

RECORD = ROOT / "records" / "three-agents-ten"


@pytest.fixture
def record(tmp_path):
    return shutil.copytree(RECORD, tmp_path / "record")


def test_the_record_is_believed_and_not_checked(record):
    command = ["prove", "open/three-agents-ten", "--check", "--no-sampling", "--checkpoint", record, "--timeout", 100]
    text = run(*command, "-o", record / "result.json").stdout
    assert "believed 1,338 receipts" in text and "accepted every step" not in text
    assert json.loads((record / "result.json").read_text())["receipts"] == {"checked": 0, "believed": 1338}
    assert (record / "cubes.sqlite").read_bytes() == (RECORD / "cubes.sqlite").read_bytes()


def test_another_version_of_the_checker_takes_the_receipts_and_names_their_version(record, monkeypatch, solved):
    monkeypatch.setattr(checking, "VERSION", "a later one")
    proof = prove("open/three-agents-ten", check=True, sampling=False, checkpoint=record, jobs=1, timeout=100)
    (version,) = {entry.receipt.checker for entry in entries(record) if entry.receipt}
    assert proof.checked and not solved and f"another version of the checker: {version}" in proof.notes[0]


def test_receipts_for_other_premises_are_not_believed(record):
    with closing(sqlite3.connect(record / "cubes.sqlite", isolation_level=None)) as store:
        store.execute("update cubes set answer = json_replace(answer, '$.receipt[6]', 'other premises')")
    with pytest.warns(InputWarning, match="their cubes are redone"):
        proof = prove("open/three-agents-ten", chores=3, check=True, sampling=False, checkpoint=record, jobs=1)
    assert proof.checked and proof.receipts.believed == 0 < proof.receipts.checked


def test_a_resumed_proof_counts_both_kinds(tmp_path):
    options = {"agents": 2, "check": True, "checkpoint": tmp_path, "jobs": 1}
    first, second = (prove("efx/few-chores", chores=chores, **options) for chores in (2, 3))
    assert first.receipts.believed == 0 and "The checker has accepted every step." in as_text(first)
    assert second.receipts.believed == first.receipts.checked and "every step" not in as_text(second)
    assert f"the proofs of {second.receipts.checked} more cube" in as_text(second)

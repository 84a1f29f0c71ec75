"""The parts of `prove --check` that come after the proof: a counterexample's check, and a cube that is redone."""

import tempfile
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from choresmt.api.certificates import for_counterexample
from choresmt.campaign.checkpoint import Entry, entries
from choresmt.checker.verify import verify
from choresmt.hunter.factors import at_factor
from choresmt.hunter.worst import HAIR, lead_of
from choresmt.model.deadline import Deadline
from choresmt.model.errors import InputError, Undecided, unknown
from choresmt.model.settings import PathLike
from choresmt.prover.checking import for_the_checker
from choresmt.prover.replay import Replayer
from choresmt.prover.result import Proof


def with_counterexample_checked(proof: Proof, deadline: Deadline) -> Proof:
    if proof.factor is not None:
        return replace(proof, checked=bool(proof) and proof.checked and _worst_is_checked(proof, deadline))
    if proof.status != "refuted":
        return proof
    claim, library = for_the_checker(proof.spec, deadline)
    try:
        with tempfile.TemporaryDirectory() as folder:
            for_counterexample(path := Path(folder, "counterexample"), proof, claim, deadline)
            outcome = verify(path, library)
    except (Undecided, InputError) as trouble:
        return replace(proof, notes=(*proof.notes, f"Not checked: {trouble}."))
    if outcome.status == "invalid":
        reason = f"the checker refuses the counterexample: {outcome.reason}"
        return replace(proof, status="unknown", counterexample=None, reason=reason)
    doubts = [f"Not fully checked: {doubt}." for doubt in (outcome.reason, *outcome.unchecked) if doubt]
    return replace(proof, checked=bool(outcome), notes=(*proof.notes, *doubts))


def _worst_is_checked(proof: Proof, deadline: Deadline) -> bool:
    """That the worst instance fails a hair above the factor that is proved."""
    if proof.counterexample is None or proof.factor is None:
        return True
    spec, worst = at_factor(proof.spec, min(Fraction(1), proof.factor.worst + HAIR)), proof.counterexample
    with suppress(Undecided):
        if (found := Replayer(spec).failure(worst.instance, deadline, lead_of(worst))) is not None:
            return with_counterexample_checked(Proof(spec, "refuted", (), counterexample=found), deadline).checked
    return False


class Redo:
    """Compares a cube's new proof with the one on record."""

    def __init__(self, name: str, checkpoint: PathLike | None, *, check: bool) -> None:
        if checkpoint is None or not check:
            raise InputError("redo: it needs --check, and the --checkpoint that has the cube")
        self.name, self.folder = name, Path(checkpoint)
        self.before = self._entries()
        if not self.before:
            raise unknown("redo", "cube", name, [entry.name for entry in entries(self.folder)][:20])

    def noted(self, proof: Proof) -> Proof:
        digests = [entry.receipt.digest for entry in self.before if entry.receipt]
        latest = self._entries()[-1]
        if latest.receipt is None or latest in self.before:
            return proof
        outcome = "the digest on record" if latest.receipt.digest in digests else "another digest than the record had"
        note = f"The cube {self.name} was solved and checked again in {latest.seconds} s. Its proof has {outcome}."
        return replace(proof, notes=(*proof.notes, note))

    def _entries(self) -> list[Entry]:
        return [entry for entry in entries(self.folder) if entry.name == self.name]

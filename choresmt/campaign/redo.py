"""One cube of a checkpoint, solved and checked again to test its receipt."""

from dataclasses import dataclass

from choresmt.campaign.cube import Answer


@dataclass
class Redo:
    """The checkpoint fills in the answer that it has on `record` for the cube called `name`, and the `new` one."""

    name: str
    record: Answer | None = None
    new: Answer | None = None

    @property
    def notes(self) -> tuple[str, ...]:
        if not (self.record and self.record.receipt and self.new and self.new.receipt):
            return ()
        old, new = self.record.receipt.digest, self.new.receipt.digest
        outcome = "the digest on record" if old == new else f"the digest {new}; the record has {old}"
        return (
            f"The cube {self.name} was solved and checked again in {self.new.seconds:.1f} s. Its proof has {outcome}.",
        )

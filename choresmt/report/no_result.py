"""What stands in for a result that a command did not reach."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class NoResult:
    """What a command shows when its function raised or was stopped. `blank` has the keys that scripts expect."""

    status: str
    reason: str
    blank: Mapping[str, object]

    def to_json(self) -> dict[str, Any]:
        return {"status": self.status, **self.blank, "reason": self.reason}

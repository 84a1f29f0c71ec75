"""The model of a claim: which instances it speaks of."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any


@dataclass(frozen=True, kw_only=True, eq=False)
class Model(Mapping[str, Any]):
    """It also reads as the table that is stored, which leaves out `valuations` and `weights` where they are None.

    `valuations` is a class that is not additive. `weights` is `"any"`, or has a number for each agent.
    """

    kind: str = "chores"
    budgets: bool = True
    disutilities: str = "shared"
    sizes: str = "shared"
    divisible: bool = False
    agent_types: int | None = None
    chore_types: int | None = None
    valuations: str | None = None
    weights: str | list[Any] | None = None

    @property
    def is_classic(self) -> bool:
        """Additive, and of one sign."""
        return self.kind != "mixed" and not self.valuations

    @property
    def types(self) -> dict[str, int]:
        """The limits on types that are set, by their keys."""
        return {key: most for key in ("agent_types", "chore_types") if (most := getattr(self, key)) is not None}

    def __iter__(self) -> Iterator[str]:
        return (f.name for f in fields(self) if f.name not in ("valuations", "weights") or getattr(self, f.name))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __getitem__(self, key: str) -> Any:
        if key not in iter(self):
            raise KeyError(key)
        return getattr(self, key)

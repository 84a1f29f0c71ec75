"""Evidence that a notion fails."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from choresmt.model.allocation import Allocation, Bundle, Holder
from choresmt.model.instance import Instance
from choresmt.model.numbers import to_json
from choresmt.model.view import Row


@dataclass(frozen=True)
class Envy:
    """`subset` of `holder`'s bundle fits `target`. Without `removed` it weighs `left`; target's bundle, `against`.

    With weights, `excess` compares the two per unit of weight. Mixed items may be removed from either bundle.
    """

    envier: Holder
    envied: Holder
    holder: Holder
    target: int
    subset: Bundle
    shares: Row | None
    removed: Bundle
    left: Fraction
    against: Fraction
    excess: Fraction

    def to_json(self, instance: Instance) -> dict[str, Any]:
        names = [instance.chores[chore] for chore in self.subset]
        return {
            "envier": None if self.envier is None else instance.agents[self.envier],
            "envied": None if self.envied is None else instance.agents[self.envied],
            "subset": names if self.shares is None else dict(zip(names, map(to_json, self.shares))),
            "removed": [instance.chores[chore] for chore in self.removed],
            "excess": to_json(self.excess),
        }


@dataclass(frozen=True)
class Shortfall:
    """`agent` misses her `share`: the proportional one, or the one that `partition` guarantees her.

    `adjusted` is her load once the `moved` chore is dropped, or the `moved` good added.
    """

    agent: int
    adjusted: Fraction
    share: Fraction
    excess: Fraction
    moved: Bundle = ()
    partition: tuple[Bundle, ...] | None = None

    def to_json(self, instance: Instance) -> dict[str, Any]:
        data: dict[str, Any] = {
            "agent": instance.agents[self.agent],
            "share" if self.partition is None else "partition_value": to_json(self.share),
            "added" if instance.kind == "goods" else "removed": [instance.chores[chore] for chore in self.moved],
            "excess": to_json(self.excess),
        }
        if self.partition is not None:
            data["partition"] = [[instance.chores[chore] for chore in part] for part in self.partition]
        return data


@dataclass(frozen=True)
class Improvement:
    """An allocation of the same items that is better for one agent and worse for none."""

    better: Allocation

    def to_json(self, instance: Instance) -> dict[str, Any]:
        return {"better": self.better.to_json()}


@dataclass(frozen=True)
class Complaint:
    """Any other notion's failure, in words. `branch` is where its definition fails, with items and agents by name."""

    agent: int | None
    message: str
    branch: tuple[Any, ...] = ()

    def to_json(self, instance: Instance) -> dict[str, Any]:
        agent = {} if self.agent is None else {"agent": instance.agents[self.agent]}
        return agent | {"message": self.message, "branch": list(self.branch)}


Witness = Envy | Shortfall | Improvement | Complaint


def recheck(condition: bool) -> None:
    if not condition:
        raise RuntimeError("internal error: an engine's witness failed its exact recheck; please report this")

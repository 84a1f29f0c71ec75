"""Evidence that a notion fails. Each constructor rechecks it in exact arithmetic and refuses a false one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from choresmt.model.allocation import Allocation, Bundle, Holder, weigh
from choresmt.model.instance import Instance
from choresmt.model.notion import Notion, judge
from choresmt.model.numbers import to_json
from choresmt.model.view import Row, total


@dataclass(frozen=True)
class Envy:
    """`subset` of `holder`'s bundle fits `target`. Without `removed` it weighs `left`; target's bundle, `against`."""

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


Witness = Envy | Shortfall | Improvement


def _require(condition: bool) -> None:
    if not condition:
        raise RuntimeError("internal error: an engine's witness failed its exact recheck; please report this")


def envy(
    allocation: Allocation, notion: Notion, holder: Holder, target: int, taken: Iterable[int] | Mapping[int, Fraction]
) -> Envy:
    instance = allocation.instance
    part = {c: x for c, x in taken.items() if x} if isinstance(taken, Mapping) else dict.fromkeys(taken, Fraction(1))
    held, subset = allocation.holding(holder), tuple(sorted(part))
    _require(holder != target and part.keys() <= held.keys())
    _require(not isinstance(taken, Mapping) or all(0 < share <= held[chore] for chore, share in part.items()))
    _require(isinstance(taken, Mapping) == instance.divisible)
    if instance.budgets:
        _require(weigh(instance.size_row(target), part) <= instance.budgets[target])
    row = instance.disutility_row(judge(instance, holder, target))
    removed = tuple(sorted(notion.removed(row, subset)))
    left = weigh(row, part) - total(row, removed)
    against = allocation.measure(row, target)
    excess = notion.factor * left - against
    _require(excess > 0)
    envier, envied = (target, holder) if instance.kind == "goods" else (holder, target)
    shares = tuple(part[chore] for chore in subset) if instance.divisible else None
    return Envy(envier, envied, holder, target, subset, shares, removed, left, against, excess)


def proportional_shortfall(allocation: Allocation, notion: Notion, agent: int) -> Shortfall | None:
    """How `agent` fails PROP, PROP1 or PROPX, if she does."""
    instance, bundle = allocation.instance, set(allocation.bundles[agent])
    row, goods = instance.disutility_row(agent), instance.kind == "goods"
    movable = [chore for chore in range(instance.chore_count) if (chore in bundle) != goods]
    moved: Bundle = ()
    if movable and notion.family != "PROP":
        moved = ((max if notion.family == "PROP1" else min)(movable, key=row.__getitem__),)
    share = total(row, range(instance.chore_count)) / instance.agent_count
    adjusted = allocation.loads[agent] + (total(row, moved) if goods else -total(row, moved))
    excess = share - adjusted if goods else adjusted - share
    return Shortfall(agent, adjusted, share, excess, moved) if excess > 0 else None


def maximin_shortfall(allocation: Allocation, notion: Notion, agent: int, parts: Sequence[Bundle]) -> Shortfall:
    instance, load = allocation.instance, allocation.loads[agent]
    _require(len(parts) == instance.agent_count)
    _require(sorted(chore for part in parts for chore in part) == list(range(instance.chore_count)))
    sums = [total(instance.disutility_row(agent), part) for part in parts]
    share = min(sums) if instance.kind == "goods" else max(sums)
    excess = notion.weight * share - load if instance.kind == "goods" else notion.weight * load - share
    _require(excess > 0)
    return Shortfall(agent, load, share, excess, partition=tuple(parts))


def improvement(allocation: Allocation, better: Allocation) -> Improvement:
    sign = 1 if allocation.instance.kind == "goods" else -1
    gains = [sign * (new - old) for new, old in zip(better.loads, allocation.loads)]
    _require(sorted(c for b in better.bundles for c in b) == sorted(c for b in allocation.bundles for c in b))
    _require(min(gains) >= 0 and max(gains) > 0)
    _require(all(used <= budget for used, budget in zip(better.used, allocation.instance.budgets)))
    return Improvement(better)

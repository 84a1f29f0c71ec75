"""Makes a counterexample easy to read. Every candidate is replayed, so nothing here can make it wrong."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import combinations

from choresmt.model.deadline import Deadline
from choresmt.model.errors import Undecided
from choresmt.model.instance import Instance
from choresmt.model.numbers import integers
from choresmt.prover.replay import Lead, Replayer, instance_at, point_of
from choresmt.prover.result import Counterexample
from choresmt.prover.sample import samples
from choresmt.symbolic.watch import Unsupported

SECONDS, ATTEMPTS, RESTARTS = 4.0, 4000, 600
Point = dict[str, Fraction]


def sort_key(instance: Instance) -> tuple[int, int, Fraction, Fraction]:
    """Simpler means fewer fractions, then fewer ties, then a smaller largest number, then a smaller sum."""
    agents = range(instance.agent_count)
    rows = list(dict.fromkeys(instance.disutility_row(agent) for agent in agents))
    sizes = list(dict.fromkeys(instance.size_row(agent) for agent in agents))
    numbers = [number for row in (*rows, *sizes, instance.budgets) for number in row]
    densities = [tuple(d / s for d, s in zip(row, sizes[0])) for row in rows]
    ties = sum(len(row) - len(set(row)) for row in (*rows, *sizes, *densities))
    return sum(x.denominator != 1 for x in numbers), ties, max(numbers, default=Fraction(0)), sum(numbers, Fraction(0))


def shrink(replayer: Replayer, found: Counterexample, deadline: Deadline) -> Counterexample:
    shrinker = _Shrinker(replayer, found, deadline.within(SECONDS))
    with suppress(Undecided, Unsupported):
        shrinker.descend()
        for instance in samples(
            replayer.spec, found.instance.agent_count, found.instance.chore_count, RESTARTS, largest=4
        ):
            if shrinker.accepts(instance):
                shrinker.descend()
    return shrinker.best


class _Shrinker:
    def __init__(self, replayer: Replayer, best: Counterexample, deadline: Deadline) -> None:
        self.replayer, self.best, self.deadline = replayer, best, deadline
        self.variables = replayer.spec.variables(best.instance.agent_count, best.instance.chore_count)
        self.key, self.attempts = sort_key(best.instance), 0

    def accepts(self, instance: Instance) -> bool:
        self.deadline.check()
        if (key := sort_key(instance)) >= self.key or self.attempts >= ATTEMPTS:
            return False
        self.attempts += 1
        admitted = self.replayer.admits(instance)
        lead = Lead(self.best.draws, None if self.best.allocation is None else self.best.allocation.bundles)
        found = self.replayer.failure(instance, self.deadline, lead) if admitted else None
        if found is None or found.reason != self.best.reason:
            return False
        self.best, self.key = found, key
        return True

    def descend(self) -> None:
        while any(
            all(value >= (name[0] != "d") or value == point.get(name) for name, value in change.items())
            and self.accepts(instance_at(self.replayer.spec, self.variables, point | change))
            for point in [point_of(self.variables, self.best.instance)]
            for change in self._changes(point)
        ):
            pass

    def _changes(self, point: Point) -> Iterator[Point]:
        v = self.variables
        lengths = {name: point[name] for name in point if name[0] != "d"}
        costs = {name: point[name] for name in point if name[0] == "d"}
        rows = [{name: point[name] for name in row if name} for row in dict.fromkeys(v.disutilities)]
        alike = [{n: x for n, x in costs.items() if n in names} for names in self._same_rows(rows)]
        for family in filter(None, [point, lengths, costs, *alike]):
            yield dict(zip(family, map(Fraction, integers(list(family.values()))[0])))
            if top := max(family.values()):
                for goal in [*range(1, 13), 16, 20, 25, 32, 50, 100, 1000]:
                    yield {name: Fraction(round(value * goal / top)) for name, value in family.items()}
        groups = [[name] for name in point]
        for family in (lengths, costs):
            groups += [[n for n in family if family[n] == x] for x in dict.fromkeys(family.values())]
        for group in sorted(groups, key=len, reverse=True):
            value = point[group[0]]
            for smaller in dict.fromkeys(
                [0, 1, 2, value // 2, value * 3 // 4, int(value) - 2, int(value) - 1, int(value)]
            ):
                yield dict.fromkeys(group, Fraction(smaller))
        for family in (lengths, costs):
            yield from ({a: point[a] - 1, b: point[b] - 1} for a, b in combinations(family, 2))
            # Stretch the numbers to make room between them, then part a tie.
            for factor in (1, 2, 3):
                stretched = {name: value * factor for name, value in family.items()}
                yield from (stretched | {name: stretched[name] + step} for name in family for step in (1, -1))

    @staticmethod
    def _same_rows(rows: list[Point]) -> list[set[str]]:
        """The names of each group of identical agents, whose rows scale together."""
        groups: dict[tuple[Fraction, ...], set[str]] = {}
        for row in rows:
            groups.setdefault(tuple(row.values()), set()).update(row)
        return list(groups.values())

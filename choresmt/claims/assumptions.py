"""The named assumptions, each as premises. A premise is a list of ways, of which one must hold."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, product

from choresmt.symbolic.polynomial import Condition, Terms, Way, combine, compare, multiply, simplified, ways
from choresmt.symbolic.variables import Variables

NEED_BUDGETS = ("identical-budgets", "identical-sizes", "identical-densities", "two-sizes", "two-budgets", "packable")
NAMES = (*NEED_BUDGETS, "identical-disutilities", "binary-disutilities", "positive", "bivalued", "identical-order")
Name = str | None
Premise = list[Way]


def terms(*names: Name) -> Terms:
    """The sum of variables."""
    return combine((1, [((name,), 1)]) for name in names if name)


def exceeds(left: Terms, right: Terms, *, strict: bool = False) -> Condition | bool:
    return compare(combine([(1, left.items()), (-1, right.items())]), strict)


def at_least(high: Name, low: Name) -> Condition | bool:
    return exceeds(terms(high), terms(low))


def denser(v: Variables, agent: int, high: int, low: int, *, strict: bool = False) -> Condition | bool:
    d, s = v.disutilities[agent], v.sizes[agent]
    cross = [multiply(terms(d[a]), terms(s[b])).items() for a, b in ((high, low), (low, high))]
    return compare(simplified(combine(zip((1, -1), cross)), v.size_of), strict)


def premises(name: str, v: Variables, count: int = 0) -> list[Premise]:
    """A named assumption, or `agent_types` or `chore_types` with its `count`."""
    return list(_premises(name, v, count))


def _premises(name: str, v: Variables, count: int) -> Iterator[Premise]:
    agents, chores = range(len(v.disutilities)), range(len(v.disutilities[0]))
    costs = [cost for row in v.disutilities for cost in row]
    rows: Sequence[Sequence[Name]]
    match name:
        case "identical-budgets" | "identical-sizes" | "identical-disutilities" | "two-budgets" | "two-sizes":
            rows = [v.budgets] if "budgets" in name else v.sizes if "sizes" in name else v.disutilities
            for row in dict.fromkeys(rows):
                yield from _few([(item,) for item in row], 2 if name.startswith("two") else 1)
        case "identical-densities":
            for agent, (a, b) in product(agents, pairwise(chores)):
                yield ways([[denser(v, agent, a, b), denser(v, agent, b, a)]])
        case "binary-disutilities":
            for cost in dict.fromkeys(costs):
                yield ways([[at_least(None, cost)], [exceeds(terms(cost), {(): 1}), exceeds({(): 1}, terms(cost))]])
        case "positive":
            yield from (ways([[compare(terms(cost), True)]]) for cost in dict.fromkeys(costs))
        case "bivalued":
            yield from _few([(cost,) for cost in costs], 2)
        case "identical-order":
            for one, other, a, b in product(v.disutilities, v.disutilities, chores, chores):
                if a < b:
                    yield ways([[at_least(one[b], one[a])], [at_least(other[a], other[b])]])
        case "packable":
            yield ways(
                [
                    exceeds(terms(v.budgets[a]), terms(*(v.sizes[a][c] for c in chores if owners[c] == a)))
                    for a in agents
                ]
                for owners in product(agents, repeat=len(chores))
            )
        case "agent_types":
            yield from _few(
                [v.disutilities[a] + (v.sizes[a] + (v.budgets[a],) if v.budgets else ()) for a in agents], count
            )
        case "chore_types":
            yield from _few(list(zip(*v.disutilities, *v.sizes)), count)


def _few(items: Sequence[tuple[Name, ...]], count: int) -> Iterator[Premise]:
    """At most `count` of the tuples are distinct: among any `count + 1`, two are equal."""
    for chosen in combinations(dict.fromkeys(items), count + 1):
        yield ways(
            [at_least(*pair) for x, y in zip(one, other) for pair in ((x, y), (y, x))]
            for one, other in combinations(chosen, 2)
        )

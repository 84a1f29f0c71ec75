"""Random formulas as source text, and a plain second meaning for that text, which never builds a tree."""

import ast
from dataclasses import dataclass, replace
from fractions import Fraction

from choresmt import Instance, logic
from tests import brute

AGENT, ITEM, GROUP, ITEMS, ALLOCATION = "i", "c", "G", "S", "y"
EVERYWHERE = ["EF", "EF1", "EF2", "EFX", "EQ1", "PO"]
WITHOUT_LIMITS = ["PROP1", "PROPX", "MMS", "PMMS", "GPROP", "EEF1", "MXS"]


def any_instance(rng, *, most=4, scale=1):
    """Of any model with indivisible items. Small numbers make ties common."""
    n, m, kind = rng.choice([1, 2, 2, 3, 3]), rng.randint(1, most), rng.choice(["chores", "chores", "goods", "mixed"])
    top, unit = rng.choice([2, 9]), Fraction(scale, rng.choice([1, 1, 2, 3]))

    def rows(least, unit):
        return [[rng.randint(least, top) * unit + (scale > 1) * rng.randint(0, 1) for _ in range(m)] for _ in range(n)]

    numbers = rows(-top if kind == "mixed" else 0, unit)
    data = {
        "kind": kind,
        "agents": n,
        "disutilities" if kind == "chores" else "values": rng.choice([numbers, numbers[0]]),
    }
    if rng.random() < 0.15:
        ranks = [[0] + [rng.randint(-top, top) * unit for _ in range(2**m - 1)] for _ in range(n)]
        monotone = [[max(row[s] for s in range(2**m) if s & b == s) for b in range(2**m)] for row in ranks]
        data = {"kind": kind, "tables": ranks if kind == "mixed" else monotone}
    elif kind != "mixed" and rng.random() < 0.4:
        data |= {"sizes": rows(1, Fraction(scale, 2)), "budgets": [rng.randint(1, 2 * top) * scale for _ in range(n)]}
    if kind != "mixed" and rng.random() < 0.15:
        data["only"] = [rng.choice([None, rng.sample(range(n), rng.randint(1, n))]) for _ in range(m)]
    if rng.random() < 0.3:
        data["weights"] = [Fraction(rng.randint(1, 4), 2) for _ in range(n)]
    return Instance(**data)


class Writer:
    """`scope` lists the variables, whose first letters give their sorts."""

    def __init__(self, rng, instance):
        self.rng, self.instance = rng, instance
        self.is_limited = bool(instance.budgets or instance.only)

    def pick(self, *options):
        """One of the options that can be written here."""
        while True:
            try:
                return self.rng.choice(options)()
            except IndexError:
                continue

    def variable(self, scope, *sorts):
        return self.rng.choice([name for name in scope if name[0] in sorts])

    def situation(self, scope):
        whole = self.rng.choice(["x", *(name for name in scope if name[0] == ALLOCATION)])
        return f"{whole}.restricted({self.items(scope, 0)})" if self.rng.random() < 0.3 else whole

    def group(self, scope):
        return self.pick(
            lambda: "x.agents",
            lambda: f"x.others({self.variable(scope, AGENT)})",
            lambda: f"({self.variable(scope, AGENT, GROUP)} | {self.variable(scope, AGENT)})",
        )

    def items(self, scope, depth=1):
        if depth and self.rng.random() < 0.4:
            return f"({self.items(scope, depth - 1)} {self.rng.choice('|&--')} {self.items(scope, depth - 1)})"
        return self.pick(
            lambda: f"{self.situation(scope)}.{self.rng.choice(['items', 'unallocated'])}",
            *[lambda: f"{self.situation(scope)}.bundle({self.variable(scope, AGENT)})"] * 4,
            lambda: f"{self.situation(scope)}.bundle({self.group(scope)})",
            lambda: f"x.upto({self.variable(scope, ITEM)})",
            *[lambda: self.variable(scope, ITEM, ITEMS)] * 2,
        )

    def binder(self, op, scope, body):
        sort, domain = self.pick(
            *[lambda: (AGENT, self.group(scope)), lambda: (ITEM, self.items(scope))] * 3,
            lambda: (GROUP, f"subsets({self.group(scope)})"),
            lambda: (ITEMS, f"subsets({self.items(scope)}{self.rng.choice(['', '', ', 0', ', 1', ', 2'])})"),
            lambda: (ALLOCATION, [f"{self.situation(scope)}.allocations"][op == "total" and self.is_limited]),
        )
        name = f"{sort}{len(scope)}"
        forms = "{op}({domain}, lambda {name}: {body})", "{op}({body} for {name} in {domain})"
        return self.rng.choice(forms).format(op=op, domain=domain, name=name, body=body([*scope, name]))

    def number(self, scope, depth=2):
        def agent():
            return self.variable(scope, AGENT)

        def inner(scope=scope):
            return self.number(scope, depth - 1)

        measures = ["value", "disutility", *["size"] * bool(self.instance.budgets)]
        leaves = [lambda: f"x.{self.rng.choice(measures)}({agent()}, {self.items(scope)})"] * 6
        leaves += [lambda: f"count({self.items(scope)})", lambda: f"x.weight({agent()})", lambda: "x.factor"]
        leaves += [lambda: f"x.budget({agent()})"] * bool(self.instance.budgets)
        branches = [
            lambda: f"({inner()} {self.rng.choice('+-*')} {inner()})",
            lambda: f"({self.rng.choice(['2', '-1', 'Fraction(2, 3)'])} {self.rng.choice('+-*')} {inner()})",
            lambda: f"({inner()} / x.weight({agent()}))",
            lambda: f"({inner()} / {self.rng.choice(['count(x.agents)', '3', 'total(x.agents, x.weight)'])})",
            lambda: self.binder("total", scope, inner),
        ]
        return self.pick(*leaves, *branches * bool(depth))

    def statement(self, scope=(), depth=3):
        def inner(scope=scope):
            return self.statement(scope, depth - 1)

        if not scope:
            return f"{self.rng.choice(['every', 'every', 'some'])}(x.agents, lambda i0: {inner(['i0'])})"
        names = EVERYWHERE + WITHOUT_LIMITS * (not self.is_limited)
        leaves = [
            *[lambda: f"({self.number(scope)} {self.rng.choice(['<=', '>=', '<', '>', '=='])} {self.number(scope)})"]
            * 5,
            lambda: f"(({self.items(scope)} & x.items) {self.rng.choice(['<=', '==', '>'])} {self.items(scope)})",
            lambda: f"x.fits({self.variable(scope, AGENT)}, {self.items(scope)})",
            lambda: f"holds({self.rng.choice(names)!r}, {self.situation(scope)})",
        ]
        branches = [
            *[lambda: self.binder(self.rng.choice(["every", "some"]), scope, inner)] * 6,
            *[lambda: f"({inner()} {self.rng.choice('&|')} {inner()})"] * 2,
            lambda: f"fails({inner()})",
            lambda: f"implies({inner()}, {inner()})",
        ]
        return self.pick(*leaves, *branches * 2 * bool(depth))


def as_notion(text):
    return logic.notion(eval(f"lambda x: {text}", {"Fraction": Fraction, **vars(logic)}))


@dataclass(frozen=True)
class Plain:
    """An `x` with actual sets. An agent or an item is a set of one."""

    instance: Instance
    bundles: list
    items: frozenset
    factor: Fraction

    @property
    def agents(self):
        return frozenset(range(self.instance.agent_count))

    @property
    def unallocated(self):
        return self.items - self.bundle(self.agents)

    @property
    def allocations(self):
        n = self.instance.agent_count
        options = brute.handouts(sorted(self.items), n, n + bool(self.instance.budgets))
        return [replace(self, bundles=b) for b in options if all(brute.fits(self.instance, a, b[a]) for a in range(n))]

    def others(self, agent):
        return self.agents - agent

    def bundle(self, group):
        return self.items & {item for agent in group for item in self.bundles[agent]}

    def upto(self, item):
        return frozenset(other for other in self.items if other <= min(item))

    def restricted(self, items):
        return replace(self, items=self.items & items)

    def value(self, agent, items):
        return Fraction(brute.v(self.instance, min(agent), items))

    def disutility(self, agent, items):
        return -self.value(agent, items)

    def size(self, agent, items):
        return Fraction(sum(self.instance.size_row(min(agent))[item] for item in items))

    def budget(self, agent):
        return self.instance.budgets[min(agent)]

    def weight(self, agent):
        return brute.w(self.instance, min(agent))

    def fits(self, agent, items):
        return brute.fits(self.instance, min(agent), items)


def _holds(name, x):
    """On the instance that has only the items that count."""
    view, kept = x.instance.view(), sorted(x.items)

    def cut(row_of, places):
        return tuple(tuple(row_of(agent)[place] for place in places) for agent in sorted(x.agents))

    changes = {"sizes": cut(view.size_row, kept)} if view.budgets else {}
    if view.tables:
        masks = [sum(2**item for k, item in enumerate(kept) if mask >> k & 1) for mask in range(2 ** len(kept))]
        changes["tables"] = cut(lambda a: view.tables[a] if view.per_agent_disutilities else view.tables, masks)
    else:
        changes["disutilities"] = cut(view.disutility_row, kept)
    part = replace(view, chore_count=len(kept), only=tuple(view.only[c] for c in kept if view.only), **changes)
    return brute.holds(part, [[kept.index(c) for c in bundle if c in kept] for bundle in x.bundles], name)


def _singles(domain):
    return [frozenset([member]) for member in domain] if isinstance(domain, frozenset) else domain


def _quantifier(join):
    return lambda parts, body=None: join(parts if body is None else map(body, _singles(parts)))


_PLAIN = {
    "Fraction": Fraction,
    "singles": _singles,
    "every": _quantifier(all),
    "some": _quantifier(any),
    "total": _quantifier(lambda numbers: sum(numbers, Fraction(0))),
    "count": lambda members: Fraction(len(members)),
    "subsets": lambda members, size=None: [frozenset(s) for s in brute.subsets(members) if size in (None, len(s))],
    "fails": lambda truth: not truth,
    "implies": lambda premise, conclusion: not premise or conclusion,
    "holds": _holds,
}


def plainly(text, instance, factor=1):
    """The text as a test of bundles."""
    tree = ast.parse(f"lambda x: {text}", mode="eval")
    for loop in [node for node in ast.walk(tree) if isinstance(node, ast.comprehension)]:
        loop.iter = ast.Call(ast.Name("singles", ast.Load()), [loop.iter], [])
    function = eval(compile(ast.fix_missing_locations(tree), "text", "eval"), _PLAIN)
    return lambda bundles: function(Plain(instance, bundles, frozenset(range(instance.chore_count)), Fraction(factor)))

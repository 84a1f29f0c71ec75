"""Every fact that a move adds is true of actual instances, once its symbol is chosen well."""

import random
from fractions import Fraction
from itertools import product

import pytest

from choresmt import Instance
from choresmt.algebra.evaluation import holds_at
from choresmt.algebra.sets import COUNT, EMPTY, Set, measured
from choresmt.checker.any_size.facts import Extreme, Witness, ways_of
from choresmt.checker.any_size.goals import AnySizeClaim, Goals
from choresmt.claims.spec_files import load_spec
from choresmt.language import terms
from choresmt.model.deadline import NEVER
from choresmt.notions.meaning import Frame, meaning
from choresmt.notions.scene import Scene
from choresmt.prover.any_size.search import Effort, Search
from choresmt.prover.checking import for_the_checker
from tests import brute
from tests.helpers import NO_BUDGETS, ROOT

OFFSET = 100
GARG_SHARMA = f"{ROOT}/examples/garg_sharma_formulas.py"


class World(dict):
    """An instance whose last item is the arrival, with a label for each symbol and item. It reads as a point."""

    def __init__(self, instance, holders, reading):
        self.instance, self.labels, self.reading = instance, {0: holders}, reading

    def items_of(self, value):
        if isinstance(value, tuple):
            return tuple(map(self.items_of, value))
        if not isinstance(value, Set):
            return value
        counts = {c: sum(sign for cell, sign in value.cells if self.is_in(c, cell)) for c in range(len(self.labels[0]))}
        assert set(counts.values()) <= {0, 1}
        return frozenset(c for c in counts if counts[c])

    def is_in(self, item, cell):
        return all(self.labels[symbol][item] == label for symbol, label in cell)

    def get(self, name, default=None):
        if name[0] in "oB":
            return Fraction(OFFSET) if name[0] == "o" else self.instance.budgets[int(name[1:])]
        if measured(name) is None:
            return int(self.is_true(self.reading.quantifiers[int(name[1:])]))
        (measure, cell), instance = measured(name), self.instance
        items, agent = self.items_of(Set(((cell, 1),))), (measure - 1) // 2
        if measure == COUNT:
            return len(items)
        if measure % 2:
            return brute.d(instance, agent, items) + OFFSET * (instance.kind == "mixed")
        return sum(instance.size_row(agent)[c] for c in items)

    def is_true(self, quantifier):
        """By the exact meaning of formulas. An item's variable may hold any set."""
        scope, frame = quantifier.scope, Frame(Scene(self.instance, 1, 0, lambda: None))

        def as_a_set(term):
            is_free = term.op == "single" and term.sort == terms.ITEMS and term.args[0].label < len(scope.bound)
            return terms.variable(term.args[0].label, terms.ITEMS) if is_free else term

        frame.given, frame.items = self.items_of(scope.given), self.items_of(scope.items)
        frame.bound = dict(enumerate(map(self.items_of, scope.bound)))
        return bool(meaning(terms.rewritten(quantifier.binder, as_a_set))(frame)) == (quantifier.binder.op == "every")

    def meets(self, facts):
        return all(holds_at(ways_of(fact), self) for fact in facts)


def drawn(rng, model, agents, chores):
    kind = model.get("kind", "chores")
    rows = [[rng.randint(-3 * (kind == "mixed"), 3) for _ in range(chores)] for _ in range(agents)]
    numbers = {"disutilities" if kind == "chores" else "values": rows if "disutilities" in model else rows[0]}
    if model.get("budgets", True):
        numbers |= {"sizes": [rng.randint(1, 3) for _ in range(chores)], "budgets": [rng.randint(2, 7) for _ in rows]}
    return Instance(
        **numbers, kind=kind, agents=agents, **{k: model[k] for k in ("weights", "unallocated") if k in model}
    )


def goals_of(spec, agents):
    spec = load_spec({"agents": [agents, agents], "chores": "any", **spec})
    return Goals(AnySizeClaim(*for_the_checker(spec, NEVER)), agents)


FALSE = [
    {"given": "EF1", "guarantee": "EFX", "model": {}},
    {"given": "EF2", "guarantee": "EF1", "model": NO_BUDGETS | {"kind": "goods"}},
    {"given": "EF1", "guarantee": "EFX+", "model": NO_BUDGETS | {"kind": "mixed"}},
    {"given": "MXS", "guarantee": "MMS", "model": {"budgets": False}},
    {"given": "EFX", "guarantee": "PO", "model": NO_BUDGETS | {"unallocated": "maximal"}},
    {"given": "PROP1", "guarantee": "2/3-EQ1", "model": NO_BUDGETS | {"weights": [1, 2]}},
    {"given": "envy-freeable", "guarantee": "leximin", "model": NO_BUDGETS},
]


@pytest.mark.parametrize("spec", FALSE, ids=lambda spec: f"{spec['given']}-{spec['guarantee']}")
def test_each_move_is_true_and_the_goals_say_what_the_claim_does(spec):
    rng, goals, searches = random.Random(0), goals_of(spec, 2), []
    for goal in goals:
        searches.append(search := Search(goal.opened(), goals.bundles, NEVER))
        search.closes(Effort(4 if spec["given"].startswith("EF") and spec["model"] else 2, narrow=False))
    for turn in range(40):
        instance = drawn(rng, spec["model"], 2, chores := rng.randint(2, 4))
        holders = [rng.randrange(2 + (goals.bundles[-1] != EMPTY)) for _ in range(chores - 1)] + [3]
        old, bundles = (
            instance.part(items=range(chores - 1)),
            [[c for c in range(chores) if holders[c] == a] for a in (0, 1)],
        )
        refutes = brute.feasible(old, bundles) and brute.holds(old, bundles, spec["given"])
        refutes = refutes and not brute.holds(old, bundles, spec["guarantee"])
        worlds = [World(instance, holders, search.facts.reading) for search in searches]
        assert any(world.meets(search.premises) for world, search in zip(worlds, searches)) == refutes
        world, search = worlds[turn % len(worlds)], searches[turn % len(worlds)]
        for made in search.made[:400] if turn < 6 else ():
            if isinstance(made.move, Witness | Extreme):
                for labels in product(range(search.facts.labels[made.move.symbol]), repeat=chores):
                    world.labels[made.move.symbol] = labels
                    if world.meets(made.facts):
                        break
            assert world.meets(made.facts), made.move


def test_sets_follow_the_laws_of_sets():
    rng, everything = random.Random(1), Set.held_by(0) | Set.held_by(1)
    world = World(None, [0] * 6 + [1] * 6, None)
    world.labels |= {1: [0, 1] * 6, 2: [0, 0, 1, 1, 2, 2] * 2}
    made = [Set.held_by(0), everything, *(everything.labelled(*pair) for pair in ((1, 1), (2, 1), (2, 2)))]
    for _ in range(300):
        a, b, name = rng.choice(made), rng.choice(made), rng.choice(["__or__", "__and__", "__sub__", "__xor__"])
        made.append(getattr(a, name)(b))
        assert world.items_of(made[-1]) == getattr(world.items_of(a), name)(world.items_of(b))
    assert len(set(made)) == len(set(map(world.items_of, made))) > 20

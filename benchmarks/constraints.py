"""Maximal EF1 under a given graph of conflicts, against the z3 script that a researcher would write."""

from itertools import product

import z3

from benchmarks.measure import apart, speedup, timed
from choresmt import prove

ITEMS, AGENTS = 7, 3
GRAPH = [*product(range(3), range(3, 6)), (0, 6), (3, 6)]


def ours():
    model = {"kind": "goods", "valuations": "monotone", "conflicts": GRAPH, "unallocated": "maximal"}
    claim = {"guarantee": "EF1", "agents": [AGENTS, AGENTS], "chores": ITEMS, "model": model}
    return prove(claim, jobs=1).status


def by_script():
    """One real for each bundle, and a clause for each maximal allocation."""
    v, solver, items = [z3.Real(f"v{bundle}") for bundle in range(2**ITEMS)], z3.Solver(), range(ITEMS)
    solver.add(v[0] == 0, *(v[b] >= v[b ^ 1 << c] for b in range(2**ITEMS) for c in items if b >> c & 1))
    is_free = [not any(b >> x & 1 and b >> y & 1 for x, y in GRAPH) for b in range(2**ITEMS)]
    for owners in product(range(AGENTS + 1), repeat=ITEMS):
        bundles = [sum(1 << c for c in items if owners[c] == agent) for agent in range(AGENTS)]
        left = [c for c in items if owners[c] == AGENTS]
        if all(is_free[b] for b in bundles) and not any(is_free[b | 1 << c] for b in bundles for c in left):
            pairs = [(mine, other) for mine in bundles for other in bundles if other and other != mine]
            solver.add(z3.Or([z3.And([v[a] < v[b ^ 1 << c] for c in items if b >> c & 1]) for a, b in pairs]))
    return {"sat": "refuted", "unsat": "proved"}[str(solver.check())]


def given_graph():
    """Our time includes the exact check of the counterexample, and making its numbers small."""
    mine, theirs = apart(timed, ours), apart(timed, by_script)
    yield "maximal EF1 fails at 3 x 7, monotone, with the graph given", mine, theirs, speedup(mine, theirs)

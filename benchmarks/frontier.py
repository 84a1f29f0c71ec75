"""Published results from their specs, against the z3 scripts that a researcher would write."""

from itertools import combinations_with_replacement, product

import z3

from benchmarks.measure import apart, speedup, timed
from choresmt import prove

AGENTS, SECONDS = range(3), 60


def worth(row, bundle):
    return z3.Sum([row[item] for item in bundle]) if bundle else z3.RealVal(0)


def allocations(items, holders=3):
    for owners in product(range(holders), repeat=items):
        yield [[item for item in range(items) if owners[item] == holder] for holder in range(holders)]


def ef1(d, bundles):
    return z3.And(
        [
            z3.Or([worth(d[i], bundles[i]) - d[i][c] <= worth(d[i], bundles[j]) for c in bundles[i]])
            for i, j in product(AGENTS, AGENTS)
            if i != j and bundles[i]
        ]
    )


def temporal_ef1(d, items):
    for bundles in allocations(items):
        yield z3.And([ef1(d, [[c for c in bundle if c <= last] for bundle in bundles]) for last in range(items)])


def ef1_and_po(d, items):
    loads = [([worth(d[i], bundles[i]) for i in AGENTS], bundles) for bundles in allocations(items)]
    for mine, bundles in loads:
        gains = ([b - a for a, b in zip(other, mine)] for other, _ in loads)
        beaten = z3.Or([z3.And([*(gain >= 0 for gain in each), z3.Sum(each) > 0]) for each in gains])
        yield z3.And(ef1(d, bundles), z3.Not(beaten))


def efx_with_charity(v, items):
    for *bundles, charity in allocations(items, 4):
        rivals = [charity, *([c for c in bundle if c != gone] for bundle in bundles for gone in bundle)]
        yield z3.And([worth(v[i], bundles[i]) >= worth(v[i], rival) for i in AGENTS for rival in rivals])


def connected_mms(v, items):
    cuts = [[range(a), range(a, b), range(b, items)] for a, b in combinations_with_replacement(range(items + 1), 2)]
    for bundles in allocations(items):
        if all(not bundle or bundle[-1] - bundle[0] < len(bundle) for bundle in bundles):
            yield z3.And(
                [z3.Or([worth(v[i], bundles[i]) >= worth(v[i], part) for part in cut]) for i in AGENTS for cut in cuts]
            )


CLAIMS = {
    "temporal-ef1-exists": (temporal_ef1, 6),
    "ef1-and-po": (ef1_and_po, 4),
    "efx-with-charity": (efx_with_charity, 5),
    "connected-mms": (connected_mms, 6),
}


def by_script(name):
    """It denies the fairness of each allocation, at the largest size only."""
    fair, items = CLAIMS[name]
    numbers, solver = [z3.RealVector(f"v{agent}", items) for agent in AGENTS], z3.Solver()
    solver.set(timeout=1000 * SECONDS)
    solver.add(*(number >= 0 for row in numbers for number in row), *map(z3.Not, fair(numbers, items)))
    return {"sat": "refuted", "unsat": "proved", "unknown": None}[str(solver.check())]


def ours(name):
    return prove(f"frontier/{name}", items=CLAIMS[name][1], jobs=1).status


def frontier():
    for name, (_, items) in CLAIMS.items():
        mine, theirs = apart(timed, ours, name), apart(timed, by_script, name)
        yield f"`{name}`, 3 x {items}", mine, theirs, speedup(mine, theirs)

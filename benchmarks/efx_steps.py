"""`python -m benchmarks.efx_steps [SECONDS]` asks whether EFX for three agents has a simple induction.

A step adds a chore, permutes the bundles and moves a few earlier chores, whichever it likes. For each invariant, it
looks for a smallest state from which no such step keeps the invariant. docs/results/findings.md has the results.
"""

import sys
import time
from itertools import accumulate, pairwise, permutations, product

from choresmt.algebra.polynomial import ways
from choresmt.claims.assumptions import at_least
from choresmt.claims.spec_files import load_spec
from choresmt.logic import every, notion, some
from choresmt.model.deadline import Deadline
from choresmt.model.errors import Undecided
from choresmt.model.settings import Settings
from choresmt.notions.bundles import splits
from choresmt.solvers.smt.polynomials import Conditions
from choresmt.solvers.smt.session import scratch
from choresmt.symbolic.failures import Failures

AGENTS, MOST_CHORES = range(3), 8


def is_content(x, i):
    return every(x.disutility(i, x.bundle(i)) <= x.disutility(i, x.bundle(j)) for j in x.others(i))


@notion
def someone_is_content(x):
    return some(is_content(x, i) for i in x.agents)


INVARIANTS = {
    "EFX": ["EFX"],
    "EFX, and someone envies nobody": ["EFX", someone_is_content],
    "EFX and envy-freeable": ["EFX", "envy-freeable"],
    "EFX+": ["EFX+"],
    "1/2-EFX": ["1/2-EFX"],
}


def reachable(owners, moves):
    """The allocations with one more chore."""
    for new in product(AGENTS, repeat=len(owners) + 1):
        if any(sum(order[a] != b for a, b in zip(owners, new)) <= moves for order in permutations(AGENTS)):
            yield tuple(tuple(c for c, owner in enumerate(new) if owner == agent) for agent in AGENTS)


def is_stuck(spec, counts, last, moves, deadline):
    """`last` is 1 if the new chore is the lightest to agent 0, and -1 if it is the heaviest."""
    held = [tuple(range(*ends)) for ends in pairwise(accumulate(counts, initial=0))]
    old, new = (spec.variables(len(AGENTS), sum(counts) + more) for more in (0, 1))
    clauses = Failures(old, (), True, deadline.check).meeting(spec.guarantee.values(), held)
    clauses += [ways([[at_least(*(cost, new.disutilities[0][-1])[::last])]]) for cost in old.disutilities[0]]
    owners, failures = (
        [a for a in AGENTS for _ in held[a]],
        Failures(new, spec.guarantee.values(), True, deadline.check),
    )
    with scratch():
        problem = Conditions(Settings(deadline=deadline), "state", {})
        for clause in [*clauses, *map(failures.all, reachable(owners, moves))]:
            problem.add(clause)
        return problem.model() is not None


def smallest(invariant, last, moves, seconds):
    model = {"budgets": False, "disutilities": "per-agent"}
    spec, deadline = (
        load_spec({"guarantee": invariant, "agents": 3, "chores": 1, "model": model}),
        Deadline.after(seconds),
    )
    for chores in range(1, MOST_CHORES + 1):
        try:
            if any(is_stuck(spec, counts, last, moves, deadline) for counts in splits(chores - 1, len(AGENTS))):
                return f"stuck at {chores}"
        except Undecided:
            return f"none up to {chores - 1}"
    return f"none up to {MOST_CHORES}"


def main(seconds=60):
    print("| invariant | last chore | chores moved | smallest state | seconds |\n| --- | --- | --- | --- | --- |")
    for name, invariant in INVARIANTS.items():
        for (word, last), moves in product({"lightest": 1, "heaviest": -1}.items(), range(3)):
            start, found = time.time(), smallest(invariant, last, moves, float(seconds))
            print(f"| {name} | {word} | {moves} | {found} | {time.time() - start:.0f} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])

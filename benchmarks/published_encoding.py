"""EFX for three agents as one z3 call, written from the description at github.com/ipitchford/efx-nine-chores.

For 9 chores it has the published size: 21 unknowns, 27 conditions on them, and 18,150 clauses with 191,104 literals.
"""

from itertools import permutations, product

import z3

AGENTS = range(3)
UNIT = (1, 0, 0)
"""The chore that weighs 1 to each agent. Chore i weighs 0 to agent i."""


def _cost(agent, chores):
    terms = ("1" if c == UNIT[agent] else f"d{agent}_{c}" for c in chores if c != agent)
    return f"(+ 0 0 {' '.join(terms)})"


def _is_cheaper(agent, a, b):
    """By the conditions alone."""
    return a != b and (a == agent or (agent == 0 and (3 <= b < a or (a, b) == (1, 2))))


def unknowns(chores):
    return [f"d{i}_{c}" for i in AGENTS for c in range(chores) if c not in (i, UNIT[i])]


def conditions(chores):
    falling = [f"(< d0_{c + 1} d0_{c})" for c in range(3, chores - 1)]
    return [*(f"(> {name} 0)" for name in unknowns(chores)), "(< 1 d0_2)", *falling]


def clauses(chores):
    """For each allocation with no empty bundle, the ways in which it can fail."""
    for owners in product(AGENTS, repeat=chores):
        bundles = [[c for c in range(chores) if owners[c] == agent] for agent in AGENTS]
        if all(bundles):
            yield [
                f"(> {_cost(i, [e for e in bundles[i] if e != c])} {_cost(i, bundles[j])})"
                for i, j in permutations(AGENTS, 2)
                for c in bundles[i]
                if len(bundles[i]) > 1 and not any(_is_cheaper(i, e, c) for e in bundles[i])
            ]


def decide(chores, seconds):
    declared = [f"(declare-const {name} Real)" for name in unknowns(chores)]
    asserted = [*conditions(chores), *(f"(or {' '.join(clause)})" for clause in clauses(chores))]
    solver = z3.SolverFor("QF_LRA")
    solver.set(timeout=int(1000 * seconds))
    solver.set("arith.solver", 2)
    solver.from_string("\n".join([*declared, *(f"(assert {each})" for each in asserted)]))
    if (answer := solver.check()) == z3.unknown:
        raise TimeoutError
    return "proved" if answer == z3.unsat else "refuted"

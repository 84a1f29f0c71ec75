"""What a careful user of CP-SAT or z3 would write instead. Each returns the same answer as our side."""

from itertools import combinations, product

import z3
from ortools.sat.python import cp_model

from choresmt.model.numbers import integers


def _solve(model, seconds, first=False):
    solver = cp_model.CpSolver()
    solver.parameters.stop_after_first_solution = first
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, seconds
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE, cp_model.INFEASIBLE):
        raise TimeoutError(solver.status_name(status))
    return None if status == cp_model.INFEASIBLE else solver


def envious_subset(costs, sizes, capacity, load, notion, seconds):
    """A subset that fits and outweighs `load` after the notion's removal, as indices."""
    model = cp_model.CpModel()
    kept = [model.new_bool_var("") for _ in costs]
    size = cp_model.LinearExpr.weighted_sum(kept, sizes)
    if notion != "EF":
        # In removal order, exactly one chore is removed, and only later ones are kept.
        removed, started = [model.new_bool_var("") for _ in costs], 0
        model.add_exactly_one(removed)
        for chore in sorted(range(len(costs)), key=costs.__getitem__, reverse=notion == "EF1"):
            model.add(kept[chore] <= started)
            before, started = started, model.new_bool_var("")
            model.add(started == before + removed[chore])
        size += cp_model.LinearExpr.weighted_sum(removed, sizes)
    worth = cp_model.LinearExpr.weighted_sum(kept, costs)
    model.add(size <= capacity)
    model.add(worth > load)
    model.maximize(worth)  # With an objective it uses its LP bounds; it still stops at the first solution.
    solver = _solve(model, seconds, first=True)
    return solver and [c for c, x in enumerate(kept) if solver.value(x)]


def certify_housekeeper(instance, notion, seconds):
    """The status for one agent who holds chore 0."""
    (load, *costs), (capacity, *sizes) = integers(instance.disutilities)[0], integers(instance.sizes)[0]
    return "holds" if envious_subset(costs, sizes, capacity, load, notion, seconds) is None else "violated"


def manageable_set(instance, seconds=60):
    """Algorithm 1 with a CP-SAT call for each knapsack. A smallest envied set is manageable."""
    costs, sizes, budgets = (list(map(int, row)) for row in (instance.disutilities, instance.sizes, instance.budgets))
    bundles = [[] for _ in budgets]
    while True:
        free, best = [c for c in range(len(costs)) if not any(c in bundle for bundle in bundles)], None
        for agent, budget in enumerate(budgets):
            model = cp_model.CpModel()
            take = [model.new_bool_var("") for _ in free]
            model.add(cp_model.LinearExpr.weighted_sum(take, [sizes[c] for c in free]) <= budget)
            model.add(
                cp_model.LinearExpr.weighted_sum(take, [costs[c] for c in free]) > sum(costs[c] for c in bundles[agent])
            )
            model.minimize(sum(take))
            if best is not None:
                model.add(sum(take) < len(best[1]))
            if solver := _solve(model, seconds):
                best = agent, [c for c, x in zip(free, take) if solver.value(x)]
        if best is None:
            return bundles
        bundles[best[0]] = best[1]


def find_efx(instance, seconds):
    """A direct model, for instances without budgets."""
    n, m, model = instance.agent_count, instance.chore_count, cp_model.CpModel()
    rows = [integers(instance.disutility_row(agent))[0] for agent in range(n)]
    holds = [[model.new_bool_var("") for _ in range(m)] for _ in range(n)]
    for column in zip(*holds):
        model.add_exactly_one(column)
    for holder, target in product(range(n), repeat=2):
        row = rows[target if instance.kind == "goods" else holder]
        whole, against = (cp_model.LinearExpr.weighted_sum(holds[agent], row) for agent in (holder, target))
        for chore in range(m) if holder != target else ():
            model.add(whole - row[chore] <= against).only_enforce_if(holds[holder][chore])
    return "none" if _solve(model, seconds) is None else "found"


def _status(solver, seconds):
    solver.set(timeout=int(1000 * seconds))
    if (answer := solver.check()) == z3.unknown:
        raise TimeoutError
    return "proved" if answer == z3.unsat else "refuted"


def unrolled_ef2(n, m, seconds):
    """DensestFirst's loop as one QF_NRA formula, with the chores labelled in density order."""
    s, d, budget = z3.RealVector("s", m), z3.RealVector("d", m), z3.RealVector("B", n)
    solver = z3.SimpleSolver()  # z3's strategy for QF_NRA first spends 50 s on timed attempts that fail here.
    solver.add(*(x > 0 for x in s + budget), *(x >= 0 for x in d))
    for a in range(m - 1):
        solver.add(d[a] * s[a + 1] >= d[a + 1] * s[a], z3.Or(d[a] * s[a + 1] > d[a + 1] * s[a], s[a] <= s[a + 1]))

    def total(row, members):
        return z3.Sum([z3.If(x, number, 0) for x, number in zip(members, row)])

    held = [[z3.BoolVal(False)] * m for _ in range(n)]
    for step in range(m):
        # Each step gives one chore to the least-loaded agent who can still take one.
        free, load = [z3.Not(z3.Or(column)) for column in zip(*held)], [total(d, row) for row in held]
        fits = [[z3.And(free[c], total(s, held[i]) + s[c] <= budget[i]) for c in range(m)] for i in range(n)]
        after = [z3.BoolVector(f"h{step}_{i}", m) for i in range(n)]
        for i, c in product(range(n), range(m)):
            ahead = [
                z3.And(z3.Or(fits[j]), load[j] <= load[i] if j < i else load[j] < load[i]) for j in range(n) if j != i
            ]
            solver.add(after[i][c] == z3.Or(held[i][c], z3.And(fits[i][c], z3.Not(z3.Or(*fits[i][:c], *ahead)))))
        held = after
    holders = [*held, [z3.Not(z3.Or(column)) for column in zip(*held)]]
    solver.add(z3.Or([
        z3.And(
            *(holders[i][c] for c in subset), z3.Sum([s[c] for c in subset]) <= budget[j],
            *(z3.Sum([d[c] for c in kept]) > total(d, held[j]) for kept in combinations(subset, size - 2)),
        )
        for i, j in product(range(n + 1), range(n)) if i != j
        for size in range(3, m + 1) for subset in combinations(range(m), size)
    ]))  # fmt: skip
    return _status(solver, seconds)

"""Ten textbook rules, model-written in the style of a student who uses loops, prints and dicts."""

import copy
import itertools
import statistics
from functools import lru_cache


def round_robin(instance):
    n = instance.agent_count
    result = {}
    for i in range(n):
        result[i] = []
    left = list(range(instance.chore_count))
    turn = 0
    while len(left) > 0:
        best = None
        best_cost = float('inf')
        for c in left:
            if instance.disutilities[turn][c] < best_cost:
                best = c
                best_cost = instance.disutilities[turn][c]
        print("agent", turn, "picks", best, "with cost", best_cost)
        result[turn].append(best)
        left.remove(best)
        turn = (turn + 1) % n
    return list(result.values())


def longest_first(instance):
    pairs = []
    for c in range(instance.chore_count):
        pairs.append((instance.disutilities[c], c))
    pairs.sort()
    pairs.reverse()
    loads = [0] * instance.agent_count
    result = [[] for i in range(instance.agent_count)]
    for cost, c in pairs:
        i = loads.index(min(loads))
        result[i].append(c)
        loads[i] += cost
    print("loads: " + str(loads))
    print("average load:", round(statistics.mean(loads), 2))
    return result


def total(costs, bundle):
    t = 0
    for c in bundle:
        t = t + costs[c]
    return t


def envy_cycles(instance):
    n = instance.agent_count
    d = instance.disutilities
    bundles = {i: [] for i in range(n)}
    for c in range(instance.chore_count):
        while True:
            points_to = {}
            for i in range(n):
                best = i
                for j in range(n):
                    if total(d[i], bundles[j]) < total(d[i], bundles[best]):
                        best = j
                points_to[i] = best
            happy = [i for i in points_to if points_to[i] == i]
            if happy != []:
                break
            seen = []
            i = 0
            while i not in seen:
                seen.append(i)
                i = points_to[i]
            cycle = seen[seen.index(i):]
            print("found a cycle!", cycle)
            old = copy.deepcopy(bundles)
            for i in cycle:
                bundles[i] = old[points_to[i]]
        bundles[happy[0]].append(c)
    return [bundles[i] for i in range(n)]


def cut_and_choose(instance):
    m = instance.chore_count
    d = instance.disutilities
    best_diff = float('inf')
    for mask in range(2 ** m):
        a = [c for c in range(m) if mask & (1 << c)]
        b = [c for c in range(m) if c not in a]
        diff = abs(total(d[0], a) - total(d[0], b))
        if diff < best_diff:
            best_diff = diff
            pile1, pile2 = a, b
    print("the cut is %s / %s, difference %.1f" % (pile1, pile2, best_diff))
    if total(d[1], pile1) <= total(d[1], pile2):
        return [pile2, pile1]
    else:
        return [pile1, pile2]


def utilitarian(instance):
    result = [[] for i in range(instance.agent_count)]
    for c in range(instance.chore_count):
        offers = {}
        for i in range(instance.agent_count):
            offers[i] = instance.disutilities[i][c]
        winner = min(offers, key=offers.get)
        print(f"chore {c}: offers {offers}, goes to {winner}")
        result[winner].append(c)
    return result


def balanced_picking(instance):
    n = instance.agent_count
    m = instance.chore_count
    order = []
    while len(order) < m:
        order += list(range(n)) + list(range(n - 1, -1, -1))
    taken = [False] * m
    result = [[] for i in range(n)]
    for i in order[:m]:
        costs = list(instance.disutilities[i])
        for c in range(m):
            if taken[c]:
                costs[c] = float('inf')
        c = costs.index(min(costs))
        taken[c] = True
        result[i].append(c)
    return result


def densest_first(instance):
    n = instance.agent_count
    density = {}
    for c in range(instance.chore_count):
        try:
            density[c] = instance.disutilities[c] / instance.sizes[c]
        except ZeroDivisionError:
            density[c] = float('inf')
    result = [[] for i in range(n)]
    active = list(range(n))
    while active and density:
        agent = active[0]
        for i in active:
            if total(instance.disutilities, result[i]) < total(instance.disutilities, result[agent]):
                agent = i
        best = -1
        best_density = -float('inf')
        for c in density:
            if total(instance.sizes, result[agent] + [c]) <= instance.budgets[agent] and density[c] > best_density:
                best = c
                best_density = density[c]
        if best == -1:
            print("agent", agent, "is done")
            active.remove(agent)
        else:
            result[agent].append(best)
            del density[best]
    return result


def bag_filling(instance):
    n = instance.agent_count
    m = instance.chore_count
    result = [[] for i in range(n)]
    if m == 0:
        return result
    share = statistics.mean(instance.disutilities) * m / n
    print("fair share is {:.2f}".format(float(share)))
    agent = 0
    bag = 0.0
    for c in range(m):
        result[agent].append(c)
        bag += instance.disutilities[c]
        if bag >= share and agent < n - 1:
            agent += 1
            bag = 0.0
    return result


@lru_cache(maxsize=None)
def bundle_cost(costs, bundle):
    return sum(costs[c] for c in bundle)


def leximin(instance):
    n = instance.agent_count
    m = instance.chore_count
    best = None
    best_loads = [float('inf')] * n
    for owners in itertools.product(range(n), repeat=m):
        bundles = [[c for c in range(m) if owners[c] == i] for i in range(n)]
        loads = [bundle_cost(tuple(instance.disutilities), tuple(b)) for b in bundles]
        loads.sort(reverse=True)
        if loads < best_loads:
            best = bundles
            best_loads = loads
    print("best loads", best_loads)
    return best


def local_search(instance):
    n = instance.agent_count
    d = instance.disutilities
    result = [[] for i in range(n)]
    result[0] = list(range(instance.chore_count))
    cache = {}

    def load(bundle):
        key = tuple(sorted(bundle))
        if key not in cache:
            cache[key] = total(d, bundle)
        return cache[key]

    steps = 0
    improved = True
    while improved:
        improved = False
        for i in range(n):
            for j in range(n):
                for c in result[i][:]:
                    if i != j and d[c] > 0 and load(result[j] + [c]) < load(result[i]):
                        result[i].remove(c)
                        result[j].append(c)
                        improved = True
                        steps += 1
    print("done after", steps, "steps, median load", statistics.median([load(b) for b in result]))
    return result

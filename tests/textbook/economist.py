"""Ten textbook rules, model-written in the style of an economist who thinks in NumPy and floats."""

import itertools

import numpy as np


def cost_matrix(instance):
    D = np.array(instance.disutilities, dtype=float)
    if D.ndim == 1:
        D = np.tile(D, (instance.agent_count, 1))
    return D


def to_bundles(owner, n):
    return [np.flatnonzero(owner == i).tolist() for i in range(n)]


def round_robin(instance):
    D = cost_matrix(instance)
    n, m = D.shape
    owner = np.full(m, -1)
    for t in range(m):
        i = t % n
        j = np.argmin(D[i])
        owner[j] = i
        D[:, j] = np.inf
    return to_bundles(owner, n)


def longest_first(instance):
    d = np.asarray(instance.disutilities, dtype=float)
    n = instance.agent_count
    load = np.zeros(n)
    owner = np.empty(len(d), dtype=int)
    for j in np.argsort(-d, kind="stable"):
        i = load.argmin()
        owner[j] = i
        load[i] += d[j]
    return to_bundles(owner, n)


def envy_cycles(instance):
    D = cost_matrix(instance)
    n, m = D.shape
    X = np.zeros((n, m))
    for j in range(m):
        while True:
            C = D @ X.T  # C[i, k] is i's cost for k's bundle
            content = np.diag(C) <= C.min(axis=1)
            if content.any():
                break
            top = C.argmin(axis=1)
            i = 0
            for _ in range(n):
                i = top[i]
            cycle = [i]
            while top[cycle[-1]] != i:
                cycle.append(top[cycle[-1]])
            X[cycle] = X[top[cycle]]
        X[np.argmax(content), j] = 1
    return [list(np.nonzero(row)[0]) for row in X]


def cut_and_choose(instance):
    D = cost_matrix(instance)
    m = D.shape[1]
    cuts = np.array(list(itertools.product([0, 1], repeat=m)))
    gap = np.abs((2 * cuts - 1) @ D[0])
    x = cuts[gap.argmin()].astype(bool)
    if D[1, x].sum() > D[1, ~x].sum():
        x = ~x
    return [np.where(~x)[0].tolist(), np.where(x)[0].tolist()]


def utilitarian(instance):
    D = cost_matrix(instance)
    return to_bundles(D.argmin(axis=0), len(D))


def balanced_picking(instance):
    D = cost_matrix(instance)
    n, m = D.shape
    order = np.resize(np.r_[np.arange(n), np.arange(n)[::-1]], m)
    owner = -np.ones(m, dtype=int)
    for i in order:
        owner[np.where(owner < 0, D[i], np.inf).argmin()] = i
    return to_bundles(owner, n)


def densest_first(instance):
    d = np.array(instance.disutilities, dtype=float)
    s = np.array(instance.sizes, dtype=float)
    slack = np.array(instance.budgets, dtype=float)
    n = len(slack)
    rho = d / s
    burden = np.zeros(n)
    active = np.ones(n, dtype=bool)
    owner = np.full(len(d), -1)
    while active.any() and (owner < 0).any():
        i = np.where(active, burden, np.inf).argmin()
        fits = (owner < 0) & (s <= slack[i])
        if not fits.any():
            active[i] = False
            continue
        j = np.where(fits, rho, -np.inf).argmax()
        owner[j] = i
        burden[i] += d[j]
        slack[i] -= s[j]
    return to_bundles(owner, n)


def bag_filling(instance):
    d = np.array(instance.disutilities, dtype=float)
    n = instance.agent_count
    share = d.sum() / n
    owner = np.full(len(d), n - 1)
    start = 0
    for i in range(n - 1):
        stop = start + np.searchsorted(np.cumsum(d[start:]), share) + 1
        owner[start:stop] = i
        start = stop
    return to_bundles(owner, n)


def leximin(instance):
    d = np.array(instance.disutilities, dtype=float)
    n = instance.agent_count
    A = np.array(list(itertools.product(range(n), repeat=len(d))))
    loads = np.array([np.bincount(a, weights=d, minlength=n) for a in A])
    best = np.lexsort(np.sort(loads, axis=1).T)[0]
    return to_bundles(A[best], n)


def local_search(instance):
    d = np.array(instance.disutilities, dtype=float)
    n = instance.agent_count
    owner = np.zeros(len(d), dtype=int)
    while True:
        load = np.array([d[owner == i].sum() for i in range(n)])
        hi, lo = load.argmax(), load.argmin()
        movable = (owner == hi) & (d > 0) & (load[lo] + d < load[hi])
        if not movable.any():
            return to_bundles(owner, n)
        owner[np.argmax(movable)] = lo

"""Turns the numbers of an instance into tables by bundle."""

from choresmt.hunter.kernel.records import ENVY, FAR, MAXIMIN, PROPORTIONAL, TIE, Array, Rule, Space, Tables
from choresmt.solvers.compiling.jit import compiled, inlined


@compiled
def _load(rule: Rule, space: Space, t: Tables, row: Array) -> None:
    """Scale the numbers to a total of 1, and put the types in the order in which the notion takes them."""
    total, sign = 0.0, -1 if rule.heaviest else 1
    for kind in range(len(t.row)):
        total += row[kind] * space.counts[-1, kind]
    for kind in range(len(t.row)):
        t.row[kind], place = row[kind] / max(TIE, total), kind
        while place and sign * t.row[t.order[place - 1]] > sign * t.row[kind]:
            t.order[place], place = t.order[place - 1], place - 1
        t.order[place] = kind


@compiled
def _fill_moved(rule: Rule, space: Space, t: Tables, moved: Array) -> None:
    """The amount of the items that the notion takes from each bundle."""
    for b in range(len(moved)):
        amount, allowance = 0.0, rule.count
        for kind in t.order:
            if allowance and (t.row[kind] > 0 or not rule.skips_free):
                taken = min(allowance, space.counts[b, kind])
                amount, allowance = amount + taken * t.row[kind], allowance - taken
        moved[b] = amount


@compiled
def _fill_one_moved(rule: Rule, space: Space, t: Tables, moved: Array) -> None:
    """The same, but faster, for a count of 1. It is negative where no item can be taken."""
    moved[0] = -1.0
    for b in range(1, len(moved)):
        item, before = t.row[space.last[b]], moved[space.less[b]]
        is_better = (before < 0) | ((item > before) == rule.heaviest)
        moved[b] = item if is_better & ((item > 0) | (not rule.skips_free)) else before


@compiled
def _fill_envy(rule: Rule, t: Tables, k: int, moved: Array, factor: float) -> None:
    whole, left = (t.own[k], t.other[k]) if rule.goods else (t.other[k], t.own[k])
    for b in range(len(moved)):
        whole[b] = abs(t.value[k, b])
        rest = whole[b] - max(0.0, moved[b])
        left[b] = -factor * rest if rest > TIE else FAR


@compiled
def _fill_proportional(rule: Rule, space: Space, t: Tables, k: int, moved: Array, factor: float) -> None:
    everything = len(moved) - 1
    for b in range(everything + 1):
        t.own[k, b] = (t.value[k, b] + max(0.0, moved[everything - b if rule.goods else b])) * factor
    t.share[k, everything], t.tight[k, everything] = t.value[k, everything] / len(space.kinds), -1


@compiled
def _fill_worst_parts(space: Space, value: Array, count: int, worst: Array) -> None:
    """For each bundle, the worst part of its best split in `count`. Going down, a pool's parts are not yet updated."""
    for pool in range(len(value)):
        worst[pool] = value[pool]
    for _ in range(count - 1):
        for pool in range(len(value) - 1, -1, -1):
            best = -FAR
            for index in range(space.starts[pool], space.starts[pool + 1]):
                best = max(best, min(value[space.parts[index]], worst[pool - space.parts[index]]))
            worst[pool] = best


@compiled
def _fill_maximin(space: Space, t: Tables, k: int) -> None:
    """The two best parts that can be the worst of a split of everything."""
    best, second, tight, value, rest = -FAR, -FAR, -1, t.value[k], t.scratch[0]
    _fill_worst_parts(space, value, len(space.kinds) - 1, rest)
    everything = len(value) - 1
    for part in range(everything + 1):
        if second < value[part] <= rest[everything - part] + TIE:
            tight = part if value[part] > best else tight
            best, second = max(best, value[part]), min(best, value[part])
    t.share[k, everything], t.second[k, everything], t.tight[k, everything] = best, second, tight


@compiled
def _fill_halves(space: Space, t: Tables, k: int) -> None:
    """The same for splits in two, of every pool. A pool's parts rise, so its splits are in the first half of them."""
    value, parts = t.value[k], space.parts
    for pool in range(len(value)):
        best, second, tight, start = -FAR, -FAR, 0, space.starts[pool]
        for index in range(start, (start + space.starts[pool + 1] + 1) // 2):
            worse = min(value[parts[index]], value[pool - parts[index]])
            tight = parts[index] if worse > best else tight
            best, second = max(best, worse), max(second, min(best, worse))
        t.share[k, pool], t.second[k, pool] = best, second
        t.tight[k, pool] = tight if value[tight] == best else pool - tight


@compiled
def _fill_share(rule: Rule, space: Space, t: Tables, k: int, factor: float) -> None:
    for b in range(len(space.counts)):
        t.own[k, b] = t.value[k, b] * factor
    if rule.form == MAXIMIN:
        _fill_maximin(space, t, k)
    else:
        _fill_halves(space, t, k)


@compiled
def fill(rule: Rule, space: Space, t: Tables, k: int, row: Array, factor: float) -> None:
    """Row `k` of the tables, for an agent whose numbers are the start of `row`."""
    _load(rule, space, t, row)
    value, moved, sign = t.value[k], t.scratch[0], 1.0 if rule.goods else -1.0
    for b in range(1, len(value)):
        value[b] = value[space.less[b]] + sign * t.row[space.last[b]]
    if rule.count == 1:
        _fill_one_moved(rule, space, t, moved)
    elif rule.form in (ENVY, PROPORTIONAL):
        _fill_moved(rule, space, t, moved)
    if rule.form == ENVY:
        _fill_envy(rule, t, k, moved, factor)
    elif rule.form == PROPORTIONAL:
        _fill_proportional(rule, space, t, k, moved, 1 / factor if rule.goods else factor)
    else:
        _fill_share(rule, space, t, k, 1 / factor if rule.goods else factor)


@inlined
def table_row(rule: Rule, space: Space, k: int, j: int) -> int:
    """Where to look up the slack of an agent of type `k` toward one of type `j`."""
    return k * (space.kinds[-1] + 1) + j if rule.budgets else k


@compiled
def _fill_rooms(rule: Rule, space: Space, rows: Array, rooms: Array) -> None:
    """What each bundle leaves of each budget. The housekeeper's row stays 0."""
    types = space.counts.shape[1]
    for k in range(len(rows)):
        rooms[k, 0], sizes = rows[k, -1], rows[0 if rule.shared_sizes else k]
        for b in range(1, rooms.shape[1]):
            rooms[k, b] = rooms[k, space.less[b]] - sizes[types + space.last[b]]


@compiled
def _keep_worst_fitting(space: Space, room: Array, left: Array) -> None:
    """Replace each bundle's entry by the lowest among its parts that fit."""
    for b in range(len(left)):
        left[b] = left[b] if room[b] >= 0 else FAR
    stride = len(left)
    for kind in range(space.counts.shape[1]):
        block, stride = stride, stride // (space.counts[-1, kind] + 1)
        for start in range(0, len(left), block):
            for b in range(start + stride, start + block):
                left[b] = min(left[b], left[b - stride])


@compiled
def _fill_pair(rule: Rule, space: Space, t: Tables, rows: Array, pair: tuple[int, int], factor: float) -> None:
    """Envy is over the parts of a bundle that the other could carry. A bundle over its own budget is never fair."""
    (k, j), housekeeper, rooms = pair, len(rows), t.scratch[1:]
    at, carrier, judge = table_row(rule, space, k, j), k if rule.goods else j, k if k < housekeeper else j
    if carrier < housekeeper:
        fill(rule, space, t, at, rows[0 if rule.shared_numbers else judge], factor)
        _keep_worst_fitting(space, rooms[carrier], t.other[at] if rule.goods else t.own[at])
    for b in range(len(space.counts)):
        t.own[at, b] = -3 * FAR if rooms[k, b] < 0 else t.own[at, b] if carrier < housekeeper else FAR


@compiled
def fill_all(rule: Rule, space: Space, t: Tables, rows: Array, factor: float) -> None:
    if rule.budgets:
        _fill_rooms(rule, space, rows, t.scratch[1:])
        for at in range(len(t.own)):
            _fill_pair(rule, space, t, rows, divmod(at, len(rows) + 1), factor)
    else:
        for k in range(len(rows)):
            fill(rule, space, t, k, rows[k], factor)

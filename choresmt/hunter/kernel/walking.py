"""Simulated annealing on the energy. Each step reads its chances from one row of `dice`."""

import math

from choresmt.hunter.kernel.counting import energy, known_energy
from choresmt.hunter.kernel.records import ENVY, MAXIMIN, TIE, Array, Reached, Rule, Space, Tables, Walk
from choresmt.hunter.kernel.tables import fill, fill_all
from choresmt.solvers.compiling.jit import compiled, inlined

DICE = 9
_KIND_OF_MOVE, _ITEM, _SCALE, _LENGTH, _ANGLE, _SECOND_ITEM, _AGENT, _THRESHOLD, _SIZES = range(DICE)
_MAX_BLIND_MOVES, _LARGEST_SIZE = 100, 60


@compiled
def _nudge(row: Array, dice: Array) -> None:
    """Shift one or two numbers by a Gaussian of log-uniform scale, or draw one again. Then scale to a mean of 1."""
    item, total = int(dice[_ITEM] * len(row)), 0.0
    if dice[_KIND_OF_MOVE] < 0.1:
        row[item] = 2.5 * dice[_SCALE] * dice[_SCALE]
    else:
        length = math.exp(-5.5 * dice[_SCALE]) * math.sqrt(-2 * math.log(1 - dice[_LENGTH]))
        row[item] += length * math.cos(math.tau * dice[_ANGLE])
        if dice[_KIND_OF_MOVE] < 0.55:
            row[int(dice[_SECOND_ITEM] * len(row))] += length * math.sin(math.tau * dice[_ANGLE])
    for number in row:
        total += max(number, 0.0)
    for item in range(len(row)):
        row[item] = max(row[item], 0.0) * len(row) / max(TIE, total)


@compiled
def _sort(row: Array) -> None:
    for end in range(1, len(row)):
        for place in range(end, 0, -1):
            row[place - 1], row[place] = min(row[place - 1], row[place]), max(row[place - 1], row[place])


@compiled
def _resize(rule: Rule, rows: Array, k: int, dice: Array) -> None:
    """Shift one size or budget by a whole number. They stay whole, so that a bundle fits or does not."""
    types = rows.shape[1] // 2
    column = types + min(types, int(dice[_ITEM] * (types + 2)))
    k = 0 if rule.shared_sizes and column < 2 * types else k
    shift = math.ceil(rows[k, column] * math.exp(-3 * dice[_SCALE]) * 0.6) * (1 if dice[_ANGLE] < 0.5 else -1)
    rows[k, column] = min(max(1.0, rows[k, column] + shift), _LARGEST_SIZE * (1 if column < 2 * types else types))


@inlined
def _copy(source: Array, target: Array, first: int, end: int) -> None:
    for row in range(first, end):
        for column in range(source.shape[1]):
            target[row, column] = source[row, column]


@compiled
def _copy_rows(source: Array, target: Array) -> None:
    _copy(source, target, 0, len(source))


@compiled
def _copy_tables(rule: Rule, source: Tables, target: Tables, first: int, end: int) -> None:
    _copy(source.own, target.own, first, end)
    if rule.form == ENVY:
        _copy(source.other, target.other, first, end)
    else:
        _copy(source.share, target.share, first, end)
        _copy(source.second, target.second, first, end)
        _copy(source.tight, target.tight, first, end)


@compiled
def _move(rule: Rule, space: Space, t: Tables, walk: Walk, dice: Array) -> tuple[int, int]:
    """Change the rows and the tables. Returns the range of the tables' rows that changed."""
    rows, k = walk.rows, int(dice[_AGENT] * len(walk.rows))
    if rule.budgets and dice[_SIZES] < 0.4:
        _resize(rule, rows, k, dice)
    else:
        _nudge(rows[0 if rule.shared_numbers else k][: space.counts.shape[1]], dice)
    if rule.budgets:
        fill_all(rule, space, t, rows, walk.factor)
        return 0, len(t.own)
    if walk.ordered:
        _sort(rows[k])
    fill(rule, space, t, k, rows[k], walk.factor)
    return k, k + 1


@compiled
def _step(rule: Rule, space: Space, t: Tables, walk: Walk, dice: Array, limit: float) -> float:
    """Try a move, and keep it if the known allocations' energy, which is returned, is within `limit`."""
    _copy_rows(walk.rows, walk.before)
    first, end = _move(rule, space, t, walk, dice)
    after = known_energy(rule, space, t, walk.known, limit)
    if after <= limit:
        _copy_tables(rule, t, walk.spare, first, end)
    else:
        _copy_tables(rule, walk.spare, t, first, end)
        _copy_rows(walk.before, walk.rows)
    return after


@compiled
def _settle(rule: Rule, space: Space, t: Tables, walk: Walk, rows: Array) -> None:
    """Make these the rows, the anchor and the source of the tables."""
    _copy_rows(rows, walk.rows)
    _copy_rows(rows, walk.anchor)
    fill_all(rule, space, t, rows, walk.factor)
    _copy_tables(rule, t, walk.spare, 0, len(t.own))


@compiled
def anneal(rule: Rule, space: Space, t: Tables, walk: Walk, dice: Array, heats: Array, most: int) -> Reached:
    """Moves the rows toward no fair allocation, for a step at each heat or until the work passes `most`.

    Steps look at the known allocations alone. Once they have cost as much as a full count, one is made, and they are
    taken back if it finds too much that is new. The threshold is drawn first, so a count can stop early.
    """
    _settle(rule, space, t, walk, walk.rows)
    counted, cost = energy(rule, space, t, walk.known, math.inf)
    now, work, due, moves = counted, cost, cost, 0
    per_step = 8 + len(space.counts) * (len(t.own) if rule.budgets else 1) // 8
    per_step += len(space.parts) // 100 * (rule.form >= MAXIMIN)
    for step in range(len(heats)):
        if not moves and (not 0 < now < math.inf or (step and work > most)):
            return now, step, work
        leeway, work = (1 - dice[step, _THRESHOLD]) ** -heats[step], work + per_step
        after = _step(rule, space, t, walk, dice[step], now * leeway)
        if after <= now * leeway:
            now, moves = after, moves + 1
        if moves and (now == 0 or work > due or moves == _MAX_BLIND_MOVES or step == len(heats) - 1):
            limit = max(now, counted) * leeway
            now, spent = energy(rule, space, t, walk.known, limit)
            if now <= limit:
                counted, cost = now, spent
                _copy_rows(walk.rows, walk.anchor)
            else:
                now = counted
                _settle(rule, space, t, walk, walk.anchor)
            work, due, moves = work + spent, work + spent + cost, 0
    return now, len(heats), work

"""The energy of an instance: how many fair allocations it has, and how far each is from failing."""

import math

from choresmt.hunter.kernel.records import (
    ENVY,
    FAR,
    FLOOR,
    MAXIMIN,
    PAIRWISE_MAXIMIN,
    PROPORTIONAL,
    TIE,
    Array,
    Known,
    Rule,
    Space,
    Tables,
)
from choresmt.hunter.kernel.tables import table_row
from choresmt.solvers.compiling.jit import compiled, inlined

MAX_WORK = 10_000_000
"""Bundles tried in one count, after which the instance is passed over."""


@inlined
def _toward(rule: Rule, t: Tables, k: int, mine: int, theirs: int) -> float:
    """The slack by row `k` of the tables. Identical items always tie, so a tie counts as far from failing."""
    if rule.form == ENVY:
        slack: float = t.own[k, mine] + t.other[k, theirs]
    else:
        pool = mine + theirs if rule.form == PAIRWISE_MAXIMIN else t.own.shape[1] - 1
        slack = t.own[k, mine] - (t.second[k, pool] if t.tight[k, pool] == mine else t.share[k, pool])
    return 1.0 if abs(slack) <= TIE else slack


@inlined
def _slack(rule: Rule, space: Space, t: Tables, agent: int) -> float:
    """The least slack in all comparisons among the agents so far that involve this one."""
    k, mine, least = space.kinds[agent], space.held[agent], 1.0
    if rule.form in (PROPORTIONAL, MAXIMIN):
        return _toward(rule, t, k, mine, 0)
    for other in range(agent):
        j, theirs = space.kinds[other], space.held[other]
        least = min(least, _toward(rule, t, table_row(rule, space, k, j), mine, theirs))
        least = min(least, _toward(rule, t, table_row(rule, space, j, k), theirs, mine))
        if least < 0:
            break
    return least


@inlined
def _remember(known: Known, held: Array, first_pair: int) -> None:
    code = 0
    for bundle in held:
        code = (code * 40503 + bundle) % 1000000007
    code %= len(known.place)
    row, is_there = known.place[code], known.added[0] > 0
    for agent in range(len(held)):
        is_there &= known.held[row, agent] == held[agent]
    if not is_there:
        row = known.place[code] = known.added[0] % len(known.held)
        known.added[0] += 1
        for agent in range(len(held)):
            known.held[row, agent] = held[agent]
        known.watch[row, 0], known.watch[row, 1], known.watch[row, 2] = first_pair, held[0], held[1]


@inlined
def _margin(rule: Rule, space: Space, t: Tables, known: Known, row: int) -> float:
    """The least slack of a known allocation. The first comparison that fails is watched from then on."""
    least = 1.0
    for agent in range(len(space.kinds)):
        for other in range(len(space.kinds)):
            k, mine = table_row(rule, space, space.kinds[agent], space.kinds[other]), known.held[row, agent]
            if other != agent:
                least = min(least, _toward(rule, t, k, mine, known.held[row, other]))
            if least < 0:
                known.watch[row, 0], known.watch[row, 1], known.watch[row, 2] = k, mine, known.held[row, other]
                return least
    return least


@compiled
def known_energy(rule: Rule, space: Space, t: Tables, known: Known, limit: float) -> float:
    """As `energy`, but over the known allocations alone, and so no higher."""
    total, watch = 0.0, known.watch
    for row in range(min(known.added[0], len(watch)) - 1, -1, -1):
        if _toward(rule, t, watch[row, 0], watch[row, 1], watch[row, 2]) >= 0:
            margin = _margin(rule, space, t, known, row)
            total += FLOOR + margin if margin >= 0 else 0.0
            if total > limit:
                break
    return total


@inlined
def _can_go_on(rule: Rule, space: Space, t: Tables, agent: int, rest: int) -> bool:
    """Whether what is left could still satisfy everyone."""
    agents, held = len(space.kinds), space.held
    if rule.budgets:
        return True
    if rule.form == ENVY and not rule.goods:
        for other in range(agent + 1):
            k = space.kinds[other]
            if t.other[k, rest] + (agents - agent - 1) * t.own[k, held[other]] < -TIE * agents:
                return False
    elif rule.goods and rule.form != PAIRWISE_MAXIMIN:
        for later in range(agent + 1, agents):
            k = space.kinds[later]
            bar = t.other[k, held[agent]] if rule.form == ENVY else -t.share[k, len(space.counts) - 1]
            if t.own[k, rest] + bar < -TIE:
                return False
    return True


@inlined
def _advance(rule: Rule, space: Space, t: Tables, agent: int) -> bool:
    """Move to the agent's next bundle that passes the quick tests, if there is one. Most of the time is spent here."""
    k, held = space.kinds[agent], space.held
    first = table_row(rule, space, space.kinds[0], k)
    own_bar = -FAR * 2 if rule.form in (ENVY, PAIRWISE_MAXIMIN) else t.share[k, len(space.counts) - 1] - TIE
    first_bar = -t.own[first, held[0]] - TIE if rule.form == ENVY and agent else -FAR * 2
    for other in range(agent if rule.form == ENVY and not rule.budgets else 0):
        own_bar = max(own_bar, -t.other[k, held[other]] - TIE)
    least = held[agent - 1] if agent and space.kinds[agent - 1] == k else 0
    own, seen, parts = t.own[table_row(rule, space, k, k)], t.other[first], space.parts
    for index in range(space.cursor[agent], space.starts[space.rest[agent] + 1]):
        mine = parts[index]
        if (mine >= least) & (own[mine] >= own_bar) & (seen[mine] >= first_bar):
            held[agent], space.cursor[agent] = mine, index + 1
            return True
    return False


@compiled
def energy(rule: Rule, space: Space, t: Tables, known: Known, limit: float) -> tuple[float, int]:
    """The sum of FLOOR + margin over the fair allocations, up to where it passes `limit`; and the work done.

    Agents take bundles in turn, and identical agents take them in rising order.
    """
    last, total, work, agent = len(space.kinds) - 1, 0.0, 0, 0
    held, rest, cursor, margin = space.held, space.rest, space.cursor, space.margin
    rest[0], margin[0] = len(space.counts) - 1, 1.0
    cursor[0] = space.starts[rest[0]]
    while agent >= 0 and total <= limit and work < MAX_WORK:
        work += 1
        if not _advance(rule, space, t, agent):
            agent -= 1
            continue
        left = rest[agent] - held[agent]
        slack = min(margin[agent], _slack(rule, space, t, agent)) if _can_go_on(rule, space, t, agent, left) else -1.0
        if slack < 0:
            continue
        if agent + 1 < last:
            agent += 1
            rest[agent], cursor[agent], margin[agent] = left, space.starts[left], slack
        elif space.kinds[agent] != space.kinds[last] or left >= held[agent]:
            held[last] = left
            least = min(slack, _slack(rule, space, t, last))
            if least >= 0:
                total += FLOOR + least
                _remember(known, held, table_row(rule, space, space.kinds[0], space.kinds[1]))
    return total if work < MAX_WORK else math.inf, work

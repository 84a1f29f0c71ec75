"""Spliddit's text format: the counts of agents and goods, a row of values for each agent, and each good's copies."""

import re
from typing import Any

from choresmt.model import limits
from choresmt.model.errors import InputError, shown


def is_spliddit(text: str) -> bool:
    return re.match(r"\s*[0-9]{1,9}[ \t]+[0-9]{1,9}[ \t]*\n", text[:1000]) is not None


def read_spliddit(text: str, place: str, kind: str | None) -> dict[str, Any]:
    (_, counts), *rows = [(number, line.split()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    agents, items = map(int, counts)
    if len(rows) not in (agents, agents + 1):
        raise InputError(f"{place}: the first line promises {agents} rows of values, but {len(rows)} lines follow")
    for number, row in rows:
        if len(row) != items:
            raise InputError(f"{place}: line {number}: expected {items} numbers, found {len(row)}")
    copies = [1] * (items if rows else 0)
    for number, row in rows[agents:]:
        if bad := [count for count in row if not re.fullmatch(r"[1-9][0-9]{0,6}", count)]:
            raise InputError(f"{place}: line {number}: {shown(bad[0])} is not a number of copies")
        copies = list(map(int, row))
    if sum(copies) * agents > limits.CELLS:
        raise InputError(f"{place}: beyond the limit of {limits.CELLS:,} entries")
    matrix = [[value for value, count in zip(row, copies) for _ in range(count)] for _, row in rows[:agents]]
    return {"disutilities" if kind == "chores" else "values": matrix}

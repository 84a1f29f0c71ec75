"""Spliddit's text format: the counts of agents and goods, a row of values for each agent, and each good's copies."""

import re
from typing import Any, NamedTuple

from choresmt.model import limits
from choresmt.model.errors import InputError, shown


class _Line(NamedTuple):
    number: int
    words: list[str]


def is_spliddit(text: str) -> bool:
    return re.match(r"\s*[0-9]{1,9}[ \t]+[0-9]{1,9}[ \t]*\n", text[:1000]) is not None


def read_spliddit(text: str, place: str, kind: str | None) -> dict[str, Any]:
    first, *lines = [_Line(number, line.split()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    agents, items = map(int, first.words)
    _check_shape(lines, agents, items, place)
    copies = _copies(lines[agents], place) if len(lines) > agents else [1] * (items if lines else 0)
    if sum(copies) * agents > limits.CELLS:
        raise InputError(f"{place}: beyond the limit of {limits.CELLS:,} entries")
    matrix = [[value for value, count in zip(line.words, copies) for _ in range(count)] for line in lines[:agents]]
    return {"disutilities" if kind == "chores" else "values": matrix}


def _check_shape(lines: list[_Line], agents: int, items: int, place: str) -> None:
    if len(lines) not in (agents, agents + 1):
        raise InputError(f"{place}: the first line promises {agents} rows of values, but {len(lines)} lines follow")
    for line in lines:
        if len(line.words) != items:
            raise InputError(f"{place}: line {line.number}: expected {items} numbers, found {len(line.words)}")


def _copies(line: _Line, place: str) -> list[int]:
    for count in line.words:
        if not re.fullmatch(r"[1-9][0-9]{0,6}", count):
            raise InputError(f"{place}: line {line.number}: {shown(count)} is not a number of copies")
    return list(map(int, line.words))

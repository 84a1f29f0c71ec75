"""One cube's proof as certificate lines, trimmed to the steps that it needs."""

import gzip
import json
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from choresmt.solvers.linear.proof import Atoms, Step


def compressed(lines: Iterable[Any], limit: int | None = None) -> bytes:
    """JSON lines, up to `limit` of them, as one gzip member; nothing for none. Members can be joined end to end."""
    encode = json.JSONEncoder(separators=(",", ":")).encode
    text = "".join([encode(line) + "\n" for line in islice(lines, limit)])
    return gzip.compress(text.encode(), compresslevel=6, mtime=0) if text else b""


class _Writer:
    """Numbers atoms and steps in the order in which they are first needed."""

    def __init__(self, atoms: Atoms, cube: Sequence[int]) -> None:
        self.atoms = atoms
        self.lines: list[Any] = [["section"]]
        self._atoms: dict[int, int] = {}
        self._steps: dict[Step, int] = {}
        self.lines.append(["cube", [self.literal(literal) for literal in cube]])

    def literal(self, literal: int) -> int:
        if literal not in self._atoms:
            number = abs(literal)
            if number in self.atoms.conjuncts:
                self.lines.append(["and", [self.literal(part) for part in self.atoms.conjuncts[number]]])
            else:
                self.lines.append(["atom", {"*".join(monomial): c for monomial, c in self.atoms.polys[number]}])
            self._atoms[number] = len(self._atoms) // 2 + 1
            self._atoms[-number] = -self._atoms[number]
        return self._atoms[literal]

    def step(self, goal: Step) -> int:
        stack, numbers = [goal], self._steps
        while stack:
            step = stack[-1]
            if step not in numbers:
                if waiting := [used for used in step.uses if used not in numbers]:
                    stack += waiting
                    continue
                uses = [[numbers[used] for used in step.uses]] if step.rule in ("rup", "solver") else []
                self.lines.append(["step", step.rule, [-self.literal(k) for k in step.order], *step.data, *uses])
                numbers[step] = len(numbers)
            stack.pop()
        return numbers[goal]


def tree_section(atoms: Atoms, cube: Sequence[int], tree: Iterable[tuple[Any, ...]]) -> bytes:
    """`tree` lists nodes in preorder: ("if", literal), ("closed", step), ("excluded",), ("leaf", bundles, steps).

    ("real", point, strict) may go before either of the last two.
    """
    writer = _Writer(atoms, cube)
    for kind, *data in tree:
        if kind == "if":
            data = [writer.literal(data[0])]
        elif kind == "closed":
            data = [writer.step(data[0])]
        elif kind == "leaf":
            data = [data[0], [writer.step(step) for step in data[1]]]
        writer.lines.append([kind, *data])
    return compressed(writer.lines)

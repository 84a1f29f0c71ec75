"""One cube's proof as certificate lines, trimmed to the steps that it needs."""

import gzip
import json
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any, assert_never

from choresmt.solvers.linear.proof import Atoms, Step
from choresmt.solvers.linear.tree import Branch, Closed, Excluded, Node, RealRun, Returned


def compressed(lines: Iterable[Any], limit: int | None = None, *, level: int = 6) -> bytes:
    """JSON lines, up to `limit` of them, as one gzip member; nothing for none. Members can be joined end to end."""
    encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
    text = "".join([encode(line) + "\n" for line in islice(lines, limit)])
    return gzip.compress(text.encode(), compresslevel=level, mtime=0) if text else b""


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
        stack, numbers, atoms = [goal], self._steps, self._atoms
        while stack:
            step = stack[-1]
            if step not in numbers:
                uses = list(map(numbers.get, step.uses))
                if None in uses:
                    stack += [used for used in step.uses if used not in numbers]
                    continue
                clause = [atoms.get(-k) or self.literal(-k) for k in step.order]
                self.lines.append(["step", step.rule, clause, *step.data, *[uses] * (step.rule in ("rup", "solver"))])
                numbers[step] = len(numbers)
            stack.pop()
        return numbers[goal]

    def node(self, node: Node) -> list[Any]:
        """The node's line. What it cites is written first."""
        match node:
            case Branch():
                return ["if", self.literal(node.literal)]
            case Closed():
                return ["closed", self.step(node.step)]
            case Returned():
                return ["leaf", node.bundles, [self.step(step) for step in node.steps]]
            case Excluded():
                return ["excluded"]
            case RealRun():
                return ["real", *node.trial.to_json()]
            case _:
                assert_never(node)


def tree_section(atoms: Atoms, cube: Sequence[int], tree: Iterable[Node], *, quickly: bool = False) -> bytes:
    writer = _Writer(atoms, cube)
    for node in tree:
        writer.lines.append(writer.node(node))
    return compressed(writer.lines, level=1 if quickly else 6)

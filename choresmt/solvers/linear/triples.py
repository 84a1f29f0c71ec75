"""Order facts as Boolean clauses: three conditions whose polynomials sum to zero cannot all hold if one is strict.

These cover transitivity, subsets and swaps of a lighter chore for a heavier one, and they are most of what a proof
about bundles needs from arithmetic.
"""

from collections import defaultdict
from typing import Any

import numpy as np

from choresmt.algebra.polynomial import Monomial, is_positive
from choresmt.solvers.linear.proof import Atoms

_MAX_COEFFICIENT = 2**20


class Family:
    """The literals over one group of unknowns, with a hash table to find the third of a triple.

    Literal 0 stands for the sign of an unknown, which is always true. The hash only proposes; sums are then checked.
    """

    def __init__(self, atoms: Atoms, numbers: list[int], unknowns: list[Monomial]) -> None:
        column = {unknown: index for index, unknown in enumerate(unknowns)}
        rows = np.zeros((len(numbers), len(unknowns)), np.int32)
        for index, number in enumerate(numbers):
            for unknown, coefficient in atoms.polys[number]:
                rows[index, column[unknown]] = coefficient
        vectors = np.concatenate([np.eye(len(unknowns), dtype=np.int32), rows, -rows])
        literals = np.array([0] * len(unknowns) + numbers + [-number for number in numbers], np.int32)
        strict = np.concatenate([[is_positive(unknown) for unknown in unknowns], literals[len(unknowns) :] > 0])
        support = np.count_nonzero(vectors, axis=1)
        order = support.argsort(kind="stable")
        self.vectors, self.literals, self.strict, self.support = (
            a[order] for a in (vectors, literals, strict, support)
        )
        self.mask = (1 << (64 * len(vectors)).bit_length()) - 1
        self.codes = self.vectors @ np.random.default_rng(0).integers(0, self.mask, len(unknowns)) & self.mask

    def contradictions(self, true: Any, max_support: int, limit: int | None) -> Any:
        """Triples among the `true` literals (all, if None) whose simplest member has at most `max_support` terms."""
        live = np.arange(len(self.literals)) if true is None else np.flatnonzero(true[self.literals])
        codes, table = self.codes[live], np.zeros(self.mask + 1, np.int32)
        # Where a polynomial is there both strictly and weakly, the table keeps the strict one.
        by_strictness = live[self.strict[live].argsort(kind="stable")]
        table[self.codes[by_strictness]] = by_strictness
        found, count = [np.zeros((0, 3), np.int32)], 0
        for start, first in enumerate(live[self.support[live] <= max_support]):
            third = table[-codes[start] - codes[start:] & self.mask]
            hits = np.flatnonzero(third >= np.maximum(live[start:], 1))
            if len(hits):
                second, third = live[start:][hits], third[hits]
                valid = ~(self.vectors[first] + self.vectors[second] + self.vectors[third]).any(axis=1)
                valid &= self.strict[first] | self.strict[second] | self.strict[third]
                found.append(self.literals[np.stack([np.full(len(hits), first), second, third], 1)[valid]])
                count += len(found[-1])
                if limit is not None and count >= limit:
                    break
        return np.concatenate(found)[:limit]


def families(atoms: Atoms) -> list[Family]:
    """The atoms, grouped by the unknowns that they link."""
    parent: dict[Monomial, Monomial] = {}

    def root(unknown: Monomial) -> Monomial:
        while parent.setdefault(unknown, unknown) != unknown:
            unknown = parent[unknown]
        return unknown

    small = [k for k, poly in enumerate(atoms.polys) if poly and all(abs(c) < _MAX_COEFFICIENT for _, c in poly)]
    for number in small:
        first, *others = (root(unknown) for unknown, _ in atoms.polys[number])
        parent.update(dict.fromkeys(others, first))
    groups = defaultdict(list)
    for number in small:
        groups[root(atoms.polys[number][0][0])].append(number)
    return [Family(atoms, numbers, [u for u in parent if root(u) == key]) for key, numbers in groups.items()]

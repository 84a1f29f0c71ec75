"""Margins from the notions' own definitions: their formulas, with `min` for "and" and `max` for "or"."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence, Sized
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from choresmt.algebra.polynomial import Condition, Monomial, Test, Way, tests_of
from choresmt.notions.gates import Gate

_TIE = 1e-12


class _Node(NamedTuple):
    """`position` counts the nodes of one layer. Layer 0 has the comparisons; odd layers are "and", even ones "or"."""

    layer: int
    position: int


class Circuit:
    """Each clause's truth, from -1 to 1: it holds if that is positive. A comparison's is its relative slack."""

    def __init__(self, clauses: Sequence[list[Way]]) -> None:
        self._conditions: list[Condition] = [((((), 1),), True), ((((), -1),), True)]
        self._layers: dict[int, list[list[_Node]]] = defaultdict(list)
        self._nodes: dict[object, _Node] = {}
        roots = [self._gate(False, [self._way(way) for way in ways]) for ways in clauses]
        layers = sorted(self._layers)
        sizes = [len(self._conditions), *(len(self._layers[layer]) for layer in layers)]
        starts = dict(zip([0, *layers], np.cumsum([0, *sizes]).tolist()))

        def indices(nodes: Sequence[_Node]) -> NDArray[np.intp]:
            return np.array([starts[node.layer] + node.position for node in nodes], np.intp)

        self._roots, self._values = indices(roots), np.zeros(sum(sizes))
        self._steps = [
            _Step(
                np.minimum if layer % 2 else np.maximum,
                starts[layer],
                indices([n for gate in gates for n in gate]),
                _offsets(gates),
            )
            for layer, gates in sorted(self._layers.items())
        ]
        self._monomials = list(dict.fromkeys(monomial for poly, _ in self._conditions for monomial, _ in poly))
        self._terms = _terms(self._conditions, self._monomials)
        self._bias = np.array([-_TIE if strict else _TIE for _, strict in self._conditions])

    def truths(self, point: Mapping[str, float]) -> NDArray[np.float64]:
        x, values = np.array([math.prod([point[name] for name in m]) for m in self._monomials], float), self._values
        terms, offsets = self._terms.coefficients * x[self._terms.monomials], self._terms.offsets
        sums, sizes = np.add.reduceat(terms, offsets), np.add.reduceat(abs(terms), offsets)
        values[: len(self._bias)] = sums / np.maximum(sizes, _TIE) + self._bias
        for step in self._steps:
            values[step.start : step.start + len(step.offsets)] = step.join.reduceat(values[step.inputs], step.offsets)
        return values[self._roots]

    def _way(self, way: Way) -> _Node:
        if way not in self._nodes:
            self._nodes[way] = self._gate(True, list(map(self._test, way)))
        return self._nodes[way]

    def _test(self, test: Test) -> _Node:
        if test not in self._nodes:
            if isinstance(test, Gate):
                self._nodes[test] = self._gate(test.conjunctive, list(map(self._test, tests_of(test))))
            else:
                self._nodes[test] = _Node(0, len(self._conditions))
                self._conditions.append(test)
        return self._nodes[test]

    def _gate(self, conjunctive: bool, inputs: list[_Node]) -> _Node:
        if len(inputs) < 2:
            return inputs[0] if inputs else _Node(0, int(not conjunctive))
        layer = max(node.layer for node in inputs) + 1
        layer += layer % 2 != conjunctive
        self._layers[layer].append(inputs)
        return _Node(layer, len(self._layers[layer]) - 1)


class _Step(NamedTuple):
    """One layer: `join` folds each run of `inputs`, from one of `offsets` to the next."""

    join: np.ufunc
    start: int
    inputs: NDArray[np.intp]
    offsets: NDArray[np.intp]


def _offsets(runs: Sequence[Sized]) -> NDArray[np.intp]:
    return np.cumsum([0, *map(len, runs[:-1])], dtype=np.intp)


class _Terms(NamedTuple):
    """Those of all comparisons, in runs that start at `offsets`. A full matrix would not fit for tables."""

    coefficients: NDArray[np.float64]
    monomials: NDArray[np.intp]
    offsets: NDArray[np.intp]


def _terms(conditions: list[Condition], monomials: list[Monomial]) -> _Terms:
    """Each run is scaled to a largest entry of 1, since a factor can make coefficients too large for floats."""
    columns, polys = {m: column for column, m in enumerate(monomials)}, [poly for poly, _ in conditions]
    largest = [max(abs(coefficient) for _, coefficient in poly) for poly in polys]
    return _Terms(
        np.array([coefficient / top for poly, top in zip(polys, largest) for _, coefficient in poly], float),
        np.array([columns[monomial] for poly in polys for monomial, _ in poly], np.intp),
        _offsets(polys),
    )

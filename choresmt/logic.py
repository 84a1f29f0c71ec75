"""Combinators for your own notions. They work as `all`, `any` and comparisons do, but keep proofs fast.

On unknown numbers, `a >= b` makes a proof follow both answers, so nested loops of them multiply. These build one
formula instead. Unlike `all` and `any`, they evaluate every part, so that a real run does just what a proof does.

>>> def envy_free(instance, bundles, agent):
...     mine = instance.value(agent, bundles[agent])
...     return every(at_least(mine, instance.value(agent, other)) for other in bundles)
>>> import choresmt
>>> choresmt.certify({"values": [[2, 1], [1, 2]]}, [[0], [1]], fair=envy_free).status
'holds'
"""

from collections.abc import Callable, Iterable
from typing import Any

from choresmt.notions import logic
from choresmt.notions.bundles import partitions, subsets
from choresmt.symbolic.statement import Statement, stated, truth_of

__all__ = ["at_least", "every", "fails", "implies", "more_than", "partitions", "some", "subsets"]


def at_least(high: Any, low: Any) -> bool | Statement:
    """`high >= low`."""
    return stated(logic.at_least(high, low))


def more_than(high: Any, low: Any) -> bool | Statement:
    """`high > low`."""
    return stated(logic.more_than(high, low))


def fails(statement: object) -> bool | Statement:
    """`not statement`."""
    return stated(logic.fails(truth_of(statement)))


def implies(premise: object, conclusion: object) -> bool | Statement:
    """`not premise or conclusion`."""
    return stated(logic.implies(truth_of(premise), truth_of(conclusion)))


def every(items: Iterable[Any], test: Callable[[Any], object] | None = None) -> bool | Statement:
    """Like `all`: `every(statements)`, or `every(items, test)`."""
    return stated(logic.every(_parts(items, test)))


def some(items: Iterable[Any], test: Callable[[Any], object] | None = None) -> bool | Statement:
    """Like `any`: `some(statements)`, or `some(items, test)`."""
    return stated(logic.some(_parts(items, test)))


def _parts(items: Iterable[Any], test: Callable[[Any], object] | None) -> list[logic.Truth]:
    return [truth_of(item if test is None else test(item)) for item in items]

"""Statements on exact numbers or unknown ones, and how they are joined.

On exact numbers `every` and `some` stop as soon as they know, and a failure remembers the branch that failed. On
unknown numbers they build a formula instead of branching, which is what keeps large notions fast.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

from choresmt.notions.gates import Formula, Gate

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Failed:
    """False, with the item at which each enclosing `every` failed, from the outermost in."""

    branch: tuple[Any, ...]

    def __bool__(self) -> bool:
        return False


Truth = bool | Failed | Formula


def at_least(high: Any, low: Any) -> Truth:
    """`high >= low`, without branching on it."""
    if (compare := getattr(high, "at_least", None)) is not None:
        return compare(low)  # type: ignore[no-any-return]
    if (compare := getattr(low, "at_most", None)) is not None:
        return compare(high)  # type: ignore[no-any-return]
    return bool(high >= low)


def more_than(high: Any, low: Any) -> Truth:
    """`high > low`, without branching on it."""
    return fails(at_least(low, high))


def fails(statement: Truth) -> Truth:
    """`not statement`, without branching on it."""
    return statement.negated() if isinstance(statement, Formula) else not statement


def every(items: Iterable[T], test: Callable[[T], Truth] | None = None) -> Truth:
    """Like `all`: `every(statements)`, or `every(items, test)`, which can say for which item it fails."""
    open_parts = []
    for item in items:
        truth: Any = item if test is None else test(item)
        if isinstance(truth, Formula):
            open_parts.append(truth)
        elif not truth:
            deeper = truth.branch if isinstance(truth, Failed) else ()
            return Failed(deeper if test is None else (item, *deeper))
    return _joined(True, open_parts)


def some(items: Iterable[T], test: Callable[[T], Truth] | None = None) -> Truth:
    """Like `any`: `some(statements)`, or `some(items, test)`."""
    open_parts = []
    for item in items:
        truth: Any = item if test is None else test(item)
        if isinstance(truth, Formula):
            open_parts.append(truth)
        elif truth:
            return True
    return _joined(False, open_parts)


def implies(premise: Truth, conclusion: Truth) -> Truth:
    """`not premise or conclusion`, without branching on either."""
    if not isinstance(premise, Formula):
        return conclusion if premise else True
    return some([premise.negated(), conclusion])


def _joined(conjunctive: bool, parts: list[Formula]) -> Truth:
    if len(parts) < 2:
        return parts[0] if parts else conjunctive
    flat = [
        p for part in parts for p in (part.parts if type(part) is Gate and part.conjunctive == conjunctive else [part])
    ]
    return Gate(conjunctive, tuple(flat))

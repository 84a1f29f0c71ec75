"""A formula as JSON, for certificates: a flat list of `[op, label]`, with each term before its arguments."""

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from typing import Any

from choresmt.language.terms import (
    BINDERS,
    EVERYTHING,
    TRUTH,
    WRITTEN,
    Malformed,
    Term,
    is_a_name,
    make,
    member_of,
    variable,
    within,
)

MAX_TERMS, MAX_DEPTH = 20_000, 100


def to_json(term: Term) -> list[Any]:
    """A binder leaves out its variable, whose number is that of the binders outside it."""
    label = str(term.label) if term.op == "constant" else list(term.label) if term.op == "choices" else term.label
    return [[term.op, label], *(entry for arg in term.args[term.op in BINDERS :] for entry in to_json(arg))]


def from_json(data: Any) -> Term:
    """Raises `Malformed` unless it is a statement that a user could have written."""
    entries = iter(data if isinstance(data, list) else ())
    if (term := _read(entries, (), 0)).sort != TRUTH or list(entries):
        raise Malformed("is not one statement")
    check_size(term)
    return term


def check_size(term: Term) -> None:
    level, depth = [term], 0
    while level and len(level) <= MAX_TERMS:
        level, depth = [arg for part in level for arg in part.args], depth + 1
    if level or depth > MAX_DEPTH or next(islice(within(term), MAX_TERMS, None), None):
        raise Malformed(f"has over {MAX_TERMS:,} parts, or nests them over {MAX_DEPTH} deep; use every, some and total")


def _read(entries: Iterator[Any], scope: tuple[Term, ...], depth: int) -> Term:
    """`scope` has the domains of the variables."""
    match next(entries, None):
        case ["variable", label] if type(label) is int and 0 <= label < len(scope):
            return variable(label, member_of(scope[label]))
        case [str(op), label] if op in WRITTEN and depth <= MAX_DEPTH:
            label = _label(op, label)
        case _:
            raise Malformed("has a part that is no term")
    if op in BINDERS:
        domain = _read(entries, scope, depth + 1)
        body = _read(entries, (*scope, domain), depth + 1)
        return make(op, variable(len(scope), member_of(domain)), domain, body, label=label)
    term = make(op, *(_read(entries, scope, depth + 1) for _ in next(iter(WRITTEN[op]))), label=label)
    if op == "holds" and term.args[1].op == "variable" and not _lies_in(term.args[2], *scope[term.args[1].label].args):
        raise Malformed("asks a notion about items that its allocation does not have")
    return term


def _lies_in(items: Term, scope: Term) -> bool:
    """As `x.restricted` writes it."""
    return scope in (items, EVERYTHING) or (items.op == "intersection" and _lies_in(items.args[1], scope))


def _label(op: str, label: Any) -> Any:
    match op, label:
        case "constant", str() if re.fullmatch(r"-?[0-9]{1,4000}(/[1-9][0-9]{0,3999})?", label):
            return Fraction(label)
        case "choices", [least, most] if type(least) is type(most) is int and 0 <= least == most:
            return least, most
        case ("truth", bool()) | ("holds", str()):
            return label
        case _, str() if op in BINDERS and is_a_name(label):
            return label
        case _, None if op not in ("constant", "choices", "truth", "holds", *BINDERS):
            return None
        case _:
            raise Malformed(f"has a wrong label on {op}")

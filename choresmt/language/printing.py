"""A formula as text, which is the Python that would write it."""

import keyword
import sys
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import NamedTuple

from choresmt.language.terms import BINDERS, EVERYTHING, GIVEN, ONE, UNORDERED, Term, uses

_RESERVED = {"x", "every", "some", "total", "count", "implies", "holds", "subsets", "Fraction", "A", "N", "M", "B"}
TIGHTEST = 9


class Form(NamedTuple):
    """An argument gets brackets if it binds less tightly than its entry in `needs`."""

    template: str
    binds: int = TIGHTEST
    needs: tuple[int, ...] = ()


class Style(NamedTuple):
    forms: Mapping[str, Form]
    name: Callable[[str], str]
    number: Callable[[Fraction], str]


def infix(sign: str, binds: int, *, least: int = 0) -> Form:
    return Form(f"{{0}} {sign} {{1}}", binds, (max(binds, least), max(binds + 1, least)))


_TEXT = Style(
    {
        "given": Form("x"),
        "agents": Form("x.agents"),
        "items": Form("x.items"),
        "single": Form("{0}"),
        "upto": Form("x.upto({0})"),
        "bundle": Form("{0}.bundle({1})"),
        "pool": Form("{0}.bundle({1})"),
        "unallocated": Form("{0}.unallocated"),
        "union": infix("|", 2, least=TIGHTEST),
        "intersection": infix("&", 3, least=TIGHTEST),
        "difference": infix("-", 5),
        "factor": Form("x.factor"),
        "value": Form("x.value({0}, {1})"),
        "disutility": Form("x.disutility({0}, {1})"),
        "size": Form("x.size({0}, {1})"),
        "budget": Form("x.budget({0})"),
        "weight": Form("x.weight({0})"),
        "count": Form("count({0})"),
        "negative": Form("-{0}", 7, (7,)),
        "sum": infix("+", 5),
        "minus": infix("-", 5),
        "product": infix("*", 6),
        "quotient": infix("/", 6),
        "truth": Form("{label}"),
        "at_least": infix(">=", 1),
        "at_most": infix("<=", 1),
        "more": infix(">", 1),
        "less": infix("<", 1),
        "fits": Form("x.fits({0}, {1})"),
        "not": Form("~{0}", 7, (7,)),
        "and": Form("{0} & {1}", 3, (3, 3)),
        "or": Form("{0} | {1}", 2, (4, 4)),
        "implies": Form("implies({0}, {1})"),
        **{op: Form(op + "({1}, lambda {0}: {2})") for op in BINDERS},
        "holds": Form("holds({label!r}, {0})"),
        "holds_within": Form("holds({label!r}, {1}, factor={0})"),
        "restricted": Form("{0}.restricted({1})"),
        "members": Form("{0}"),
        "subsets": Form("subsets({0})"),
        "choices": Form("subsets({0}, {label[0]})"),
        "allocations": Form("{0}.allocations"),
    },
    str,
    lambda number: str(number) if number.denominator == 1 else f"Fraction({number.numerator}, {number.denominator})",
)


def as_text(term: Term, names: tuple[str, ...] = ()) -> str:
    """For what a user could have written. `names` are those of the free variables."""
    return printed(term, _TEXT, names, 0)


def new_name(binder: Term, names: tuple[str, ...]) -> str:
    """The name of its variable, changed where that would hide another."""
    name = binder.label if binder.label.isascii() else "v"
    while name in names or name in _RESERVED or keyword.iskeyword(name):
        name += "_"
    return str(name)


def printed(term: Term, style: Style, names: tuple[str, ...], needed: int) -> str:
    if term.op == "variable":
        return style.name(names[term.label])
    if term.op == "constant":
        return f"({style.number(term.label)})" if term.label < 0 and needed > 3 else style.number(term.label)
    shape = _IDIOMS[term.op](term) if term.op in _IDIOMS else term
    form, inner = style.forms[shape.op], (*names, new_name(term, names)) if term.op in BINDERS else names
    needs = (*form.needs, *[0] * len(shape.args))
    parts = [printed(arg, style, names if k == 1 else inner, needs[k]) for k, arg in enumerate(shape.args)]
    text = form.template.format(*parts, label=shape.label)
    return f"({text})" if form.binds < needed else text


def _comparison(term: Term, signs: tuple[str, str], high: Term, low: Term) -> Term:
    """Disutilities are said to be at most others, and a constant stands on the right."""
    if low.op != "constant" and (high.op == "constant" or uses(low, "negative", "size")):
        return term._replace(op=signs[1], args=(low, high))
    return term._replace(op=signs[0], args=(high, low))


def _negation(term: Term) -> Term:
    inner = term.args[0]
    return _comparison(term, ("more", "less"), *inner.args[::-1]) if inner.op == "at_least" else term


def _restricted(allocation: Term, items: Term) -> Term:
    return allocation if items == EVERYTHING else Term("restricted", allocation.sort, (allocation, items))


def _holds(term: Term) -> Term:
    factor, situation = term.args[0], _restricted(*term.args[1:])
    return (
        term._replace(args=(situation,))
        if factor == ONE
        else term._replace(op="holds_within", args=(factor, situation))
    )


def _choices(term: Term) -> Term:
    least, most = term.label
    return term._replace(op="choices" if least == most else "many" if most == sys.maxsize else "few")


_IDIOMS: Mapping[str, Callable[[Term], Term]] = {
    "negative": lambda t: t.args[0]._replace(op="disutility") if t.args[0].op == "value" else t,
    "sum": lambda t: t._replace(op="minus", args=(t.args[0], *t.args[1].args)) if _is_subtracted(t.args[1]) else t,
    "at_least": lambda t: _comparison(t, ("at_least", "at_most"), *t.args),
    "not": _negation,
    "holds": _holds,
    "allocations": lambda t: t._replace(args=(_restricted(GIVEN, t.args[0]),)),
    "choices": _choices,
    "splits": lambda t: t._replace(op="partitions") if t.label == UNORDERED else t,
}
"""How people write what the tree spells otherwise."""


def _is_subtracted(term: Term) -> bool:
    return term.op == "negative" and term.args[0].op != "value"

"""A formula as text, which is the Python that would write it, and as LaTeX."""

import keyword
import sys
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import NamedTuple

from choresmt.language.terms import BINDERS, EVERYTHING, GIVEN, ONE, UNORDERED, Term, uses

_RESERVED = {"x", "every", "some", "total", "count", "implies", "holds", "subsets", "Fraction", "A", "N", "M", "B"}
_TIGHTEST = 9


class _Form(NamedTuple):
    """An argument gets brackets if it binds less tightly than its entry in `needs`."""

    template: str
    binds: int = _TIGHTEST
    needs: tuple[int, ...] = ()


class _Style(NamedTuple):
    forms: Mapping[str, _Form]
    name: Callable[[str], str]
    number: Callable[[Fraction], str]


def _infix(sign: str, binds: int, *, least: int = 0) -> _Form:
    return _Form(f"{{0}} {sign} {{1}}", binds, (max(binds, least), max(binds + 1, least)))


_TEXT = _Style(
    {
        "given": _Form("x"),
        "agents": _Form("x.agents"),
        "items": _Form("x.items"),
        "single": _Form("{0}"),
        "upto": _Form("x.upto({0})"),
        "bundle": _Form("{0}.bundle({1})"),
        "pool": _Form("{0}.bundle({1})"),
        "unallocated": _Form("{0}.unallocated"),
        "union": _infix("|", 2, least=_TIGHTEST),
        "intersection": _infix("&", 3, least=_TIGHTEST),
        "difference": _infix("-", 5),
        "factor": _Form("x.factor"),
        "value": _Form("x.value({0}, {1})"),
        "disutility": _Form("x.disutility({0}, {1})"),
        "size": _Form("x.size({0}, {1})"),
        "budget": _Form("x.budget({0})"),
        "weight": _Form("x.weight({0})"),
        "count": _Form("count({0})"),
        "negative": _Form("-{0}", 7, (7,)),
        "sum": _infix("+", 5),
        "minus": _infix("-", 5),
        "product": _infix("*", 6),
        "quotient": _infix("/", 6),
        "truth": _Form("{label}"),
        "at_least": _infix(">=", 1),
        "at_most": _infix("<=", 1),
        "more": _infix(">", 1),
        "less": _infix("<", 1),
        "fits": _Form("x.fits({0}, {1})"),
        "not": _Form("~{0}", 7, (7,)),
        "and": _Form("{0} & {1}", 3, (3, 3)),
        "or": _Form("{0} | {1}", 2, (4, 4)),
        "implies": _Form("implies({0}, {1})"),
        **{op: _Form(op + "({1}, lambda {0}: {2})") for op in BINDERS},
        "holds": _Form("holds({label!r}, {0})"),
        "holds_within": _Form("holds({label!r}, {1}, factor={0})"),
        "restricted": _Form("{0}.restricted({1})"),
        "members": _Form("{0}"),
        "subsets": _Form("subsets({0})"),
        "choices": _Form("subsets({0}, {label[0]})"),
        "allocations": _Form("{0}.allocations"),
    },
    str,
    lambda number: str(number) if number.denominator == 1 else f"Fraction({number.numerator}, {number.denominator})",
)
_LATEX = _Style(
    {
        "given": _Form("A"),
        "agents": _Form("N"),
        "items": _Form("M"),
        "single": _Form(r"\{{{0}\}}"),
        "upto": _Form(r"M_{{\le {0}}}"),
        "bundle": _Form("{{{0}}}_{{{1}}}"),
        "pool": _Form("{{{0}}}_{{{1}}}"),
        "unallocated": _Form("{{{0}}}_0"),
        "union": _infix(r"\cup", 5, least=_TIGHTEST),
        "intersection": _infix(r"\cap", 5, least=_TIGHTEST),
        "difference": _infix(r"\setminus", 5, least=_TIGHTEST),
        "factor": _Form(r"\alpha"),
        "value": _Form("v_{{{0}}}({1})"),
        "disutility": _Form("d_{{{0}}}({1})"),
        "size": _Form("s_{{{0}}}({1})"),
        "budget": _Form("B_{{{0}}}"),
        "weight": _Form("w_{{{0}}}"),
        "count": _Form("|{0}|"),
        "negative": _Form("-{0}", 5, (6,)),
        "sum": _infix("+", 5),
        "minus": _infix("-", 5),
        "product": _infix(r"\cdot", 6),
        "quotient": _Form(r"\frac{{{0}}}{{{1}}}"),
        "truth": _Form(r"\mathrm{{{label}}}"),
        "at_least": _infix(r"\ge", 3),
        "at_most": _infix(r"\le", 3),
        "more": _infix(">", 3),
        "less": _infix("<", 3),
        "fits": _Form(r"\mathrm{{fits}}_{{{0}}}({1})"),
        "not": _Form(r"\neg {0}", 7, (7,)),
        "and": _infix(r"\;\wedge\;", 2, least=3),
        "or": _infix(r"\;\vee\;", 2, least=3),
        "implies": _infix(r"\;\Rightarrow\;", 1, least=3),
        "every": _Form(r"\forall {0} {1}:\ {2}", 0),
        "some": _Form(r"\exists {0} {1}:\ {2}", 0),
        "total": _Form(r"\sum_{{{0} {1}}} {2}", 5, (0, 0, 6)),
        "holds": _Form(r"\mbox{{{label}}}({0})"),
        "holds_within": _Form(r"{0}\mbox{{-{label}}}({1})"),
        "restricted": _Form("{0}|_{{{1}}}"),
        "members": _Form(r"\in {0}"),
        "subsets": _Form(r"\subseteq {0}"),
        "choices": _Form(r"\in {{{0} \choose {label[0]}}}"),
        "few": _Form(r"\in {{{0} \choose {label[0]} \ldots {label[1]}}}"),
        "many": _Form(r"\in {{{0} \choose \ge {label[0]}}}"),
        "allocations": _Form(r"\in \mathrm{{feasible}}({0})"),
        "splits": _Form(r"\in \mathrm{{allocations}}({0}, {1})"),
        "partitions": _Form(r"\in \mathrm{{partitions}}({0}, {1})"),
        "swaps": _Form(r"\in \mathrm{{permutations}}({0})"),
        "picks": _Form(r"\in \mathrm{{one\ from\ each}}({{{0}}}_{{{1}}} \cap {2})"),
    },
    lambda name: name if len(name) == 1 else r"\mathit{" + name.replace("_", r"\_") + "}",
    lambda number: str(number) if number.denominator == 1 else rf"\frac{{{number.numerator}}}{{{number.denominator}}}",
)


def as_text(term: Term, names: tuple[str, ...] = ()) -> str:
    """For what a user could have written. `names` are those of the free variables."""
    return _printed(term, _TEXT, names, 0)


def as_latex(term: Term) -> str:
    """For mathematics mode, with no package."""
    return _printed(term, _LATEX, (), 0)


def new_name(binder: Term, names: tuple[str, ...]) -> str:
    """The name of its variable, changed where that would hide another."""
    name = binder.label if binder.label.isascii() else "v"
    while name in names or name in _RESERVED or keyword.iskeyword(name):
        name += "_"
    return str(name)


def _printed(term: Term, style: _Style, names: tuple[str, ...], needed: int) -> str:
    if term.op == "variable":
        return style.name(names[term.label])
    if term.op == "constant":
        return f"({style.number(term.label)})" if term.label < 0 and needed > 3 else style.number(term.label)
    shape = _IDIOMS[term.op](term) if term.op in _IDIOMS else term
    form, inner = style.forms[shape.op], (*names, new_name(term, names)) if term.op in BINDERS else names
    needs = (*form.needs, *[0] * len(shape.args))
    parts = [_printed(arg, style, names if k == 1 else inner, needs[k]) for k, arg in enumerate(shape.args)]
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

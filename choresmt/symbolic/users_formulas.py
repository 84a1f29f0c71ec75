"""Runs a function under `@notion`, once, for its formula."""

from collections.abc import Callable
from pathlib import Path
from traceback import walk_tb
from typing import Any

from choresmt.language import stored, terms, words
from choresmt.language.binding import Mistake
from choresmt.model.errors import InputError
from choresmt.notions.definition import Notion
from choresmt.notions.own import notion_of
from choresmt.symbolic.routine import Routine
from choresmt.symbolic.sources import users_code
from choresmt.symbolic.watch import is_own

MARK = "_choresmt_formula"


def is_a_formula(function: object) -> bool:
    return getattr(function, MARK, False) is True


def formula_notion(routine: Routine, place: str) -> Notion:
    function = routine.function()
    try:
        with users_code():
            term = words.written(lambda: function(words.Situation()), is_checked=True)
        if term.sort != terms.TRUTH:
            raise Mistake(f"it must return a statement, and this is {term.sort}")
        stored.check_size(term)
        return notion_of(routine.name, terms.renumbered(term))
    except (Mistake, Exception, SystemExit) as error:
        what = str(error) if isinstance(error, Mistake) else _fault(error)
        raise InputError(f"{place}: {routine.name}: {_line(error, function)}{what}") from None


def _fault(error: BaseException) -> str:
    return f"it {error}" if isinstance(error, terms.Malformed) else f"it raises {type(error).__name__}: {error}"


def _line(error: BaseException, function: Callable[..., Any]) -> str:
    """The user's own last line; or for what is wrong with the whole, her function's first."""
    lines = [(frame.f_code, line) for frame, line in walk_tb(error.__traceback__)]
    own = [(code, code.co_firstlineno)] if (code := getattr(function, "__code__", None)) else []
    own += [(code, line) for code, line in lines if not is_own(code.co_filename)]
    return f"at {Path(own[-1][0].co_filename).name}, line {own[-1][1]}: " if own else ""

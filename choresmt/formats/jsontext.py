"""JSON text to plain data, with numbers kept exact."""

import json
from decimal import Decimal
from typing import Any

from choresmt.model import limits
from choresmt.model.errors import InputError, shown


def parse_json(text: str, place: str) -> Any:
    def number(digits: str) -> Decimal | str:
        # What Decimal cannot hold stays text, and is refused with its place when it is read as a number.
        return Decimal(digits) if len(digits.lower().partition("e")[2]) < 9 else digits

    def integer(digits: str) -> int | str:
        return int(digits) if len(digits) <= limits.DIGITS else digits

    def unique(items: list[tuple[str, Any]]) -> dict[str, Any]:
        data = dict(items)
        if len(data) < len(items):
            seen: set[str] = set()
            repeated = next(key for key, _ in items if key in seen or seen.add(key))  # type: ignore[func-returns-value]
            raise InputError(f"{place}: the key {shown(repeated)} is given twice")
        return data

    too_deep = InputError(f"{place}: nested beyond the limit of {limits.NESTING} levels")
    try:
        data = json.loads(text, parse_float=number, parse_int=integer, parse_constant=Decimal, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        raise InputError(f"{place}: line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise too_deep from None
    level = [data]
    for _ in range(limits.NESTING + 1):
        containers = [item for item in level if isinstance(item, list | dict)]
        level = [inner for item in containers for inner in (item.values() if isinstance(item, dict) else item)]
    if containers:
        raise too_deep
    return data

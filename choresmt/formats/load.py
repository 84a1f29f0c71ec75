"""The one door for instances and allocations: a path, plain data, or the thing itself."""

import os
import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from choresmt.formats import tables
from choresmt.formats.amounts import Amounts
from choresmt.formats.documents import instance_from
from choresmt.formats.fairpyx import is_fairpyx, valuations_in
from choresmt.formats.headings import is_known
from choresmt.formats.jsontext import parse_json
from choresmt.formats.sheets import Cell, Sheet, read_delimited, read_workbook, tidy
from choresmt.formats.spliddit import is_spliddit, read_spliddit
from choresmt.formats.text import decode
from choresmt.model.allocation import Allocation, build_allocation
from choresmt.model.display import Displayable
from choresmt.model.errors import InputError
from choresmt.model.files import read_bytes
from choresmt.model.instance import Instance
from choresmt.model.settings import PathLike


class InputWarning(UserWarning):
    """Something in a file was assumed or left unused."""


def notify(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


def load_instance(
    source: Instance | Mapping[str, Any] | PathLike,
    *,
    budgets: Mapping[str, Any] | PathLike | None = None,
    agents: int | None = None,
    kind: str | None = None,
    divisible: bool = False,
    encoding: str | None = None,
) -> Instance:
    """Read JSON, CSV, TSV, xlsx or Spliddit's text; `-` is standard input. The options supply what a table lacks."""
    if isinstance(source, Instance) and (budgets, agents, kind, divisible) == (None, None, None, False):
        return source
    options = {"agents": agents, "kind": kind, "divisible": divisible or None}
    if not isinstance(source, str | os.PathLike):
        return _from_data(source.to_json() if isinstance(source, Instance) else source, budgets, options, "instance")
    content, place = _content(source, encoding)
    if isinstance(content, str):
        data = read_spliddit(content, place, kind) if is_spliddit(content) else parse_json(content, place)
        return _from_data(data, budgets, options, place)
    if not content:
        raise InputError(f"{place}: it is empty")
    return _from_sheets(content, None if budgets is None else load_budgets(budgets, encoding), options)


def load_budgets(source: Mapping[str, Any] | PathLike, encoding: str | None = None) -> tables.Budgets:
    if isinstance(source, Mapping):
        cells = {
            tidy(str(name)): Cell(tidy(v) if isinstance(v, str) else v, f"the budget of {name}", 0, 0)
            for name, v in source.items()
        }
        amounts = Amounts(list(cells.values()), None)
        return {name: tables.measured(amounts, cell, None) for name, cell in cells.items()}
    content, place = _content(source, encoding)
    if isinstance(content, str) or not content:
        raise InputError(f"{place}: expected a table with the columns name and budget")
    return tables.read_budgets(next(filter(tables.has_budgets, content), content[0]))


def load_allocation(source: Any, instance: Instance, *, encoding: str | None = None) -> Allocation:
    """Read bundles by name or by index, a result that has them, or a table with the columns chore and agent."""
    place = "allocation"
    if isinstance(source, Displayable):
        source = getattr(source, "allocation", source)
    if isinstance(source, Allocation):
        return build_allocation(instance, source.bundles if _same_items(source, instance) else source.to_json())
    if isinstance(source, str | os.PathLike):
        content, place = _content(source, encoding)
        if not isinstance(content, str):
            if len(content) != 1:
                raise InputError(f"{place}: expected one table with the columns chore and agent, found {len(content)}")
            return tables.read_allocation(content[0], instance)
        source = parse_json(content, place)
    if isinstance(source, Mapping) and isinstance(source.get("counterexample"), Mapping) and "sizes" in source:
        source = source["counterexample"]
    if isinstance(source, Mapping) and "allocation" in source and not set(source) <= set(instance.agents):
        source = source["allocation"]
    return build_allocation(instance, source, place)


def _same_items(allocation: Allocation, instance: Instance) -> bool:
    """Then its indices can stand, which tell copies apart as names do not."""
    names = allocation.instance.agents, allocation.instance.chores
    return allocation.shares is None and names == (instance.agents, instance.chores)


def _content(path: PathLike, encoding: str | None) -> tuple[str | list[Sheet], str]:
    """Sheets, or the text of a file that is not a table. The content decides, then the file's ending."""
    data, place = read_bytes(path), "standard input" if os.fspath(path) == "-" else str(path)
    if data.startswith(b"PK\x03\x04"):
        return read_workbook(data, place), place
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{place}: this is an old or encrypted Excel file; save it as xlsx or CSV")
    decoded = decode(data, place, encoding)
    if decoded.guess:
        notify(decoded.guess)
    text, ending = decoded.text, Path(path).suffix.lower()
    if not text.strip():
        raise InputError(f"{place}: it is empty")
    if ending == ".json" or (ending not in (".csv", ".tsv") and re.match(r"\s*[{\[]", text)) or is_spliddit(text):
        return text, place
    return [read_delimited(text, place, is_known)], place


def _from_sheets(sheets: list[Sheet], budgets: tables.Budgets | None, options: Mapping[str, Any]) -> Instance:
    """One sheet has the chores. Another has the budgets, unless they are given."""
    chores = next((sheet for sheet in sheets if not tables.has_budgets(sheet)), sheets[0])
    others = [sheet for sheet in sheets if sheet is not chores]
    if budgets is None and others:
        position = next((i for i, sheet in enumerate(others) if tables.has_budgets(sheet)), 0)
        budgets = tables.read_budgets(others.pop(position))
    for sheet in others:
        notify(f"{sheet.name} is not used")
    return tables.read_instance(chores, budgets, options, notify)


def _from_data(data: Any, budgets: object, options: Mapping[str, Any], place: str) -> Instance:
    if budgets is not None:
        raise InputError(f"{place}: budgets are given apart only for a table; here they belong in the instance")
    try:
        if is_fairpyx(data):
            if options["kind"] is None:
                raise InputError(
                    "valuations: fairpyx's files do not say what the items are; give --kind goods or chores"
                )
            data = valuations_in(data).instance_keys(options["kind"])
        for key, value in options.items():
            if value is not None and isinstance(data, Mapping):
                if data.get(key, value) != value:
                    raise InputError(f"{key}: the option and the instance disagree")
                data = {**data, key: value}
        return instance_from(data)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None

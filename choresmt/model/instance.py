"""An instance: exact, immutable, and validated once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from numbers import Integral
from typing import Any

from choresmt.model import limits
from choresmt.model.display import Displayable
from choresmt.model.errors import InputError, choice, shown
from choresmt.model.numbers import rational, to_json
from choresmt.model.view import Row, View

FORMAT = 1


@dataclass(frozen=True, init=False)
class Instance(View, Displayable):
    """Agents, chores (or goods) and their numbers.

    A number is an int, Fraction, Decimal, string or float; a row is a sequence or a NumPy array. `disutilities`
    (`values` for goods) and `sizes` are one shared row or a row per agent. `agents` is a list of names or a count.

    >>> Instance(sizes=[1, "3/2"], disutilities=[4, 0.1], budgets=[2, 2]).disutilities
    (Fraction(4, 1), Fraction(1, 10))
    """

    agents: tuple[str, ...]
    chores: tuple[str, ...]
    note: str

    def __init__(
        self,
        *,
        disutilities: object = None,
        values: object = None,
        sizes: object = None,
        budgets: object = None,
        agents: object = None,
        chores: object = None,
        kind: str | None = None,
        divisible: bool = False,
        note: str = "",
    ) -> None:
        if kind is None:
            kind = "chores" if values is None else "goods"
        choice("kind", "kind", kind, ("chores", "goods"))
        key, weights = _weights(kind, disutilities, values)
        if (sizes is None) != (budgets is None):
            raise InputError(f"{'sizes' if sizes is None else 'budgets'}: missing; sizes and budgets go together")
        if not isinstance(divisible, bool):
            raise InputError(f"divisible: expected true or false, got {shown(divisible)}")
        if not isinstance(note, str):
            raise InputError(f"note: expected text, got {shown(note)}")

        costs = _table(weights, key, positive=False)
        lengths = () if sizes is None else _table(sizes, "sizes", positive=True)
        limit = () if budgets is None else _row(as_list(budgets, "budgets"), "budgets", positive=True)
        tables = {key: costs} if sizes is None else {key: costs, "sizes": lengths}
        agent_counts = {} if budgets is None else {"budgets": len(limit)}
        agent_names = _names(agents, "agents", agent_counts | _agent_counts(tables), limits.AGENTS)
        chore_names = _names(chores, "chores", _chore_counts(tables), limits.CHORES)
        if not agent_names:
            raise InputError("agents: an instance needs at least one agent")
        vars(self).update(
            agent_count=len(agent_names),
            chore_count=len(chore_names),
            disutilities=costs,
            sizes=lengths,
            budgets=limit,
            kind=kind,
            divisible=divisible,
            agents=agent_names,
            chores=chore_names,
            note=_text(note, "note"),
        )

    def view(self) -> View:
        """The numbers without the names: all that an algorithm may depend on."""
        return View(**{field.name: getattr(self, field.name) for field in fields(View)})

    def to_json(self, *, names: bool | None = None) -> dict[str, Any]:
        """The long form if `names`, else the short form. By default, the short form unless it would lose a name."""
        if names is None:
            names = self.agents + self.chores != _default("a", self.agent_count) + _default("c", self.chore_count)
        data: dict[str, Any] = {"format": FORMAT}
        if self.kind != "chores":
            data["kind"] = self.kind
        if self.divisible:
            data["divisible"] = True
        if self.note:
            data["note"] = self.note
        return data | (self._long_form() if names else self._short_form())

    def _short_form(self) -> dict[str, Any]:
        data = {"values" if self.kind == "goods" else "disutilities": _plain(self.disutilities)}
        if self.budgets:
            return {"sizes": _plain(self.sizes), **data, "budgets": _plain(self.budgets)}
        return data if self.per_agent_disutilities else {"agents": self.agent_count, **data}

    def _long_form(self) -> dict[str, Any]:
        def cell(table: tuple[Any, ...], chore: int) -> object:
            if _is_matrix(table):
                return {agent: to_json(row[chore]) for agent, row in zip(self.agents, table)}
            return to_json(table[chore])

        columns = {"size": self.sizes} if self.budgets else {}
        columns["value" if self.kind == "goods" else "disutility"] = self.disutilities
        agents: list[dict[str, object]] = [{"name": name} for name in self.agents]
        for agent, budget in zip(agents, self.budgets):
            agent["budget"] = to_json(budget)
        chores = [
            {"name": name, **{key: cell(table, chore) for key, table in columns.items()}}
            for chore, name in enumerate(self.chores)
        ]
        return {"agents": agents, "chores": chores}


def is_list(value: object) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0


def as_list(value: Any, place: str) -> Sequence[Any]:
    if isinstance(value, Mapping) or not is_list(value):
        raise InputError(f"{place}: expected a list, got {shown(value)}")
    if len(value) > limits.CHORES:
        raise InputError(f"{place}: {len(value):,} entries; the limit is {limits.CHORES:,}")
    return list(value)


def quantity(value: object, place: str, *, positive: bool) -> Fraction:
    """A size or budget (`positive`), or a disutility."""
    number = rational(value, place)
    if number.numerator < positive:
        raise InputError(f"{place}: must be {'greater than 0' if positive else '0 or more'}, got {number}")
    return number


def _weights(kind: str, disutilities: object, values: object) -> tuple[str, object]:
    """The name and the content of the one argument that suits the kind."""
    key, other = ("values", "disutilities") if kind == "goods" else ("disutilities", "values")
    given = {"values": values, "disutilities": disutilities}
    if given[other] is not None:
        raise InputError(f'{other}: an instance of kind "{kind}" has {key}, not {other}')
    if given[key] is None:
        raise InputError(f"{key}: missing")
    return key, given[key]


def _row(cells: Sequence[Any], place: str, *, positive: bool) -> Row:
    return tuple(quantity(cell, f"{place}[{index}]", positive=positive) for index, cell in enumerate(cells))


def _table(value: object, place: str, *, positive: bool) -> tuple[Any, ...]:
    cells = as_list(value, place)
    if not cells or not is_list(cells[0]):
        return _row(cells, place, positive=positive)
    if len(cells) * len(cells[0]) > limits.CELLS:
        raise InputError(f"{place}: a matrix may have at most {limits.CELLS:,} entries")
    rows = [as_list(row, f"{place}[{index}]") for index, row in enumerate(cells)]
    for index, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise InputError(f"{place}[{index}]: ragged rows: this one has {len(row)} entries, row 0 {len(rows[0])}")
    return tuple(_row(row, f"{place}[{index}]", positive=positive) for index, row in enumerate(rows))


def _is_matrix(table: tuple[Any, ...]) -> bool:
    return bool(table) and isinstance(table[0], tuple)


def _agent_counts(tables: Mapping[str, tuple[Any, ...]]) -> dict[str, int]:
    """A shared row says nothing of how many agents there are."""
    return {name: len(table) for name, table in tables.items() if _is_matrix(table)}


def _chore_counts(tables: Mapping[str, tuple[Any, ...]]) -> dict[str, int]:
    return {name: len(table[0] if _is_matrix(table) else table) for name, table in tables.items()}


def _default(prefix: str, count: int) -> tuple[str, ...]:
    return tuple(f"{prefix}{index}" for index in range(count))


def _text(text: str, place: str) -> str:
    try:
        text.encode()
    except UnicodeEncodeError:
        raise InputError(f"{place}: {shown(text)} is not valid Unicode") from None
    return str(text)


def _names(given: object, what: str, counts: dict[str, int], limit: int) -> tuple[str, ...]:
    """The names of the agents or chores, once everything that counts them agrees."""
    names = None
    if isinstance(given, Integral) and not isinstance(given, bool):
        counts = {what: int(given), **counts}
    elif given is not None:
        names = as_list(given, what)
        counts = {what: len(names), **counts}
    if not counts:
        raise InputError('agents: nothing says how many agents there are; add "agents": 3, or budgets')
    (source, count), *others = counts.items()
    if not 0 <= count <= limit:
        raise InputError(f"{source}: the number of {what} must be at most {limit:,} and not negative")
    for other, other_count in others:
        if other_count != count:
            raise InputError(f"{other}: this has {other_count} {what}, but {source} has {count}")
    if names is None:
        return _default(what[0], count)
    seen: dict[str, None] = {}
    for index, name in enumerate(names):
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"{what}[{index}]: a name must be text that is not empty, got {shown(name)}")
        if name in seen:
            raise InputError(f"{what}[{index}]: the name {shown(name)} is given twice")
        seen[_text(name, f"{what}[{index}]")] = None
    return tuple(seen)


def _plain(table: tuple[Any, ...]) -> Any:
    return [_plain(cell) if isinstance(cell, tuple) else to_json(cell) for cell in table]

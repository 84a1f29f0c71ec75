"""Reads the keys of a spec, and says what is wrong with them."""

import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from choresmt.claims import kinds, models
from choresmt.claims.assumptions import NAMES, NEED_BUDGETS, NEED_ONE_SIGN, OF_ROOM_ALONE
from choresmt.claims.models import items_listed, read_model, read_test, shape_of
from choresmt.claims.spec import Spec, check_bounds, read_grid, read_range
from choresmt.model import limits
from choresmt.model.cells import as_list
from choresmt.model.claimed import ANY, Model
from choresmt.model.errors import InputError, check_keys, choice, shown
from choresmt.notions.catalog import parse_notion
from choresmt.notions.definition import Notion
from choresmt.symbolic.routine import Routine, is_users_function
from choresmt.symbolic.users_notions import check_files, for_a_claim, read_notions

FORMAT = 1
METHODS = ("auto", "lemmas", "formula", "cegar")
REDUCTIONS = (
    "density-order", "heaviest-first", "sorted-chores", "common-order", "sorted-agents", "types",
    "distinct-cheapest", "free-cheapest", "agent-rotation", "bundle-sizes", "sorted-bundles", "ranked-alike",
    "isomorphism",
)  # fmt: skip
_KEYS = (
    "format", "title", "source", "note", "algorithm", "guarantee", "assume", "complete", "agents", "chores", "expect",
    "model", "symmetry", "without", "method", "grid", "given", "step", "order", "online", "invariant",
)  # fmt: skip
NEEDED = {"guarantee": '["EF1"]', "agents": "3", "chores": "4"}
_SYNONYMS = {"n": "agents", "m": "chores", "goods": "chores", "implies": "guarantee"}
_VERDICTS = ("proved", "refuted", "vacuous", "unknown")
_SEARCHED = 8
"""For any number of items, up to how many a counterexample is looked for."""


def read_spec(data: Mapping[str, Any], name: str, folder: Path) -> Spec:
    data = _with_items_as_chores(data)
    _check_outline(data)
    test = read_test(data.get("model"), folder)
    model = read_model(data.get("model", {}), test)
    algorithm = kinds.read_algorithm(data, folder)
    subject, guarantee = kinds.read_claim(data, algorithm, partial(_notions, model, folder))
    kinds.check_kind({**data, "symmetry": _listed(data, "symmetry")}, subject, model, _listed(data, "assume"))
    searched = "grid" in data or (model.divisible and not _is_followed(algorithm))
    spec = Spec(
        name=name,
        title=_typed(data, "title", Path(name).stem),
        source=_typed(data, "source", ""),
        guarantee=guarantee,
        subject=subject,
        assume=_named_assumptions(_listed(data, "assume"), model) + kinds.read_order(data, model),
        predicates=tuple(
            Routine.named(item, folder).of_an_instance("assume")
            for item in _listed(data, "assume")
            if is_users_function(item)
        ),
        complete=_typed(data, "complete", False),
        agents=_agents(data["agents"], algorithm, model),
        chores=_chores(data["chores"], model, online=kinds.is_online(data)),
        expect=data.get("expect") and choice("expect", "verdict", data["expect"], _VERDICTS),
        model=model,
        symmetry=_choices(data, "symmetry", "symmetry", ("chores", "agents")),
        without=_choices(data, "without", "reduction", REDUCTIONS),
        method=choice("method", "method", data.get("method", "auto"), METHODS),
        grid=read_grid(data.get("grid", {}), model) if searched else None,
        written=frozenset([*data, *(f"grid.{key}" for key in data.get("grid", ()))]),
        test=test,
        any_size=data["chores"] == ANY,
        invariant=kinds.read_invariant(data, partial(_notions, model, folder)),
    )
    _check_claim(spec)
    check_bounds(spec)
    return spec


def _with_items_as_chores(data: Mapping[str, Any]) -> Mapping[str, Any]:
    """Once, so that nothing after it need know the other name."""
    renamed = dict(_renamed(data, "items", "chores"))
    if isinstance(data.get("model"), Mapping):
        renamed["model"] = _renamed(data["model"], "item_types", "chore_types")
    if "symmetry" in data:
        renamed["symmetry"] = ["chores" if each == "items" else each for each in _listed(data, "symmetry")]
    return renamed


def _renamed(data: Mapping[str, Any], other: str, key: str) -> Mapping[str, Any]:
    if other in data and key in data:
        raise InputError(f"{other}: it is another name for {key}; give one of them")
    return {key if name == other else name: value for name, value in data.items()}


def _check_outline(data: Mapping[str, Any]) -> None:
    _check_places(data)
    check_keys("top level", data, _KEYS)
    if data.get("format", FORMAT) != FORMAT:
        raise InputError(f"format: this version reads format {FORMAT}, not {shown(data['format'])}")
    for key, example in NEEDED.items():
        if key not in data:
            raise InputError(f"{key}: missing; add a line such as {key} = {example}")


def _check_places(data: Mapping[str, Any]) -> None:
    """For keys that are right, but stand in the wrong table or go by another name."""
    for key in data:
        if key in models.KEYS:
            raise InputError(f"top level: {key!r} belongs to the model; write model = {{ {key} = ... }}")
        if key in _SYNONYMS:
            raise InputError(f"top level: unknown key {key!r}; did you mean {_SYNONYMS[key]!r}?")
    for table in ("model", "grid"):
        if isinstance(inner := data.get(table), Mapping) and (strays := [key for key in inner if key in _KEYS]):
            raise InputError(f"{table}: {strays[0]!r} belongs at the top level; move it above the line [{table}]")


def _notions(model: Model, folder: Path, value: Any, key: str) -> dict[str, Notion]:
    try:
        notions = read_notions(value, shape_of(model, 2), key, folder)
        return {name: for_a_claim(notion) for name, notion in notions.items()}
    except InputError as error:
        if "no meaning under budgets" in str(error):
            raise InputError(f"{error}; a spec has budgets unless it says model = {{ budgets = false }}") from None
        joined = re.search(r"unknown notion '([\w/-]+) ?(?:\+|&| and ) ?([\w/-]+)'", str(error))
        if joined and all(map(_is_notion, joined.groups())):
            raise InputError(f'{key}: {joined[0]}; list them, as in ["{joined[1]}", "{joined[2]}"]') from None
        raise


def _is_notion(name: object) -> bool:
    try:
        parse_notion(name)
    except InputError:
        return False
    return True


def _check_claim(spec: Spec) -> None:
    check_files([*spec.routines, *filter(None, [spec.test])], spec.notions, "guarantee")
    says_something = spec.algorithm is not None or (spec.complete and spec.given is None)
    if not spec.guarantee and not says_something:
        raise InputError("guarantee: name at least one notion")


def _named_assumptions(assumed: list[Any], model: Model) -> tuple[str, ...]:
    for notion in filter(_is_notion, assumed):
        raise InputError(f'assume: {notion} is a notion; to ask what it implies, write given = ["{notion}"]')
    named = [choice("assume", "assumption", item, NAMES) for item in assumed if not is_users_function(item)]
    for name in named:
        if reason := _why_unfit(name, model):
            raise InputError(f"assume: {name} {reason}")
    return tuple(dict.fromkeys(named))


def _why_unfit(assumption: str, model: Model) -> str | None:
    if not model.budgets and assumption in NEED_BUDGETS:
        return "has no meaning without budgets"
    if model.restricts and assumption == "packable":
        return "speaks of budgets alone, so it cannot go with other constraints"
    if model.valuations and assumption not in OF_ROOM_ALONE:
        return "is about additive numbers; write a predicate instead"
    return "has no meaning for mixed items" if model.kind == "mixed" and assumption in NEED_ONE_SIGN else None


def _agents(value: object, algorithm: Routine | None, model: Model) -> tuple[int, int]:
    """With two weights, or for an algorithm that is made for two agents, `agents = 2` does not take in one agent."""
    least, most = read_range(value, "agents", 1, limits.SPEC_AGENTS)
    exact = isinstance(model.weights, list) or (algorithm and algorithm.builtin and algorithm.builtin.agents == value)
    return (most, most) if exact and type(value) is int else (least, most)


def _chores(value: object, model: Model, *, online: bool) -> tuple[int, int]:
    """With conflicts or categories listed, `chores = 6` does not take in fewer. Online, every count does."""
    if value == ANY:
        return 1, _SEARCHED
    least, most = read_range(value, "chores", 0, limits.SPEC_CHORES)
    if (listed := items_listed(model)) > most:
        raise InputError(f"model: it mentions item {listed - 1}, but with {most} chores they are 0 to {most - 1}")
    if online:
        return min(1, least), most
    return (most, most) if listed and type(value) is int else (least, most)


def _choices(data: Mapping[str, Any], key: str, what: str, options: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(choice(key, what, item, options) for item in _listed(data, key))


def _is_followed(algorithm: Routine | None) -> bool:
    """Of claims about divisible chores, those about existence or about linear programs are beyond the prover."""
    return algorithm is not None and not algorithm.name.startswith("density-domination")


def _typed(data: Mapping[str, Any], key: str, default: Any) -> Any:
    if type(value := data.get(key, default)) is not type(default):
        expected = "true or false" if isinstance(default, bool) else "text"
        raise InputError(f"{key}: expected {expected}, got {shown(value)}")
    return value


def _listed(data: Mapping[str, Any], key: str) -> list[Any]:
    value = data.get(key, [])
    return [value] if isinstance(value, str) or callable(value) else list(as_list(value, key))

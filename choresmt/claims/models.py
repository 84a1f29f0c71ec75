"""Reads a spec's `[model]`."""

from collections.abc import Mapping
from dataclasses import fields, replace
from fractions import Fraction
from typing import Any

from choresmt.algebra.variables import Variables
from choresmt.claims.valuations import CLASSES
from choresmt.model.cells import positive, row_of
from choresmt.model.claimed import Model
from choresmt.model.errors import InputError, check_keys, choice, shown
from choresmt.model.numbers import to_json
from choresmt.model.view import KINDS, View

KEYS = tuple(each.name for each in fields(Model))
_SHARING, _VALUATIONS = ("shared", "per-agent"), ("additive", *CLASSES)
_CLASHES = {
    ("mixed", "budgets"): "envy under budgets has no agreed meaning for mixed items",
    ("valuations", "budgets"): "there are no budgets unless valuations are additive",
    ("divisible", "mixed"): "mixed items must be indivisible",
    ("divisible", "valuations"): "a table gives no value to part of an item",
    ("divisible", "weights"): "claims about divisible chores are for equal weights only",
    ("agent_types", "weights"): "agents of one type would still differ in their weights",
    ("chore_types", "valuations"): "items have no numbers of their own unless valuations are additive",
}


def read_model(data: object) -> Model:
    if not isinstance(data, Mapping):
        raise InputError(f"model: expected a table, got {shown(data)}")
    check_keys("model", data, KEYS)
    kind = choice("model.kind", "kind", data.get("kind", "chores"), KINDS)
    valuations, weights = _valuations(data.get("valuations", "additive"), kind), _weights(data.get("weights"))
    model = Model(**{**data, "valuations": valuations, "weights": weights})
    model = model if "budgets" in data else replace(model, budgets=model.is_classic)
    _check_settings(model)
    features = {model.kind, *(key for key, value in model.items() if value)}
    for (one, other), reason in _CLASHES.items():
        if {one, other} <= features:
            raise InputError(f"model: {one} cannot go with {other}: {reason}")
    return model


def shape_of(model: Model, agents: int) -> View:
    """An instance of the model, to ask whether a notion or an algorithm has a meaning there."""
    v = Variables.of(model, list(range(agents)), [0])
    return v.at({f"w{agent}": Fraction(agent + 1) for agent in range(agents)}, divisible=model.divisible)


def _check_settings(model: Model) -> None:
    if (given := model.disutilities) in _VALUATIONS:
        raise InputError(
            f'model.disutilities: this is "shared" or "per-agent"; for {given} ones, write valuations = "{given}"'
        )
    for key in ("disutilities", "sizes"):
        choice(f"model.{key}", "setting", model[key], _SHARING)
    for key in ("budgets", "divisible"):
        if type(model[key]) is not bool:
            raise InputError(f"model.{key}: expected true or false, got {shown(model[key])}")
    for key in ("agent_types", "chore_types"):
        count = model[key]
        if count is not None and (type(count) is not int or count < 1):
            raise InputError(f"model.{key}: expected a count of 1 or more, got {shown(count)}")
    if model.sizes == "per-agent" and not model.budgets:
        raise InputError("model.sizes: there are no sizes without budgets")


def _valuations(given: object, kind: str) -> str | None:
    if given in _SHARING:
        raise InputError(f'model.valuations: this is a class, such as "additive"; write disutilities = "{given}"')
    name = choice("model.valuations", "class", given, _VALUATIONS)
    if kind == "mixed" and name in ("monotone", "unit-demand"):
        raise InputError(f'model.valuations: mixed items are not {name}; "general" allows any valuation')
    if kind != "mixed" and name == "general":
        raise InputError(f'model.valuations: {kind} are at least "monotone"; "general" needs kind = "mixed"')
    return None if name == "additive" else name


def _weights(given: object) -> str | list[Any] | None:
    if given is None or isinstance(given, str):
        return None if given is None else choice("model.weights", "setting", given, ("any",))
    if not (weights := row_of(given, "model.weights", positive)):
        raise InputError("model.weights: give a number for each agent")
    return [to_json(weight) for weight in weights]

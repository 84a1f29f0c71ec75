"""The built-in algorithms by name, and the model that each is made for."""

import importlib
from collections.abc import Callable
from typing import Any

from choresmt.model.builtin import Builtin
from choresmt.model.errors import choice
from choresmt.model.view import View

__all__ = ["NAMES", "get"]


BUILTINS = {
    "manageable-set": Builtin("manageable_set", per_agent=True, order="heaviest-first", timed=True),
    "coveted-set": Builtin("coveted_set", per_agent=True, order="density-order", timed=True),
    "densest-first": Builtin("densest_first", order="density-order"),
    "densest-first-stop": Builtin("densest_first", order="density-order"),
    "two-agents": Builtin("two_agents", agents=2, order="density-order"),
    "two-agents-printed": Builtin("two_agents", agents=2, order="density-order"),
    "density-domination": Builtin("density_domination", divisible=True, timed=True),
    "density-domination-printed": Builtin("density_domination", divisible=True, timed=True),
    "equal-split": Builtin("equal_split", budgets=None, divisible=True, order="density-order"),
    "round-robin": Builtin("round_robin", budgets=False, per_agent=True, timed=True),
    "envy-cycle": Builtin("envy_cycle", budgets=False, per_agent=True, timed=True),
}
NAMES = tuple(BUILTINS)


def get(name: str) -> Callable[..., Any]:
    """A built-in algorithm as a plain function of an instance, to call from your own."""
    builtin = BUILTINS[choice("algorithm", "algorithm", name, NAMES)]
    function: Callable[..., Any] = getattr(
        importlib.import_module(f"{__name__}.{builtin.module}"), name.replace("-", "_")
    )
    return function


def check_model(name: str, view: View) -> None:
    """Refuse an instance on which the algorithm is not defined."""
    BUILTINS[name].check_model(name, view)


def caveats(name: str, view: View) -> list[str]:
    """Why the algorithm, although it runs, promises nothing on this instance."""
    notes = []
    if name.endswith("-printed"):
        notes.append(f"{name} is the paper's algorithm as printed, whose guarantee is false.")
    if name == "densest-first-stop" and len(set(view.budgets)) > 1:
        notes.append(f"{name} is outside its model: it promises EF1 only when budgets are identical.")
    if name == "coveted-set":
        if view.kind == "chores" and view.per_agent_disutilities:
            notes.append(f"{name} is outside its model: for chores it promises EF1 only when disutilities are shared.")
    elif view.kind == "goods" and view.budgets:
        notes.append(f"{name} is outside its model: the paper states it for chores, and these are goods.")
    elif name == "manageable-set" and (view.per_agent_disutilities or view.per_agent_sizes):
        notes.append(f"{name} is outside its model: the paper states it for shared disutilities and sizes.")
    return notes

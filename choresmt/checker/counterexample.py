"""Checks that an instance refutes a claim."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from choresmt import algorithms
from choresmt.checker.allocation import check_violated, is_feasible, read_holdings
from choresmt.checker.claim import Claim
from choresmt.checker.constraints import Constraints
from choresmt.checker.definitions import Instance, brief, number
from choresmt.checker.reader import Refused, index, require
from choresmt.checker.search import check_none
from choresmt.model.view import View
from choresmt.symbolic.choices import Script
from choresmt.symbolic.outputs import as_bundles, in_agents_order
from choresmt.symbolic.polynomial import is_true
from choresmt.symbolic.variables import Variables


def check_counterexample(claim: Claim, header: dict[str, Any], lines: Iterator[Any]) -> str:
    """Returns what goes wrong, in words."""
    instance = Instance(header["instance"])
    view = _admitted(claim, instance)
    if claim.algorithm_name is None:
        check_none(instance, claim.notions, claim.complete, lines)
        return f"{instance} has no such allocation"
    stated = None if header["allocation"] is None else read_holdings(instance, header["allocation"])
    draws = [Fraction(number(x)) for x in header.get("draws", [])]
    require(all(draw >= 0 for draw in draws), "a draw is negative")
    if claim.algorithm is not None:
        function = claim.algorithm.as_algorithm(Script(draws))
        require(_run(claim, function, instance, view) == stated, "the function does not behave as stated")
    returns = "it can return" if draws else "it returns"
    if stated is None:
        return f"on {instance} {returns} no allocation"
    outcome = f"on {instance} {returns} {brief(header['allocation'])}, which is not"
    if not is_feasible(instance, stated) or (claim.complete and stated[-1]):
        return f"{outcome} {'complete' if is_feasible(instance, stated) else 'feasible'}"
    notion = claim.notions[index(header["notion"], len(claim.notions))]
    check_violated(instance, stated, notion, header["witness"])
    return f"{outcome} {notion.name}"


def _admitted(claim: Claim, instance: Instance) -> View:
    """The instance as the functions see it, once it is known to be one that the claim speaks of."""
    model = claim.model
    shape = instance.goods, bool(instance.B), instance.divisible
    require(
        shape == (model["kind"] == "goods", model["budgets"], model["divisible"]), "the instance is of another model"
    )
    require(instance.n in claim.agents and instance.m in claim.chores, "the instance is outside the bounds")
    v = Variables.of(model, list(range(instance.n)), list(range(instance.m)))
    point: dict[str, Fraction] = {}
    for names, numbers in [*zip(v.disutilities, instance.d), *zip(v.sizes, instance.s), (v.budgets, instance.B)]:
        for name, value in zip(names, numbers):
            require(point.setdefault(str(name), Fraction(value)) == value, "the instance is of another model")
    point |= {"r" + d[1:]: point[d] / point[s] for d, s in v.size_of.items()}
    for name in [*claim.assume, *claim.types]:
        for options in Constraints(v).premises(name, claim.types.get(name)):
            require(any(all(is_true(c, point) for c in way) for way in options), f"the instance does not meet {name}")
    view = View(
        agent_count=instance.n, chore_count=instance.m, kind=v.kind, divisible=instance.divisible, **v.tables(point.get)
    )
    try:
        accepted = all(predicate.as_predicate()(view) for predicate in claim.predicates)
    except (Exception, SystemExit):
        accepted = False
    require(accepted, "the instance does not meet a predicate")
    return view


def _run(claim: Claim, function: Callable[..., Any], instance: Instance, view: View) -> object:
    """The function's holdings, or None if it raises or returns something else."""
    if claim.algorithm_name in algorithms.NAMES:
        algorithms.check_model(claim.algorithm_name, view)
    try:
        output: Any = in_agents_order(function(view), instance.n)
        if not instance.divisible:
            return read_holdings(instance, as_bundles(output, instance.n, instance.m))
        shares = [part if isinstance(part, Mapping) else dict.fromkeys(part, 1) for part in output]
        return read_holdings(instance, [[(c, str(Fraction(str(x)))) for c, x in part.items()] for part in shares])
    except (MemoryError, RecursionError):
        raise Refused("the function ran into this machine's limits") from None
    except (Exception, SystemExit):
        return None

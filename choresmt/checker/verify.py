"""Checks a certificate, and says in words what it has established."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from choresmt.checker import reader
from choresmt.checker.allocation import check_holds, check_violated, is_feasible, read_holdings
from choresmt.checker.claim import Claim
from choresmt.checker.counterexample import check_counterexample
from choresmt.checker.definitions import Instance, brief
from choresmt.checker.proof import Trusted, check_proof
from choresmt.checker.reader import Invalid, Refused, require
from choresmt.checker.search import check_none
from choresmt.model.deadline import Deadline
from choresmt.model.display import Displayable
from choresmt.model.errors import InputError, Undecided
from choresmt.symbolic.number import CAVEATS
from choresmt.symbolic.watch import Unsupported


@dataclass(frozen=True)
class Verification(Displayable):
    """It is true only if `valid`. It is `unknown` if time ran out, or if the `unchecked` part is taken on trust."""

    status: Literal["valid", "invalid", "unknown"]
    statement: str = ""
    rests_on: tuple[str, ...] = ()
    unchecked: tuple[str, ...] = ()
    reason: str = ""
    solver_steps: Trusted = field(default_factory=list, repr=False)

    def __bool__(self) -> bool:
        return self.status == "valid"

    def to_json(self) -> dict[str, Any]:
        data = {"status": self.status, "statement": self.statement, "rests_on": list(self.rests_on)}
        return data | {"unchecked": list(self.unchecked), "reason": self.reason}


def verify(path: str | os.PathLike[str], functions: Sequence[Path], deadline: Deadline) -> Verification:
    lines = reader.lines(path, deadline)
    try:
        header = next(lines)
        if not isinstance(header, dict) or header.get("format") != "choresmt-certificate":
            raise Refused("this is not a choresmt certificate")
        if header.get("version") != reader.VERSION:
            raise Refused(f"this version reads certificates of version {reader.VERSION} only")
        result = _check(header, lines, functions)
        require(not any(True for _ in lines), "there are lines after the end")
    except Refused as refusal:
        raise InputError(f"{path}: {refusal}") from None
    except InputError:
        raise
    except (Invalid, Unsupported) as fault:
        return Verification("invalid", reason=str(fault))
    except Undecided as undecided:
        return Verification("unknown", reason=str(undecided))
    except StopIteration:
        return Verification("invalid", reason="the certificate ends too soon")
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RuntimeError) as error:
        return Verification(
            "invalid", reason=f"the certificate is malformed ({type(error).__name__}: {str(error)[:80]})"
        )
    return replace(result, status="unknown") if result.unchecked else result


def _check(header: dict[str, Any], lines: Iterator[Any], functions: Sequence[Path]) -> Verification:
    if header["kind"] == "proof":
        claim = Claim(header["claim"], functions)
        reductions, trusted = check_proof(claim, lines)
        rests_on = [f"the reduction {name}, proved on paper in docs/reductions.md" for name in sorted(reductions)]
        # Symmetry is the spec's word, which no replay confirms, so it is part of the statement.
        alike = " and ".join(str(what) for what in claim.symmetry)
        opening = f"If its functions treat {alike} alike whatever their labels, it" if alike else "It"
        if (claim.algorithm_name or claim.predicate_names) and not claim.missing:
            rests_on.append("the tree being the function's, confirmed by replaying each path under watch")
        unchecked = _not_replayed(claim)
        unchecked += [f"{len(trusted)} nonlinear steps, which rest on a solver's word"] if trusted else []
        statement = " ".join([f"{opening} is true that {claim}.", *(CAVEATS[key] for key in sorted(claim.caveats))])
        return Verification("valid", statement, tuple(rests_on), tuple(unchecked), solver_steps=trusted)
    if header["kind"] == "counterexample":
        claim = Claim(header["claim"], functions)
        failure = check_counterexample(claim, header, lines)
        result = Verification(
            "valid", f"It is false that {claim}. For {failure}.", unchecked=tuple(_not_replayed(claim))
        )
    elif header["kind"] == "none":
        instance, complete = Instance(header["instance"]), header["complete"] is True
        notions = [instance.notion(name) for name in header["notions"]]
        check_none(instance, notions, complete, lines)
        wanted = ", ".join(["feasible", *["complete"] * complete, *header["notions"]])
        result = Verification("valid", f"In {instance}, no allocation is all of: {wanted}.")
    else:
        require(header["kind"] == "allocation", "the kind is unknown")
        result = Verification("valid", _check_allocation(header))
    require(next(lines) == ["end"], "a line is out of place")
    return result


def _check_allocation(header: dict[str, Any]) -> str:
    instance = Instance(header["instance"])
    holdings = read_holdings(instance, header["allocation"])
    feasible = is_feasible(instance, holdings)
    require(header["feasible"] is feasible, "the allocation's feasibility is misstated")
    require(not header["complete"] or not holdings[-1], "the allocation is not complete")
    facts = ["feasible" if feasible else "not feasible", *["complete"] * bool(header["complete"])]
    for name, status, evidence in header["verdicts"]:
        notion = instance.notion(name)
        if status == "holds":
            require(feasible, "an infeasible allocation satisfies no notion")
            if not (notion.is_envy and "EF" in facts):  # EF implies each of its relaxations.
                check_holds(instance, holdings, notion, evidence)
        else:
            require(status == "violated", "a status is unknown")
            check_violated(instance, holdings, notion, evidence)
        facts.append(name if status == "holds" else f"not {name}")
    return f"In {instance}, the allocation {brief(header['allocation'])} is {', '.join(facts)}."


def _not_replayed(claim: Claim) -> list[str]:
    return [
        f"that {name} behaves as the certificate says; name its file with --function to replay it"
        for name in claim.missing
    ]

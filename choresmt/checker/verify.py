"""Checks a certificate, and says in words what it has established."""

import os
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from choresmt.checker import reader
from choresmt.checker.allocation import check_holds, check_violated, is_feasible, read_holdings
from choresmt.checker.claim import Claim
from choresmt.checker.counterexample import check_counterexample
from choresmt.checker.instance import Instance, brief
from choresmt.checker.library import Library, name_of
from choresmt.checker.proof import Trusted, check_proof
from choresmt.checker.reader import Invalid, Refused, require
from choresmt.checker.search import check_none
from choresmt.model.caveats import CAVEATS
from choresmt.model.display import Displayable
from choresmt.model.errors import Contradicted, InputError, Undecided, Unsupported
from choresmt.model.wording import count, joined
from choresmt.notions.definition import Notion
from choresmt.notions.envy import EF


@dataclass(frozen=True)
class Verification(Displayable):
    """It is true only if `valid`. It is `unknown` if time ran out, or if the `unchecked` part is taken on trust."""

    status: Literal["valid", "invalid", "unknown"]
    statement: str = ""
    rests_on: tuple[str, ...] = ()
    unchecked: tuple[str, ...] = ()
    reason: str = ""
    solver_steps: list[Trusted] = field(default_factory=list, repr=False)

    def __bool__(self) -> bool:
        return self.status == "valid"

    def to_json(self) -> dict[str, Any]:
        data = {"status": self.status, "statement": self.statement, "rests_on": list(self.rests_on)}
        return data | {"unchecked": list(self.unchecked), "reason": self.reason}


def verify(path: str | os.PathLike[str], library: Library) -> Verification:
    lines = reader.lines(path, library.deadline)
    try:
        header = next(lines)
        if not isinstance(header, dict) or header.get("format") != "choresmt-certificate":
            raise Refused("this is not a choresmt certificate")
        if header.get("version") != reader.VERSION:
            raise Refused(f"this version reads certificates of version {reader.VERSION} only")
        result = _check(header, lines, library)
        require(not any(True for _ in lines), "there are lines after the end")
    except Refused as refusal:
        raise InputError(f"{path}: {refusal}") from None
    except InputError:
        raise
    except (Invalid, Unsupported, Contradicted) as fault:
        return Verification("invalid", reason=str(fault))
    except Undecided as undecided:
        return Verification("unknown", reason=str(undecided))
    except StopIteration:
        return Verification("invalid", reason="the certificate ends too soon")
    except reader.MALFORMED as error:
        return Verification("invalid", reason=reader.malformed(error))
    return replace(result, status="unknown") if result.unchecked else result


def _check(header: dict[str, Any], lines: Iterator[Any], library: Library) -> Verification:
    kinds = {"proof": _proof, "counterexample": _counterexample, "none": _none, "allocation": _allocation}
    require(header["kind"] in kinds, "the kind is unknown")
    result = kinds[header["kind"]](header, lines, library)
    statement = " ".join([result.statement, *(f"Here {meaning}." for meaning in library.formulas)])
    return replace(result, statement=statement, unchecked=library.unchecked() + result.unchecked)


def _proof(header: dict[str, Any], lines: Iterator[Any], library: Library) -> Verification:
    claim = Claim(header["claim"], library)
    # Symmetry is the spec's word, which no replay confirms, so it is part of the statement.
    alike = " and ".join(str(what) for what in claim.symmetry)
    statement = f"If the claim's functions treat {alike} alike however they are numbered, it" if alike else "It"
    statement += f" is true that {claim}."
    if not claim.has_notions:
        return _unread(statement, lines)
    reductions, trusted = check_proof(claim, lines)
    rests_on = [
        f"the reduction {name}, a step 'without loss of generality' that is proved on paper in docs/reductions.md"
        for name in sorted(reductions)
    ]
    if (claim.algorithm_name or claim.predicate_names) and not claim.lacks_functions:
        rests_on.append("the function doing what the certificate records, which was checked by running every branch")
    unproved = f"{count(len(trusted), 'nonlinear step')}, for which the certificate has a solver's answer but no proof"
    unchecked = (unproved,) if trusted else ()
    statement = " ".join([statement, *(CAVEATS[key] for key in sorted(claim.caveats))])
    return Verification("valid", statement, tuple(rests_on), unchecked, solver_steps=trusted)


def _counterexample(header: dict[str, Any], lines: Iterator[Any], library: Library) -> Verification:
    claim = Claim(header["claim"], library)
    if not claim.has_notions:
        return _unread(f"It is false that {claim}.", lines)
    return _ended(f"It is false that {claim}. Counterexample: {check_counterexample(claim, header, lines)}.", lines)


def _none(header: dict[str, Any], lines: Iterator[Any], library: Library) -> Verification:
    instance, complete = Instance(header["instance"]), header["complete"] is True
    wanted = ["feasible", *["complete"] * complete, *map(name_of, header["notions"])]
    statement = f"In {instance}, no allocation is {joined(wanted)}{' at once' * (len(wanted) > 1)}."
    if (notions := library.notions(header["notions"], instance.view)) is None:
        return _unread(statement, lines)
    check_none(instance, notions, complete, lines, library.deadline)
    return _ended(statement, lines)


def _allocation(header: dict[str, Any], lines: Iterator[Any], library: Library) -> Verification:
    instance = Instance(header["instance"])
    holdings = read_holdings(instance, header["allocation"])
    feasible = is_feasible(instance, holdings)
    require(header["feasible"] is feasible, "the allocation's feasibility is misstated")
    require(not header["complete"] or not holdings[-1], "the allocation is not complete")
    held: list[Notion] = []
    for name, status, evidence in header["verdicts"]:
        require(status in ("holds", "violated"), "a status is unknown")
        require(feasible or status == "violated", "an infeasible allocation satisfies no notion")
        if (notion := library.notion(name, instance.view)) is None:
            continue
        if status == "violated":
            check_violated(instance, holdings, notion, evidence, library.deadline)
        elif not (notion.is_envy and EF in held):  # It implies each of its relaxations.
            check_holds(instance, holdings, notion, evidence, library.deadline)
            held.append(notion)
    return _ended(f"In {instance}, the allocation {brief(header['allocation'])} {_findings(header)}", lines)


def _findings(header: dict[str, Any]) -> str:
    """What holds and what fails get a sentence each, so that a `not` cannot seem to cover a list."""
    facts = [*["complete"] * bool(header["complete"]), "feasible" if header["feasible"] else "not feasible"]
    sentences = [f"is {joined(facts)}."]
    for verb, wanted in (("satisfies", "holds"), ("violates", "violated")):
        if names := [name_of(name) for name, status, _ in header["verdicts"] if status == wanted]:
            sentences.append(f"It {verb} {joined(names)}.")
    return " ".join(sentences)


def _ended(statement: str, lines: Iterator[Any]) -> Verification:
    require(next(lines) == ["end"], "a line is out of place")
    return Verification("valid", statement)


def _unread(statement: str, lines: Iterator[Any]) -> Verification:
    """Without a user's notion, no step can be checked."""
    deque(lines, maxlen=0)
    return Verification("unknown", statement)

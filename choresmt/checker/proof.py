"""Checks a claim's proof: each case, and that the cases cover every size."""

from collections.abc import Iterator
from functools import cache, cached_property
from itertools import product
from typing import Any

from choresmt.checker.claim import MAX_AGENTS, MAX_CHORES, Claim
from choresmt.checker.constraints import Bundle, Constraints
from choresmt.checker.definitions import disjoint_bundles
from choresmt.checker.divisible import check_shares
from choresmt.checker.reader import Invalid, index, require
from choresmt.checker.section import Conditions, Literals, Section
from choresmt.symbolic.number import Tracer
from choresmt.symbolic.outputs import as_bundles, as_shares
from choresmt.symbolic.polynomial import Condition, Way, ways
from choresmt.symbolic.real import RealRuns, Trial
from choresmt.symbolic.variables import Variables

Trusted = list[tuple[dict[str, str], list[list[Way]]]]
"""Sets of clauses that only a solver has found contradictory, each with the size that goes with each disutility."""


def check_proof(claim: Claim, lines: Iterator[Any]) -> tuple[set[str], Trusted]:
    """Reads up to the last line. Returns the reductions used, and the steps taken on a solver's word."""
    require(claim.algorithm_name or not claim.model["divisible"], "there are no existence proofs for divisible chores")
    closed: dict[tuple[tuple[int, ...], tuple[int, ...]], set[str]] = {}
    trusted: Trusted = []
    line = next(lines)
    while line[0] == "case":
        case, cubes = _Case(claim, **line[1]), []
        while (line := next(lines)) == ["section"]:
            cubes.append(case.section.check(lines))
        require(frozenset() in cubes, "a case is not closed")
        closed[case.pattern] = case.reductions
        claim.caveats |= case.tracer.caveats
        trusted += [(case.variables.size_of, clauses) for clauses in case.section.on_trust]
    require(line == ["end"], "a line is out of place")

    def covered(agents: int, chores: int) -> bool:
        if (reductions := closed.get(((1,) * agents, (1,) * chores))) is not None:
            return "distinct-cheapest" not in reductions or covered(agents, chores - 1)
        return all(
            (a, c) in closed
            for a in claim.patterns("agent_types", agents)
            for c in claim.patterns("chore_types", chores)
        )

    for agents, chores in product(claim.agents, claim.chores):
        require(covered(agents, chores), f"{agents} agents and {chores} chores are not covered")
    return set().union(*closed.values()), trusted


class _Case:
    def __init__(self, claim: Claim, agents: list[int], chores: list[int], reductions: list[str]) -> None:
        self.claim, self.pattern, self.reductions = claim, (tuple(agents), tuple(chores)), set(reductions)
        self.n, self.m = index(sum(agents), MAX_AGENTS + 1), index(sum(chores), MAX_CHORES + 1)
        require(
            all(count == 1 or ("types" in reductions and count > 1) for count in agents + chores), "a case is malformed"
        )
        require(claim.admits(self.reductions, self.n, self.m), "a reduction's precondition fails")
        kinds = [[kind for kind, count in enumerate(counts) for _ in range(count)] for counts in self.pattern]
        zeros = ((0, 0), (1, 1), (2, 2)) if "free-cheapest" in reductions else ()
        self.variables = Variables.of(claim.model, kinds[0], kinds[1], zeros)
        self.constraints, self.conditions = Constraints(self.variables), Conditions()
        premises = {
            name: self.constraints.premises(name, 3 * ("distinct-cheapest" in reductions)) for name in reductions
        }
        premises |= {name: self.constraints.premises(name) for name in claim.assume}
        if "types" not in reductions:
            premises |= {key: self.constraints.premises(key, count) for key, count in claim.types.items()}
        unfair = self._failures if claim.algorithm_name is None else None
        self.section = Section(self.conditions, premises, self.variables.size_of, unfair=unfair, leaf=self._check_leaf)
        self.tracer = Tracer(self.variables.size_of, self.conditions.literal, self._decide)
        self.view = self.variables.view(
            self.tracer, in_density_order="density-order" in reductions, divisible=bool(claim.model["divisible"])
        )
        self.predicates = [predicate.as_predicate(self.tracer) for predicate in claim.predicates]
        self.algorithm = claim.algorithm and claim.algorithm.as_algorithm(self.tracer)
        self.path: set[int] = set()
        self.envy, self.other = cache(self._envy), cache(self._other)

    def _envy(
        self, notion: int, judge: int, target: int, bundle: Bundle, against: Bundle, whole: bool
    ) -> list[Literals]:
        found = self.constraints.envy(self.claim.notions[notion], judge, target, bundle, against, whole=whole)
        return [self.conditions.implied(way) for way in found]

    def _other(self, bundles: tuple[Bundle, ...]) -> list[Literals]:
        found = self.constraints.other_failures(self.claim.notions, bundles, self.claim.complete)
        return [self.conditions.implied(way) for way in found]

    def _pairs(self, bundles: tuple[Bundle, ...]) -> Iterator[tuple[int, int, int, Bundle, Bundle]]:
        for position, notion in enumerate(self.claim.notions):
            for holder, bundle in enumerate(bundles):
                for target in range(self.n if notion.is_envy and len(bundle) > notion.k else 0):
                    if holder != target:
                        judge = target if self.constraints.goods or holder == self.n else holder
                        yield position, judge, target, bundle, bundles[target]

    def _failures(self, data: Any) -> list[Literals]:
        """In a counterexample to existence, every allocation fails in one of its ways."""
        bundles = tuple(disjoint_bundles(data, self.n, self.m))
        return self.other(bundles) + [way for pair in self._pairs(bundles) for way in self.envy(*pair, False)]

    def _check_leaf(self, path: set[int], data: Any, denied: list[Literals]) -> None:
        """The functions end here with these bundles, and each way to fail has a set of `denied` literals."""
        claim, self.path = self.claim, path
        if data is None:
            require(claim.predicate_names, "a path is excluded, but there is no predicate")
            require(claim.missing or self._replay() is None, "the tree is not the function's: a leaf differs")
            return
        require(claim.algorithm_name is not None, "a leaf has no algorithm")

        def impossible(options: list[Literals]) -> bool:
            return all(any(map(true.issuperset, denied)) for true in options)

        def cannot_all_hold(tests: list[Condition | bool]) -> bool:
            return impossible([self.conditions.implied(way) for way in ways([tests])])

        output = None if claim.missing else self._replay()
        if self.view.divisible:  # The shares are expressions, which only the function itself can give.
            if output is not None:
                check_shares(self.view, output, claim.notions, claim.complete, cannot_all_hold)
            return
        bundles = tuple(disjoint_bundles(data, self.n, self.m))
        require(output in (None, bundles[:-1]), "the tree is not the function's: a leaf differs")
        require(impossible(self.other(bundles)), "a leaf may be infeasible or unfair")
        for pair in self._pairs(bundles):
            # No subset has more left than the whole bundle has.
            require(impossible(self.envy(*pair, True)) or impossible(self.envy(*pair, False)), "a leaf may have envy")

    def _replay(self) -> Any:
        """The output on symbolic numbers, or None if a predicate rejects them. The path must settle each comparison."""
        self.tracer.start_run()
        read = as_shares if self.view.divisible else as_bundles
        try:
            if not all(predicate(self.view) for predicate in self.predicates):
                output = None
            else:
                output = read(self.algorithm(self.view), self.n, self.m) if self.algorithm else ()
        except (Exception, SystemExit) as error:
            raise Invalid(f"the function raises {type(error).__name__} on a path") from None
        require(self.tracer.refusal is None, f"the tree is not the function's: {self.tracer.refusal}")
        if self.tracer.has_floats and output != ():
            self._run_for_real(output)
        return output

    def _run_for_real(self, output: Any) -> None:
        """The stand-ins for floats are not quite floats, so the real functions must end the same way somewhere."""
        require(self.section.trial is not None, "the function uses floats, and a leaf has no numbers to try them on")
        trial = Trial.from_json(*self.section.trial)
        exact = output if not self.view.divisible and not self.tracer.ties else None
        require(self._real.passes(trial, output is not None, exact), "real floats lead the function to another leaf")

    @cached_property
    def _real(self) -> RealRuns:
        return RealRuns(self.variables, self.view.divisible, self.claim.predicates, self.claim.algorithm)

    def _decide(self, literal: int) -> bool:
        if literal not in self.path and -literal not in self.path:
            self.tracer.refuse("it makes a comparison that the tree does not")
        return literal in self.path

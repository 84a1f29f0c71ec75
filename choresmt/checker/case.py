"""One case of a proof: what may be assumed in it, and what each of its leaves must show."""

from collections.abc import Iterator
from functools import cache, cached_property
from typing import Any

from choresmt.algebra.polynomial import Condition, Way, ways
from choresmt.algebra.variables import Variables
from choresmt.checker.claim import MAX_AGENTS, Claim
from choresmt.checker.divisible import check_shares
from choresmt.checker.instance import disjoint_bundles
from choresmt.checker.library import Effort
from choresmt.checker.premises import Premises
from choresmt.checker.reader import MAX_SYMBOLIC_COMPARISONS, Invalid, index, require
from choresmt.checker.section import Conditions, Literals, Section
from choresmt.checker.valuations import class_premises
from choresmt.checker.ways import Bundles, Risk, Ways
from choresmt.symbolic.number import Tracer
from choresmt.symbolic.outputs import as_bundles, as_shares
from choresmt.symbolic.real import Functions, Trial


class Case:
    def __init__(
        self, claim: Claim, agents: list[int], chores: list[int], reductions: list[str], allocation: Any = None
    ) -> None:
        self.claim, self.pattern, self.reductions = claim, (tuple(agents), tuple(chores)), set(reductions)
        self.n, self.m = index(sum(agents), MAX_AGENTS + 1), index(sum(chores), claim.chores[-1] + 1)
        require(not isinstance(claim.weights, list) or self.n == len(claim.weights), "a case is malformed")
        typed = "types" in reductions
        require(all(count == 1 or (typed and count > 1) for count in agents + chores), "a case is malformed")
        require((allocation is None) == (claim.given_names is None), "a case is malformed")
        require(claim.admits(self.reductions, self.n, self.m), "a reduction's precondition fails")
        self.bundles = None if allocation is None else self._read(allocation)
        kinds = [[kind for kind, count in enumerate(counts) for _ in range(count)] for counts in self.pattern]
        zeros = ((0, 0), (1, 1), (2, 2)) if "free-cheapest" in reductions else ()
        self.variables = v = Variables.of(claim.model, kinds[0], kinds[1], zeros)
        self.conditions, self.effort = Conditions(), Effort(claim.library.deadline, MAX_SYMBOLIC_COMPARISONS)
        self.ways = Ways(v, claim.notions, claim.given, self.effort)
        self.section = Section(self.conditions, self._premises(), v.size_of, rules=self._rules(), leaf=self._check_leaf)
        self.tracer = Tracer(v.size_of, self.conditions.literal, self._decide)
        self.functions = Functions(
            v,
            self.tracer,
            self.conditions.meaning.__getitem__,
            claim.predicates,
            claim.algorithm,
            claim.library.deadline.check,
            in_density_order="density-order" in reductions,
            divisible=bool(claim.model["divisible"]),
        )
        self.view = self.functions.view
        self._asked: dict[int, None] = {}
        self.path: set[int] = set()
        self._ways, self._risks = cache(self._ways_to_fail), cache(self._open_risks)
        self._infeasible = cache(
            lambda bundles: self._implied(self.ways.feasibility(bundles, complete=claim.complete, negated=True))
        )

    def check_section(self, lines: Iterator[Any]) -> Literals:
        """Returns the cube that it closes."""
        cube = self.section.check(lines)
        self.functions.settle()
        return cube

    def _read(self, data: Any) -> tuple[tuple[int, ...], ...]:
        return tuple(disjoint_bundles(data, self.n, self.m)[:-1])

    def _premises(self) -> dict[str, list[list[Way]]]:
        source, first_sorted = Premises(self.variables), 3 * ("distinct-cheapest" in self.reductions)
        premises = {name: source.premises(name, first_sorted) for name in self.reductions}
        premises |= {name: source.premises(name) for name in self.claim.assume}
        if self.claim.valuations:
            premises["valuations"] = class_premises(self.claim.valuations, self.variables)
        if "types" not in self.reductions:
            premises |= {key: source.premises(key, count) for key, count in self.claim.types.items()}
        return premises

    def _rules(self) -> dict[str, Any]:
        """What a counterexample says about allocations: nothing, if the claim is about an algorithm."""
        if self.bundles is not None:
            return {"unfair": self._fails_the_guarantee, "given": self._meets_what_is_given}
        return {"unfair": self._fails} if self.claim.algorithm_name is None else {}

    def _fails(self, data: Any) -> list[Literals]:
        """In a counterexample to existence, every allocation fails in one of its ways."""
        self.effort.restart()
        if (infeasible := self._infeasible(bundles := self._read(data))) == [frozenset()]:
            return infeasible
        return infeasible + self._unfair(bundles)

    def _unfair(self, bundles: Bundles) -> list[Literals]:
        return [way for risk in self.ways.risks(bundles) for way in self._ways(risk, False)]

    def _fails_the_guarantee(self, data: Any) -> list[Literals]:
        require(self._read(data) == self.bundles, "a step speaks of another allocation than its case")
        self.effort.restart()
        return self._unfair(self._read(data))

    def _meets_what_is_given(self, position: Any) -> list[Literals]:
        return self._implied(self._given[index(position, len(self._given))])

    @cached_property
    def _given(self) -> list[list[Way]]:
        assert self.bundles is not None
        self.effort.restart()
        feasible = self.ways.feasibility(self.bundles, complete=self.claim.complete, negated=False)
        return [feasible, *self.ways.given(self.bundles)]

    def _ways_to_fail(self, risk: Risk, roomy: bool) -> list[Literals]:
        return self._implied(self.ways.failing(risk, roomy=roomy))

    def _open_risks(self, bundles: Bundles) -> list[Risk]:
        """Without those that the shortcut rules out whatever the numbers."""
        return [risk for risk in self.ways.risks(bundles) if not self.ways.has_shortcut(risk) or self._ways(risk, True)]

    def _implied(self, options: list[Way]) -> list[Literals]:
        return [self.conditions.implied(way) for way in options]

    def _check_leaf(self, path: set[int], data: Any, denied: list[Literals]) -> None:
        """The functions end here with these bundles, and each way to fail has a set of `denied` literals."""
        claim, self.path = self.claim, path
        if data is None:
            require(claim.predicate_names, "a path is excluded, but there is no predicate")
            require(claim.lacks_functions or self._replay() is None, "the tree is not the function's: a leaf differs")
            return
        require(claim.algorithm_name is not None, "a leaf has no algorithm")
        output = None if claim.lacks_functions else self._replay()
        if not self.view.divisible:
            require(output in (None, bundles := self._read(data)), "the tree is not the function's: a leaf differs")
            self._check_bundles(bundles, denied)
        elif output is not None:  # The shares are expressions, which only the function itself can give.

            def cannot_all_hold(tests: list[Condition | bool]) -> bool:
                return _are_denied(self._implied(ways([tests])), denied)

            check_shares(self.view, output, claim.notions, claim.complete, cannot_all_hold)

    def _check_bundles(self, bundles: Bundles, denied: list[Literals]) -> None:
        self.effort.restart()
        require(_are_denied(self._infeasible(bundles), denied), "a leaf may be infeasible")
        for risk in self._risks(bundles):
            plainly_fair = self.ways.has_shortcut(risk) and _are_denied(self._ways(risk, True), denied)
            require(plainly_fair or _are_denied(self._ways(risk, False), denied), "a leaf may be unfair")

    def _replay(self) -> Any:
        """The output on symbolic numbers, or None if a predicate rejects them. The path must settle each comparison."""
        self.tracer.start_run()
        read, functions, self._asked = as_shares if self.view.divisible else as_bundles, self.functions, {}
        try:
            if not all(predicate(self.view) for predicate in functions.predicates):
                output = None
            else:
                output = read(functions.algorithm(self.view), self.n, self.m) if functions.algorithm else ()
        except (Exception, SystemExit) as error:
            raise Invalid(f"the function raises {type(error).__name__} on a path") from None
        require(self.tracer.refusal is None, f"the tree is not the function's: {self.tracer.refusal}")
        if output != ():
            functions.expect(self._asked, output is not None, output, self._trial(output))
        return output

    def _trial(self, output: Any) -> Trial | None:
        """Rounding can break a tie either way, so for floats the certificate says where to make the real run."""
        if not self.tracer.has_floats:
            return None
        require(self.section.trial is not None, "the function uses floats, and a leaf has no numbers to try them on")
        trial = Trial.from_json(*self.section.trial)
        passes = self.functions.passes(trial, output is not None, output)
        require(passes, "real floats lead the function to another leaf")
        return trial

    def _decide(self, literal: int) -> bool:
        if literal not in self.path and -literal not in self.path:
            self.tracer.refuse("it makes a comparison that the tree does not")
        self._asked[literal if literal in self.path else -literal] = None
        return literal in self.path


def _are_denied(options: list[Literals], denied: list[Literals]) -> bool:
    return all(any(map(true.issuperset, denied)) for true in options)

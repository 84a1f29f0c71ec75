"""A function that computes with floats, run for real at one point of each of its paths.

The stand-ins for floats and their arrays behave almost as those do. This catches the rest.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from choresmt.model.numbers import rational, to_json
from choresmt.symbolic.choices import Script, draws_at
from choresmt.symbolic.outputs import as_bundles
from choresmt.symbolic.routine import Routine
from choresmt.symbolic.variables import Variables
from choresmt.symbolic.watch import HasSideEffect, Unsupported


class Trial(NamedTuple):
    """Unless `strict`, the point lies on a tie that rounding may break either way, so the run need only finish."""

    point: Mapping[str, Fraction]
    strict: bool

    def to_json(self) -> list[Any]:
        return [{name: to_json(value) for name, value in self.point.items()}, self.strict]

    @staticmethod
    def from_json(point: Mapping[str, Any], strict: bool) -> "Trial":
        return Trial({name: rational(value, "a trial") for name, value in point.items()}, strict)


class RealRuns:
    def __init__(self, variables: Variables, divisible: bool, predicates: Sequence[Routine], algorithm: Routine | None):
        self.variables, self.divisible, self.script = variables, divisible, Script()
        self.predicates = [predicate.as_predicate() for predicate in predicates]
        self.algorithm = None if algorithm is None else algorithm.as_algorithm(self.script)

    def passes(self, trial: Trial, admitted: bool, bundles: object) -> bool:
        """Whether the real functions end there as the symbolic run did. With `bundles` None, any output will do."""
        v, point, bundles = self.variables, trial.point, bundles if trial.strict else None
        self.script.numbers = draws_at(point)
        view = v.at(point, divisible=self.divisible)
        try:
            if not all(predicate(view) for predicate in self.predicates):
                return True  # The claim says nothing of it.
            if not admitted or self.algorithm is None:
                return admitted or not trial.strict
            output = self.algorithm(view)
            return bundles is None or as_bundles(output, view.agent_count, view.chore_count) == bundles
        except HasSideEffect:
            raise
        except Unsupported:
            return bundles is None  # It met a tie, which only a symbolic run can follow.
        except (Exception, SystemExit):
            return False

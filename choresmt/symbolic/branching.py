"""A user's notion on unknown numbers: its paths, gathered into one formula."""

from dataclasses import dataclass
from typing import Any

from choresmt.algebra.polynomial import Comparison, Condition, combine, compare, negation
from choresmt.algebra.simplex import Conflict, Row, System
from choresmt.model.errors import InputError, Unsupported
from choresmt.notions.logic import Truth, every, some
from choresmt.symbolic.failures import UnknownScene
from choresmt.symbolic.number import Tracer
from choresmt.symbolic.real_notions import RealNotion
from choresmt.symbolic.routine import Routine
from choresmt.symbolic.watch import raised

MAX_COMPARISONS = 300
_TOO_MANY = "it has too many paths to follow; write it with every, some and at_least from choresmt.logic"


@dataclass
class _Fork:
    """A comparison that can go either way. `if_true` is set once the paths on its true side are done."""

    condition: Condition
    systems: dict[bool, System]
    answer: bool = True
    if_true: Truth = False

    @property
    def taken(self) -> Condition:
        return self.condition if self.answer else negation(self.condition)


class Branching:
    """Runs a function down every sequence of answers that linear arithmetic allows.

    The checker does the same, so the simplex is not trusted here: each contradiction that it finds is checked. A path
    that no numbers take is harmless, since its conditions are part of the formula.
    """

    def __init__(self, routine: Routine, scene: UnknownScene) -> None:
        self.routine, self.scene = routine, scene
        self.tracer = Tracer(scene.variables.size_of, self._intern, self._decide)
        self.view = scene.variables.view_of(self.tracer.variable)
        self.function = routine.as_notion(self.tracer)
        self._real = RealNotion(routine, self.function, scene)
        self._tokens: dict[Condition, int] = {}
        self._rows: dict[int, Row] = {}
        self._merged: dict[object, Truth] = {}
        self._forks: list[_Fork] = []
        self._forced: dict[int, tuple[int, bool]] = {}
        """For a comparison that the first so many forks settle: their number, and its answer."""
        self._passed = 0

    def formula(self, arguments: tuple[Any, ...]) -> Truth:
        """It has been compared with real runs of the function."""
        forks = self._forks = []
        self._real.start()
        self._forced = {}
        for _ in range(self.scene.max_paths):
            result = self._run(arguments)
            while forks and not forks[-1].answer:
                result = self._either(forks.pop(), result)
            if not forks:
                self._real.compare(arguments, result)
                return result
            forks[-1].answer, forks[-1].if_true = False, result
            self._forced = {token: known for token, known in self._forced.items() if known[0] < len(forks)}
        raise Unsupported(_TOO_MANY)

    def _run(self, arguments: tuple[Any, ...]) -> Truth:
        self.scene.pace()
        self.tracer.start_run()
        self._passed, result, error = 0, self.scene.on_error, None
        try:
            result = self.function(self.view, *arguments)
        except (Exception, SystemExit) as raised_error:
            error = raised_error
        if self.tracer.refusal is not None:
            raise Unsupported(self.tracer.refusal)
        if self._passed < len(self._forks):
            raise Unsupported("it behaves differently on two runs with the same input")
        self.scene.caveats |= self.tracer.caveats
        if result is None:
            assert error is not None
            raise InputError(f"{self.routine.name}: {raised(error)}: {error}")
        taken = [fork.taken for fork in self._forks]
        self._real.note(taken, self._system, self.tracer, result if error is None else None)
        return result

    def _either(self, fork: _Fork, if_false: Truth) -> Truth:
        if_true = fork.if_true
        if if_true is if_false:
            return if_true
        if (key := (fork.condition, if_true, if_false)) not in self._merged:
            test = Comparison(fork.condition, self.tracer.ask)
            if if_true is True or if_false is True:
                self._merged[key] = some([test, if_false] if if_true is True else [test.negated(), if_true])
            else:
                self._merged[key] = some([every([test, if_true]), every([test.negated(), if_false])])
        return self._merged[key]

    def _intern(self, condition: Condition) -> int:
        if condition not in self._tokens:
            token = self._tokens[condition] = len(self._tokens) + 1
            self._rows[token], self._rows[-token] = Row(condition, token), Row(negation(condition), -token)
        return self._tokens[condition]

    def _decide(self, token: int) -> bool:
        known = self._forced.get(token)
        if known is not None and known[0] <= self._passed:
            return known[1]
        condition = self._rows[token].condition
        if self._passed == len(self._forks) and (answer := self._fork(token)) is not None:
            self._forced[token] = self._passed, answer
            return answer
        fork = self._forks[self._passed]
        if fork.condition != condition:
            self.tracer.refuse("it behaves differently on two runs with the same input")
        self._passed += 1
        return fork.answer

    @property
    def _system(self) -> System:
        return self._forks[-1].systems[self._forks[-1].answer] if self._forks else System(())

    def _fork(self, token: int) -> bool | None:
        """Add a fork for a new comparison, or return its answer if only one is possible."""
        system, systems = self._system, {}
        for answer in (True, False):
            if isinstance(result := system.add(self._rows[token if answer else -token]), Conflict):
                self._confirm(result, token if answer else -token)
                return not answer
            systems[answer] = result
        if len(self._forks) >= MAX_COMPARISONS:
            self.tracer.refuse(_TOO_MANY)
        self._forks.append(_Fork(self._rows[token].condition, systems))
        return None

    def _confirm(self, conflict: Conflict, literal: int) -> None:
        used, weights = [self._rows[each].condition for each in conflict.literals], conflict.multipliers()
        assumed = [self._rows[literal].condition, *(fork.taken for fork in self._forks)]
        total = compare(combine(zip(weights, [poly for poly, _ in used], strict=True)), any(s for _, s in used))
        if total is not False or min(weights) <= 0 or not all(condition in assumed for condition in used):
            self.tracer.refuse("internal error: a contradiction failed its recheck; please report this")

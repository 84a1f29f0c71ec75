"""Algorithm 4 of the paper, for divisible chores, as printed and repaired. z3 solves its programs exactly."""

from fractions import Fraction

from choresmt.algorithms.equal_split import Shares
from choresmt.algorithms.log import Log, silent
from choresmt.model.deadline import NEVER, Deadline
from choresmt.model.errors import AlgorithmError
from choresmt.model.settings import Settings
from choresmt.model.view import View
from choresmt.smt.session import Session, scratch
from choresmt.smt.terms import Terms


def density_domination_printed(instance: View, log: Log = silent, deadline: Deadline = NEVER) -> Shares:
    """Algorithm 4. It may get stuck or return an allocation that is not EF: see docs/errata.md."""
    return _raise_thresholds(_Programs(instance, deadline, repaired=False), log)


def density_domination(instance: View, log: Log = silent, deadline: Deadline = NEVER) -> Shares:
    """Algorithm 4 with constraint (i) reversed: an agent has at least as much of her internal chores as anyone. EF."""
    return _raise_thresholds(_Programs(instance, deadline, repaired=True), log)


class _Programs:
    """LP1 and LP2 of the appendix. Agent i's internal chores are the first `tau[i] - 1` by density."""

    def __init__(self, instance: View, deadline: Deadline, *, repaired: bool) -> None:
        self.instance, self.settings, self.repaired = instance, Settings(deadline=deadline), repaired
        chores = sorted(range(instance.chore_count), key=lambda c: -instance.disutilities[c] / instance.sizes[c])
        # The last chore is the fictional one, of no disutility, that lets every budget be met exactly.
        self.order = [*chores, instance.chore_count]
        self.sizes = [*instance.sizes, 2 * instance.agent_count * max(instance.budgets)]

    def solve(self, tau: list[int], *, tight: bool) -> Shares | None:
        """A solution of LP1(tau) if `tight`, else of LP2(tau)."""
        with scratch():
            t, session = Terms(), Session(self.settings, "density-domination")
            # (iv): an agent has only her internal chores and her edge chore.
            z = [{c: t.real(f"z_{i}_{c}") for c in self.order[:threshold]} for i, threshold in enumerate(tau)]
            rules = [t.at_most(t.zero, share) for row in z for share in row.values()]
            for row, threshold, budget in zip(z, tau, self.instance.budgets):
                for chore in self.order[: threshold - 1]:  # (i)
                    for other in (other_row.get(chore, t.zero) for other_row in z):
                        rules.append(t.at_most(other, row[chore]) if self.repaired else t.at_most(row[chore], other))
                used = t.sum(t.times(t.number(self.sizes[chore]), share) for chore, share in row.items())
                rules.append((t.equal if tight else t.at_most)(used, t.number(budget)))  # (ii)
            for rank, chore in enumerate(self.order[: max(tau)], 1):  # (iii) and (v)
                given = t.sum(row.get(chore, t.zero) for row in z)
                rules.append((t.equal if rank < max(tau) else t.at_most)(given, t.number(Fraction(1))))
            session.add(t.all(rules))
            if not session.satisfiable():
                return None
            return [{c: session.value(x) for c, x in row.items() if c < self.instance.chore_count} for row in z]


def _raise_thresholds(programs: _Programs, log: Log) -> Shares:
    tau = [1] * programs.instance.agent_count
    while (shares := programs.solve(tau, tight=True)) is None:
        for agent in range(len(tau)):
            raised = [threshold + (other == agent) for other, threshold in enumerate(tau)]
            if programs.solve(raised, tight=False) is not None:
                log(f"LP1{tuple(tau)} is infeasible, so the threshold of {{agent}} rises", agent, ())
                tau = raised
                break
        else:
            raise AlgorithmError(f"Algorithm 4 is stuck: LP1{tuple(tau)} is infeasible, and so is each next LP2")
    return shares

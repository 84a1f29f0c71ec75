"""Whether a formula is about order alone, and how it treats ties. The prover chooses its method by these."""

from choresmt.language.properties import comparisons, reads_numbers
from choresmt.language.terms import Term


def is_ordinal(statement: Term) -> bool:
    """Whether, of an agent's values, it reads only how she ranks the bundles."""
    return all(map(_ranks_two_bundles, (part for part, _ in _of_numbers(statement))))


def allows_ties(statement: Term) -> bool:
    """Whether every comparison of numbers that it asks for holds in a tie, so that it can only fail strictly."""
    return not any(is_negated for _, is_negated in _of_numbers(statement))


def _of_numbers(statement: Term) -> list[tuple[Term, bool]]:
    return [each for each in comparisons(statement) if each[0].op == "at_least" and reads_numbers(each[0])]


def _ranks_two_bundles(comparison: Term) -> bool:
    high, low = comparison.args
    if high.op == low.op == "negative":
        high, low = high.args[0], low.args[0]
    return high.op == low.op == "value" and high.args[0] == low.args[0]

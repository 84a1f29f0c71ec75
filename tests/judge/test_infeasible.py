"""An allocation that is not feasible still gets a verdict on each notion."""

import pytest

from choresmt import certify

ROWS = [[1, 5, 2], [5, 1, 1]]


@pytest.mark.parametrize("engine", ["auto", "smt"])
@pytest.mark.parametrize(
    ("limits", "bundles"),
    [
        ({}, [[1], [0]]),
        ({"sizes": [1, 1, 1], "budgets": [1, 2]}, [[1, 2], [0]]),
    ],
    ids=["left over", "over a budget"],
)
def test_an_infeasible_allocation_has_its_improvement(limits, bundles, engine):
    result = certify({"disutilities": ROWS, **limits}, bundles, fair="PO", engine=engine)
    assert result.allocation.problems and result.verdicts["PO"].status == "violated"

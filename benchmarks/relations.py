"""`python -m benchmarks.relations [WORD ...]` decides Garg and Sharma's table of relations, a row at a time.

The table is `../shared/data/relations/data.json`, from github.com/sharmaeklavya2/fd-impls. Rows with APS are left out.
"""

import json
import sys
import time
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import choresmt
from benchmarks import public_data

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
TABLE = public_data.DEFAULT / "relations" / "data.json"
PROOF_SECONDS, REFUTATION_SECONDS = 60, 120
WEIGHTS = {2: [[1, 1], [1, 2], [1, 3], [2, 3]], 3: [[1, 1, 1], [1, 1, 2], [1, 2, 2], [1, 2, 3]]}
MARGINALS = {
    "general": ("mixed",),
    "nonneg": ("goods",),
    "nonpos": ("chores",),
    "dblMono": ("mixed", "doubly_monotone"),
    "dblStrMono": ("mixed", "doubly_monotone", "nonzero"),
    "positive": ("goods", "nonzero"),
    "negative": ("chores", "nonzero"),
    "positiveBival": ("goods", "nonzero", "bivalued"),
    "negativeBival": ("chores", "nonzero", "bivalued"),
    "tribool": ("mixed", "ternary"),
    "binary": ("goods", "binary"),
    "negBinary": ("chores", "negative_binary"),
    "pm1": ("mixed", "plus_or_minus_one"),
    "unit": ("goods", "unit"),
    "negUnit": ("chores", "negative_unit"),
}
CLASSES = {
    "additive": "additive", "singleItem": "additive", "unitDemand": "unit-demand", "submod": "submodular",
    "submodCanc": "submodular", "supermod": "supermodular", "subadd": "subadditive", "superadd": "superadditive",
}  # fmt: skip


@dataclass(frozen=True)
class Row:
    """`+` joins notions that all hold, and `|` makes one claim for each."""

    given: str
    guarantee: str
    under: dict
    is_true: bool

    def __str__(self):
        setting = ", ".join(value if isinstance(value, str) else f"{key}={value}" for key, value in self.under.items())
        return f"{self.given} {'=>' if self.is_true else '=/=>'} {self.guarantee} ({setting})".replace("|", " or ")

    def specs(self, agents, chores, weights=None):
        kind, *limits = MARGINALS[self.under.get("marginal", "general")]
        limits += ["cancelable"] * (self.under.get("valuation") == "submodCanc")
        model = {"kind": kind, "budgets": False, "valuations": self._class(kind)}
        model["disutilities"] = "shared" if self.under.get("identical") else "per-agent"
        for given, guarantee in product(self.given.split("|"), self.guarantee.split("|")):
            yield {
                "given": _notions(given) + [f"{EXAMPLES}/marginals.py:{limit}" for limit in limits],
                "guarantee": _notions(guarantee),
                "agents": agents,
                "chores": 1 if self.under.get("valuation") == "singleItem" else chores,
                "symmetry": ["chores", "agents"],
                "model": model | ({"weights": weights} if weights else {}),
            }

    def _class(self, kind):
        """Their classes describe a value, and ours for chores a disutility."""
        name = CLASSES.get(self.under.get("valuation"), "general" if kind == "mixed" else "monotone")
        if kind == "chores" and name.startswith("su"):
            return name.replace("sub", "super") if name.startswith("sub") else name.replace("super", "sub")
        return name

    @property
    def most_agents(self):
        return 2 if self.under.get("twoAg") else 3


def _notions(names):
    return [f"{EXAMPLES}/garg_sharma.py:{name}" for name in names.split("+")]


def rows():
    data = json.loads(TABLE.read_text())
    listed = [Row(row["from"], row["to"], row["under"], True) for row in data["implications"]]
    listed += [Row(row["satisfies"], row["butNot"], row["under"], False) for row in data["counterExamples"]]
    return [row for row in listed if "APS" not in row.given + row.guarantee]


def _described(found):
    return f"{json.dumps(found.instance.to_json())} with {list(map(list, found.allocation.bundles))}"


def _decide(spec, stop):
    return choresmt.prove(spec, jobs=1, timeout=max(0, stop - time.time()))


def confirm(row):
    """Sizes go in order of items, so that a row that runs out of time has a bound to show."""
    stop, reached = time.time() + PROOF_SECONDS, 0
    for chores in range(1, 2 if row.under.get("valuation") == "singleItem" else 5):
        for agents in range(2, row.most_agents + 1):
            for weights in [None] if row.under.get("eqEnt") else WEIGHTS[agents]:
                for spec in row.specs([agents, agents], [chores, chores], weights):
                    if (proof := _decide(spec, stop)).counterexample:
                        return "DISAGREES", _described(proof.counterexample)
                    if proof.status == "unknown":
                        return "proved in part", f"up to {reached} items; then {proof.reason}"
        reached = chores
    return "proved", f"up to {row.most_agents} agents and {reached} items"


def refute(row):
    stop, found = time.time() + REFUTATION_SECONDS, []
    weights, most = None if row.under.get("eqEnt") else "any", 12 if row.under["valuation"] == "additive" else 10
    for spec in row.specs([2, row.most_agents], most, weights):
        if not (proof := _decide(spec, stop)).counterexample:
            first = next((size for size in proof.sizes if size.status == "unknown"), None)
            return "open", f"stopped at {first.agents} x {first.chores}: {first.reason}" if first else "none in range"
        found.append(proof.counterexample)
    return "refuted", "; ".join(f"{x.instance.agent_count} x {x.instance.chore_count} {_described(x)}" for x in found)


def main(*words):
    print("| row | verdict | seconds | detail |\n| --- | --- | --- | --- |")
    for row in (row for row in rows() if not words or any(word in str(row) for word in words)):
        start = time.time()
        verdict, detail = confirm(row) if row.is_true else refute(row)
        print(f"| {row} | {verdict} | {time.time() - start:.1f} | {detail} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])

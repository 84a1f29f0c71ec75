"""Proofs at the largest sizes that take minutes, and for any number of items. They have no baseline."""

from pathlib import Path

from benchmarks.all_instances import NO_BUDGETS, prove
from benchmarks.measure import apart

SECONDS = 900
TEMPORAL = f"{Path(__file__).parent.parent}/specs/hunts/notions.py:temporal_ef1"
CHORES, GOODS = {"model": NO_BUDGETS}, {"model": NO_BUDGETS | {"kind": "goods"}}
CLAIMS = {
    "temporal EF1": (CHORES | {"guarantee": TEMPORAL}, [(3, 7), (3, 8)]),
    "EF1 and PO": (CHORES | {"guarantee": ["EF1", "PO"]}, [(3, 5)]),
    "EFX": (CHORES | {"guarantee": "EFX"}, [(4, 7), (4, 8)]),
    "MMS for goods": (GOODS | {"guarantee": "MMS"}, [(3, 7)]),
    "the same by `lemmas`": (GOODS | {"guarantee": "MMS", "method": "lemmas"}, [(3, 7)]),
}


def largest_sizes():
    for label, (claim, sizes) in CLAIMS.items():
        for agents, items in sizes:
            run = apart(prove, claim | {"agents": [agents, agents], "items": [items, items]}, 1, SECONDS)
            yield f"{label}, {agents} x {items}", run, "", run.answer


def any_size():
    for name in ("ef1-exists", "efx-ranked-alike"):
        for agents in (3, 4):
            run = apart(prove, f"any-size/{name}", 1, SECONDS, {"agents": agents})
            yield f"`any-size/{name}`, {agents} agents", run, "", run.answer

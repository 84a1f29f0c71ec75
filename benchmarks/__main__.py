"""`python -m benchmarks` prints the tables of docs/results/performance.md, and the times in reference/any-size.md.

It needs Linux and the `bench` extra.
"""

import argparse
import sys
import traceback
from functools import partial

from benchmarks import (
    all_instances,
    constraints,
    coveted_set,
    frontier,
    hard,
    hunting,
    lean_files,
    one_instance,
    planning,
    reach,
)

SECTIONS = {
    "One instance": (
        one_instance.certify,
        one_instance.scaling,
        one_instance.manageable,
        one_instance.find,
        one_instance.reading,
        one_instance.startup,
    ),
    "allocate": (planning.allocate, planning.first_answer, planning.allocate_beside_cp_sat),
    "Constraints": (planning.allocate_under_constraints,),
    "coveted-set": (coveted_set.coveted,),
    "Proofs": (all_instances.algorithm, all_instances.existence, all_instances.methods, all_instances.certificates),
    "Reach": (reach.largest_sizes,),
    "Any number of items": (reach.any_size,),
    "The frontier": (frontier.frontier, constraints.given_graph),
    "Hunting": (hunting.hunts,),
    "Where it does badly": (
        hard.knapsacks,
        hard.find_under_budgets,
        hard.existence_with_po,
        planning.allocate_too_large,
    ),
    "Lean": (lean_files.lean_files,),
}
BENCHMARKS = {function.__name__: function for section in SECTIONS.values() for function in section}


def printed(benchmark):
    """Whether it ran to its end. One that fails does not cost the hours of the others."""
    try:
        for row in benchmark():
            print("|", " | ".join(map(str, row)), "|", flush=True)
    except Exception:
        traceback.print_exc()
        return False
    return True


def failures(benchmarks):
    for title, section in SECTIONS.items():
        names = [function.__name__ for function in section if function.__name__ in benchmarks]
        if names:
            print(f"\n## {title}\n\n| work | ours | baseline | result |\n| --- | --- | --- | --- |", flush=True)
        yield from (name for name in names if not printed(benchmarks[name]))


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmarks")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"some of: {', '.join(BENCHMARKS)}")
    parser.add_argument("--long", action="store_true", help="give the published encoding of EFX an hour, not 4 minutes")
    given = parser.parse_args()
    if not set(given.names) <= set(BENCHMARKS):
        parser.error(f"choose among: {', '.join(BENCHMARKS)}")
    known = BENCHMARKS | ({"existence": partial(all_instances.existence, 3600)} if given.long else {})
    if failed := list(failures({name: known[name] for name in given.names or known})):
        sys.exit(f"These failed: {', '.join(failed)}")

"""`python -m benchmarks [NAME ...]` prints the table of docs/performance.md. It needs Linux and the `bench` extra."""

import sys

from benchmarks import all_instances, coveted_set, one_instance, ten_chores

BENCHMARKS = {
    function.__name__: function
    for function in (
        one_instance.certify,
        one_instance.scaling,
        one_instance.manageable,
        coveted_set.coveted,
        one_instance.find,
        one_instance.startup,
        all_instances.algorithm,
        all_instances.existence,
        ten_chores.ten,
        all_instances.methods,
        all_instances.certificates,
    )
}

if __name__ == "__main__":
    names = sys.argv[1:] or list(BENCHMARKS)
    if not set(names) <= set(BENCHMARKS):
        sys.exit(f"choose among: {', '.join(BENCHMARKS)}")
    print("| work | ours | baseline | result |\n| --- | --- | --- | --- |")
    for name in names:
        for row in BENCHMARKS[name]():
            print("|", " | ".join(map(str, row)), "|", flush=True)

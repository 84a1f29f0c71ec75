"""Certifying, allocating and finding. Each benchmark yields rows: the work, our run, the baseline's, the result."""

import importlib
import random
import sys
import tempfile
import warnings
from dataclasses import replace
from pathlib import Path

import choresmt
from benchmarks import public_data
from benchmarks.measure import apart, command, compared, growth, settled, speedup, summed, timed

EXAMPLES = Path(__file__).parent.parent / "examples"
CLI = (sys.executable, "-m", "choresmt")
BASELINE_SECONDS = 2.0
FAMILIES = {
    "uncorrelated": lambda rng, size, top: rng.randint(1, top),
    "weakly correlated": lambda rng, size, top: max(1, size + rng.randint(-top // 10, top // 10)),
    "strongly correlated": lambda rng, size, top: size + top // 10,
    "subset sum": lambda rng, size, top: size,
}


def _baselines():
    return importlib.import_module("benchmarks.baselines")  # Only the baseline's process pays for its libraries.


def knapsack_questions():
    """Each notion at its threshold and just below it, where we can find the threshold in a few seconds."""
    # Imported here, since `benchmarks.against` loads this file with older releases too.
    from choresmt.model.deadline import Deadline
    from choresmt.model.errors import Undecided
    from choresmt.model.numbers import integers
    from choresmt.notions.catalog import parse_notion
    from choresmt.solvers.knapsack.pool import Pool

    items = (
        [entry[1:4] for entry in public_data.knapsacks() if len(entry[1]) >= 100]
        if public_data.DEFAULT.is_dir()
        else []
    )
    questions = []
    for (family, value), (count, top) in (
        (f, c) for f in FAMILIES.items() for c in ((10_000, 1000), (100, 10**15), (1000, 10**15))
    ):
        rng = random.Random(f"{family}{count}")
        sizes = [rng.randint(1, top) for _ in range(count)]
        # With 15 digits we cannot find the other two families' thresholds. They are in `hard.py`.
        if top == 1000 or family in ("uncorrelated", "weakly correlated"):
            items.append(([value(rng, size, top) for size in sizes], sizes, sum(sizes) // 3))
    for profits, weights, capacity in items:
        pool = Pool(integers(profits)[0], integers(weights)[0], range(len(profits)))
        for name in ("EF", "EF1", "EFX"):
            try:
                subset = pool.worst(
                    parse_notion(name).removal, int(capacity), 0, first=False, deadline=Deadline.after(20)
                )
            except Undecided:
                print(f"no threshold for {name} on {len(profits)} items", file=sys.stderr)
                continue
            threshold = pool.left(parse_notion(name).removal, subset)
            questions += [
                (public_data.as_fairness(profits, weights, capacity, threshold - less), name) for less in (0, 1)
            ]
    return questions


def certify_side(questions, ours, seconds=None):
    def certify(instance, name):
        return choresmt.certify(instance, [[0]], fair=name, measures=False, timeout=seconds).status

    def baseline(instance, name):
        return _baselines().certify_housekeeper(instance, name, seconds or BASELINE_SECONDS)

    side = certify if ours else baseline
    timed(side, *questions[0])  # Imports are not part of the work.
    return [timed(side, *question) for question in questions]


def certify():
    questions = apart(knapsack_questions)
    ours, theirs = (apart(certify_side, questions, side) for side in (True, False))
    finished = [pair for pair in zip(ours, theirs) if pair[1].answer is not None]
    yield f"`certify` EF, EF1, EFX; {len(finished)} questions that CP-SAT finished", *compared(*zip(*finished))
    rest = [run for run, other in zip(ours, theirs) if other.answer is None]
    label = f"the same; {len(rest)} questions that it left open after {BASELINE_SECONDS:g} s each"
    yield label, summed(rest), "", f"{settled(rest)} settled, the slowest in {max(run.seconds for run in rest):.2g} s"


def algorithm(name, agents, chores):
    instance = choresmt.generate(agents=agents, chores=chores, largest=1000, divisible=name == "equal-split")
    function = choresmt.algorithms.get(name)

    def work():
        if name == "equal-split":
            return choresmt.allocate(instance, algorithm=name).verdicts["EF"].status
        return len(function(instance))

    return min(
        (timed(work) for _ in range(3 if chores < 10**6 and name != "equal-split" else 2)), key=lambda run: run.seconds
    )


def scaling():
    runs = [apart(algorithm, "densest-first", 10**power, 10 ** (power + 3)) for power in (1, 2, 3)]
    yield "`densest-first`, 100 agents and 10^5 chores, against a tenth of both", *growth(runs[1], runs[0])
    yield "`densest-first`, 1,000 agents and 10^6 chores, against a tenth of both", *growth(runs[2], runs[1])
    with tempfile.TemporaryDirectory() as folder:
        runs = []
        for power in (2, 1):
            command(
                *CLI,
                "generate",
                "--agents",
                10**power,
                "--chores",
                10 ** (power + 3),
                "--largest=1000",
                "-o",
                f"{folder}/a.json",
            )
            runs.append(command(*CLI, "allocate", f"{folder}/a.json", "--algorithm=densest-first", "--json"))
        assert [run.answer for run in runs] == [0, 0]
        yield "the `allocate` command with it, 10^5 chores, against 10^4", *growth(*runs)
    runs = [apart(algorithm, "equal-split", 100, chores) for chores in (10**4, 10**3)]
    assert [run.answer for run in runs] == ["holds", "holds"]
    yield "`equal-split`, certified, 100 agents and 10^4 chores, against 10^3", *growth(*runs)


def manageable_side(ours, chores):
    instance = choresmt.generate(agents=10, chores=chores, largest=100)
    function = choresmt.algorithms.get("manageable-set") if ours else _baselines().manageable_set
    run = timed(function, instance)
    status = choresmt.certify(instance, run.answer, fair="EFX", engine="knapsack", measures=False).status
    return type(run)(status, run.seconds, run.cpu, run.megabytes)


def manageable():
    ours, theirs = (apart(manageable_side, side, 100) for side in (True, False))
    yield "`manageable-set`, 10 agents and 100 chores, against CP-SAT knapsacks", ours, theirs, speedup(ours, theirs)
    run = apart(manageable_side, True, 500)
    yield "the same with 500 chores", run, "", f"EFX {run.answer}"


def find_side(ours):
    given = [*public_data.published(), *sorted(public_data.DEFAULT.glob("spliddit/*"))]
    instances = [instance for instance in map(choresmt.load_instance, given) if not instance.budgets]

    def side(instance):
        return choresmt.find(instance, fair="EFX").status if ours else _baselines().find_efx(instance, 30)

    timed(side, instances[-1])
    return [timed(side, instance) for instance in instances]


def find():
    if not public_data.DEFAULT.is_dir():
        print("skipping find: the public instances are not beside the checkout", file=sys.stderr)
        return
    ours, theirs = (apart(find_side, side) for side in (True, False))
    yield f"`find` EFX, {len(ours)} published and Spliddit instances, against CP-SAT", *compared(ours, theirs)


def reading_side(path):
    choresmt.load_instance(EXAMPLES / "household.json")  # Imports are not part of the work.
    with warnings.catch_warnings(action="ignore", category=choresmt.InputWarning):
        run = timed(choresmt.load_instance, path)
    return replace(run, answer=hash(run.answer.disutilities))


def reading():
    instance = choresmt.generate(agents=300, chores=6000, largest=10, budgets=False, per_agent_disutilities=True)
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("a.csv", "a.json")]
        for path in paths:
            choresmt.save(instance, path)
        table, document = (apart(reading_side, path) for path in paths)
    assert table.answer == document.answer
    result = f"{table.cpu / document.cpu:.1f}x the CPU time"
    yield "reading a CSV of 300 agents and 6,000 chores, against its JSON", table, document, result


def startup():
    bare = command(sys.executable, "-c", "import z3", repeats=9)
    household = "certify", EXAMPLES / "household.json", EXAMPLES / "household-by-habit.json"
    for label, arguments in (("`--help`", ["--help"]), ("`certify` on the household", household)):
        run = command(*CLI, *arguments, repeats=9)
        assert run.answer == 0
        yield f"{label}, against `import z3`", run, bare, f"{run.seconds / bare.seconds:.1f}x the time"

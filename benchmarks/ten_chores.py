"""Estimates the cost of EFX for 3 agents and 10 chores from a random sample of its cubes."""

import random
import statistics

from benchmarks.all_instances import efx_claim
from benchmarks.measure import apart, summed, timed


def _sample_ten(count):
    # Imported here, so that the other benchmarks' memory does not include the solvers.
    from choresmt.campaign.cube import Cube, Job
    from choresmt.claims.reductions import cases
    from choresmt.claims.spec import load_spec
    from choresmt.model.settings import Settings
    from choresmt.prover.existence import Existence

    spec = load_spec(efx_claim(10))
    (case,) = cases(spec, 3, 10, one_fewer_proved=True)
    solver, cubes = Existence(Job(spec, Settings(), False, "sample"), case), [Cube(case, paths=False)]
    for _ in range(3):
        cubes = [child for cube in cubes for child in solver.solve(cube).children]

    def close(cube):
        answer = solver.solve(cube)
        return answer.status == "closed" and all(map(close, answer.children))

    close(cubes[0])  # This builds the formula, which a worker does once.
    return len(cubes), [timed(close, cube) for cube in random.Random(0).sample(cubes, count)]


def ten():
    total, runs = apart(_sample_ten, 20)
    assert all(run.answer for run in runs)
    times = [run.cpu for run in runs]
    mean, error = (x * total / 3600 for x in (statistics.mean(times), statistics.stdev(times) / len(times) ** 0.5))
    result = f"all cubes: about {mean:.1f} core-hours, standard error {error:.1f}"
    yield f"EFX, 3 agents and 10 chores: {len(runs)} random cubes of {total}", summed(runs), "", result

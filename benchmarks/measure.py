"""Times a function or a command in a process of its own, for an honest peak of memory."""

import json
import math
import multiprocessing
import resource
import statistics
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Run:
    """`answer` is None if the run hit its time limit."""

    answer: object
    seconds: float
    cpu: float
    megabytes: float

    def __str__(self):
        return f"{'> ' * (self.answer is None)}{self.seconds:.3g} s, {self.megabytes:.0f} MB"


def peak_megabytes():
    """The largest of this process and the workers that it has waited for."""
    with open("/proc/self/status") as status:
        own = next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
    return max(own, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss) / 1024


def timed(function, *arguments, **options):
    wall, cpu = time.perf_counter(), time.process_time()
    try:
        answer = function(*arguments, **options)
    except TimeoutError:
        answer = None
    return Run(answer, time.perf_counter() - wall, time.process_time() - cpu, peak_megabytes())


def apart(function, *arguments):
    """Call `function`, which does its own timing, in a new interpreter."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def command(*arguments, repeats=1):
    """The run of median time. Its answer is the exit code."""
    launch = [sys.executable, "-S", Path(__file__).with_name("launcher.py"), *map(str, arguments)]
    runs = [Run(**json.loads(subprocess.check_output(launch))) for _ in range(repeats)]
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2]


def agree(ours, theirs):
    if ours.answer in (None, "unknown") or theirs.answer not in (None, ours.answer):
        raise AssertionError(f"the answers differ: {ours.answer} and {theirs.answer}")


def speedup(ours, theirs, cpu=False):
    agree(ours, theirs)
    ratio = theirs.cpu / ours.cpu if cpu else theirs.seconds / ours.seconds
    if theirs.answer is None:
        return f"over {ratio:.1f}x faster"
    return f"{ratio:.1f}x faster" if ratio >= 1 else f"{1 / ratio:.1f}x slower"


def growth(large, small):
    ratios = f"{large.seconds / small.seconds:.1f}x the time, {large.megabytes / small.megabytes:.1f}x the memory"
    return large, small, ratios


def summed(runs):
    return Run("", math.fsum(r.seconds for r in runs), math.fsum(r.cpu for r in runs), max(r.megabytes for r in runs))


def compared(ours, theirs):
    """Several questions at once, which both sides finished."""
    for pair in zip(ours, theirs, strict=True):
        agree(*pair)
    ratios = [b.seconds / a.seconds for a, b in zip(ours, theirs)]
    result = f"{statistics.geometric_mean(ratios):.1f}x faster (geometric mean), {min(ratios):.1f}x at worst"
    return summed(ours), summed(theirs), result


def settled(runs):
    return sum(run.answer not in (None, "unknown") for run in runs)

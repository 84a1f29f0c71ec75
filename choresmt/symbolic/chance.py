"""Chance, clocks and the outside world. A draw from `random` becomes a free choice; the rest is refused."""

import datetime
import io
import math
import os
import random
import sys
import time
from collections.abc import Callable, Iterable
from itertools import count
from types import BuiltinFunctionType, FunctionType, ModuleType
from typing import Any

from choresmt.symbolic.closed import Opaque
from choresmt.symbolic.number import Symbolic
from choresmt.symbolic.override import Override
from choresmt.symbolic.text import is_only_shown
from choresmt.symbolic.watch import Purpose, Watch, is_installed, responsible

OUTSIDE_WORLD = frozenset({
    "datetime", "_datetime", "timeit", "os", "posix", "nt", "uuid", "secrets", "tempfile", "glob", "socket",
    "subprocess", "threading", "_thread", "concurrent", "multiprocessing", "asyncio", "sqlite3", "_sqlite3", "dbm",
})  # fmt: skip
ON_THE_INSTANCE_ALONE = "so its result does not depend on the instance alone; take that out of the function"
_USE_RANDOM = "use random.choice, random.shuffle or random.random in the algorithm, whose every outcome is followed"
UNSEEN_DRAW = f"it draws from a random generator that cannot be followed; {_USE_RANDOM}"
_CLOCKS = ("time", "monotonic", "perf_counter", "process_time", "thread_time")
_DATES = ("localtime", "gmtime", "ctime", "asctime", "strftime", "clock_gettime", "clock_gettime_ns")
_READS_THE_TIME = f"it reads the time, {ON_THE_INSTANCE_ALONE}"
_SHARED: random.Random = vars(random)["_inst"]
_SEED, _BELOW = random.Random.seed, vars(random.Random)["_randbelow"]
_RANDOM, _BITS = random.Random.random, random.Random.getrandbits


def _drawing(generator: random.Random) -> Watch | None:
    """The watch, if this draw is left to chance and can be a free choice."""
    watch = responsible()
    if watch is None or id(generator) in watch.seeded:
        return None
    if watch.draws is None or watch.is_setting_up():
        watch.object_to("it draws a random number outside the algorithm; draw it there, or seed the generator")
        return None
    return watch


def _below(generator: random.Random, bound: int) -> int:
    if (watch := _drawing(generator)) is None or watch.draws is None:
        return int(_BELOW(generator, bound))
    drawn = watch.draws.below(bound)
    if bound > 1:
        watch.draws.story.append(f"at {watch.place()} chance picks option {drawn + 1} of {bound}")
    return drawn


def _bits(generator: random.Random, bits: int) -> int:
    return _BITS(generator, bits) if _drawing(generator) is None else _below(generator, 2**bits)


def _random(generator: random.Random = _SHARED) -> Any:
    if (watch := _drawing(generator)) is None or watch.draws is None:
        return _RANDOM(generator)
    drawn = watch.draws.fraction()
    if isinstance(drawn, Symbolic):
        return drawn.as_float()
    watch.draws.story.append(f"at {watch.place()} chance draws {float(drawn)}")
    return float(drawn)


def _seed(generator: random.Random, a: Any = None, version: int = 2) -> None:
    if type(a) is Symbolic:
        a.tracer.refuse("it seeds a generator with a number that varies; use a constant seed, or none")
    if (watch := responsible()) is not None:
        watch.seeded.pop(id(generator), None)
        if a is not None:
            watch.seeded[id(generator)] = generator
    _SEED(generator, a, version)


def _refused(function: Callable[..., Any], what: str) -> Callable[..., Any]:
    def stand_in(*arguments: Any, **options: Any) -> Any:
        if (watch := responsible()) is not None and not is_only_shown() and not watch.is_logging():
            watch.object_to(what)
        return function(*arguments, **options)

    return stand_in


def _clock(real: Callable[[], Any]) -> Callable[[], Any]:
    """A function may time itself, as long as it only prints that."""

    def stand_in() -> Any:
        watch = responsible()
        if watch is None or watch.purpose is Purpose.TRIAL or watch.is_logging():
            return real()
        return Opaque(_READS_THE_TIME) if watch.purpose is Purpose.PROOF else _refused(real, _READS_THE_TIME)()

    return stand_in


def _open(file: Any, mode: str = "r", *arguments: Any, _real: Any = io.open, **options: Any) -> Any:
    """Reading a file is as good as a constant. Writing one could carry state from call to call."""
    watch = responsible()
    if watch is not None and watch.purpose is not Purpose.LOADING and (set(mode) & set("wax+") or _is_special(file)):
        watch.object_to(f"it writes to a file, or reads one that is not a plain file, {ON_THE_INSTANCE_ALONE}")
    return _real(file, mode, *arguments, **options)


def _is_special(file: Any) -> bool:
    return isinstance(file, int) or (os.path.exists(file) and not os.path.isfile(file))


def _floor(number: Any) -> int:
    """For `random.choices`, which scales a draw up to the number of options."""
    return next(k for k in count() if number < k + 1) if isinstance(number, Symbolic) else math.floor(number)


def _overrides() -> Iterable[Override]:
    yield Override(random.Random, "_randbelow", _below)
    yield Override(random.Random, "getrandbits", _bits)
    yield Override(random.Random, "random", _random)
    yield Override(random.Random, "seed", _seed)
    # The module's functions are methods that were bound before the class changed.
    yield Override(random, "random", lambda: _random())
    yield Override(random, "getrandbits", lambda bits: _bits(_SHARED, bits))
    yield Override(random, "seed", lambda *arguments, **options: _seed(_SHARED, *arguments, **options))
    yield Override(random, "_floor", _floor)
    entropy = _refused(os.urandom, f"it takes chance from the system, as NumPy's generators do; {_USE_RANDOM}")
    yield from (Override(os, "urandom", entropy), Override(random, "_urandom", entropy), Override(io, "open", _open))
    for name in [*_CLOCKS, *(f"{name}_ns" for name in _CLOCKS)]:
        yield Override(time, name, _clock(getattr(time, name)))
    for name in filter(vars(time).get, _DATES):
        yield Override(time, name, _refused(getattr(time, name), _READS_THE_TIME))
    now = vars(datetime.datetime)["now"]
    yield Override(datetime.datetime, "now", classmethod(_refused(now, _READS_THE_TIME)))


OVERRIDES = tuple(_overrides())


def is_outside(module: object) -> bool:
    return isinstance(module, str) and module.partition(".")[0] in OUTSIDE_WORLD


def is_clock(value: object) -> bool:
    return type(value) is BuiltinFunctionType and value.__module__ == "time" and value is not time.sleep


def is_from_outside(value: object) -> bool:
    """Whether it is a module that reaches the outside world, or a function or class of one."""
    if isinstance(value, ModuleType):
        return is_outside(value.__name__)
    is_code = isinstance(value, FunctionType | BuiltinFunctionType | type)
    return is_clock(value) or (is_code and is_outside(getattr(value, "__module__", None)))


def generators_in(value: object) -> list[Any]:
    """The random generator that a value is, or that a module may draw from."""
    if value is random:
        return [_SHARED]
    if isinstance(value, ModuleType):
        return numpys_generator() if is_installed(vars(value).get("__file__") or "") else []
    if isinstance(value, random.Random):
        return [] if isinstance(value, random.SystemRandom) else [value]
    numpy = sys.modules.get("numpy.random")
    if numpy is None or not hasattr(numpy, "Generator"):
        return []
    return [value] if isinstance(value, numpy.Generator | numpy.RandomState | numpy.BitGenerator) else []


def numpys_generator() -> list[Any]:
    """The one behind `numpy.random.rand`, if NumPy is loaded. Asking for it loads its module in good time."""
    numpy = sys.modules.get("numpy")
    if numpy is None or getattr(numpy.__spec__, "_initializing", False):
        return []
    return [numpy.random.mtrand._rand]


class Generators:
    """Catches the draws that no stand-in saw, NumPy's above all, by the change in the generator's state."""

    def __init__(self, generators: Iterable[Any] = ()) -> None:
        self._before: dict[int, tuple[Any, object]] = {}
        self.add(generators)

    def add(self, generators: Iterable[Any]) -> None:
        for generator in generators:
            if id(generator) not in self._before:
                self._before[id(generator)] = generator, _state(generator)

    def have_moved(self, watch: Watch) -> bool:
        return any(key not in watch.seeded and _state(g) != state for key, (g, state) in self._before.items())


def _state(generator: Any) -> object:
    if isinstance(generator, random.Random):
        return generator.getstate()
    if hasattr(generator, "get_state"):
        return _plain(generator.get_state(legacy=False))
    bits = getattr(generator, "bit_generator", generator)
    return _plain(bits.state), getattr(bits.seed_seq, "n_children_spawned", 0)


def _plain(state: Any) -> object:
    if isinstance(state, dict):
        return [_plain(part) for part in state.values()]
    return state.tobytes() if hasattr(state, "tobytes") else state

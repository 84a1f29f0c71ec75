"""Numba's decorators, which leave a function as it is where Numba is not installed or is switched off."""

import zlib
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

from choresmt.solvers.compiling.cache import ForgivingCache, is_whole

F = TypeVar("F", bound=Callable[..., Any])
_OPTIONS = {"_nrt": False, "error_model": "numpy"}

try:
    from numba import cfunc, config, njit

    IS_COMPILED, HOW_TO_COMPILE = not config.DISABLE_JIT, "NUMBA_DISABLE_JIT has switched it off"
except (ImportError, OSError):  # The second is for a compiler whose library does not load.
    IS_COMPILED, HOW_TO_COMPILE = (
        False,
        "it is not installed, perhaps because it has no build for this Python or machine",
    )


def compiled(function: F, *, inline: bool = False) -> F:
    """The function must allocate nothing: counting references to the tables would cost far more than its work."""
    if not IS_COMPILED:
        return function
    # Numba's cache goes by this name, and would not notice a change to a callee in another file.
    function.__qualname__ += f"_{_version(Path(function.__code__.co_filename).parent):x}"
    options = _OPTIONS | {"forceinline": inline}
    try:
        dispatcher = njit(cache=True, **options)(function)
    except (RuntimeError, OSError):  # There is no folder in which to keep the compiled code.
        return cast(F, njit(**options)(function))
    if hasattr(dispatcher, "_cache"):  # Numba has no public way to choose what a fault in its cache does.
        dispatcher._cache = ForgivingCache(dispatcher._cache)
    return cast(F, dispatcher)


def inlined(function: F) -> F:
    return compiled(function, inline=True)


def compiled_with(function: F, helpers: Iterable[Callable[..., Any]]) -> F:
    """A compiled copy of a function that calls these. They all stay as they are, for work too small to wait for it."""
    for helper in helpers:
        _register(helper)
    return compiled(cast(F, FunctionType(function.__code__, function.__globals__)))


def compiled_anew(function: F, helpers: Iterable[Callable[..., Any]] = ()) -> F:
    """The same for code that is made at run time, or that calls such code. It is not kept for a later process."""
    for helper in helpers:
        _register(helper)
    return cast(F, njit(**_OPTIONS)(function))


def by_address(function: Callable[..., Any], signature: str, helpers: Iterable[Callable[..., Any]]) -> Any:
    """A C pointer to it. Compiled code that takes one as an argument can be kept, whatever it points to."""
    for helper in helpers:
        _register(helper)
    made = cfunc(signature, **_OPTIONS)(function)
    made.ctypes.owner = made  # The code lives as long as this does.
    return made.ctypes


@cache
def _register(helper: Callable[..., Any]) -> None:
    from numba.extending import register_jitable

    register_jitable(**_OPTIONS, forceinline=True)(helper)


@cache
def _version(folder: Path) -> int:
    return zlib.crc32(b"".join(file.read_bytes() for file in sorted(folder.glob("*.py"))))


def is_ready(function: Any) -> bool:
    """Whether it has been compiled, in this process or an earlier one."""
    if function.signatures:
        return True
    folder = function.stats.cache_path
    files = list(Path(folder).glob(f"*.{function.__qualname__}-*.nb[ic]")) if folder else []
    return {file.suffix for file in files} == {".nbi", ".nbc"} and all(map(is_whole, files))

"""Numba's decorators, which leave a function as it is where Numba is not installed or is switched off."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from choresmt.hunter.kernel.cache import ForgivingCache, is_whole

F = TypeVar("F", bound=Callable[..., Any])
_VERSION = zlib.crc32(b"".join(file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py"))))

try:
    from numba import config, njit

    IS_COMPILED, HOW_TO_COMPILE = not config.DISABLE_JIT, "NUMBA_DISABLE_JIT has switched it off"
except (ImportError, OSError):  # The second is for a compiler whose library does not load.
    IS_COMPILED, HOW_TO_COMPILE = False, 'in a clone, `pip install ".[fast]"` adds it'


def compiled(function: F, *, inline: bool = False) -> F:
    """The function must allocate nothing: counting references to the tables would cost far more than its work."""
    if not IS_COMPILED:
        return function
    # Numba's cache goes by this name, and would not notice a change to a callee in another file.
    function.__qualname__ += f"_{_VERSION:x}"
    options = {"_nrt": False, "forceinline": inline, "error_model": "numpy"}
    try:
        dispatcher = njit(cache=True, **options)(function)
    except (RuntimeError, OSError):  # There is no folder in which to keep the compiled code.
        return cast(F, njit(**options)(function))
    if hasattr(dispatcher, "_cache"):  # Numba has no public way to choose what a fault in its cache does.
        dispatcher._cache = ForgivingCache(dispatcher._cache)
    return cast(F, dispatcher)


def inlined(function: F) -> F:
    return compiled(function, inline=True)


def is_ready(function: Any) -> bool:
    """Whether it has been compiled, in this process or an earlier one."""
    if function.signatures:
        return True
    folder = function.stats.cache_path
    files = list(Path(folder).glob(f"*.{function.__qualname__}-*.nb[ic]")) if folder else []
    return {file.suffix for file in files} == {".nbi", ".nbc"} and all(map(is_whole, files))

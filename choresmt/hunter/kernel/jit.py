"""Numba's decorators, which leave a function as it is where Numba is not installed."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])
_VERSION = zlib.crc32(b"".join(file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py"))))

try:
    from numba import njit

    IS_COMPILED = True
except ImportError:
    IS_COMPILED = False


def compiled(function: F, *, inline: bool = False) -> F:
    """The function must allocate nothing: counting references to the tables would cost far more than its work."""
    if not IS_COMPILED:
        return function
    # Numba's cache goes by this name, and would not notice a change to a callee in another file.
    function.__qualname__ += f"_{_VERSION:x}"
    options = {"_nrt": False, "forceinline": inline, "error_model": "numpy"}
    try:
        return cast(F, njit(cache=True, **options)(function))
    except RuntimeError:  # There is no folder in which to keep the compiled code.
        return cast(F, njit(**options)(function))


def inlined(function: F) -> F:
    return compiled(function, inline=True)


def is_ready(function: Any) -> bool:
    """Whether it has been compiled, in this process or an earlier one."""
    folder = function.stats.cache_path
    return bool(function.signatures or (folder and any(Path(folder).glob(f"*.{function.__qualname__}-*.nbc"))))

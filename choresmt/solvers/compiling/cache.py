"""Numba's cache of compiled code only saves time, so no fault in it may cost a result."""

import io
import pickletools
from contextlib import suppress
from pathlib import Path
from typing import Any


class ForgivingCache:
    """What cannot be read is compiled again, and what cannot be saved is used all the same."""

    def __init__(self, cache: Any) -> None:
        self._cache = cache

    def __getattr__(self, name: str) -> Any:
        return getattr(self._cache, name)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return self._cache.load_overload(signature, context)
        except Exception:  # A damaged pickle can raise anything.
            with suppress(OSError):
                self._cache.flush()  # With an empty index, the new code takes the place of the damaged file.
            return None

    def save_overload(self, signature: Any, code: Any) -> None:
        with suppress(Exception):  # Saving reads the index first, which may be damaged and beyond repair.
            self._cache.save_overload(signature, code)


def is_whole(file: Path) -> bool:
    """Whether a file of the cache is a run of pickles, of which none is cut off. They are not loaded."""
    try:
        stream = io.BytesIO(content := file.read_bytes())
        while stream.tell() < len(content):
            list(pickletools.genops(stream))
    except (OSError, ValueError):
        return False
    return bool(content)

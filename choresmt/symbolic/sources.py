"""Loads a user's file afresh, with the helpers that it imports and no other spec's."""

import ast
import importlib
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from functools import lru_cache
from pathlib import Path
from types import ModuleType

from choresmt.model.errors import InputError

PACKAGE = Path(__file__).resolve().parents[1]
_LIBRARIES = [PACKAGE, *(Path(sysconfig.get_path(key)).resolve() for key in ("stdlib", "purelib", "platlib"))]


def is_users(file: str | Path | None) -> bool:
    return file is not None and not any(map(Path(file).resolve().is_relative_to, _LIBRARIES))


def helpers(path: Path, source: str) -> dict[Path, str]:
    """The text of each of the user's files that `source` imports, directly or in turn."""
    roots = [path.parent, *(Path(entry) for entry in sys.path if entry != _Active.folder)]
    texts, waiting = {}, [(path, source)]
    while waiting:
        for found in _imported(*waiting.pop(), roots):
            if found != path and found not in texts and is_users(found):
                texts[found] = found.read_text("utf-8", "replace")
                waiting.append((found, texts[found]))
    return texts


def load(path: Path, source: str, token: str) -> ModuleType:
    """The module, which is run once for each `token`. Its folder stays importable until another file is loaded."""
    if _Active.token != token:
        own = set(helpers(path, source))
        for name, module in list(sys.modules.items()):
            file = getattr(module, "__dict__", {}).get("__file__")
            if isinstance(file, str) and name != "__main__" and Path(file).absolute() in own | _Active.files:
                del sys.modules[name]
        if _Active.folder in sys.path:
            sys.path.remove(_Active.folder)
        _Active.token, _Active.folder, _Active.files = token, str(path.parent), own
        sys.path.insert(0, _Active.folder)
        importlib.invalidate_caches()
    return _run(path, source, token)


class _Active:
    """What the last file left in the import system."""

    token = ""
    folder = "\0"
    files: frozenset[Path] | set[Path] = frozenset()


@lru_cache(maxsize=64)
def _run(path: Path, source: str, token: str) -> ModuleType:
    module = ModuleType(f"choresmt_user_{token}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    try:
        with users_code():
            exec(compile(source, str(path), "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"{path}: cannot load it: {type(error).__name__}: {error}") from None
    return module


@contextmanager
def users_code() -> Iterator[None]:
    """What it prints stays out of the results. No bytecode is cached, which could hide a quick edit to a helper."""
    cached, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        sys.dont_write_bytecode = cached


def _imported(file: Path, text: str, roots: list[Path]) -> Iterator[Path]:
    try:
        nodes = list(ast.walk(ast.parse(text)))
    except (SyntaxError, ValueError):
        return
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            base, level = (getattr(node, "module", None) or "").split("."), getattr(node, "level", 0)
            for alias in node.names:
                parts = [part for part in base + alias.name.split(".") if part]
                for root in file.parents[level - 1 : level] if level else roots:
                    for stem in (root.joinpath(*parts[:count]) for count in range(1, len(parts) + 1)):
                        yield from (
                            p.absolute() for p in (stem.with_suffix(".py"), stem / "__init__.py") if p.is_file()
                        )

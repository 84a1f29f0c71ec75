"""Loads a user's file afresh, with the helpers that it imports and no other spec's."""

import ast
import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import ClassVar

from choresmt.model.errors import InputError
from choresmt.symbolic.loading import watched_loading
from choresmt.symbolic.taint import tainted_names
from choresmt.symbolic.watch import Taint, is_users

_MODULE = "choresmt_user_"


@dataclass(frozen=True)
class Loaded:
    """`taint` is for what it computed while loading that could differ next time."""

    module: ModuleType
    taint: Taint | None


def helpers(path: Path, source: str) -> dict[Path, str]:
    """The text of each of the user's files that `source` imports, directly or in turn."""
    roots = [path.parent, *(Path(entry) for entry in sys.path if entry != _Active.folder)]
    texts, waiting = {}, [(path, source)]
    while waiting:
        for found in _imported(*waiting.pop(), roots):
            if found != path and found not in texts and is_users(str(found)):
                texts[found] = found.read_text("utf-8", "replace")
                waiting.append((found, texts[found]))
    return texts


def load(path: Path, source: str, token: str) -> Loaded:
    """The module, which is run once for each `token`. Its folder stays importable until one in another is loaded."""
    if token not in _Active.tokens or str(path.parent) != _Active.folder:
        own = set(helpers(path, source))
        for name, module in list(sys.modules.items()):
            file = getattr(module, "__dict__", {}).get("__file__")
            if (
                isinstance(file, str)
                and not name.startswith(("__main__", _MODULE))
                and Path(file).absolute() in own | _Active.files
            ):
                del sys.modules[name]
        if _Active.folder in sys.path:
            sys.path.remove(_Active.folder)
        _Active.tokens.add(token)
        _Active.folder, _Active.files = str(path.parent), own
        sys.path.insert(0, _Active.folder)
        importlib.invalidate_caches()
    return _run(path, source, token)


def forget_loaded() -> None:
    """From now on, each file is loaded anew, as it is in a worker."""
    _Active.tokens.clear()
    _run.cache_clear()


@contextmanager
def copy_of(path: Path, source: str) -> Iterator[ModuleType]:
    """The module and its helpers, run once more with no watch. Afterward the import system has the earlier ones."""
    files = {name: getattr(module, "__dict__", {}).get("__file__") for name, module in list(sys.modules.items())}
    known = {str(file) for file in _Active.files}
    earlier = {name: sys.modules.pop(name) for name, file in files.items() if file in known and name != "__main__"}
    module = sys.modules[_MODULE] = ModuleType(_MODULE)
    module.__file__ = str(path)
    try:
        exec(compile(source, str(path), "exec"), vars(module))
        yield module
    finally:
        del sys.modules[_MODULE]
        sys.modules.update(earlier)


class _Active:
    """What the last file left in the import system."""

    tokens: ClassVar[set[str]] = set()
    folder = "\0"
    files: ClassVar[set[Path]] = set()


@lru_cache(maxsize=64)
def _run(path: Path, source: str, token: str) -> Loaded:
    module = ModuleType(_MODULE + token)
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    try:
        code = compile(source, str(path), "exec")
        with users_code(), watched_loading(sys._getframe()) as watch:
            exec(code, vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"{path}: cannot load it: {type(error).__name__}: {error}") from None
    if watch.refusal is None:
        return Loaded(module, None)
    names = None if 0 in watch.objected_in else tainted_names(source, watch.objected_in, vars(module))
    return Loaded(module, Taint(watch.refusal, str(path), names))


@contextmanager
def users_code() -> Iterator[None]:
    """What it prints stays out of the results. No bytecode is cached, which could hide a quick edit to a helper."""
    cached, sys.dont_write_bytecode, known = sys.dont_write_bytecode, True, len(sys.modules)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        sys.dont_write_bytecode = cached
        if len(sys.modules) > known:  # However they were imported, the next load must read these again.
            files = (getattr(module, "__dict__", {}).get("__file__") for module in list(sys.modules.values())[known:])
            _Active.files |= {Path(file).absolute() for file in files if isinstance(file, str) and is_users(file)}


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
                if parts[:1] == ["choresmt"]:
                    continue
                for root in file.parents[level - 1 : level] if level else roots:
                    for stem in (root.joinpath(*parts[:count]) for count in range(1, len(parts) + 1)):
                        yield from (
                            p.absolute() for p in (stem.with_suffix(".py"), stem / "__init__.py") if p.is_file()
                        )

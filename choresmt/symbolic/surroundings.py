"""All that a user's function refers to beyond its argument, gathered as its code is met."""

import os
import sys
from collections.abc import Callable
from functools import partial
from types import CodeType, MappingProxyType, ModuleType
from typing import Any, NamedTuple

from choresmt.symbolic import chance, order
from choresmt.symbolic.override import Override
from choresmt.symbolic.reading import Mention, Reading, read
from choresmt.symbolic.stage import Stage
from choresmt.symbolic.state import Cache, Holding
from choresmt.symbolic.watch import Taint, is_installed, is_watched


class _Import(NamedTuple):
    """An import inside a function, and all the names in that function."""

    module: Mention
    names: tuple[str, ...]


class Surroundings:
    """It lasts over all calls of one function. `objection` is a reason not to follow it."""

    def __init__(self, function: Callable[..., Any], taint: Taint | None) -> None:
        self.is_watched: dict[int, bool] = {}
        """For the code that has been met, by its identity."""
        self.holdings: list[Holding] = []
        self.generators: list[Any] = []
        self.sets: list[Any] = []
        self.has_sets = self.uses_numpy = False
        self.objection = taint.reason if taint is not None and taint.names is None else None
        self._taint, self.dtype_at = taint, ""
        self._caches: list[Any] = []
        self._cached: set[int] = set()
        self._held: set[int] = set()
        self._imports: list[_Import] = []
        self._readings: dict[int, Reading] = {}
        self._code: list[CodeType] = []
        self._namespaces: dict[int, dict[str, Any]] = {}
        self._bound: tuple[object, list[Override]] = None, []
        self.where = _start_of(function)
        self._hold(Mention(getattr(function, "__name__", "the function"), self.where), function)

    def note(self, code: CodeType, *, watched: bool) -> None:
        self._code.append(code)  # So that its identity does not pass to other code.
        self.is_watched[id(code)] = watched

    def take_in(self, code: CodeType, namespace: dict[str, Any]) -> None:
        """Read the user's code, or a library's, before it first runs."""
        self.note(code, watched=True)
        reading = self._readings[id(code)] = read(code, namespace)
        self._namespaces[id(code)] = namespace
        self.has_sets |= reading.makes_sets
        self.dtype_at = self.dtype_at or reading.dtype_at
        self.uses_numpy |= any(mention.name.partition(".")[0] == "numpy" for mention in reading.imports)
        self.sets += reading.constant_sets
        self.generators += chance.numpys_generator() if is_installed(code.co_filename) else []
        for mention in reading.objections:
            self._object(mention.where, mention.name)
        for mention in reading.globals:
            if mention.name in namespace:
                self._hold(mention, namespace[mention.name])
                self._hold_attributes(mention, namespace[mention.name], code.co_names)
            if self._taint and code.co_filename == self._taint.file and mention.name in (self._taint.names or ()):
                self.objection = self.objection or self._taint.reason
        self._imports += [_Import(mention, code.co_names) for mention in reading.imports]
        self.take_in_imports()

    def overrides(self, stage: Stage) -> list[Override]:
        """The stand-ins for the names and classes that the code uses."""
        key = stage, len(self._readings), len(self.holdings)
        if self._bound[0] != key:
            found = [each for h in self.holdings for kind in h.classes for each in order.without_address(kind)]
            for code, reading in self._readings.items():
                found += stage.bind(self._namespaces[code], reading.globals, sets=self.has_sets)
            self._bound = key, list({(id(each.owner), each.name): each for each in [*self._bound[1], *found]}.values())
        return self._bound[1]

    def take_in_imports(self) -> None:
        for mention, names in self._imports:
            if chance.is_outside(mention.name):
                self._object(mention.where, f"it uses {mention.name}, {chance.ON_THE_INSTANCE_ALONE}")
            elif mention.name in sys.modules:
                self._hold(mention, sys.modules[mention.name])
                self._hold_attributes(mention, sys.modules[mention.name], names)

    def clear_caches(self) -> None:
        """A result that was cached on one path does not hold on another."""
        for cache in self._caches:
            cache.cache_clear()

    def is_cached(self, code: CodeType) -> bool:
        return id(code) in self._cached

    def keys(self) -> list[object]:
        """The members of the sets, and the keys of the dictionaries, that were there before the call."""
        tables = [table for holding in self.holdings for table in holding.of_kind(dict | MappingProxyType)]
        return [key for collection in [*self.sets, *tables] for key in collection]

    def _hold_attributes(self, mention: Mention, module: object, names: tuple[str, ...], depth: int = 4) -> None:
        """What the code may fetch from a module of the user's, or of a library's."""
        if depth and isinstance(module, ModuleType) and is_watched(vars(module).get("__file__") or "<frozen>"):
            for name in (name for name in names if name in vars(module) and not name.startswith("__")):
                part = Mention(f"{mention.name}.{name}", mention.where)
                self._hold(part, vars(module)[name])
                self._hold_attributes(part, vars(module)[name], names, depth - 1)

    def _hold(self, mention: Mention, value: object) -> None:
        if id(value) in self._held:
            return
        self._held.add(id(value))
        self.holdings.append(holding := Holding(mention.name, mention.where, value))
        self.generators += holding.generators
        self.uses_numpy |= any(map(_is_numpys, holding.reached.values()))
        self.sets += holding.of_kind(set | frozenset)
        self.has_sets |= bool(self.sets) or id(set) in holding.reached
        for cache in holding.of_kind(Cache):
            cache.cache_clear()
            self._caches.append(cache)
            self._cached.add(id(getattr(cache.__wrapped__, "__code__", None)))
        if (objection := holding.objection()) is not None:
            self._object(mention.where, objection)

    def _object(self, where: str, what: str) -> None:
        self.objection = self.objection or f"at {where} {what}"


def _is_numpys(value: object) -> bool:
    module = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", type(value).__module__)
    return str(module).partition(".")[0] == "numpy"


def _start_of(function: Any) -> str:
    while isinstance(function, partial | Cache):
        function = function.func if isinstance(function, partial) else function.__wrapped__
    code = getattr(function, "__code__", None) or getattr(type(function).__call__, "__code__", None)
    return "its start" if code is None else f"{os.path.basename(code.co_filename)}:{code.co_firstlineno}"

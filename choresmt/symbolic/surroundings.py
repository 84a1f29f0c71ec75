"""All that a user's function refers to beyond its argument, gathered as its code is met."""

import os
import sys
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from types import CodeType, MappingProxyType, ModuleType
from typing import Any, ClassVar, NamedTuple

from choresmt.symbolic import chance, order
from choresmt.symbolic.override import Override
from choresmt.symbolic.reading import Mention, Reading
from choresmt.symbolic.stage import Stage
from choresmt.symbolic.state import Cache, Holding
from choresmt.symbolic.text import is_only_shown_at
from choresmt.symbolic.watch import Habit, Taint, is_installed, is_watched


class _Use(NamedTuple):
    """A name, in the code that has it."""

    mention: Mention
    code: CodeType
    in_library: bool

    def of(self, attribute: str) -> "_Use":
        mention = self.mention
        return self._replace(mention=Mention(f"{mention.name}.{attribute}", mention.file, mention.line))


class _Held(NamedTuple):
    """Keeping the value keeps its identity from passing to another."""

    value: object
    objection: str | None


class Surroundings:
    """It lasts over all calls of one function. `objection` is a reason not to follow it at all."""

    compilations: ClassVar[int] = 0
    """How often a library has compiled code of its own, for any function."""

    def __init__(self, function: Callable[..., Any], taint: Taint | None, *, judging: bool) -> None:
        self.is_watched: dict[int, bool] = {}
        """For the code that has been met, by its identity."""
        self.objections: dict[int, dict[int, str | Taint]] = defaultdict(dict)
        """For that code, why some of its lines cannot be followed. Only a line that runs counts."""
        self.holdings: list[Holding] = []
        self.generators: list[Any] = []
        self.sets: list[Any] = []
        self.caches: list[Any] = []
        self.has_sets = self.uses_numpy = False
        self.habits: dict[int, set[tuple[Habit, int]]] = {}
        """For that code, each habit and its line."""
        self._taint, self._judging = taint, judging
        self._cached: set[int] = set()
        self._held: dict[int, _Held] = {}
        self._reached: dict[int, object] = {}
        self._of_libraries: list[Holding] = []
        self._compilations = Surroundings.compilations
        self._imports: list[_Use] = []
        self._readings: dict[int, Reading] = {}
        self._code: list[CodeType] = []
        self._namespaces: dict[int, dict[str, Any]] = {}
        self._bound: tuple[object, list[Override]] = None, []
        self.where = _start_of(function)
        what = self._hold(Holding(getattr(function, "__name__", "the function"), self.where, function))
        self.objection = taint.reason if taint and taint.names is None else what and f"at {self.where} {what}"

    def note(self, code: CodeType, *, watched: bool) -> None:
        self._code.append(code)  # So that its identity does not pass to other code.
        self.is_watched[id(code)] = watched

    def take_in(self, code: CodeType, namespace: dict[str, Any], reading: Reading) -> None:
        """The user's code, or a library's, before it first runs."""
        self.note(code, watched=True)
        self._readings[id(code)], self._namespaces[id(code)] = reading, namespace
        in_library = is_installed(namespace.get("__file__") or code.co_filename)
        self.has_sets |= reading.makes_sets
        if habits := {(habit, line) for habit, line in reading.habits if habit is Habit.DTYPE or not in_library}:
            self.habits[id(code)] = habits
        self.uses_numpy |= any(mention.name.partition(".")[0] == "numpy" for mention in reading.imports)
        self.sets += reading.constant_sets
        self.generators += chance.numpys_generator() if in_library else []
        for mention in reading.objections:
            self.objections[id(code)].setdefault(mention.line, mention.name)
        for mention in reading.globals:
            self._take_in_global(_Use(mention, code, in_library), namespace)
        for mention in reading.imports:
            if chance.is_outside(mention.name):
                what = f"it uses {mention.name}, {chance.ON_THE_INSTANCE_ALONE}"
                self.objections[id(code)].setdefault(mention.line, what)
            else:
                self._imports.append(_Use(mention, code, in_library))
        self.take_in_imports()

    def _take_in_global(self, use: _Use, namespace: dict[str, Any]) -> None:
        (mention, code, _), taint = use, self._taint
        if taint and code.co_filename == taint.file and mention.name in (taint.names or ()):
            self.objections[id(code)][mention.line] = taint
        if mention.name not in namespace or chance.is_clock(value := namespace[mention.name]):
            return  # A clock gets a stand-in.
        if chance.is_from_outside(value) and is_only_shown_at(code, namespace, mention.offset):
            return
        self._use(use, value)

    def take_in_imports(self) -> str | None:
        """What the code has imported by now. Returns the first objection to something that is new."""
        refusal = None
        for use in self._imports:
            held, module = len(self._held), sys.modules.get(use.mention.name)
            if module is not None and (what := self._use(use, module)) and len(self._held) > held:
                refusal = refusal or f"at {use.mention.where} {what}"
        return refusal

    def overrides(self, stage: Stage) -> list[Override]:
        """The stand-ins for the names and classes that the code uses."""
        key = stage, len(self._readings), len(self.holdings)
        if self._bound[0] != key:
            found = [each for h in self.holdings for kind in h.classes for each in order.without_address(kind)]
            for code, reading in self._readings.items():
                found += stage.bind(self._namespaces[code], reading.globals, sets=self.has_sets, judging=self._judging)
            self._bound = key, list({(id(each.owner), each.name): each for each in [*self._bound[1], *found]}.values())
        return self._bound[1]

    def accept_compilations(self) -> None:
        """What a library changes in itself when it compiles code is part of loading it."""
        if self._compilations != Surroundings.compilations:
            self._compilations = Surroundings.compilations
            for holding in self._of_libraries:
                holding.accept_changes()

    def clear_caches(self) -> None:
        """A result that was cached on one path does not hold on another."""
        for cache in self.caches:
            cache.cache_clear()

    def is_cached(self, code: CodeType) -> bool:
        return id(code) in self._cached

    def keys(self) -> list[object]:
        """The members of the sets, and the keys of the dictionaries, that were there before the call."""
        tables = [table for holding in self.holdings for table in holding.of_kind(dict | MappingProxyType)]
        tables += [getattr(kind, "_value2member_map_", ()) for holding in self.holdings for kind in holding.classes]
        return [key for collection in [*self.sets, *tables] for key in collection]

    def _use(self, use: _Use, value: object, depth: int = 4) -> str | None:
        """Hold a value, and what the code may fetch from it if it is a module. Returns the first objection."""
        if id(value) not in self._held:
            self._hold(holding := Holding(use.mention.name, use.mention.where, value))
            self._of_libraries += [holding] if use.in_library else []
        if type(value).__name__ == "cython_function_or_method" and not _is_numpys(value):
            self.habits.setdefault(id(use.code), set()).add((Habit.COMPILED, use.mention.line))
        found = [self._held[id(value)].objection]
        if depth and isinstance(value, ModuleType) and is_watched(vars(value).get("__file__") or "<frozen>"):
            names = (name for name in use.code.co_names if name in vars(value) and not name.startswith("__"))
            found += [self._use(use.of(name), vars(value)[name], depth - 1) for name in names]
        if (what := next(filter(None, found), None)) is not None:
            self.objections[id(use.code)].setdefault(use.mention.line, what)
        return what

    def _hold(self, holding: Holding) -> str | None:
        if id(holding.value) not in self._reached:  # Otherwise a change in it shows in an earlier one.
            self.holdings.append(holding)
            self._reached |= holding.reached
        self.generators += holding.generators
        self.uses_numpy |= any(map(_is_numpys, holding.reached.values()))
        self.sets += holding.of_kind(set | frozenset)
        self.has_sets |= bool(self.sets) or id(set) in holding.reached
        for cache in holding.of_kind(Cache):
            cache.cache_clear()
            self.caches.append(cache)
            self._cached.add(id(getattr(cache.__wrapped__, "__code__", None)))
        return self._held.setdefault(id(holding.value), _Held(holding.value, holding.objection())).objection


def _is_numpys(value: object) -> bool:
    module = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", type(value).__module__)
    return str(module).partition(".")[0] == "numpy"


def _start_of(function: Any) -> str:
    while isinstance(function, partial | Cache):
        function = function.func if isinstance(function, partial) else function.__wrapped__
    code = getattr(function, "__code__", None) or getattr(type(function).__call__, "__code__", None)
    return "its start" if code is None else f"{os.path.basename(code.co_filename)}:{code.co_firstlineno}"

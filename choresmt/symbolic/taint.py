"""Which of a file's names may depend on what one of its lines did while it loaded.

Names that meet in a statement at the top level may share data, in either direction. Literal constants, imported
libraries and plain functions hold none, though a function that is used there links the names in its body.
"""

import ast
from collections import Counter
from collections.abc import Mapping
from types import BuiltinFunctionType, ModuleType

from choresmt.symbolic.watch import is_users


def tainted_names(source: str, lines: set[int], namespace: Mapping[str, object]) -> frozenset[str] | None:
    """None if that cannot be narrowed down, since a line is in an import or the file has a `*` import."""
    statements = ast.parse(source).body
    guilty = [s for s in statements if any(_first_line(s) <= line <= (s.end_lineno or s.lineno) for line in lines)]
    if any(_imports_users_code(s, namespace) for s in guilty) or any(map(_imports_everything, statements)):
        return None
    tainted = _Links(statements, namespace).spread_from(guilty)
    imported = {name for s in statements for name in _imported(s) if not _is_library(namespace.get(name))}
    return None if tainted & imported else frozenset(tainted)


class _Links:
    """Which of a file's names meet in its statements."""

    def __init__(self, statements: list[ast.stmt], namespace: Mapping[str, object]) -> None:
        self.statements, self.namespace = statements, namespace
        self.bindings = Counter(name for statement in statements for name in _bound(statement))
        functions = (s for s in statements if isinstance(s, ast.FunctionDef))
        self.plain = {f.name: f for f in functions if _is_plain(f) and self.bindings[f.name] == 1}
        self.constants = {
            name for s in filter(_is_constant, statements) for name in _bound(s) if self.bindings[name] == 1
        }

    def spread_from(self, guilty: list[ast.stmt]) -> set[str]:
        """The names in those statements, and all that a chain of statements links to them."""
        tainted = set().union(*map(self._linked, guilty))
        groups = [self._linked(statement) for statement in self.statements if statement not in self.plain.values()]
        while more := [group for group in groups if group & tainted and not group <= tainted]:
            tainted = tainted.union(*more)
        return tainted

    def _linked(self, statement: ast.AST, seen: frozenset[str] = frozenset()) -> set[str]:
        """The names that may hold data, in a statement and in the plain functions that it uses."""
        names = {name for name in _mentioned(statement) if name in self.namespace or name in self.bindings} - seen
        bodies = [self._linked(self.plain[name], seen | names) for name in names & self.plain.keys()]
        return set(filter(self._may_hold_data, names.union(*bodies)))

    def _may_hold_data(self, name: str) -> bool:
        return name not in self.plain and name not in self.constants and not _is_library(self.namespace.get(name))


def _first_line(statement: ast.stmt) -> int:
    return min([statement.lineno, *(decorator.lineno for decorator in getattr(statement, "decorator_list", ()))])


def _imports_users_code(statement: ast.stmt, namespace: Mapping[str, object]) -> bool:
    return not all(_is_library(namespace.get(name)) for name in _imported(statement))


def _imports_everything(statement: ast.stmt) -> bool:
    return any(isinstance(node, ast.alias) and node.name == "*" for node in ast.walk(statement))


def _imported(statement: ast.AST) -> list[str]:
    aliases = [node for node in ast.walk(statement) if isinstance(node, ast.alias)]
    return [alias.asname or alias.name.partition(".")[0] for alias in aliases]


def _is_library(value: object) -> bool:
    if isinstance(value, ModuleType):
        return not is_users(vars(value).get("__file__"))
    code = getattr(value, "__code__", None)
    return isinstance(value, BuiltinFunctionType) or (
        code is not None and not is_users(code.co_filename) and not getattr(value, "__wrapped__", None)
    )


def _mentioned(statement: ast.AST) -> set[str]:
    nodes = list(ast.walk(statement))
    defined = {node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)}
    return defined | {node.id for node in nodes if isinstance(node, ast.Name)} | set(_imported(statement))


def _bound(statement: ast.stmt) -> list[str]:
    """With some to spare: what a statement may bind or alter, functions' own variables aside."""
    if isinstance(statement, ast.FunctionDef):
        return [
            statement.name,
            *(n for node in ast.walk(statement) if isinstance(node, ast.Global) for n in node.names),
        ]
    nodes = list(ast.walk(statement))
    names = [node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)]
    names += [node.id for node in nodes if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load)]
    owners = [node.value for node in nodes if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)]
    return [*names, *(owner.id for owner in owners if isinstance(owner, ast.Name)), *_imported(statement)]


def _is_plain(function: ast.FunctionDef) -> bool:
    defaults = [*function.args.defaults, *filter(None, function.args.kw_defaults)]
    return not function.decorator_list and all(isinstance(default, ast.Constant) for default in defaults)


def _is_constant(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Assign | ast.AnnAssign) and isinstance(statement.value, ast.Constant)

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
    if any(
        isinstance(node, ast.Import | ast.ImportFrom) and _may_be_users(node, namespace)
        for s in guilty
        for node in ast.walk(s)
    ):
        return None
    if any(isinstance(node, ast.alias) and node.name == "*" for s in statements for node in ast.walk(s)):
        return None
    bindings = Counter(name for statement in statements for name in _bound(statement))
    plain = {s.name: s for s in statements if isinstance(s, ast.FunctionDef) and _is_plain(s) and bindings[s.name] == 1}
    constants = {name for s in statements if _is_constant(s) for name in _bound(s) if bindings[name] == 1}

    def linked(statement: ast.AST, seen: frozenset[str] = frozenset()) -> set[str]:
        names = {name for name in _mentioned(statement) if name in namespace or name in bindings} - seen
        bodies = [linked(plain[name], seen | names) for name in names & plain.keys()]
        return {n for n in names.union(*bodies) if n not in {*plain, *constants} and not _is_library(namespace.get(n))}

    tainted = set().union(*map(linked, guilty))
    groups = [linked(statement) for statement in statements if statement not in plain.values()]
    while more := [group for group in groups if group & tainted and not group <= tainted]:
        tainted = tainted.union(*more)
    imported = {name for s in statements for name in _imported(s) if not _is_library(namespace.get(name))}
    return None if tainted & imported else frozenset(tainted)


def _first_line(statement: ast.stmt) -> int:
    return min([statement.lineno, *(decorator.lineno for decorator in getattr(statement, "decorator_list", ()))])


def _may_be_users(node: ast.Import | ast.ImportFrom, namespace: Mapping[str, object]) -> bool:
    return not all(_is_library(namespace.get(name)) for name in _imported(node))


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

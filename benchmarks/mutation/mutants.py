"""Loads the engine with a switch on every comparison, so that any one of them can be changed."""

import ast
import operator
import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType
from typing import Any

import numpy as np

OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
_SYMBOLS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
# Each is turned into its opposite, and has its boundary moved to the other side.
_CHANGES = {
    "<": (">=", "<="),
    "<=": (">", "<"),
    ">": ("<=", ">="),
    ">=": ("<", ">"),
    "==": ("!=",),
    "!=": ("==",),
}
# A call of the engine's own `meets` or `breaks` is a comparison too, with the kind of limit as its operator.
_LIMIT_TESTS = ("meets", "breaks")
_OTHER_SIDE = {"min": "above", "above": "min", "max": "below", "below": "max"}
_CONSTANT = re.compile(r"_?[A-Z][A-Z0-9_]+")
# What only draws or words a result decides nothing.
_PRESENTATION_MODULE = re.compile(r"in_words|caution_and_request")
_PRESENTATION_TYPE = re.compile(
    r"\b(Exhibit|Chart|Table|Calculation|Step|Series|Facts|Note|Waterfall|Axis)\b"
)


@dataclass(frozen=True)
class Mutant:
    """`change` is the operator put in, or a word for what was done. `scope` is the function, if any."""

    module: str
    line: int
    scope: str
    source: str
    change: str
    repeat: int = 1

    @property
    def name(self) -> str:
        """Has no line number, so that it outlasts edits elsewhere in the file."""
        where = f"{self.module} {self.scope}".strip()
        return f"{where}: {self.source} -> {self.change}" + f" ({self.repeat})" * (self.repeat > 1)


@dataclass
class Switchboard:
    """`reached` gathers the mutants that would have made a difference, while none is `active`."""

    mutants: list[Mutant] = field(default_factory=list)
    active: int | None = None
    reached: set[int] = field(default_factory=set)

    def add(self, mutant: Mutant) -> int:
        while any(mutant.name == each.name for each in self.mutants if each.source == mutant.source):
            mutant = replace(mutant, repeat=mutant.repeat + 1)
        self.mutants.append(mutant)
        return len(self.mutants) - 1

    def compare(self, numbers: Sequence[int], symbol: str, left: Any, right: Any) -> Any:
        if self.active in numbers:
            return OPERATORS[self.mutants[self.active].change](left, right)
        result = OPERATORS[symbol](left, right)
        if self.active is None:
            for number in set(numbers) - self.reached:
                if _differ(result, OPERATORS[self.mutants[number].change](left, right)):
                    self.reached.add(number)
        return result

    def limit(
        self, numbers: Sequence[int], test: Callable[..., Any], value: Any, key: str, *rest: Any, **named: Any
    ) -> Any:
        opposite, boundary = numbers
        result = test(value, _OTHER_SIDE[key] if self.active == boundary else key, *rest, **named)
        if self.active is None:
            self.reached.add(opposite)
            if _differ(result, test(value, _OTHER_SIDE[key], *rest, **named)):
                self.reached.add(boundary)
        return np.logical_not(result) if self.active == opposite else result

    def threshold(self, number: int, value: Any) -> Any:
        self.reached.add(number)
        if number != self.active:
            return value
        return value + max(1, value // 4) if isinstance(value, int) else value * 1.25


def _differ(one: Any, other: Any) -> bool:
    is_plain = isinstance(one, bool | np.bool | np.ndarray)
    return not is_plain or bool(np.any(one != other))


class _Rewriter(ast.NodeTransformer):
    """Leaves alone what is worked out on import, when no switch can yet be on."""

    def __init__(self, board: Switchboard, module: str, tree: ast.Module) -> None:
        self.board, self.module = board, module
        self.constants = {
            node.targets[0].id: node.lineno
            for node in tree.body
            if isinstance(node, ast.Assign)
            and isinstance(node.targets[0], ast.Name)
            and _CONSTANT.fullmatch(node.targets[0].id)
            and isinstance(node.value, ast.Constant)
            and isinstance(node.value.value, int | float)
        }
        self.moved: dict[str, int] = {}
        self.scope = ""

    def add(self, node: ast.expr, source: str, changes: Sequence[str]) -> ast.expr:
        mutants = (Mutant(self.module, node.lineno, self.scope, source, change) for change in changes)
        return ast.Constant(tuple(map(self.board.add, mutants)))

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        if not (node.returns and _PRESENTATION_TYPE.search(ast.unparse(node.returns))):
            outer, self.scope = self.scope, self.scope or node.name
            node.body = [self.visit(each) for each in node.body]
            self.scope = outer
        return node

    def visit_Assert(self, node: ast.Assert) -> ast.AST:
        return node

    def visit_Name(self, node: ast.Name) -> ast.AST:
        if not self.scope or node.id not in self.constants:
            return node
        if node.id not in self.moved:
            mutant = Mutant(self.module, self.constants[node.id], "", node.id, "raised")
            self.moved[node.id] = self.board.add(mutant)
        return _call("threshold", ast.Constant(self.moved[node.id]), node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        source = ast.unparse(node)
        self.generic_visit(node)
        if not (isinstance(node.func, ast.Name) and node.func.id in _LIMIT_TESTS):
            return node
        call = _call("limit", self.add(node, source, ("opposite", "boundary")), node.func, *node.args)
        call.keywords = node.keywords
        return call

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        if not self.scope or not all(type(each) in _SYMBOLS for each in node.ops):
            return self.generic_visit(node)
        texts = [ast.unparse(each) for each in (node.left, *node.comparators)]
        self.generic_visit(node)
        sides, links = [node.left, *node.comparators], []
        for index, symbol in enumerate(_SYMBOLS[type(each)] for each in node.ops):
            numbers = self.add(node, f"{texts[index]} {symbol} {texts[index + 1]}", _CHANGES[symbol])
            links.append(_call("compare", numbers, ast.Constant(symbol), *sides[index : index + 2]))
        return links[0] if len(links) == 1 else ast.BoolOp(ast.And(), links)


def _call(method: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Attribute(ast.Name("_switchboard", ast.Load()), method, ast.Load()), [*arguments], [])


def install(engine: Path) -> Switchboard:
    """Call before the engine is imported."""
    board, compiled = Switchboard(), {}
    for path in sorted(engine.rglob("*.py")):
        if not _PRESENTATION_MODULE.search(path.stem):
            tree = ast.parse(path.read_text("utf-8"))
            tree = _Rewriter(board, path.relative_to(engine).as_posix(), tree).visit(tree)
            compiled[str(path)] = compile(ast.fix_missing_locations(tree), path, "exec")

    class Loader(SourceFileLoader):
        def get_code(self, fullname: str) -> CodeType:
            vars(sys.modules[fullname])["_switchboard"] = board
            return compiled[self.path]

    class Finder(PathFinder):
        @classmethod
        def find_spec(cls, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
            spec = super().find_spec(name, path, target) if name.startswith("qualcheck.engine") else None
            if spec and spec.origin in compiled:
                spec.loader = Loader(name, spec.origin)
            return spec

    sys.meta_path.insert(0, Finder)
    return board

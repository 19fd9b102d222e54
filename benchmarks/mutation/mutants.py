"""Loads the engine with a switch on every comparison, so that any one of them can be changed."""

import ast
import operator
import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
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
_MOVED = "moved"
_CONSTANT = re.compile(r"_?[A-Z][A-Z0-9_]+")
# What only draws or words a result decides nothing.
_PRESENTATION_MODULE = re.compile(r"exhibits|charts|calculations|wording")
_PRESENTATION_TYPE = re.compile(
    r"\b(Exhibit|Chart|Table|Calculation|Step|Series|Facts|Note|Waterfall|Axis)\b"
)


@dataclass(frozen=True)
class Mutant:
    """`change` is the operator put in, or says that a named threshold was moved."""

    module: str
    line: int
    source: str
    change: str

    @property
    def name(self) -> str:
        return f"{self.module}: {self.source} -> {self.change}"


@dataclass
class Switchboard:
    """`reached` gathers the mutants that would have made a difference, while none is `active`."""

    mutants: list[Mutant] = field(default_factory=list)
    active: int | None = None
    reached: set[int] = field(default_factory=set)

    def add(self, mutant: Mutant) -> int:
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

    def threshold(self, number: int, value: Any) -> Any:
        self.reached.add(number)
        if number != self.active:
            return value
        return value + 1 if isinstance(value, int) else value * 1.25


def _differ(one: Any, other: Any) -> bool:
    is_plain = isinstance(one, bool | np.bool | np.ndarray)
    return not is_plain or bool(np.any(one != other))


class _Rewriter(ast.NodeTransformer):
    def __init__(self, board: Switchboard, module: str, tree: ast.Module) -> None:
        self.board, self.module = board, module
        self.numbers = {
            node.targets[0].id
            for node in tree.body
            if isinstance(node, ast.Assign)
            and isinstance(node.targets[0], ast.Name)
            and _CONSTANT.fullmatch(node.targets[0].id)
            and isinstance(node.value, ast.Constant)
            and isinstance(node.value.value, int | float)
        }
        self.comparing: list[str] = []

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        is_presentation = node.returns and _PRESENTATION_TYPE.search(ast.unparse(node.returns))
        return node if is_presentation else self.generic_visit(node)

    def visit_Assert(self, node: ast.Assert) -> ast.AST:
        return node

    def visit_Name(self, node: ast.Name) -> ast.AST:
        if not self.comparing or node.id not in self.numbers:
            return node
        number = self.board.add(Mutant(self.module, node.lineno, self.comparing[-1], f"{node.id} {_MOVED}"))
        return _call("threshold", ast.Constant(number), node)

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        if not all(type(each) in _SYMBOLS for each in node.ops):
            return self.generic_visit(node)
        texts = [ast.unparse(each) for each in (node.left, *node.comparators)]
        self.comparing.append(ast.unparse(node))
        self.generic_visit(node)
        self.comparing.pop()
        sides, links = [node.left, *node.comparators], []
        for index, symbol in enumerate(_SYMBOLS[type(each)] for each in node.ops):
            source = f"{texts[index]} {symbol} {texts[index + 1]}"
            numbers = tuple(
                self.board.add(Mutant(self.module, node.lineno, source, c)) for c in _CHANGES[symbol]
            )
            links.append(
                _call("compare", ast.Constant(numbers), ast.Constant(symbol), *sides[index : index + 2])
            )
        return links[0] if len(links) == 1 else ast.BoolOp(ast.And(), links)


def _call(method: str, *arguments: ast.expr) -> ast.expr:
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

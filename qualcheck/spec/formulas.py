"""Arithmetic on parameters, compiled from a whitelisted syntax tree. No text is ever executed."""

import ast
import warnings
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.data_classes import dataclass, field
from qualcheck.core.errors import suggest
from qualcheck.core.units import (
    DECIBEL,
    NUMBER,
    Quantity,
    Unit,
    UnitError,
    as_in_decimal,
    convert,
    parse_quantity,
)

# Two rows: the least and the most.
Ends = Floats

LONGEST_FORMULA = 500
_MOST_NODES = 300
_LARGEST_POWER = 12

_OPERATORS: dict[type[ast.operator], Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
}
_OF_ONE: dict[str, Callable[..., Any]] = {
    "abs": np.abs,
    "sqrt": np.sqrt,
    "ln": np.log,
    "log10": np.log10,
    "exp": np.exp,
}
_OF_SEVERAL: dict[str, Callable[..., Any]] = {
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "mean": lambda *values: reduce(np.add, values) / len(values),
}
_FUNCTIONS = _OF_ONE | _OF_SEVERAL


@dataclass(frozen=True)
class Formula:
    """Evaluated in base units, so readings in dBm enter as linear power and temperatures in kelvin."""

    text: str
    names: tuple[str, ...]
    tree: ast.expr = field(repr=False, compare=False)

    def check_unit(self, units: Mapping[str, Unit], declared: Unit) -> None:
        """Raises UnitError unless the formula yields what `declared` measures."""
        found = _unit_of(self.tree, units)
        is_ratio_in_decibels = declared == DECIBEL and found.measures_same(NUMBER)
        if not found.measures_same(declared) and not is_ratio_in_decibels:
            hint = " For a ratio in dB write 10 * log10(a / b)." if declared == DECIBEL else ""
            raise UnitError(f"The formula gives {found.kind}, but the unit is '{declared}'.{hint}")
        if declared.offset:
            raise UnitError("A formula gives temperatures and their differences in K. Write 'unit: K'.")

    def evaluate(self, values: Mapping[str, Floats], units: Mapping[str, Unit], declared: Unit) -> Floats:
        """The result in the declared unit; NaN where an input is missing or the result is not finite."""
        in_base = {name: convert(values[name], units[name], _base_of(units[name])) for name in self.names}
        with np.errstate(all="ignore"):
            result = convert(_value_of(self.tree, in_base), _base_of(declared), declared)
        is_known = reduce(np.logical_and, map(np.isfinite, [result, *in_base.values()]))
        return np.where(is_known, result, np.nan)

    def evaluate_range(self, ranges: Mapping[str, Ends], units: Mapping[str, Unit], declared: Unit) -> Ends:
        """Encloses every result that the inputs allow; NaN where some have none, or no end is finite."""
        in_base = {name: convert(ranges[name], units[name], _base_of(units[name])) for name in self.names}
        with np.errstate(all="ignore"):
            ends = convert(_range_of(self.tree, in_base), _base_of(declared), declared)
        is_unknown = reduce(np.logical_or, map(np.isnan, [ends, *in_base.values()])).any(axis=0)
        return np.where(is_unknown | np.isinf(ends).all(axis=0), np.nan, ends)


def read_formula(text: str) -> Formula:
    if len(text) > LONGEST_FORMULA:
        raise ValueError(f"A formula may have {LONGEST_FORMULA} characters. Split it over more parameters.")
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(" ".join(text.replace("^", "**").split()), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise ValueError(f"'{text}' is not a formula. Write it like monitor_current / power.") from None
    if sum(1 for _ in ast.walk(tree)) > _MOST_NODES:
        raise ValueError("The formula has too many terms. Split it over more parameters.")
    names = tuple(dict.fromkeys(_names_in(tree)))
    if not names:
        raise ValueError("A formula must use at least one parameter.")
    return Formula(text, names, tree)


def _names_in(node: ast.expr) -> list[str]:
    """The parameters that a node uses. Refuses every form but plain arithmetic."""
    match node:
        case ast.Name(name):
            return [name]
        case ast.Constant():
            _constant(node)
            return []
        case ast.UnaryOp(ast.USub() | ast.UAdd(), operand):
            return _names_in(operand)
        case ast.BinOp(left, ast.Pow(), right):
            _power(right)
            return _names_in(left)
        case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
            return _names_in(left) + _names_in(right)
        case ast.Call(ast.Name(function), arguments, []):
            if function not in _FUNCTIONS:
                raise ValueError(f"'{function}' is not a known function. {suggest(function, _FUNCTIONS)}")
            if not arguments or (function in _OF_ONE and len(arguments) > 1):
                raise ValueError(f"{function}() takes {'one value' if function in _OF_ONE else 'values'}.")
            return [name for argument in arguments for name in _names_in(argument)]
    raise ValueError(f"A formula may hold parameters, numbers, + - * / ^ and {', '.join(_FUNCTIONS)}.")


def _constant(node: ast.Constant) -> Quantity:
    return parse_quantity(str(node.value))


def _power(node: ast.expr) -> float:
    match node:
        case ast.UnaryOp(ast.USub(), operand):
            return -_power(operand)
        case ast.Constant(int(power) | float(power)) if abs(power) <= _LARGEST_POWER:
            return float(power)
    raise ValueError(f"A power must be a plain number from -{_LARGEST_POWER} to {_LARGEST_POWER}.")


def _base_of(unit: Unit) -> Unit:
    return Unit(unit.symbol, unit.dimension)


def _unit_of(node: ast.expr, units: Mapping[str, Unit]) -> Unit:
    match node:
        case ast.Name(name):
            return _base_of(units[name])
        case ast.Constant():
            return _base_of(_constant(node).unit)
        case ast.UnaryOp(_, operand):
            return _unit_of(operand, units)
        case ast.BinOp(left, ast.Mult(), right):
            return _unit_of(left, units) * _unit_of(right, units)
        case ast.BinOp(left, ast.Div(), right):
            return _unit_of(left, units) / _unit_of(right, units)
        case ast.BinOp(left, ast.Pow(), right):
            return _unit_of(left, units) ** _power(right)
        case ast.BinOp(left, _, right):
            return _common_unit([left, right], units)
        case ast.Call(ast.Name(function), arguments):
            unit = _common_unit(arguments, units)
            if function in ("ln", "log10", "exp") and not unit.measures_same(NUMBER):
                raise UnitError(f"{function}() takes a ratio, not {unit.kind}. Divide by a reference.")
            return unit**0.5 if function == "sqrt" else unit
    raise AssertionError(node)


def _common_unit(nodes: list[ast.expr], units: Mapping[str, Unit]) -> Unit:
    first, *others = (_unit_of(node, units) for node in nodes)
    for other in others:
        if not other.measures_same(first):
            raise UnitError(
                f"The formula combines {first.kind} with {other.kind}. A constant with a unit stands in "
                "quotes, like '10 mA'."
            )
    return first


def _value_of(node: ast.expr, values: Mapping[str, Floats]) -> Any:
    match node:
        case ast.Name(name):
            return values[name]
        case ast.Constant():
            quantity = _constant(node)
            return quantity.to(_base_of(quantity.unit))
        case ast.UnaryOp(operator, operand):
            return _value_of(operand, values) * (-1 if isinstance(operator, ast.USub) else 1)
        case ast.BinOp(left, operator, right):
            first, second = _value_of(left, values), _value_of(right, values)
            result = _OPERATORS[type(operator)](first, second)
            is_sum = isinstance(operator, ast.Add | ast.Sub)
            return as_in_decimal(result, np.fmax(np.abs(first), np.abs(second))) if is_sum else result
        case ast.Call(ast.Name(function), arguments):
            return _FUNCTIONS[function](*(_value_of(argument, values) for argument in arguments))
    raise AssertionError(node)


def _range_of(node: ast.expr, ranges: Mapping[str, Ends]) -> Any:
    """Interval arithmetic. Every function but `abs` rises with its arguments, so it maps end to end."""
    match node:
        case ast.Name(name):
            return ranges[name]
        case ast.Constant():
            return np.full((2, 1), _value_of(node, {}))
        case ast.UnaryOp(operator, operand):
            ends = _range_of(operand, ranges)
            return -ends[::-1] if isinstance(operator, ast.USub) else ends
        case ast.BinOp(left, ast.Pow(), right):
            ends, power = _range_of(left, ranges), _power(right)
            ends = (size_of(ends) if power % 2 == 0 else ends) ** abs(power)
            return _reciprocal(ends) if power < 0 else ends
        case ast.BinOp(left, ast.Add() | ast.Sub() as operator, right):
            first, second = _range_of(left, ranges), _range_of(right, ranges)
            second = -second[::-1] if isinstance(operator, ast.Sub) else second
            return as_in_decimal(first + second, np.fmax(np.abs(first), np.abs(second)))
        case ast.BinOp(left, operator, right):
            first, second = _range_of(left, ranges)[:, None], _range_of(right, ranges)
            second = _reciprocal(second) if isinstance(operator, ast.Div) else second
            # An open end is never reached, so zero times it is zero.
            is_zero = ((first == 0) & np.isinf(second)) | (np.isinf(first) & (second == 0))
            corners = np.where(is_zero, 0.0, first * second)
            return np.array([corners.min(axis=(0, 1)), corners.max(axis=(0, 1))])
        case ast.Call(ast.Name(function), arguments):
            apply = size_of if function == "abs" else _FUNCTIONS[function]
            return apply(*(_range_of(argument, ranges) for argument in arguments))
    raise AssertionError(node)


def size_of(ends: Ends) -> Ends:
    least, most = ends
    return np.array([np.maximum(np.maximum(least, -most), 0), np.maximum(-least, most)])


def _reciprocal(ends: Ends) -> Ends:
    least, most = np.where(ends.any(axis=0), ends, np.nan)
    lower = np.where((least < 0) & (most >= 0), -np.inf, 1 / most)
    return np.array([lower, np.where((least <= 0) & (most > 0), np.inf, 1 / least)])

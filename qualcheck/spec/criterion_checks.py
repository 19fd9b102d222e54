"""Whether parameters and the criteria on them agree, above all in their units."""

import ast
from collections.abc import Iterator, Mapping
from graphlib import CycleError, TopologicalSorter

from qualcheck.core.errors import suggest
from qualcheck.core.units import DECIBEL, KELVIN, NUMBER, PERCENT, Quantity, Unit, UnitError
from qualcheck.spec.criteria import Criterion, drift_measure
from qualcheck.spec.fields import read_flag
from qualcheck.spec.formulas import Formula
from qualcheck.spec.limits import Amount, Combination, amounts_of
from qualcheck.spec.part import Parameter
from qualcheck.spec.specification import Specification
from qualcheck.spec.validation import Fault, fault_from
from qualcheck.spec.yaml_loader import KeyPath


def parameter_faults(spec: Specification) -> Iterator[Fault]:
    owners = {name.casefold(): name for name in spec.parameters}
    for name, parameter in spec.parameters.items():
        path = ("parameters", name)
        for alias in (name, *parameter.aliases):
            if (owner := owners.setdefault(alias.casefold(), name)) != name:
                yield Fault(path, f"'{alias}' already stands for the parameter '{owner}'. Remove one.")
        if parameter.guard_band is not None:
            yield from fault_from((*path, "uncertainty"), drift_measure, parameter.guard_band, parameter.unit)
        yield from _formula_faults(spec, parameter, (*path, "formula"))
    try:
        formula_order(spec)
    except CycleError as error:
        circle = error.args[1]
        yield Fault(
            ("parameters", circle[0], "formula"), f"The formulas go in a circle: {' → '.join(circle)}."
        )


def formula_order(spec: Specification) -> list[str]:
    """The parameters that have a formula, each after those that it uses."""
    uses = {name: each.formula.names for name, each in spec.parameters.items() if each.formula}
    return [name for name in TopologicalSorter(uses).static_order() if name in uses]


def _formula_faults(spec: Specification, parameter: Parameter, path: KeyPath) -> Iterator[Fault]:
    if parameter.formula is None:
        return
    unknown = [
        fault for name in parameter.formula.names for fault in numeric_parameter_faults(spec, name, path)
    ]
    units = {name: each.unit for name, each in spec.parameters.items()}
    yield from unknown or fault_from(path, _check_formula, parameter.formula, units, parameter.unit)


def _check_formula(formula: Formula, units: Mapping[str, Unit], declared: Unit) -> None:
    """Beside its dimension: whether it scales its result as the declared unit expects."""
    formula.check_unit(units, declared)
    if declared == PERCENT and any(_is_hundred(factor) for factor in _factors(formula.tree)):
        raise UnitError("The unit % already shows a ratio of 0.25 as 25 %. Leave out the factor 100.")
    takes_logarithm = any(
        isinstance(node, ast.Name) and node.id in ("log10", "ln") for node in ast.walk(formula.tree)
    )
    if declared == DECIBEL and not takes_logarithm and DECIBEL not in [units[n] for n in formula.names]:
        raise UnitError("The formula gives a plain ratio. For one in dB write 10 * log10(a / b).")


def _factors(node: ast.expr) -> list[ast.expr]:
    """The factors of each term of a formula, without the divisors."""
    match node:
        case ast.BinOp(left, ast.Mult() | ast.Add() | ast.Sub(), right):
            return _factors(left) + _factors(right)
        case ast.BinOp(inner, ast.Div(), _) | ast.UnaryOp(_, inner) | ast.Call(ast.Name("abs"), [inner]):
            return _factors(inner)
    return [node]


def _is_hundred(node: ast.expr) -> bool:
    return isinstance(node, ast.Constant) and node.value == 100


def numeric_parameter_faults(spec: Specification, name: str, path: KeyPath) -> Iterator[Fault]:
    if name not in spec.parameters:
        yield _unknown_parameter(spec, name, path)
    elif spec.parameters[name].type != "number":
        yield Fault(path, f"'{name}' is an observation, and a number is needed here.", ("parameters", name))


def _unknown_parameter(spec: Specification, name: str, path: KeyPath) -> Fault:
    owners = [owner for owner, parameter in spec.parameters.items() if name in parameter.aliases]
    hint = f"Write '{owners[0]}'." if owners else suggest(name, spec.parameters)
    return Fault(path, f"There is no '{name}' under 'parameters'. {hint}", ("parameters", name))


def criterion_faults(spec: Specification) -> Iterator[Fault]:
    for stage, test_name, test in spec.all_tests():
        owners = {(): test.criteria, ("controls",): test.controls.criteria if test.controls else {}}
        for owner, criteria in owners.items():
            for name, criterion in criteria.items():
                path = (stage, test_name, *owner, "criteria", name)
                yield from _faults_of(spec, criterion, path)
                if owner and criterion.is_of_distribution:
                    yield Fault(path, "cpk, outliers and shift are of a lot, and not of its controls.")


def _faults_of(spec: Specification, criterion: Criterion, path: KeyPath) -> Iterator[Fault]:
    parameter = spec.parameters.get(criterion.parameter)
    about = ("parameters", criterion.parameter)
    if parameter is None:
        yield _unknown_parameter(spec, criterion.parameter, (*path, "parameter"))
    elif parameter.type != "number":
        if criterion.levels or not criterion.has_only_levels:
            yield Fault(path, f"'{criterion.parameter}' is an observation. Judge it with 'is'.", about)
        for word in criterion.allowed if parameter.type == "yes_no" else ():
            yield from fault_from((*path, "is"), read_flag, word)
    elif criterion.allowed:
        yield Fault((*path, "is"), "'is' judges a parameter of type yes_no or text, not a number.", about)
    else:
        if (criterion.statistic == "mean_share" or criterion.plot) and (
            parameter.unit == DECIBEL or parameter.unit.offset
        ):
            yield Fault(path, f"A share of a reading in {parameter.unit} has no meaning.", about)
        if criterion.above_stress and not all(
            each.unit.is_like(parameter.unit) for each in levels_of(spec, criterion.above_stress)
        ):
            yield Fault((*path, "above_stress"), f"'{criterion.above_stress}' is not {parameter.unit.kind}.")
        unit = criterion.judged_unit(parameter.unit)
        may_be_span = parameter.formula is not None or unit != parameter.unit
        for key, limit in criterion.levels.items():
            for amount in amounts_of(limit):
                yield from fault_from((*path, key), _check_level, amount, unit, may_be_span, about=about)
        for drift_key, limit in criterion.drifts.items():
            for amount in amounts_of(limit):
                yield from fault_from((*path, drift_key), _check_drift, amount, unit, about=about)
        if criterion.shift:
            reference, at = criterion.shift.reference, (*path, "shift", "from")
            if reference.mean and reference.standard_deviation:
                mean, deviation = Amount(reference.mean), reference.standard_deviation
                yield from fault_from((*at, "mean"), _check_level, mean, unit, may_be_span, about=about)
                yield from fault_from(
                    (*at, "standard_deviation"), _check_spread, deviation, unit, about=about
                )


def _check_spread(deviation: Quantity, unit: Unit) -> None:
    wanted = DECIBEL if unit.logarithmic else unit
    if deviation.unit.logarithmic or not deviation.unit.is_like(wanted):
        advice = f"in {wanted}" if wanted.symbol else "as a plain number"
        raise UnitError(f"'{deviation}' is no spread of this parameter. Write it {advice}.")


def levels_of(spec: Specification, stress: str) -> list[Quantity]:
    """Its rating and its levels in service."""
    stated = [spec.part.ratings, *(phase for _, phase in spec.use.phases)]
    return [each[stress] for each in stated if stress in each]


def with_stresses_as_limits(spec: Specification) -> Specification:
    """Each `above_stress`, written out under `above`."""

    def written(rule: Criterion) -> Criterion:
        terms = [*map(Amount, levels_of(spec, rule.above_stress or "")), *filter(None, [rule.above])]
        limit = Combination("greater_of", tuple(terms)) if len(terms) > 1 else next(iter(terms), None)
        return rule.model_copy(update={"above": limit}) if rule.above_stress else rule

    stages: dict[str, dict[str, object]] = {"screening": {}, "tests": {}}
    for stage, name, test in spec.all_tests():
        criteria = {key: written(rule) for key, rule in test.criteria.items()}
        stages[stage][name] = test.model_copy(update={"criteria": criteria}) if criteria else test
    return spec.model_copy(update=stages)


def _check_level(amount: Amount, unit: Unit, may_be_span: bool) -> None:
    given = amount.quantity.unit
    if amount.basis == "initial":
        raise UnitError(f"'{amount}' is a drift. Write it under increase, decrease or change.")
    if given == NUMBER and unit != NUMBER:
        raise UnitError(f"'{amount}' has no unit. Write '{amount} {unit}'.")
    if not given.measures_same(unit):
        drift = " For a drift, write increase, decrease or change." if given.measures_same(NUMBER) else ""
        raise UnitError(
            f"'{amount}' is {given.kind}, but what is judged is {unit.kind}. Write the limit "
            + (f"in {unit}.{drift}" if unit.symbol else "as a plain number.")
        )
    if may_be_span and given.offset and unit.measures_same(KELVIN):
        raise UnitError(f"'{amount}' may be a temperature or a difference here. Write it in K.")
    if unit.logarithmic and not given.logarithmic and amount.quantity.value <= 0:
        raise UnitError(f"'{amount}' has no value in {unit}. Write a power above zero.")


def _check_drift(amount: Amount, unit: Unit) -> None:
    drift_measure(amount, unit)
    if amount.quantity.value < 0:
        raise UnitError(f"Write the size of the drift, without a sign: '{amount}' is negative.")

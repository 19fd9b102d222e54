"""Parameters that formulas derive from the readings, and the ranges that bounds such as '<0.1' give them."""

from dataclasses import replace
from functools import reduce

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.units import KELVIN, Unit
from qualcheck.evidence.tables import Measurements
from qualcheck.spec.criterion_checks import formula_order
from qualcheck.spec.specification import Specification

# '<0.1' excludes 0.1 itself, by more than the tolerance of a comparison.
_INSIDE_BOUND = 1e-9


def with_formulas(table: Measurements, spec: Specification) -> Measurements:
    """A formula is worked out wherever the table has its inputs; else a column of its name stands."""
    units = {name: parameter.unit for name, parameter in spec.parameters.items()}
    for name in formula_order(spec):
        formula = spec.parameters[name].formula
        if not formula or not all(each in table.values for each in formula.names):
            continue
        figures = formula.evaluate(table.values, units, units[name])
        bounds = {each: signs for each, signs in table.bounds.items() if each != name}
        table = replace(table, values={**table.values, name: figures}, bounds=bounds)
        if marked := [bounds[each] != 0 for each in formula.names if each in bounds]:
            rows = reduce(np.logical_or, marked)
            inputs = {each: np.array(range_of(table, each, units[each]))[:, rows] for each in formula.names}
            ends = np.array([figures, figures])
            ends[:, rows] = formula.evaluate_range(inputs, units, units[name])
            if name in _followed(spec):
                # Paths know only '<x' and '>x', and would miss a failure that lies between two figures.
                ends[:, (ends[0] < ends[1]) & np.isfinite(ends).all(axis=0) & (ends[0] != 0)] = np.nan
            table = with_range(table, name, *ends)
    return table


def _followed(spec: Specification) -> set[str]:
    """The parameters of the criteria that predictions take lives from."""
    named = {each.followed_criterion for each in spec.predictions.values()}
    criteria = (each for _, _, test in spec.all_tests() for each in test.criteria.items())
    return {criterion.parameter for name, criterion in criteria if name in named}


def range_of(table: Measurements, parameter: str, unit: Unit) -> tuple[Floats, Floats]:
    """Per row, the least and the most that a reading stands for. NaN is unread."""
    values = table.values[parameter]
    if parameter in table.ranges:
        return table.ranges[parameter]
    if (signs := table.bounds.get(parameter)) is None:
        return values, values
    inside = values + signs * _INSIDE_BOUND * np.fmax(np.abs(values), 1e-30)
    # Below a detection limit means small, not negative.
    has_floor = (values > 0) & (not unit.logarithmic and not unit.measures_same(KELVIN))
    is_read = ~np.isnan(values)
    least = np.where((signs < 0) & is_read, np.where(has_floor, 0, -np.inf), inside)
    return least, np.where((signs > 0) & is_read, np.inf, inside)


def with_range(table: Measurements, parameter: str, least: Floats, most: Floats) -> Measurements:
    """Each figure becomes the nearer end of its range, marked as a bound for all that reads no range."""
    figures = table.values[parameter]
    with np.errstate(invalid="ignore"):
        is_over = np.isinf(most) | (figures - least < most - figures)
    end = np.where(is_over, least, most)
    is_own_end = np.isclose(figures, end, rtol=100 * _INSIDE_BOUND, atol=0) | np.isinf(end)
    signs = np.where(least < most, np.where(is_over, 1, -1), 0).astype(np.int8)
    return replace(
        table,
        values={**table.values, parameter: np.where(is_own_end & (signs != 0), figures, end)},
        bounds={**table.bounds, parameter: signs},
        ranges={**table.ranges, parameter: (least, most)},
    )

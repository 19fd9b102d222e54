"""Parameters that formulas derive from the readings."""

from dataclasses import replace

import numpy as np

from qualcheck.evidence.tables import Measurements
from qualcheck.spec.criterion_checks import formula_order
from qualcheck.spec.specification import Specification


def with_formulas(table: Measurements, spec: Specification) -> Measurements:
    """A formula is worked out wherever the table has its inputs; else a column of its name stands."""
    values, bounds = dict(table.values), dict(table.bounds)
    units = {name: parameter.unit for name, parameter in spec.parameters.items()}
    for name in formula_order(spec):
        formula = spec.parameters[name].formula
        if formula and all(each in values for each in formula.names):
            exact = {
                each: np.where(bounds[each] == 0, values[each], np.nan) if each in bounds else values[each]
                for each in formula.names
            }
            values[name] = formula.evaluate(exact, units, units[name])
            bounds.pop(name, None)
    return replace(table, values=values, bounds=bounds)

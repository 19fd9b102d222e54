"""Hands a criterion to the judge of its kind."""

from dataclasses import replace
from functools import reduce

import numpy as np

from qualcheck.core.arrays import Mask
from qualcheck.engine.criteria.judgement import Judgement
from qualcheck.engine.criteria.numbers import judge_numbers
from qualcheck.engine.criteria.observations import judge_observations
from qualcheck.engine.criteria.schedule import Schedule
from qualcheck.engine.criteria.statistics import judge_statistic
from qualcheck.spec.criteria import Criterion
from qualcheck.spec.criterion_checks import formula_order
from qualcheck.spec.specification import Specification


def judge_criterion(criterion: Criterion, schedule: Schedule, spec: Specification) -> Judgement:
    parameter = spec.parameters[criterion.parameter]
    if parameter.type != "number":
        return judge_observations(criterion, schedule, is_yes_no=parameter.type == "yes_no")
    guard_band = parameter.guard_band if spec.decision_rule == "guard_band" else None
    judge = judge_statistic if criterion.statistic else judge_numbers
    found = judge(criterion, schedule, parameter.unit, guard_band)
    if parameter.formula is None:
        return found
    # A division by zero on every device leaves no reading for the others to be missed against.
    rows = _has_inputs(criterion.parameter, schedule, spec) & ~schedule.is_read(criterion.parameter)
    if criterion.measured_at:
        rows &= reduce(np.logical_or, map(schedule.is_taken_at, criterion.measured_at))
    return replace(found, gaps=replace(found.gaps, missing=found.gaps.missing | schedule.table.any_row(rows)))


def _has_inputs(name: str, schedule: Schedule, spec: Specification) -> Mask:
    """Per row: the parameter was read, or all that its formula needs."""
    is_read = {each: schedule.is_read(each) for each in spec.parameters}
    for derived in formula_order(spec):
        if formula := spec.parameters[derived].formula:
            is_read[derived] |= reduce(np.logical_and, (is_read[each] for each in formula.names))
    return is_read[name]

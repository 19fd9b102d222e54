"""Hands a criterion to the judge of its kind."""

from qualcheck.engine.criteria.judgement import Judgement
from qualcheck.engine.criteria.numbers import judge_numbers
from qualcheck.engine.criteria.observations import judge_observations
from qualcheck.engine.criteria.read_points import Schedule
from qualcheck.engine.criteria.statistics import judge_statistic
from qualcheck.spec.criteria import Criterion
from qualcheck.spec.limits import Amount
from qualcheck.spec.specification import Specification
from qualcheck.units import PERCENT


def judge_criterion(criterion: Criterion, schedule: Schedule, spec: Specification) -> Judgement:
    parameter = spec.parameters[criterion.parameter]
    if parameter.type != "number":
        return judge_observations(criterion, schedule, is_yes_no=parameter.type == "yes_no")
    guard_band = None
    if spec.decision_rule == "guard_band" and parameter.uncertainty is not None:
        in_points = parameter.unit == parameter.uncertainty.unit == PERCENT
        guard_band = Amount(parameter.uncertainty, "points" if in_points else None)
    judge = judge_statistic if criterion.statistic else judge_numbers
    return judge(criterion, schedule, parameter.unit, guard_band)

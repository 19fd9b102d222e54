"""Hands a criterion to the judge of its kind, and judges a yes/no or text observation such as hermeticity."""

from dataclasses import replace
from functools import reduce

import numpy as np

from qualcheck.core.arrays import Mask
from qualcheck.core.errors import refuse
from qualcheck.engine.criteria.judgement import Judgement
from qualcheck.engine.criteria.numbers import judge_numbers
from qualcheck.engine.criteria.schedule import Schedule
from qualcheck.engine.criteria.statistics import judge_statistic
from qualcheck.evidence.tables import Measurements
from qualcheck.spec.criteria import Criterion
from qualcheck.spec.criterion_checks import formula_order
from qualcheck.spec.fields import read_flag
from qualcheck.spec.specification import Specification

_ANSWERS = {True: ["yes", "y", "true", "1"], False: ["no", "n", "false", "0"]}
# These say whether the device conforms, whichever way round the question is put: 'leak: pass' is no leak.
_CONFORMS = ["pass", "passed", "ok", "good"]
_DOES_NOT_CONFORM = ["fail", "failed", "nok", "ng", "reject", "rejected"]


def judge_criterion(criterion: Criterion, schedule: Schedule, spec: Specification) -> Judgement:
    parameter = spec.parameters[criterion.parameter]
    if parameter.type != "number":
        return _judge_observations(criterion, schedule, is_yes_no=parameter.type == "yes_no")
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


def _judge_observations(criterion: Criterion, schedule: Schedule, *, is_yes_no: bool) -> Judgement:
    table = schedule.table
    channels = schedule.channels_of(criterion)
    is_read = reduce(np.logical_or, (channel.is_read for channel in channels))
    is_bad = is_read & ~_is_allowed(criterion, table, is_yes_no) if is_read.any() else is_read
    shown = np.flatnonzero(is_bad if is_bad.any() else is_read)[:1].tolist()
    return Judgement(
        failed=table.any_row(is_bad) | schedule.is_dead,
        undecided=np.zeros(len(table.devices), dtype=bool),
        gaps=schedule.gaps(criterion, channels),
        judged=schedule,
        observed=table.texts[criterion.parameter][shown[0]] if shown else "",
        observed_at=table.locate(shown[0], criterion.parameter) if shown else None,
    )


def _is_allowed(criterion: Criterion, table: Measurements, is_yes_no: bool) -> Mask:
    texts = table.texts[criterion.parameter]
    words = texts.str.to_lowercase()
    if not is_yes_no:
        return words.is_in([text.lower() for text in criterion.allowed]).fill_null(False).to_numpy()
    known = [*_ANSWERS[True], *_ANSWERS[False], *_CONFORMS, *_DOES_NOT_CONFORM]
    for row in (~words.is_in(known)).arg_true()[:1]:
        message = f"'{texts[row]}' is no answer for {criterion.parameter}. Write yes, no, pass or fail."
        raise refuse(table.locate(row, criterion.parameter), message)
    allowed = [word for answer in criterion.allowed for word in _ANSWERS[read_flag(answer)]]
    return words.is_in([*allowed, *_CONFORMS]).fill_null(False).to_numpy()

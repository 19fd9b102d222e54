"""A criterion on a yes/no or text observation, such as hermeticity or a visual inspection."""

from functools import reduce

import numpy as np

from qualcheck.core.arrays import Mask
from qualcheck.core.errors import refuse
from qualcheck.engine.criteria.judgement import Judgement
from qualcheck.engine.criteria.schedule import Schedule
from qualcheck.evidence.tables import Measurements
from qualcheck.spec.criteria import Criterion
from qualcheck.spec.fields import read_flag

_ANSWERS = {True: ["yes", "y", "true", "1"], False: ["no", "n", "false", "0"]}
# These say whether the device conforms, whichever way round the question is put: 'leak: pass' is no leak.
_CONFORMS = ["pass", "passed", "ok", "good"]
_DOES_NOT_CONFORM = ["fail", "failed", "nok", "ng", "reject", "rejected"]


def judge_observations(criterion: Criterion, schedule: Schedule, *, is_yes_no: bool) -> Judgement:
    table = schedule.table
    channels = schedule.channels(criterion.parameter, criterion.measured_at)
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

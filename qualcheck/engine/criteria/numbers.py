"""A criterion on a measured parameter, device by device."""

import numpy as np

from qualcheck.core.formatting import digits_to_tell, format_number, format_quantity
from qualcheck.core.units import Unit
from qualcheck.engine.criteria.judgement import Judgement, Worst
from qualcheck.engine.criteria.limit_checks import LimitCheck, Readings, check_limits
from qualcheck.engine.criteria.populations import check_outliers
from qualcheck.engine.criteria.schedule import Schedule
from qualcheck.evidence.tables import Measurements
from qualcheck.spec.criteria import Criterion
from qualcheck.spec.limits import Amount


def judge_numbers(
    criterion: Criterion, schedule: Schedule, unit: Unit, uncertainty: Amount | None
) -> Judgement:
    channels = schedule.channels_of(criterion)
    read = [Readings.of(schedule, each, criterion.parameter, unit) for each in channels if each.is_read.any()]
    checks = [check for readings in read for check in check_limits(criterion, readings, uncertainty)]
    if outliers := criterion.outliers:
        checks += [check for readings in read for check in check_outliers(outliers.beyond, readings)]
    failed = schedule.is_dead.copy()
    undecided = np.zeros_like(failed)
    for check in checks:
        failed |= check.failed
        undecided |= check.undecided
    return Judgement(
        failed=failed,
        undecided=undecided & ~failed,
        gaps=schedule.gaps(criterion, channels),
        judged=schedule,
        checks=tuple(checks),
        worst=_worst(checks, criterion),
    )


def _worst(checks: list[LimitCheck], criterion: Criterion) -> Worst | None:
    check = max(checks, key=lambda each: each.closeness.max(), default=None)
    if check is None or check.closeness.max() == -np.inf:
        return None
    device, table = int(check.closeness.argmax()), check.readings.schedule.table
    row = _row_of_extreme(check, device)
    value, limit, room, unit = check.figures(device)
    digits = digits_to_tell(value, limit)
    sign = table.bounds[criterion.parameter][row] if criterion.parameter in table.bounds else 0
    if check.baseline is None:
        what = f"{('read', 'read over', 'read under')[sign]} {format_quantity(value, unit, digits)}"
    elif value == 0:
        what = "did not move"
    elif np.isinf(value):
        what = f"went from {format_quantity(check.baseline[device], check.readings.unit.symbol)} to " + (
            format_quantity(check.extreme[device], check.readings.unit.symbol)
        )
    else:
        verb = "rose" if value * check.direction > 0 else "fell"
        what = f"{verb} by {format_quantity(abs(value), unit, digits)}"
    where = f", measured{check.readings.channel.where}" if check.readings.channel.where else ""
    sentence = f"{table.devices[device]} {what}{when(table, row)}{where}"
    if check.deviations is not None:
        sentence += (
            f", {format_number(abs(check.deviations[device]))} robust deviations from its lot's median"
        )
    place = None if criterion.statistic else table.locate(row, criterion.parameter)
    return Worst(value, limit, room, unit, sentence, place, check, device)


def _row_of_extreme(check: LimitCheck, device: int) -> int:
    rows = np.flatnonzero(check.readings.schedule.table.device == device)
    rows = rows if check.rows is None else rows[check.rows[rows]]
    return int(rows[check.readings.nominal[rows] == check.extreme[device]][-1])


def when(table: Measurements, row: int) -> str:
    """' at 1000 h', or nothing where the table gives no times."""
    return f" at {format_quantity(table.time[row], table.time_unit.symbol, 5)}" if table.timed else ""

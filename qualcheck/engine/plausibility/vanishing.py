"""Devices that left a test while they were among its worst."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from qualcheck.core.arrays import Mask
from qualcheck.core.formatting import listing
from qualcheck.engine.criteria.limit_checks import LimitCheck
from qualcheck.engine.test_run import TestRun
from qualcheck.spec.specification import Specification

# A device drifted badly if it had used this share of the drift allowed, more than nine in ten of those that
# stayed, and this many times their median, all at its last reading.
_LEAST_SHARE_USED = 0.25
_WORST_FROM = 0.9
_TIMES_THE_MEDIAN = 1.5


def vanished_after_drift(spec: Specification, run: TestRun) -> Iterator[str]:
    if run.schedule is None or not (gone := run.schedule.vanished & ~run.failed).any():
        return
    for name, judgement in run.criteria.items():
        rule, found = run.rules.criteria[name], np.zeros_like(gone)
        for check in () if rule.statistic else judgement.checks:
            found |= _among_the_worst(check, gone)
        if names := run.names(found):
            one = len(names) == 1
            yield (
                f"the readings of {listing(names)} stop early, when {'its' if one else 'their'} "
                f"{spec.parameter_title(rule.parameter)} had drifted further than that of nearly all the "
                f"others. Ask the supplier why {'it' if one else 'they'} left the test."
            )


def _among_the_worst(check: LimitCheck, gone: Mask) -> Mask:
    """Under a limit on the level, drift counts from the first reading towards that limit."""
    schedule, values = check.readings.schedule, check.readings.nominal
    table, found = schedule.table, np.zeros_like(gone)
    start = values[table.starts] if check.baseline is None else check.baseline
    is_read = ~np.isnan(values)
    last = np.maximum.reduceat(np.where(is_read, table.point, 0), table.starts)
    is_last_of_some = np.zeros(len(table.read_points), dtype=bool)
    is_last_of_some[last[gone]] = True
    rows = np.flatnonzero(is_read & is_last_of_some[table.point])
    device, point = table.device[rows], table.point[rows]
    with np.errstate(all="ignore"):
        used = (values[rows] - start[device]) / (check.threshold - start)[device]
    columns = {"device": device, "cell": schedule.cells[device], "point": point, "used": used}
    frame = pl.DataFrame(columns | {"stayed": ~gone[device], "is_last": point == last[device]})
    share, stayed = pl.col("used"), pl.col("used").filter("stayed")
    usual = pl.max_horizontal(stayed.quantile(_WORST_FROM, "linear"), _TIMES_THE_MEDIAN * stayed.median())
    worst = frame.filter(share.is_finite()).filter(
        ~pl.col("stayed"), "is_last", share >= _LEAST_SHARE_USED, share > usual.over("cell", "point")
    )
    found[worst["device"].to_numpy()] = True
    return found

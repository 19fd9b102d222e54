"""The lives that a test gives, from counts, reported figures, or readings judged by their criteria."""

import numpy as np

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.formatting import count_of, in_words, listing
from qualcheck.core.stresses import StressColumn
from qualcheck.core.units import time_unit_of
from qualcheck.engine.case import Case
from qualcheck.engine.predictions.degradation.followed_readings import device_fates
from qualcheck.engine.predictions.degradation.path_lives import PathLives
from qualcheck.engine.predictions.degradation.whole_lot import WholeLot
from qualcheck.engine.predictions.obstacles import Remarks, called
from qualcheck.engine.stress_columns import as_columns, rows_of, set_points
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.evidence_file import Reported, StatedConditions, StressStep
from qualcheck.evidence.tables import Counts, Lifetimes, Measurements
from qualcheck.spec.specification import Specification


@dataclass(frozen=True)
class Source:
    """The lives that one test gives. For `reported` figures the table is one row, at the median life.

    `length` is how long the test ran, in the table's unit; NaN where nobody says.
    """

    run: TestRun
    table: Lifetimes
    length: float
    steps: tuple[StressStep, ...] = ()
    reported: Reported | None = None


@dataclass(frozen=True)
class Sample:
    """The evidence of a prediction, before any law or distribution is fitted to it."""

    sources: tuple[Source, ...]
    remarks: Remarks
    paths: PathLives | None = None
    whole: WholeLot | None = None

    @property
    def is_reported(self) -> bool:
        """Whether any of its lives are only the supplier's word."""
        return any(source.reported for source in self.sources)


def from_counts(counts: Counts, *, whole_hours: bool) -> Lifetimes:
    """Failures at some time within the test; with `whole_hours` at its end, as is usual for a rate."""
    sizes = np.concatenate([counts.failures, counts.devices - counts.failures])
    kept = np.flatnonzero(sizes)
    failed, cell = kept < len(counts.time), kept % len(counts.time)
    return Lifetimes(
        time=counts.time[cell],
        time_unit=counts.time_unit,
        failed=failed,
        after=np.where(failed & (not whole_hours), 0.0, np.nan),
        count=sizes[kept],
        stresses=rows_of(counts.stresses, cell),
        locate=lambda row, _: counts.locate(int(cell[row]), None),
    )


def from_reported(case: Case, run: TestRun, reported: Reported, conditions: StatedConditions) -> Source:
    unit = time_unit_of(reported.median_life.unit)
    table = Lifetimes(
        time=np.array([reported.median_life.to(unit)]),
        time_unit=unit,
        failed=np.ones(1, dtype=bool),
        after=np.full(1, np.nan),
        count=np.array([reported.devices]),
        stresses=as_columns([conditions.stresses]),
        locate=lambda row, _: case.evidence.place(f"{run.id}.reported"),
    )
    duration = conditions.duration
    length = duration.to(unit) if duration and time_unit_of(duration.unit) == unit else np.nan
    return Source(run, table, length, conditions.steps, reported)


def from_readings(spec: Specification, run: TestRun, excused: Mask, remarks: Remarks) -> Lifetimes | None:
    """A device fails between its last good reading and the next. An `excused` one survives to its last."""
    assert run.schedule is not None
    assert run.evidence is not None
    table, duration = run.schedule.table, run.evidence.stated.conditions.duration
    failed, last_read = run.failed & ~excused, np.nan_to_num(run.schedule.hours_run)
    last_good, ended = _first_failure(spec, run, last_read)
    unit, time = table.time_unit, np.where(failed, ended, last_read)
    if not table.timed:
        if duration is None:
            remarks.obstruct(
                f"The evidence does not say how long the test {called(run)} ran.",
                f"Please state the duration of the test {called(run)}.",
            )
            return None
        unit, is_last = time_unit_of(duration.unit), time >= table.read_points[-1]
        time, last_good = np.where(is_last | failed, duration.to(unit), 0.0), np.zeros(len(time))
    if names := run.names(_of_unknown_fate(run)):
        remarks.doubt(
            f"{count_of(len(names), 'device')} of the test {called(run)} may have failed "
            f"({listing(names)}): a first or last reading is missing, or too near its limit to tell.",
            f"Please say what became of {listing(names, most=40)} in the test {called(run)}.",
        )
    return Lifetimes(
        time=time,
        time_unit=unit,
        failed=failed,
        after=np.where(failed & (time > 0), last_good, np.nan),
        count=np.ones(len(time), dtype=np.int64),
        stresses={name: _per_device(table, name, run, remarks) for name in table.stresses},
        labels={"device": table.devices},
        locate=lambda row, _: table.locate(int(table.starts[row]), None),
    )


def _of_unknown_fate(run: TestRun) -> Mask:
    """Per device: it is not known to have failed, nor to have met every criterion at the end."""
    schedule = run.schedule
    assert schedule is not None
    unknown = schedule.vanished | run.undecided
    for name, judgement in run.criteria.items():
        rule = run.rules.criteria[name]
        is_read = schedule.is_read(rule.parameter)
        is_judged = schedule.read_at(is_read, schedule.end)
        if rule.drifts:
            is_judged = is_judged & schedule.read_at(is_read, schedule.point_at(rule.baseline))
        unknown = unknown | judgement.gaps.unmeasured | (judgement.gaps.missing & ~is_judged)
    return unknown & ~run.failed


def _first_failure(spec: Specification, run: TestRun, last_read: Floats) -> tuple[Floats, Floats]:
    """Per failed device, the last time at which it was known to be good, and the first known to be bad."""
    assert run.schedule is not None
    table = run.schedule.table
    ended = np.minimum.reduceat(np.where(table.dead, table.time, np.inf), table.starts)
    ended = np.where(run.lost, np.minimum(ended, table.read_points[run.schedule.end]), ended)
    is_dated = np.ones(len(ended), dtype=bool)
    for name, judgement in run.criteria.items():
        rule, seen = run.rules.criteria[name], np.zeros(len(ended), dtype=bool)
        if judgement.failed.any() and not (rule.allowed or rule.statistic or len(rule.measured_at) > 1):
            fates = device_fates(spec, name, run)
            seen = fates.worn & judgement.failed
            ended = np.where(seen, np.minimum(ended, fates.ended), ended)
        undated = judgement.failed & ~seen & ~run.schedule.is_dead
        ended, is_dated = np.where(undated, np.minimum(ended, last_read), ended), is_dated & ~undated
    good = run.schedule.has_reading & (table.time < ended[table.device])
    return np.maximum.reduceat(np.where(good, table.time, 0.0), table.starts) * is_dated, ended


def _per_device(table: Measurements, name: str, run: TestRun, remarks: Remarks) -> StressColumn:
    """The mean of what was logged under stress, or the lowest level where the stress was stepped."""
    column = table.stresses[name]
    if not column.values.strides[0]:
        return replace(column, values=np.broadcast_to(column.values[0], len(table.starts)))
    # The row at 0 h may give the room's conditions.
    counts = (table.time > 0) | ~table.any_row(table.time > 0)[table.device]
    values = np.where(counts, column.values, np.nan)
    levels = set_points(replace(column, values=values))
    stepped = np.fmin.reduceat(levels, table.starts) < np.fmax.reduceat(levels, table.starts)
    if stepped.any():
        remarks.assume(
            f"The {in_words(name)} changes during the test {called(run)} for "
            f"{count_of(int(stepped.sum()), 'device')}. Each is credited with its lowest level throughout."
        )
    with np.errstate(invalid="ignore"):
        mean = np.add.reduceat(np.nan_to_num(values), table.starts) / np.bincount(
            table.device, ~np.isnan(values)
        )
    lowest = np.fmin.reduceat(values, table.starts)
    is_steady = lowest == np.fmax.reduceat(values, table.starts)
    return replace(column, values=np.where(stepped | is_steady, lowest, mean))

"""The stresses under which each device aged. Steps and ramps become time at the last step's stresses."""

from collections.abc import Callable, Collection, Mapping

import numpy as np

from qualcheck.core.arrays import Floats, Indices
from qualcheck.core.data_classes import dataclass
from qualcheck.core.stresses import OVEN_TOLERANCE_K, StressColumn, stress_in
from qualcheck.core.units import CELSIUS, KELVIN
from qualcheck.engine.stress_columns import as_columns, set_points, values_in, with_junction_temperature
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.evidence_file import StatedConditions
from qualcheck.evidence.tables import Measurements
from qualcheck.life.stress_histories import phases_of
from qualcheck.spec.part import Part

# Per row, the hours of service that one hour, or one cycle, under these stresses stands for.
Acceleration = Callable[[Mapping[str, StressColumn]], Floats]

# An oven that wanders, or a drive current that is logged as it creeps up, makes no step.
LEAST_STEP_K = 2 * OVEN_TOLERANCE_K
_LEAST_STEP_SHARE = 0.25


@dataclass(frozen=True)
class Exposure:
    """`stresses` are per device. `time` is per row, and NaN where steps cannot be weighed."""

    stresses: dict[str, StressColumn]
    time: Floats
    stepped: bool = False


def exposure_of(
    run: TestRun, part: Part, with_laws: Collection[str], acceleration: Acceleration | None
) -> Exposure:
    table, conditions = _table_and_conditions(run)
    levels = {name: _levels_under_stress(table, column) for name, column in table.stresses.items()}
    lowest = {name: np.fmin.reduceat(column.values, table.starts) for name, column in levels.items()}
    stepped = [
        name
        for name, column in levels.items()
        if (name == "temperature" or name in with_laws) and _is_stepped(table, column, lowest[name])
    ]
    stresses = {name: StressColumn(lowest[name], column.unit) for name, column in levels.items()}
    if not (stepped or conditions.steps):
        return Exposure(stresses, table.time)
    per_row = stresses_per_row(run)
    last = np.append(table.starts[1:], len(table.device)) - 1
    stresses = {name: StressColumn(set_points(column)[last], column.unit) for name, column in per_row.items()}
    if acceleration is None:
        return Exposure(stresses, np.full(len(table.time), np.nan), stepped=True)

    def pace(columns: Mapping[str, StressColumn], rows: int) -> Floats:
        return np.broadcast_to(acceleration(with_junction_temperature(columns, part)), rows)

    if stepped:
        worn = _accumulated(table, pace(per_row, len(table.time)))
    else:
        worn = _through_steps(table, conditions, stresses, pace)
    return Exposure(stresses, worn / pace(stresses, len(last))[table.device], stepped=True)


def stresses_per_row(run: TestRun) -> dict[str, StressColumn]:
    """The stresses of the interval that ends at each reading, whether a column or a step gives them."""
    table, conditions = _table_and_conditions(run)
    if not conditions.steps:
        return dict(table.stresses)
    ends, slices = _slices(conditions, table)
    within = _slice_at(ends, table.time)
    of_steps = {name: StressColumn(column.values[within], column.unit) for name, column in slices.items()}
    return {**table.stresses, **of_steps}


def reading_temperatures(run: TestRun) -> Floats:
    """Per row, in °C: `measured_at` where it is given, and else the ageing temperature."""
    table, _ = _table_and_conditions(run)
    stresses = stresses_per_row(run)
    unknown = np.full(len(table.time), np.nan)
    ageing = values_in(stresses, "temperature", CELSIUS) if "temperature" in stresses else unknown
    return (
        ageing
        if table.measured_at is None
        else np.where(np.isnan(table.measured_at), ageing, table.measured_at)
    )


def _table_and_conditions(run: TestRun) -> tuple[Measurements, StatedConditions]:
    assert run.measurements is not None
    assert run.evidence is not None
    return run.measurements, run.evidence.stated.conditions


def _levels_under_stress(table: Measurements, column: StressColumn) -> StressColumn:
    """Set points, without the row at 0 h, which may give the room's conditions."""
    if not column.values.strides[0]:
        return column
    is_alone = (np.diff(table.starts, append=len(table.device)) == 1)[table.device]
    values = np.where((table.time > 0) | is_alone, column.values, np.nan)
    return StressColumn(set_points(StressColumn(values, column.unit)), column.unit)


def _is_stepped(table: Measurements, column: StressColumn, lowest: Floats) -> bool:
    highest = np.fmax.reduceat(column.values, table.starts)
    is_temperature = column.unit.measures_same(KELVIN)
    least = LEAST_STEP_K / column.unit.scale if is_temperature else _LEAST_STEP_SHARE * np.abs(lowest)
    return bool((highest - lowest > least).any())


def _accumulated(table: Measurements, pace: Floats) -> Floats:
    intervals = np.diff(table.time, prepend=0)
    intervals[table.starts] = table.time[table.starts]
    worn = np.where(intervals > 0, intervals * pace, 0).cumsum()
    return np.asarray(worn - np.append(0, worn)[table.starts][table.device])


def _through_steps(
    table: Measurements,
    conditions: StatedConditions,
    stresses: Mapping[str, StressColumn],
    pace: Callable[[Mapping[str, StressColumn], int], Floats],
) -> Floats:
    """Per row, the exposure so far. The last step goes on to the last reading."""
    ends, slices = _slices(conditions, table)
    own = {name: column for name, column in stresses.items() if name not in slices}
    settings = np.column_stack([np.zeros(len(table.devices)), *(column.values for column in own.values())])
    _, examples, setting = np.unique(np.nan_to_num(settings), axis=0, return_index=True, return_inverse=True)
    grid = {name: StressColumn(np.repeat(c.values[examples], len(ends)), c.unit) for name, c in own.items()}
    grid |= {name: StressColumn(np.tile(c.values, len(examples)), c.unit) for name, c in slices.items()}
    paces = pace(grid, len(examples) * len(ends)).reshape(len(examples), -1)
    lengths = np.diff(ends, prepend=0)
    before = (paces * lengths).cumsum(axis=1) - paces * lengths
    row, within = setting.ravel()[table.device], _slice_at(ends, table.time)
    return np.asarray(before[row, within] + paces[row, within] * (table.time - (ends - lengths)[within]))


def _slice_at(ends: Floats, time: Floats) -> Indices:
    return np.minimum(np.searchsorted(ends * (1 + 1e-9), time), len(ends) - 1)


def _slices(conditions: StatedConditions, table: Measurements) -> tuple[Floats, dict[str, StressColumn]]:
    """The end of each stretch of constant stress, and the stresses that the steps set in it."""
    steps = conditions.steps
    durations = np.array([step.duration.to(table.time_unit) for step in steps])
    lengths, of_step, progress = phases_of(durations, np.array([step.ramp_to is not None for step in steps]))
    slices = {}
    for name, column in as_columns([{**conditions.stresses, **step.stresses} for step in steps]).items():
        targets = [step.ramp_to.stresses.get(name) if step.ramp_to else None for step in steps]
        final = [
            start if target is None else stress_in(name, target, column.unit)
            for start, target in zip(column.values, targets, strict=True)
        ]
        values = column.values[of_step] + (final - column.values)[of_step] * progress
        slices[name] = StressColumn(values, column.unit)
    return lengths.cumsum(), slices

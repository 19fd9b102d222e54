"""The stresses that the devices of a test saw, whether constant or in steps and ramps."""

from dataclasses import replace

import numpy as np

from qualcheck.core.arrays import Indices
from qualcheck.engine.predictions.sources import Source
from qualcheck.engine.stress_columns import (
    Stresses,
    as_columns,
    rows_of,
    set_points,
    values_in,
    with_junction_temperature,
)
from qualcheck.life.numerics import Array, Index, label_rows
from qualcheck.life.stress_histories import phases_of
from qualcheck.spec.part import Part


def label_conditions(stresses: Stresses, names: list[str], rows: int) -> Indices:
    """A number for each row, shared by those at the same set points of these stresses."""
    levels = [np.nan_to_num(set_points(stresses[name]), nan=-np.inf) for name in names if name in stresses]
    return label_rows(np.column_stack(levels)) if levels else np.zeros(rows, dtype=np.intp)


def phases_in(source: Source) -> tuple[Array, Index, Array]:
    """For each phase of constant stress: its length, its step, and how far through that step it lies."""
    durations = np.array([step.duration.to(source.table.time_unit) for step in source.steps])
    return phases_of(durations, np.array([step.ramp_to is not None for step in source.steps]))


def stepped_stresses(source: Source, row: int, part: Part) -> tuple[Array, Stresses]:
    """The length and the stresses of each phase for one row's devices. The row gives what a step does not."""
    steps = source.steps
    ends = [{**step.stresses, **(step.ramp_to.stresses if step.ramp_to else {})} for step in steps]
    stated = as_columns([*(step.stresses for step in steps), *ends])
    lengths, step, progress = phases_in(source)
    own = rows_of(source.table.stresses, np.full(len(step), row))
    for name, column in stated.items():
        otherwise = values_in(own, name, column.unit)[0] if name in own else np.nan
        start, end = np.split(np.where(np.isnan(column.values), otherwise, column.values), 2)
        own[name] = replace(column, values=start[step] + progress * (end - start)[step])
    return lengths, with_junction_temperature(own, part)


def step_groups(source: Source) -> tuple[Indices, Indices]:
    """For a stepped test: each row's group of like conditions, and the first row of each group."""
    stepped = set.intersection(*(set(step.stresses) for step in source.steps))
    names = [name for name in source.table.stresses if name not in stepped]
    groups = label_conditions(source.table.stresses, names, len(source.table.time))
    return groups, np.unique(groups, return_index=True)[1]


def stresses_seen(source: Source, part: Part) -> list[Stresses]:
    """Every level of stress in the test, without the rows that never ran."""
    if source.steps:
        return [stepped_stresses(source, int(row), part)[1] for row in step_groups(source)[1]]
    ran = source.table.time > 0
    stresses = source.table.stresses if ran.all() else rows_of(source.table.stresses, ran)
    return [with_junction_temperature(stresses, part)] if ran.any() else []

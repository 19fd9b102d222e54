"""Stresses as columns, whether they come from a table, from the steps of a test or from service."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qualcheck.core.arrays import Floats, Indices, Mask
from qualcheck.core.stresses import (
    CYCLE_ENDS,
    OVEN_TOLERANCE_K,
    SWING,
    StressColumn,
    convert_stress,
    set_point_tolerance,
    stress_in,
)
from qualcheck.core.units import CELSIUS, KELVIN, WATT, Quantity, Unit
from qualcheck.evidence.evidence_file import StatedConditions
from qualcheck.evidence.tables import Measurements
from qualcheck.spec.junction import JUNCTION, implied_junction
from qualcheck.spec.part import KELVIN_PER_WATT, InService, Part
from qualcheck.spec.specification import Specification

Stresses = Mapping[str, StressColumn]

# A junction this far above the implied one and above 300 °C is a slip of kelvin, which predictions refuse.
_SLIP_K, _HOTTEST_PLAUSIBLE_C = 250, 300


class _Settled(StressColumn):
    """Levels of the service, or worked out for a plan. They are no evidence, and contradict nothing."""


def values_in(stresses: Stresses, name: str, unit: Unit) -> Floats:
    return convert_stress(name, stresses[name].values, stresses[name].unit, unit)


def across_tables(tables: Sequence[Stresses], name: str) -> StressColumn:
    """One stress of several tables, in the unit of the first."""
    unit = tables[0][name].unit
    return StressColumn(np.concatenate([values_in(each, name, unit) for each in tables]), unit)


def with_swing(stresses: Stresses) -> Stresses:
    """Adds the swing between the ends of a cycle. Where one is stated too, the lesser earns less credit."""
    if not stresses.keys() >= set(CYCLE_ENDS):
        return stresses
    low, high = (values_in(stresses, name, KELVIN) for name in CYCLE_ENDS)
    swing: Floats = np.abs(high - low).round(9)
    if SWING in stresses:
        swing = np.fmin(swing, values_in(stresses, SWING, KELVIN))
    return {**stresses, SWING: StressColumn(swing, KELVIN)}


def with_junction_temperature(stresses: Stresses, part: Part) -> dict[str, StressColumn]:
    """Adds temperature + thermal resistance × dissipation wherever no junction temperature is given.

    In a test it also replaces a hotter one that contradicts it, since that would earn more credit.
    The swing of a cycle is added too, so that these are all the stresses that follow from those stated.
    """
    stresses = with_swing(stresses)
    if part.thermal_resistance is None or not {"temperature", "dissipation"} <= stresses.keys():
        return dict(stresses)
    rise = part.thermal_resistance.to(KELVIN_PER_WATT) * values_in(stresses, "dissipation", WATT)
    junction = values_in(stresses, "temperature", CELSIUS) + rise
    if JUNCTION not in stresses:
        return {**stresses, JUNCTION: StressColumn(junction, CELSIUS)}
    given, _, is_contradicted = junction_readings(stresses, part)
    is_slip = given > np.maximum(junction + _SLIP_K, _HOTTEST_PLAUSIBLE_C)
    gives_way = np.isnan(given) | (is_contradicted & (given > junction) & ~is_slip)
    junction = np.where(gives_way, junction, given)
    return {**stresses, JUNCTION: replace(stresses[JUNCTION], values=junction, unit=CELSIUS)}


def junction_readings(stresses: Stresses, part: Part) -> Sequence[NDArray[Any]]:
    """In °C, a test's junction as stated and as its other stresses imply it, and where the two disagree."""
    stated, ambient, watts = (
        values_in(stresses, name, unit) if name in stresses else np.full(1, np.nan)
        for name, unit in ((JUNCTION, CELSIUS), ("temperature", CELSIUS), ("dissipation", WATT))
    )
    implied, is_contradicted = implied_junction(stated, ambient, watts, part)
    is_evidence = not any(isinstance(stresses.get(name), _Settled) for name in (JUNCTION, "temperature"))
    return np.broadcast_arrays(stated, implied, is_contradicted & is_evidence)


def at_the_chip(stresses: Stresses, part: Part, *, only_if_cooler: bool = False) -> Stresses:
    """With the junction's as `temperature`, where a cooler sets that and it is no mere self-heating."""
    if JUNCTION not in stresses:
        return stresses
    chip = values_in(stresses, JUNCTION, CELSIUS)
    oven = values_in(stresses, "temperature", CELSIUS) if "temperature" in stresses else np.full(1, np.nan)
    is_held = chip < oven - OVEN_TOLERANCE_K
    if not only_if_cooler:
        is_held = (is_held.any() | bool(part.cooled) | np.isnan(oven)) & ~np.isnan(chip)
    return {**stresses, "temperature": StressColumn(np.where(is_held, chip, oven), CELSIUS)}


def as_columns(rows: Sequence[Mapping[str, Quantity]]) -> dict[str, StressColumn]:
    """Each stress in the first unit that it is written in; NaN where a row does not state it."""
    units: dict[str, Unit] = {}
    for row in rows:
        for name, quantity in row.items():
            units.setdefault(name, quantity.unit)
    settled = {
        name for row in rows for name, each in row.items() if isinstance(each, InService) or not each.text
    }
    return {
        name: (_Settled if name in settled else StressColumn)(
            np.array([stress_in(name, r[name], unit) if name in r else np.nan for r in rows]), unit
        )
        for name, unit in units.items()
    }


def use_stresses(spec: Specification) -> tuple[Floats, dict[str, StressColumn]]:
    """The share of each phase of the service, and its stresses."""
    shares, phases = zip(*spec.use.phases, strict=True)
    return np.array(shares), with_junction_temperature(as_columns(phases), spec.part)


def step_stresses(conditions: StatedConditions, part: Part) -> dict[str, StressColumn]:
    return with_junction_temperature(as_columns(step_levels(conditions)), part)


def step_levels(conditions: StatedConditions) -> Sequence[Mapping[str, Quantity]]:
    """Every level that a test passes through: its steps, then the ends of its ramps."""
    starts = [{**conditions.stresses, **step.stresses} for step in conditions.steps]
    ends = [
        {**start, **step.ramp_to.stresses}
        for start, step in zip(starts, conditions.steps, strict=True)
        if step.ramp_to
    ]
    return starts + ends or [conditions.stresses]


def set_points(column: StressColumn) -> Floats:
    """Logged values, each replaced by the middle of those that are the same condition: 84.9, 85.1 → 85."""
    values = column.values
    if not len(values) or not values.strides[0]:
        return values
    levels = np.unique(values[~np.isnan(values)])
    if len(levels) == 1:
        return values
    tolerance = set_point_tolerance(levels, column.unit)
    gaps = np.append(np.flatnonzero(np.diff(levels) > tolerance[:-1]) + 1, len(levels))
    middles = np.full(len(levels) + 1, np.nan)
    start = 0
    while start < len(levels):
        widest = np.searchsorted(levels, levels[start] + 2 * tolerance[start], side="right")
        end = int(min(widest, gaps[np.searchsorted(gaps, start, side="right")]))
        middles[start:end] = (levels[(start + end - 1) // 2] + levels[(start + end) // 2]) / 2
        start = end
    return middles[np.searchsorted(levels, values)]


def rows_of(stresses: Stresses, rows: Indices | Mask) -> dict[str, StressColumn]:
    return {name: replace(column, values=column.values[rows]) for name, column in stresses.items()}


def cells_of(table: Measurements) -> Indices:
    """A number for each device, from 0 up, shared by those of one lot at the same set points."""
    count = len(table.devices)
    last = np.append(table.starts[1:], len(table.device)) - 1
    # The row at 0 h may give the room's conditions.
    stressed = np.minimum(table.starts + (table.time[table.starts] == 0), last)
    cells: Indices = np.zeros(count, dtype=int)
    columns = {
        name: set_points(StressColumn(column.values[stressed], column.unit))
        for name, column in table.stresses.items()
    }
    if "lot" in table.labels:
        columns["lot"] = table.labels["lot"].rank("dense").cast(float).to_numpy()
    for name, levels in columns.items():
        _, key, sizes = np.unique(levels, return_inverse=True, return_counts=True)
        # Were a blank, a logged current or a lot of one device to make a cell, a device that vanished
        # would be a cell that ended early.
        if (name == "temperature" or sizes.min() > 1) and not np.isnan(levels).any():
            cells = np.unique(cells * (count + 1) + key, return_inverse=True)[1]
    return cells

"""Light-current curves."""

from dataclasses import replace

import numpy as np

from qualcheck.core.arrays import Floats, Indices
from qualcheck.core.errors import refuse
from qualcheck.core.formatting import count_of, format_quantity, in_words
from qualcheck.evidence.assembly import Arrangement
from qualcheck.evidence.measurements import readings_of, sorted_table
from qualcheck.evidence.read_points import read_points_of
from qualcheck.evidence.readings import Readings
from qualcheck.evidence.stated_context import StatedContext
from qualcheck.evidence.tables import Sweeps
from qualcheck.readers.layout.sheets import Sheet
from qualcheck.readers.values.figures import DEAD, Marks


def read_sweeps(context: StatedContext, ready: list[Sheet] | None) -> dict[str, Sweeps]:
    if (readings := readings_of(context, ready)) is None:
        return {}
    current, current_marks = _column(readings, "current")
    power, power_marks = _column(readings, "optical_power")
    dead = (current_marks == DEAD) | (power_marks == DEAD)
    bare = replace(readings, channels=(), dead=dead if readings.dead is None else dead | readings.dead)
    read_points, point = read_points_of(bare, context)
    is_read = ~np.isnan(current) & ~np.isnan(power) & (current_marks == 0) & (power_marks == 0)
    if not (is_read | dead).all():
        count = count_of(int((~is_read & ~dead).sum()), "point")
        reason = f"the first of {count} left out of their curves, being unread or bounds"
        context.notes.skip(readings.place(int((is_read | dead).argmin())), reason)
    arrangement = Arrangement.of(readings.device.codes, point, len(read_points), readings.measured_at)
    curve = arrangement.targets(np.arange(len(readings)))
    rows: Indices = np.flatnonzero(is_read)[:: -1 if context.retest == "last" else 1]
    rows = rows[np.lexsort((current[rows], curve[rows]))]
    rows = _without_repeats(rows, curve, current, power, readings, context)
    curves = sorted_table(bare, (read_points, point), context)
    offsets = np.searchsorted(curve[rows], np.arange(len(curves.time) + 1))
    sweeps = Sweeps(curves=curves, offsets=offsets, current=current[rows], optical_power=power[rows])
    return {"sweeps": sweeps}


def _column(readings: Readings, name: str) -> tuple[Floats, Marks]:
    values, marks = np.full(len(readings), np.nan), np.zeros(len(readings), np.int8)
    is_taken = np.zeros(len(readings), bool)
    for channel in readings.by_parameter().get(name, ()):
        if is_taken[channel.rows].any():
            mend = "Write 'ignore' for one under 'columns' in the evidence file."
            raise refuse(channel.place(0), f"Two columns give the {in_words(name)}. {mend}")
        is_taken[channel.rows] = True
        values[channel.rows] = channel.values
        marks[channel.rows] = 0 if channel.marks is None else channel.marks
    return values, marks


def _without_repeats(
    rows: Indices, curve: Indices, current: Floats, power: Floats, readings: Readings, context: StatedContext
) -> Indices:
    """`rows` are sorted by curve and current, with the one that counts first among equals."""
    later, earlier = rows[1:], rows[:-1]
    repeats = (curve[later] == curve[earlier]) & (current[later] == current[earlier])
    if not repeats.any():
        return rows
    if (differs := repeats & (power[later] != power[earlier])).any() and context.retest is None:
        row, other = int(later[differs.argmax()]), int(earlier[differs.argmax()])
        raise refuse(
            readings.place(row),
            f"The curve of device {readings.device[row]} has two powers at "
            f"{format_quantity(1e3 * current[row], 'mA', 6)}, here and at {readings.place(other)}. Remove "
            "one, or say which counts with 'retest: first' or 'retest: last' in the evidence file.",
        )
    reason = f"the first of {count_of(int(repeats.sum()), 'repeated point')} left out"
    context.notes.skip(readings.place(int(later[repeats.argmax()])), reason)
    return np.append(rows[:1], later[~repeats])

"""The tables of one test, joined into Measurements or Sweeps."""

from dataclasses import replace

import numpy as np
import polars as pl

from qualcheck.arrays import Floats, Indices
from qualcheck.errors import refuse
from qualcheck.evidence.assembly import assemble
from qualcheck.evidence.conditions import with_conditions
from qualcheck.evidence.extraction import Part, parts_of
from qualcheck.evidence.read_points import read_points_of, set_temperatures
from qualcheck.evidence.readings import Readings, concatenate
from qualcheck.evidence.stated_context import StatedContext
from qualcheck.evidence.tables import Measurements
from qualcheck.formatting import format_number, listing
from qualcheck.readers.layout.sheets import Sheet
from qualcheck.readers.notes import Faults, quoted
from qualcheck.readers.reading import tables_of
from qualcheck.readers.values.dates import since_first_reading
from qualcheck.readers.values.times import END
from qualcheck.units import CELSIUS, time_unit_of

_MOST_NAMES_COMPARED = 100_000


def read_measurements(
    context: StatedContext, ready: list[Sheet] | None
) -> tuple[Measurements | None, tuple[str, ...]]:
    """The table, and the devices that it marks as controls."""
    readings, controls = readings_of(context, ready)
    if readings is None:
        return None, controls
    return sorted_table(readings, read_points_of(readings, context), controls, context), controls


def readings_of(context: StatedContext, ready: list[Sheet] | None) -> tuple[Readings | None, tuple[str, ...]]:
    faults, parts = Faults(), []
    for table in tables_of(context, faults, ready):
        with faults.collected():
            parts += parts_of(table)
    faults.raise_any()
    if not parts:
        return None, ()
    _refuse_mixed_times(parts)
    readings = concatenate([part.readings for part in parts])
    is_control = np.concatenate([part.controls for part in parts])
    controls = tuple(readings.device.taken(np.flatnonzero(is_control)).names) if is_control.any() else ()
    if parts[0].are_dates:
        readings = replace(readings, time=since_first_reading(readings.time, readings.device))
        context.notes.assume(
            "Time is counted from each device's first dated reading, and all of it is taken as time under "
            "stress."
        )
    return _with_temperatures(_with_end(readings, context), context), controls


def _refuse_mixed_times(parts: list[Part]) -> None:
    def way(part: Part) -> str:
        return (
            "by dates"
            if part.are_dates
            else f"in {part.readings.time_unit}"
            if part.readings.timed
            else "not at all"
        )

    for part in parts:
        if way(part) != way(parts[0]):
            raise refuse(
                part.readings.place(0),
                f"Here time is counted {way(part)}, but at {parts[0].readings.place(0)} {way(parts[0])}. "
                "Count it alike "
                "in all tables of a test; 'given: {time: 168 h}' supplies it for a whole file.",
            )


def _with_end(readings: Readings, context: StatedContext) -> Readings:
    """'Post' is at the stated duration. Without one, it is only known to come after 'pre'."""
    if readings.time.max() != END:
        return readings
    is_end, duration = readings.time == END, context.stated.conditions.duration
    latest = readings.time[~is_end].max(initial=0)
    if duration is None and latest == 0:
        return replace(readings, time=is_end.astype(float), timed=False)
    unit = time_unit_of(duration.unit) if duration else None
    if duration is None or unit != readings.time_unit or duration.to(readings.time_unit) < latest:
        message = (
            "This reading is at the end of the test, and others at stated times. Give the 'duration' under "
            "'conditions', no shorter than those."
        )
        raise refuse(readings.place(int(is_end.argmax())), message)
    context.notes.assume(f"The readings after the test are taken to be at its stated duration of {duration}.")
    return replace(readings, time=np.where(is_end, duration.to(readings.time_unit), readings.time))


def _with_temperatures(readings: Readings, context: StatedContext) -> Readings:
    stated, logged = context.stated.conditions.measured_at, readings.measured_at
    if logged is not None:
        logged = set_temperatures(logged, context.notes.assume)
    if stated is not None:
        default = stated.to(CELSIUS)
        logged = (
            np.full(len(readings), default) if logged is None else np.where(np.isnan(logged), default, logged)
        )
    return replace(readings, measured_at=logged)


def sorted_table(
    readings: Readings, points: tuple[Floats, Indices], controls: tuple[str, ...], context: StatedContext
) -> Measurements:
    table = assemble(readings, points, context.retest, context.notes)
    unstressed = table.devices.is_in([*controls, *context.stated.controls]).to_numpy()
    exempt = unstressed[table.device] if unstressed.any() else None
    stresses = with_conditions(
        table.stresses,
        context.stated,
        len(table.time),
        table.locate,
        context.place("conditions"),
        exempt,
        table.time,
    )
    _note_like_names(table.devices, context)
    shown = [format_number(each, 6) for each in (*table.read_points[:12], *table.read_points[12:][-1:])]
    listed = listing(shown, most=12) if len(shown) <= 12 else ", ".join([*shown[:3], "…", shown[-1]])
    when = f"{listed} {table.time_unit}"
    facts = context.notes.tables[-1]
    whole = " in all files" * (len(context.notes.tables) > 1)
    facts.fact(
        f"Devices{whole}",
        f"{len(table.devices)}: {', '.join(table.devices.head(4))}" + ", …" * (len(table.devices) > 4),
    )
    facts.fact(
        f"Read points{whole}",
        when if table.timed else "before and after" if len(table.read_points) > 1 else "one, without a time",
    )
    if controls:
        facts.fact("Controls", listing(controls))
    return replace(table, stresses=stresses)


def _note_like_names(devices: pl.Series, context: StatedContext) -> None:
    if len(devices) <= _MOST_NAMES_COMPARED:
        folded = devices.str.to_lowercase().str.replace_all(r"\s", "")
        if len(twins := devices.filter(folded.is_duplicated())):
            names = listing([quoted(name) for name in twins.head(50)])
            context.notes.caution(
                "similar_names",
                f"{names} differ only in letter case or spaces, and count as separate devices.",
            )

"""The tables of one test, joined into Measurements or Sweeps."""

from dataclasses import replace
from typing import Any, get_args

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats, Indices, Mask
from qualcheck.core.errors import InputError, refuse
from qualcheck.core.formatting import format_number, listing
from qualcheck.core.names import folded, in_one_spelling
from qualcheck.core.units import CELSIUS, time_unit_of
from qualcheck.evidence.assembly import Choice, assemble
from qualcheck.evidence.evidence import OtherReading
from qualcheck.evidence.extraction import Part, parts_of
from qualcheck.evidence.identity import is_named, within_lots
from qualcheck.evidence.read_points import read_points_of, set_temperatures
from qualcheck.evidence.readings import Readings, concatenate
from qualcheck.evidence.stated_conditions import with_conditions
from qualcheck.evidence.stated_context import StatedContext
from qualcheck.evidence.tables import Measurements
from qualcheck.readers.categories import Coded
from qualcheck.readers.layout.sheets import Sheet
from qualcheck.readers.notes import Faults, quoted
from qualcheck.readers.reading import tables_of
from qualcheck.readers.scrutiny.unused_columns import unused_readings
from qualcheck.readers.values.dates import since_first_reading
from qualcheck.readers.values.times import END

_MOST_NAMES_COMPARED = 20_000


def read_measurements(context: StatedContext, ready: list[Sheet] | None) -> dict[str, Any]:
    """The fields of the test's evidence that its measurements give."""
    if (readings := readings_of(context, ready)) is None:
        return {}
    points = read_points_of(readings, context)
    table = sorted_table(readings, points, context)
    is_retested = any(each.code == "retest" for each in context.notes.cautions)
    what = "the readings that 'retest' sets aside"
    source = next((each for each in context.sources if each.retest), context.sources[0])
    at = context.setting(source, "retest")
    others = every_choice(readings, points) if is_retested else []
    return {"measurements": table, "other_readings": tuple(OtherReading(each, what, at) for each in others)}


def every_choice(readings: Readings, points: tuple[Floats, Indices]) -> list[Measurements]:
    """The table for each way of choosing among differing values of one reading."""
    try:
        return [assemble(readings, points)]
    except InputError:
        return [assemble(readings, points, choice) for choice in get_args(Choice)]


def readings_of(context: StatedContext, ready: list[Sheet] | None) -> Readings | None:
    faults, parts = Faults(), []
    for table in tables_of(context, faults, context.remainder, ready):
        with faults.collected():
            context.unused_columns.extend((table, each) for each in unused_readings(table))
            parts += parts_of(table)
    faults.raise_any()
    if not parts:
        return None
    readings = named_within_lots(joined(parts, context))
    is_control = np.concatenate([part.controls for part in parts])
    if is_control.any():
        context.controls.extend(readings.device.taken(np.flatnonzero(is_control)).names)
    return readings


def joined(parts: list[Part], context: StatedContext) -> Readings:
    """With their times since the start of the test."""
    _refuse_mixed_times(parts)
    readings = concatenate([part.readings for part in parts])
    if parts[0].are_dates:
        devices = named_within_lots(readings).device
        readings = replace(readings, time=since_first_reading(readings.time, devices))
        context.notes.assume(
            "Time is counted from each device's first dated reading, and all of it is taken as time under "
            "stress."
        )
    return _with_temperatures(_with_end(readings, context), context)


def named_within_lots(readings: Readings) -> Readings:
    """Where lots number their devices alike, A/7 and B/7. A name that only changes its lot is a slip."""
    if "lot" not in readings.labels:
        return readings
    lots = in_one_spelling(readings.labels["lot"])
    labels = {**readings.labels, "lot": lots}
    if lots.n_unique() > 1:
        rows = pl.DataFrame(
            {"device": readings.device.codes, "lot": lots, "time": readings.time}
        ).drop_nulls()
        stays = rows.group_by("device", "lot").agg(first=pl.col("time").min(), rows=pl.col("time").n_unique())
        shared = stays.filter(pl.col("device").is_duplicated())
        if shared.select("device", "first").is_duplicated().any() or (
            len(shared) > 2 and (shared["rows"] > 1).all()
        ):
            serials = readings.device.texts()
            labels["serial"] = serials
            return replace(readings, device=Coded.of(within_lots(serials, lots)), labels=labels)
    return replace(readings, labels=labels)


def _refuse_mixed_times(parts: list[Part]) -> None:
    def way(part: Part) -> str:
        if part.are_dates:
            return "by dates"
        return f"in {part.readings.time_unit}" if part.readings.timed else "not at all"

    for part in parts:
        if way(part) != way(parts[0]):
            raise refuse(
                part.readings.place(0),
                f"Here time is counted {way(part)}, but at {parts[0].readings.place(0)} {way(parts[0])}. "
                "Count it alike in all tables of a test; 'given: {time: 168 h}' supplies it for a whole "
                "file.",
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


def sorted_table(readings: Readings, points: tuple[Floats, Indices], context: StatedContext) -> Measurements:
    table = assemble(readings, points, context.retest, context.notes)
    unstressed = is_named(table.roster, context.controls)
    exempt = unstressed[table.device] if unstressed.any() else None
    stresses = with_conditions(table, context.stated, context.place("conditions"), exempt)
    if exempt is not None and context.rules.controls:
        _note_stressed_controls(table, exempt, context)
    _note_like_names(table.devices, context)
    shown = [format_number(each, 6) for each in (*table.read_points[:12], *table.read_points[12:][-1:])]
    listed = listing(shown, most=12) if len(shown) <= 12 else ", ".join([*shown[:3], "…", shown[-1]])
    facts = context.notes.tables[-1]
    whole = " in all files" * (len(context.notes.tables) > 1)
    first = ", ".join(table.devices.head(4)) + ", …" * (len(table.devices) > 4)
    facts.fact(f"Devices{whole}", f"{len(table.devices)}: {first}")
    untimed = "before and after" if len(table.read_points) > 1 else "one, without a time"
    facts.fact(f"Read points{whole}", f"{listed} {table.time_unit}" if table.timed else untimed)
    if unstressed.any():
        facts.fact("Controls", listing(table.names(unstressed)))
    return replace(table, stresses=stresses)


def _note_stressed_controls(table: Measurements, is_control: Mask, context: StatedContext) -> None:
    """A column of stress is often filled down past the controls, so this does not stop a pass."""
    own, others = (each & (table.time > 0) for each in (is_control, ~is_control))
    logs = [each.values for each in table.stresses.values()]
    if logs and own.any() and all(np.isin(each[own], each[others]).all() for each in logs):
        context.notes.assume(
            "The controls are taken as unstressed, though their rows give the sample's stress."
        )


def _note_like_names(devices: pl.Series, context: StatedContext) -> None:
    if len(devices) <= _MOST_NAMES_COMPARED and len(twins := devices.filter(folded(devices).is_duplicated())):
        names = listing([quoted(name) for name in twins.head(50)])
        slight = "differ only in letter case, punctuation or leading zeros"
        context.notes.caution("similar_names", f"{names} {slight}, and count as separate devices.")

"""From a table in any layout to Readings."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from qualcheck.core.arrays import Floats, Indices, Mask
from qualcheck.core.errors import Place, closest, refuse
from qualcheck.core.formatting import count_of, in_words, listing
from qualcheck.core.stresses import StressColumn, is_difference
from qualcheck.core.units import KELVIN
from qualcheck.evidence.readings import Channel, Readings
from qualcheck.evidence.series_of_readings import with_worst_of_each_series
from qualcheck.readers import words
from qualcheck.readers.categories import Coded
from qualcheck.readers.headings import Meaning
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import Faults, quoted
from qualcheck.readers.roles import Role
from qualcheck.readers.scrutiny.failure_marks import question_cells
from qualcheck.readers.scrutiny.unused_columns import question_leftovers
from qualcheck.readers.values.agreement import refuse_contradictions
from qualcheck.readers.values.attributes import (
    controls_of,
    labels_of,
    measured_at_of,
    names_of,
    stress_column,
    stresses_of,
)
from qualcheck.readers.values.figures import Conversion, Figures, observations, read_figures, with_unit_column
from qualcheck.readers.values.statuses import dead_rows
from qualcheck.readers.values.times import END, Times, time_of_heading, times_of
from qualcheck.readers.words import key


@dataclass
class Part:
    """Readings that share a table's rows. `controls` marks the rows of control devices."""

    readings: Readings
    are_dates: bool
    controls: Mask


@dataclass
class _Found:
    """What a set of columns holds. In a table with one reading a row, that may be stresses too."""

    channels: list[Channel] = field(default_factory=list)
    stresses: dict[str, StressColumn] = field(default_factory=dict)
    measured_at: Floats | None = None


def parts_of(table: Table) -> list[Part]:
    """One part for each read point or device that has columns of its own; else one in all."""
    refuse_contradictions(table)
    faults = Faults()
    times = measured_at = devices = None
    stresses = stresses_of(table, faults)
    with faults.collected():
        times = _checked_times(table)
    with faults.collected():
        measured_at = measured_at_of(table)
    with faults.collected():
        devices = _devices(table)
    found: dict[Meaning, tuple[Column, _Found]] = {}
    if not table.layout.all(Role.READING, Role.VALUE):
        found[Meaning(Role.READING)] = (table.layout.all(Role.DEVICE)[0], _Found())
    for shared, columns in _column_sets(table).items():
        found[shared] = (columns[0], _Found())
        for column in columns:
            with faults.collected():
                _read_column(table, column, found[shared][1])
    faults.raise_any()
    labels, dead, controls = labels_of(table, Role.GROUP, Role.LOT), dead_rows(table), controls_of(table)
    parts, is_wide = [], table.layout.is_wide
    for shared, (column, each) in found.items():
        own_times = time_of_heading(table, column) if shared.read_point else times
        temperatures = measured_at if each.measured_at is None else each.measured_at
        if shared.measured_at is not None:
            temperatures = np.full(len(table), shared.measured_at)
        readings = Readings(
            device=Coded.constant(shared.device, len(table)) if shared.device or devices is None else devices,
            time=own_times.values if own_times else np.zeros(len(table)),
            time_unit=own_times.unit if own_times else table.context.time_unit,
            timed=own_times is not None or is_wide,
            measured_at=temperatures,
            channels=each.channels,
            dead=dead,
            stresses=stresses | each.stresses,
            labels=labels,
            place=table.places(column if shared.device or shared.read_point else None),
        )
        readings = with_worst_of_each_series(readings, table)
        parts.append(Part(readings, bool(own_times and own_times.are_dates), controls))
    question_leftovers(table, _credited(table, parts))
    return parts


def _credited(table: Table, parts: list[Part]) -> Times | None:
    """The time under stress that each row stands for: its own, or the last read point in the headings."""
    last = max((part.readings for part in parts), key=lambda each: each.time[0])
    if parts[0].are_dates or not last.timed:
        return None
    if last.time.max() != END:
        return Times(last.time, last.time_unit)
    duration = table.context.duration
    end = duration.to(last.time_unit) if duration and duration.unit.measures_same(last.time_unit) else 0.0
    return Times(np.where(last.time == END, end, last.time), last.time_unit)


def _column_sets(table: Table) -> dict[Meaning, list[Column]]:
    columns, currents = table.layout.all(Role.READING, Role.VALUE), table.swept_currents
    shared, is_wide = currents if len(currents) == 1 else [], table.layout.is_wide
    sets: dict[Meaning, list[Column]] = {}
    for column in columns:
        if column not in shared:
            meaning, point = column.meaning, column.meaning.read_point.casefold().replace(" ", "")
            common = Meaning(
                Role.READING, read_point=point, measured_at=meaning.measured_at, device=meaning.device
            )
            sets.setdefault(common, []).append(column)
            if not meaning.read_point and is_wide and not table.layout.all(Role.TIME):
                table.assume(f"{column} has no read point, and is taken as read at the start.")
    return {common: each + shared for common, each in sets.items()}


def _devices(table: Table) -> Coded | None:
    if (coded := names_of(table)) is None:
        return None
    names, column = coded.names, table.layout.all(Role.DEVICE)[0]
    is_error = names.str.contains(f"^(?:{words.SPREADSHEET_ERROR})$") & names.str.contains(r"[!?/]|##")
    message = "names no device. Write its serial number, or list the row under 'skip_rows'."
    table.refuse_where(coded.rows_where(names.is_null() | is_error), column, message)
    return coded


def _checked_times(table: Table) -> Times | None:
    if (times := times_of(table)) is None:
        return None
    column = table.layout.all(Role.TIME) or table.layout.all(Role.DATE)
    if times.marks is not None:
        table.refuse_where(times.marks != 0, column[0], "is a bound, but a read point must be a plain time.")
    if (blank := np.isnan(times.values)).any():
        message = "gives no time for the readings of this row. Write one, or list the row under 'skip_rows'."
        for reading in table.layout.all(Role.READING, Role.VALUE, Role.STATUS):
            is_read = observations(table, reading).is_not_null().to_numpy()
            table.refuse_where(blank & is_read, column[0], message)
        # A device that is only named was not read, and must count as unread.
        earliest = np.nanmin(times.values) if not blank.all() else 0.0
        return replace(times, values=np.where(blank, earliest, times.values))
    return times


def _read_column(table: Table, column: Column, found: _Found) -> None:
    name = column.meaning.name
    if column.role != Role.READING:
        _read_by_parameter(table, column, found)
    elif table.context.vocabulary.is_observed(column.meaning):
        texts = observations(table, column)
        found.channels.append(Channel(parameter=name, values=texts, place=table.places(column)))
    else:
        figures = read_figures(table, column)
        if _has_the_unit_column(table, name):
            figures = with_unit_column(figures, table)
        found.channels.append(_channel(table, column, column.meaning, figures, None))


def _has_the_unit_column(table: Table, name: str) -> bool:
    """One column of units cannot speak for several parameters. Of a sweep's two, it speaks for the power."""
    if (units := table.layout.one(Role.UNIT)) is None:
        return False
    if key(units.heading) == "unit" and table.coded(units).names.str.contains(r"^\d").any():
        return False  # it numbers the devices
    if table.context.kind == "sweeps":
        return name == "optical_power"
    return all(each.meaning.name == name for each in table.layout.all(Role.READING))


def _channel(
    table: Table, column: Column, meaning: Meaning, figures: Figures, rows: Indices | None
) -> Channel:
    name, unit = meaning.name, table.context.vocabulary.parameters[meaning.name].unit
    is_span = unit.measures_same(KELVIN) and is_difference(name)
    row_of: Callable[[int], int] = int if rows is None else lambda entry: int(rows[entry])
    written = meaning.unit or column.meaning.unit
    figures = Conversion(table, column, in_words(name), written, unit, is_span, row_of)(figures)
    place = table.places(column)
    return Channel(
        parameter=name,
        values=figures.values,
        marks=figures.marks,
        rows=slice(None) if rows is None else rows,
        place=lambda entry: place(row_of(entry)),
    )


def _read_by_parameter(table: Table, column: Column, found: _Found) -> None:
    """A column of values, beside one that names the parameter of each."""
    names = table.layout.all(Role.PARAMETER)[0]
    coded, vocabulary = table.coded(names), table.context.vocabulary
    is_read = observations(table, column).is_not_null().to_numpy() if coded.names.has_nulls() else False
    table.refuse_where(table.is_blank(names) & is_read, names, "names no parameter for the value beside it.")
    meanings = dict(_parameters_named(table, coded))
    codes, is_observed = range(len(coded.names)), vocabulary.is_observed
    numeric = coded.rows_where([code in meanings and not is_observed(meanings[code]) for code in codes])
    if any(name and code not in meanings for code, name in enumerate(coded.names)):
        question_cells(table, column, None, coded.rows_where([code not in meanings for code in codes]))
    figures = with_unit_column(read_figures(table, column, numeric), table)
    place = table.places(column)
    for code, meaning in meanings.items():
        rows = np.flatnonzero(coded.codes == code).astype(np.int32)
        if meaning.measured_at is not None:
            if found.measured_at is None:
                found.measured_at = np.full(len(table), np.nan)
            found.measured_at[rows] = meaning.measured_at
        if is_observed(meaning):
            texts, at = observations(table, column).gather(rows), _through(rows, place)
            found.channels.append(Channel(parameter=meaning.name, values=texts, rows=rows, place=at))
        elif meaning.role == Role.READING:
            found.channels.append(_channel(table, column, meaning, figures.taken(rows), rows))
        else:
            own = Figures(np.where(coded.codes == code, figures.values, np.nan), None, figures.units)
            found.stresses[meaning.name] = stress_column(table, column.meant(meaning), own)


def _through(rows: Indices, place: Callable[[int], Place]) -> Callable[[int], Place]:
    return lambda entry: place(int(rows[entry]))


def _parameters_named(table: Table, coded: Coded) -> Iterator[tuple[int, Meaning]]:
    context, counts = table.context, np.bincount(coded.codes)
    renamed = {key(name): text for name, text in table.source.columns.items()}
    known = []
    for code, name in enumerate(coded.names):
        meaning = context.vocabulary.meaning(renamed.get(key(name), name)) if name else None
        is_stress = meaning and meaning.role == Role.STRESS and meaning.name in context.named_stresses
        is_timed = any(each.meaning.name == "label" for each in table.layout.all(Role.TIME))
        if meaning and meaning.role == Role.READING and meaning.read_point and not is_timed:
            message = f"{quoted(name)} holds a read point, and so does a column or a heading. Remove one."
            raise refuse(table.place(coded.first_row(code)), message)
        if meaning and (meaning.role == Role.READING or is_stress):
            known.append(f"{quoted(name)} is {in_words(meaning.name)}")
            yield code, meaning
        elif name:
            rows = f"{count_of(int(counts[code]), 'row')} of {quoted(name)}"
            table.notes.skip(table.origin.place(), f"{rows}, which is no parameter of the specification")
            if code < 200 and (likely := closest(name, context.vocabulary.spellings, cutoff=0.85)):
                message = f"{table.origin}: the rows of {quoted(name)} are not read. Is it '{likely}'?"
                context.notes.caution("unused_evidence", message)
    if not known:
        raise refuse(
            table.origin.place(),
            f"None of {listing([quoted(name) for name in coded.names.drop_nulls().head(20)])} is a "
            f"parameter of the specification, which has {listing(list(context.vocabulary.parameters))}. Add "
            "the name to its 'aliases', or map it under 'columns' in the evidence file.",
        )
    table.notes.fact("Parameters", listing(known, most=40))

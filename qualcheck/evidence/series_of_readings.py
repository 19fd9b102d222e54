"""A sweep or a buffer holds many readings of one device. Each of them must meet the limits."""

from dataclasses import replace

import numpy as np
import polars as pl

from qualcheck.core.formatting import in_words
from qualcheck.evidence.readings import Channel, Readings
from qualcheck.readers.instruments.several_readings import on_both_sides, window_of, worst_of
from qualcheck.readers.layout.table import Table
from qualcheck.readers.roles import Role
from qualcheck.readers.values.figures import DEAD

_MEND = (
    "In the evidence file, pick the point of a sweep that the specification means, like 'only: {Vd: 20}'. If "
    "the rows are devices or read points, say under 'columns' which column tells them apart."
)


def with_worst_of_each_series(readings: Readings, table: Table) -> Readings:
    if not (table.log and table.log.holds_series) or table.context.kind != "measurements":
        return readings
    keys = {"device": readings.device.codes, "time": readings.time, "at": readings.measured_at}
    frame = pl.DataFrame(
        {name: each for name, each in keys.items() if each is not None} | {**readings.labels}
    )
    groups = frame.select(pl.struct(pl.all()).rank("dense")).to_series().to_numpy()
    return replace(readings, channels=[_worst(each, groups, table) for each in readings.channels])


def _worst(channel: Channel, groups: np.typing.NDArray[np.intp], table: Table) -> Channel:
    name, values, rows = channel.parameter, channel.values, channel.row_numbers(len(groups))
    columns = [each for each in table.layout.all(Role.READING) if each.meaning.name == name]
    # A result that the instrument works out from a sweep stands in its first row alone.
    is_filled = np.any([~table.is_blank(each) for each in columns], axis=0)[rows] if columns else rows >= 0
    entries = np.flatnonzero(is_filled)
    counts = np.bincount(own := groups[rows[entries]])
    if isinstance(values, pl.Series) or counts.max(initial=0) < 2:
        return channel
    if pl.DataFrame({"group": own, "value": values[entries]}).n_unique() == np.count_nonzero(counts):
        return channel  # plain repeats
    at = channel.place(int(entries[np.argmax(own == counts.argmax())]))
    unit = table.context.vocabulary.parameters[name].unit
    window = window_of(table.context, name, unit, at, _MEND)
    worst = worst_of(values[entries], own, window)
    if worst.breaks_both.any():
        table.context.notes.caution("several_readings", f"{table.origin}: {on_both_sides(name)}")
    table.assume(f"a device has several readings of {in_words(name)}, and the worst of them is judged.")
    is_kept = np.zeros(len(values), bool)
    is_kept[entries[worst.is_worst]] = True
    marks = channel.marks
    if marks is not None:  # a bound among them may hide the worst
        is_kept &= ~np.isin(groups[rows], groups[rows][(marks != 0) & (marks != DEAD) & ~is_kept])
        marks = np.where(is_kept | (marks == DEAD), marks, np.int8(0))
    return replace(channel, values=np.where(is_kept, values, np.nan), marks=marks)

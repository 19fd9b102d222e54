"""Which columns name a device, and whether a time is the device's or the tester's."""

import re

import numpy as np
import polars as pl

from qualcheck.core.errors import refuse, suggest
from qualcheck.readers import words
from qualcheck.readers.headings import Meaning
from qualcheck.readers.layout.columns import Column, column_named
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import quoted
from qualcheck.readers.roles import Role
from qualcheck.readers.words import key

_TESTERS_TIMES = ("testtime", "time", "duration", "elapsed", "elapsedtime", "runtime", "totaltime", "t")
_ROWS_SAMPLED = 200_000


def with_identity_settled(table: Table) -> Table:
    for name in table.source.device:
        if not column_named(name, table.layout.headings):
            message = f"'{table.origin}' has no column {quoted(name)}. {suggest(name, table.layout.headings)}"
            raise refuse(table.context.setting(table.source, "device"), message)
    if not table.source.device and table.layout.one(Role.DEVICE):
        table = _with_name_parts(_with_serial_numbers(table))
    return _without_testers_time(table)


def _with_serial_numbers(table: Table) -> Table:
    """Beside serial numbers, a column 'Device' that several of them share gives the type."""
    layout = table.layout
    for serial, device in layout.rivals:
        is_serial = serial.role == Role.DEVICE and re.search("serial|sn$", serial.meaning.name)
        if is_serial and device in layout.all(Role.DEVICE) and min(device.index, device.meaning.rank) >= 0:
            serials, types = table.coded(serial), table.coded(device)
            pairs = np.unique(serials.codes.astype(np.int64) * len(types.names) + types.codes)
            if len(types.names) < len(serials.names) == len(pairs) and not serials.names.has_nulls():
                rivals = ((device, serial) if pair[0] is serial else pair for pair in layout.rivals)
                return table.with_columns([serial, device.ignored()]).with_rivals(rivals)
    return table


def _with_name_parts(table: Table) -> Table:
    """A channel or a wafer is part of the name if it tells apart most rows that would else be repeats.

    One that does so for a few shows a device that was measured again elsewhere.
    """
    layout, pattern = table.layout, f"{words.PARTS_OF_A_DEVICE}|{words.WHOLES_OF_A_DEVICE}"
    candidates = [
        each
        for each in layout.in_file(Role.UNKNOWN, Role.IGNORE, Role.GROUP)
        if each.meaning.rank >= 0 and re.fullmatch(pattern, key(each.heading))
    ]
    if not candidates:
        return table
    keys = layout.all(Role.DEVICE, Role.LOT, Role.TEST, Role.PARAMETER, Role.MEASURED_AT)
    if table.context.kind != "lifetimes":
        keys = [*keys, *(layout.all(Role.TIME) or layout.all(Role.DATE)), *table.swept_currents]

    def distinct(columns: list[Column]) -> int:
        codes = {str(each.index): table.coded(each).codes[:_ROWS_SAMPLED] for each in columns}
        return pl.DataFrame(codes).n_unique()

    for column in candidates:
        if not table.is_blank(column).any() and distinct([*keys, column]) >= 1.4 * distinct(keys):
            keys = [*keys, column]
            part = Meaning(Role.NAME_PART, key(column.heading))
            table.assume(f"{column} tells repeated names apart, so it is part of each device's name.")
            if column.role == Role.GROUP:
                table = table.with_new_column(column.heading, part, table.series(column))
            else:
                rivals = (pair for pair in table.layout.rivals if pair[0].index != column.index)
                table = table.with_rivals(rivals).with_columns([column.meant(part)])
    return table


def _without_testers_time(table: Table) -> Table:
    """Where each device is read once, a 'Test Time' that differs among them is how long the tester took."""
    time, device = table.layout.one(Role.TIME), table.layout.one(Role.DEVICE)
    if time is None or device is None or table.context.kind != "measurements" or time.meaning.rank < 0:
        return table
    is_bare = not time.meaning.unit and time.meaning.name in _TESTERS_TIMES
    is_brief = time.meaning.unit.casefold() in ("s", "sec") and time.meaning.name == "testtime"
    if not (is_bare or is_brief) or len(table.coded(device).names) < len(table):
        return table
    figures = table.text(time).cast(pl.Float64, strict=False)
    if figures.has_nulls() or figures.n_unique() < 2 or (figures == 0).any():
        return table
    table.assume(
        f"each device is read once, so {time} is taken as the time that the tester took. If it is time under "
        f"stress, write 'columns: {{{time.heading}: time (h)}}'."
    )
    return table.with_columns([time.ignored()])

"""The CSV export of Keysight's EasyEXPERT, for the B1500. The first cell of each row says what it holds.

A file may hold several records, each with its settings, a row `DataName` and rows `DataValue`.
"""

import re
from collections.abc import Collection, Iterator
from itertools import pairwise
from math import prod

import numpy as np
import polars as pl

from qualcheck.core.arrays import Indices
from qualcheck.core.errors import refuse
from qualcheck.core.formatting import count_of
from qualcheck.readers.context import Context
from qualcheck.readers.formats.grid import Doubt, Grid, InstrumentLog, Row
from qualcheck.readers.headings import is_unit
from qualcheck.readers.instruments.base_units import base_unit
from qualcheck.readers.instruments.bench import bench_grid, cells_below, has_role, is_named
from qualcheck.readers.roles import Role
from qualcheck.readers.settings import TableSource
from qualcheck.readers.words import key

_SETTINGS = (
    *("SetupTitle", "PrimitiveTest", "ApplicationTest", "TestParameter", "DutParameter"),
    *("MetaData", "AnalysisSetup", "Dimension1", "Dimension2"),
)
_NAMES, _VALUES = "DataName", "DataValue"
_MOST_COMPARED = 50
_AT_COMPLIANCE = 0.005
_LINE, _DEVICE = " line", "Device ID"

Settings = dict[str, list[str]]


def is_b1500(grid: Grid) -> bool:
    tags = [row.cell(0) for row in grid.head]
    return (_NAMES in tags and _VALUES in tags) or sum(tag in _SETTINGS for tag in tags) > 20


def b1500_grid(grid: Grid, given: Collection[str], source: TableSource, context: Context) -> Grid:
    cells, lines = cells_below(grid, 0)
    is_value = cells[0].eq_missing(_VALUES).to_numpy()
    others = pl.DataFrame({str(at): each.filter(~is_value).fill_null("") for at, each in enumerate(cells)})
    rows = [Row(int(line), list(row)) for line, row in zip(lines[~is_value], others.rows(), strict=True)]
    log, records = InstrumentLog(), []
    starts = [at for at, row in enumerate(rows) if row.cell(0) == _NAMES]
    if not starts or not is_value.any() or lines[is_value][0] < rows[starts[0]].line:
        raise refuse(grid.origin.place(), f"This B1500 export needs a row {_NAMES}, and then rows {_VALUES}.")
    ends = [*(rows[at].line for at in starts[1:]), np.inf]
    for (before, at), end in zip(pairwise([-1, *starts]), ends, strict=True):
        own = np.flatnonzero(is_value & (lines > rows[at].line) & (lines < end))
        record = _Record(rows[before + 1 : at], rows[at], log, source, context)
        records.append(record.frame([each.gather(own) for each in cells], lines[own], given))
    if any(row.cell(0) in _SETTINGS for row in rows[starts[-1] :]):
        log.doubts.append(Doubt("The last record has settings and no data.", "Ask for the whole file."))
    log.preamble += [row for row in rows if row.cell(0) not in (*_SETTINGS, _NAMES)]
    _question_short_records(records, log)
    frame = pl.concat(records, how="diagonal")
    columns = [each for each in frame.drop(_LINE) if each.count() or each.name != _DEVICE]
    table = bench_grid(grid, columns, frame[_LINE].to_numpy(), log, given, source, context)
    count = sum(row.cell(0) in _SETTINGS for row in rows)
    table.facts.append(
        ("Instrument", f"Keysight B1500: {count_of(len(records), 'record')}, {count} rows of settings")
    )
    return table


def _question_short_records(records: list[pl.DataFrame], log: InstrumentLog) -> None:
    """Among like records of several devices, one with fewer points may have been aborted."""
    for record in records:
        alike = [each for each in records[:_MOST_COMPARED] if each.columns == record.columns]
        usual = np.median([len(each) for each in alike or [record]])
        if len(record) < usual and len(alike) > 2:
            message = f"The record has {len(record)} points, where the others have {usual:g}."
            log.doubts.append(Doubt(message, "Ask the supplier why it stopped.", record[_LINE].to_numpy()))


class _Record:
    def __init__(
        self, above: list[Row], names: Row, log: InstrumentLog, source: TableSource, context: Context
    ) -> None:
        self.names, self.log, self.source, self.context = names, log, source, context
        self.settings: Settings = {}
        for row, below in pairwise([*above, Row(0, [])]):
            if row.cell(0).startswith("Dimension"):
                self.settings[row.cell(0)] = row.cells[1:]
            elif (row.cell(1), below.cell(1)) == ("Name", "Value"):
                self.settings |= {name: [below.cell(at)] for at, name in enumerate(row.cells)}
            else:
                self.settings[row.cell(1)] = row.cells[2:]
            if re.search(r"\.(?:Remarks|Flag)$", row.cell(1)) and any(row.cells[2:]):
                log.preamble.append(Row(row.line, [", ".join(filter(None, row.cells[2:]))]))

    def _setting(self, pattern: str) -> Iterator[tuple[str, list[str]]]:
        return ((name, cells) for name, cells in self.settings.items() if re.search(pattern, name))

    def frame(self, cells: list[pl.Series], lines: Indices, given: Collection[str]) -> pl.DataFrame:
        sizes = [
            max(map(int, filter(str.isdecimal, each)), default=1) for _, each in self._setting("^Dimension")
        ]
        if len(lines) < prod(sizes):
            message = f"The record in row {self.names.line} holds {len(lines)} of its {prod(sizes)} points."
            self.log.doubts.append(Doubt(message, "Ask the supplier for the whole measurement."))
        self._question_sweep(cells[1:], lines)
        target = "".join(cell for _, each in self._setting(r"\.TestTarget$") for cell in each)
        columns = {_LINE: pl.Series(lines)}
        has_time = has_role(Role.TIME, given, self.source, self.context)
        for name, column in zip(self.names.cells[1:], cells[1:], strict=True):
            is_clock = has_time and name == "Time" and not is_named(name, self.source)
            if (name or column.count()) and not is_clock:
                heading = self._heading(name, column, lines)
                columns[heading + " " * sum(each.rstrip() == heading for each in columns)] = (
                    column.fill_null("NaN") if column.count() > 1 else column  # a gap in a sweep is unread
                )
        temperature = next((cells[0] for _, cells in self._setting("^Temp(?:erature)?$") if cells), "")
        if temperature and any(each.measured_at for each in self.context.rules.criteria.values()):
            columns["Measured at (°C)"] = pl.repeat(temperature, len(lines), eager=True)
        if not has_role(Role.DEVICE, columns, self.source, self.context):
            columns[_DEVICE] = pl.repeat(target or None, len(lines), dtype=pl.String, eager=True)
        return pl.DataFrame(columns)

    def _question_sweep(self, columns: list[pl.Series], lines: Indices) -> None:
        """An abort shortens the sweep, and its `Dimension` with it."""
        figures = [_figures(each).drop_nulls().to_numpy() for each in columns]
        for name, stops in self._setting("Stop$"):
            ends = [
                self.settings.get(name.removesuffix("Stop") + each, [""])[0] for each in ("Start", "Step")
            ]
            start, step, stop = _figures(pl.Series([*ends, stops[0]])).fill_null(np.nan)
            reaches = [np.ptp(each) for each in figures if len(each) and np.isclose(each[0], start, atol=0)]
            slack = max(abs(np.nan_to_num(step)) * 0.99, abs(stop - start) / 100)
            if any(reaches) and max(reaches) < abs(stop - start) - slack:
                message = f"The sweep ends before its {name} of {stops[0]}, as it does when it is aborted."
                self.log.doubts.append(Doubt(message, "Ask the supplier why it stopped.", lines))

    def _heading(self, name: str, column: pl.Series, lines: Indices) -> str:
        """With the unit that the settings give it, or else a base unit."""
        vocabulary = self.context.vocabulary
        meaning = vocabulary.meaning(self.source.columns.get(name, name))
        is_reading = meaning is not None and meaning.role == Role.READING
        if meaning and meaning.role == Role.DEVICE and key(name) == "id":
            return f"Drain current {name} (A)"  # and no serial number
        if is_reading:
            self._question_compliance(name, column, lines)
        if "(" in name or (unit := self._unit(name)) is None:
            if not meaning or not is_reading or meaning.unit or vocabulary.is_observed(meaning):
                return name
            unit = base_unit(vocabulary.units_of(meaning)[0]).symbol or "1"
            self.log.assumptions.append(f"no setting gives the unit of {name}, so it is taken to be {unit}.")
        return f"{name} ({unit})"

    def _unit(self, name: str) -> str | None:
        for pattern, unit in ((r"\.IName$", "A"), (r"\.VName$", "V"), (r"\.Time$", "s")):
            if any(name in names for _, names in self._setting(pattern)):
                return unit
        for setting, names in self._setting(r"\.Name$"):
            units = dict(
                zip(names, self.settings.get(setting.removesuffix("Name") + "Unit", ()), strict=False)
            )
            if units.get(name) and is_unit(units[name]):
                return units[name]
        return "s" if name == "Time" else None

    def _question_compliance(self, name: str, column: pl.Series, lines: Indices) -> None:
        """A source that is held at its compliance shows that figure, and not the device's."""
        cells = [cell for _, each in self._setting("(?i)compliance|limit$") for cell in each]
        limits = (
            pl.Series(cells, dtype=pl.String).cast(pl.Float64, strict=False).drop_nulls().abs().to_numpy()
        )
        figures = _figures(column).abs().to_numpy()
        is_held = np.isclose(figures[:, None], np.unique(limits[limits > 0]), _AT_COMPLIANCE, 0).any(axis=1)
        if is_held.any() and self.context.kind == "measurements":
            message = f"{name} stands at the compliance of its source, so its true value may be higher."
            self.log.doubts.append(Doubt(message, "Ask the supplier to measure it again.", lines[is_held]))


def _figures(cells: pl.Series) -> pl.Series:
    return cells.str.replace(",", ".").cast(pl.Float64, strict=False)

"""A reading buffer of a Keithley meter or SourceMeter: `Reading` and `Unit` under a preamble."""

import re
from collections.abc import Collection

import numpy as np
import polars as pl

from qualcheck.core.errors import refuse
from qualcheck.readers.context import Context
from qualcheck.readers.formats.grid import Doubt, Grid, InstrumentLog, Row
from qualcheck.readers.headings import is_unit
from qualcheck.readers.instruments.base_units import plain_unit
from qualcheck.readers.instruments.bench import bench_grid, cells_below, has_role, is_named
from qualcheck.readers.roles import Role
from qualcheck.readers.settings import TableSource
from qualcheck.readers.words import YES, key

_PREAMBLE = re.compile(r"style|appendmode|fillmode|capacity|count|basetime\w*")
# The instrument's own columns. They are not read unless a setting names them.
_OWN = re.compile(
    r"index|(?:range|disp)?digits|range|math|startgroup|limit\d(?:high|low)|terminal|questionable|origin|value|"
    r"unit|output|sense|source(?:limit|value|unit)?|overtemp|date|time|(?:fractional)?seconds|relativetime|chlabel"
)
_FLAGS = {
    "questionable": "The instrument marks the reading as questionable.",
    "sourcelimit": "The source was at its limit, so the reading is not the device's.",
    "overtemp": "The instrument was overheated.",
    "math": "The reading is the result of the instrument's own arithmetic.",
}


def buffer_headings(grid: Grid) -> Row | None:
    """The row of headings, if this is such a buffer. A plain table may have a `Reading` and a `Unit` too."""
    for position, row in enumerate(grid.head[:40]):
        keys = list(map(key, row.cells))
        if "reading" in keys:
            settings = sum(bool(_PREAMBLE.fullmatch(key(each.label))) for each in grid.head[:position])
            below = " ".join(cell for each in grid.head[position + 1 : position + 2] for cell in each.cells)
            is_own = {"rangedigits", "dispdigits"} & set(keys) or re.search(r"(?:Amp|Volt|Watt) [AD]C", below)
            return row if settings > 1 or is_own else None
    return None


def keithley_grid(
    grid: Grid, header: Row, given: Collection[str], source: TableSource, context: Context
) -> Grid:
    cells, lines = cells_below(grid, header.line)
    if not len(lines):
        raise refuse(grid.origin.place(header.line), "This buffer holds no reading.")
    log, keys = InstrumentLog(), [key(header.cell(at)) for at in range(len(cells))]
    _read_preamble([row for row in grid.head if row.line < header.line], len(lines), log)
    columns = [each.alias(header.cell(at)) for at, each in enumerate(cells)]
    at = keys.index("reading")
    if keys[at + 1 : at + 2] != ["unit"]:
        raise refuse(grid.origin.place(header.line), "A buffer needs its 'Unit' right after its 'Reading'.")
    plain = {each: plain_unit(each) for each in columns[at + 1].unique().drop_nulls()}
    units = columns[at + 1].replace(plain).alias("Units")
    for row in (~units.str.contains(r"\w|%").fill_null(False) & columns[at].is_not_null()).arg_true()[:1]:
        raise refuse(grid.origin.place(int(lines[row])), "This reading has no unit. Export the buffer again.")
    flagged = np.zeros(len(lines), bool)
    for name, column in zip(keys, columns, strict=True):
        if name in _FLAGS and (is_set := _is_set(column)).any():
            log.doubts.append(Doubt(_FLAGS[name], "Ask the supplier to measure it again.", lines[is_set]))
        if name == "output" and not (is_on := _is_set(column) | column.is_null().to_numpy()).all():
            message = "The source's output was off, so the reading is not the device's."
            log.doubts.append(Doubt(message, "Ask the supplier to measure it again.", lines[~is_on]))
        flagged |= name.startswith("limit") and _is_set(column)
    kept = [
        _with_unit(column, columns[index + 1 : index + 2])
        for index, (name, column) in enumerate(zip(keys, columns, strict=True))
        if index not in (at, at + 1) and name != "unit" and (name or column.count())
        if not _OWN.fullmatch(name) or is_named(column.name, source)
    ]
    headings = [*given, *(each.name for each in kept)]
    has_channels = any(key(each.name) == "channel" and each.n_unique() > 1 for each in kept)
    if not source.device and not has_role(Role.DEVICE, headings, source, context) and has_channels:
        log.assumptions.append("each channel is taken to be a device.")
        kept = [each.alias("DUT") if key(each.name) == "channel" else each for each in kept]
    kept += [pl.Series("Verdict", np.where(flagged, "fail", "pass"))] * bool(flagged.any())
    kept += _parameters(units, headings, log, source, context)
    table = bench_grid(grid, [columns[at].fill_null("NaN"), units, *kept], lines, log, given, source, context)
    table.facts.append(("Instrument", "Keithley buffer. Its clock, ranges and source values are not used"))
    return table


def _is_set(column: pl.Series) -> np.typing.NDArray[np.bool_]:
    return column.str.to_lowercase().is_in([*YES, "on"]).fill_null(False).to_numpy()


def _with_unit(column: pl.Series, following: list[pl.Series]) -> pl.Series:
    """The source's `Value` has a `Unit` of its own, and the instrument's clock counts seconds."""
    units = [each.drop_nulls().unique() for each in following if key(each.name) == "unit"]
    if key(column.name) == "value" and units and len(units[0]) == 1:
        return column.alias(f"{column.name} ({plain_unit(units[0][0])})")
    return column.alias(f"{column.name} (s)") if key(column.name) == "relativetime" else column


def _read_preamble(rows: list[Row], readings: int, log: InstrumentLog) -> None:
    log.preamble += [row for row in rows if not _PREAMBLE.fullmatch(key(row.label))]
    count = next((row.cell(1) for row in rows if key(row.label) == "count"), "")
    if count.isdecimal() and int(count) > readings:
        message = f"The buffer counts {count} readings, but the file holds {readings}."
        log.doubts.append(Doubt(message, "Ask the supplier for the whole file."))


def _parameters(
    units: pl.Series,
    headings: Collection[str],
    log: InstrumentLog,
    source: TableSource,
    context: Context,
) -> list[pl.Series]:
    """Where nothing else names the parameter, the unit does if it fits just one."""
    if any(
        has_role(role, [*headings, "Reading"], source, context) for role in (Role.PARAMETER, Role.READING)
    ):
        return []
    if not context.vocabulary.parameters:  # to be shown without a specification
        return [("quantity " + units.rank("dense").cast(pl.String)).alias("Parameter")]
    measured = {name: each.unit for name, each in context.vocabulary.parameters.items() if not each.formula}
    fitting = {
        unit: [name for name, wanted in measured.items() if is_unit(unit, wanted)]
        for unit in units.unique(maintain_order=True).drop_nulls()
    }
    if units.has_nulls() or any(len(names) != 1 for names in fitting.values()):
        return []
    log.assumptions += [f"the readings in {unit} are taken as {names[0]}." for unit, names in fitting.items()]
    return [units.replace({unit: names[0] for unit, names in fitting.items()}).alias("Parameter")]

"""A table's layout in words and as plain values, for the dossier and for `inspect`."""

from qualcheck.core.formatting import in_words, listing
from qualcheck.core.record import ColumnReading, Standing
from qualcheck.readers.formats.grid import as_text, column_letters
from qualcheck.readers.layout.columns import Column, column_named, wide_columns
from qualcheck.readers.layout.table import Table, trimmed
from qualcheck.readers.notes import quoted
from qualcheck.readers.roles import NUMERIC_ROLES, Role
from qualcheck.readers.words import OWN_LIVES, key


def describe(table: Table) -> None:
    layout, notes = table.layout, table.notes
    lines = [str(row.line) for row in layout.header if row.line]
    if lines or not layout.header:
        notes.fact("Headings", f"row{'s' * (len(lines) > 1)} {listing(lines)}" if lines else "none")
    notes.header_rows = tuple(row.line for row in layout.header)
    notes.columns = tuple(map(plain_column, layout.columns))
    notes.fact("Rows read", str(len(table)))
    if layout.devices_as_columns:
        names = [column.meaning.device for column in layout.columns if column.meaning.device]
        notes.fact("Devices as columns", listing(names))
        if table.source.layout is None:
            table.assume(
                f"there is no column of devices, so the headings {listing(names, most=3)} are taken as "
                "their names."
            )
    for column in layout.columns:
        if column.role not in (Role.UNKNOWN, Role.IGNORE) and not column.meaning.device:
            label = f"Column {column if column.heading else column_letters(column.index)}"
            notes.fact(label if column.index >= 0 else f"Given {column}", _in_words(column))
    if ignored := [
        str(each)
        for each in layout.all(Role.UNKNOWN, Role.IGNORE)
        if each.heading or trimmed(as_text(table.series(each).head(1000))).count()
    ]:
        notes.fact("Columns not used", listing(ignored, most=40))
    for loser, winner in layout.rivals:
        if loser.meaning.name in OWN_LIVES and loser.meaning.unit in ("", winner.meaning.unit):
            continue  # it still gives the times of the failures
        if winner.meaning.rank >= 0 or (winner.index < 0 and loser.index >= 0):
            table.assume(f"{winner} gives the {_subject(winner)}, and {loser} is not used.")
    headings = layout.headings
    parameters = {key(name or "") for each in layout.all(Role.PARAMETER) for name in table.coded(each).names}
    absent = [
        quoted(name)
        for name, text in table.source.columns.items()
        if not column_named(name, headings)
        and not wide_columns(name, text, headings, table.context)
        and key(name) not in parameters
    ]
    if absent:
        either = listing(absent, conjunction="or")
        message = f"{table.origin} has no column {either}, which the evidence file names."
        table.context.notes.caution("unused_evidence", message)


def _subject(column: Column) -> str:
    return in_words(column.meaning.name if column.role in (Role.READING, Role.STRESS) else column.role)


def _in_words(column: Column) -> str:
    meaning = column.meaning
    parts = [
        _subject(column) + " (a stress)" * (column.role == Role.STRESS),
        meaning.unit and column.role in NUMERIC_ROLES and f"in {meaning.unit}",
        meaning.read_point and f"read point {meaning.read_point}",
        meaning.measured_at is not None and f"measured at {meaning.measured_at:g} °C",
        column.given and quoted(column.given),
    ]
    return ", ".join(part for part in parts if part)


def plain_column(column: Column) -> ColumnReading:
    meaning = column.meaning
    if column.role in (Role.UNKNOWN, Role.IGNORE):
        return ColumnReading(column.letter, column.heading, Standing.HARMLESS, column.role)
    name = meaning.name if column.role in (Role.READING, Role.STRESS) else meaning.device
    unit = meaning.unit if column.role in NUMERIC_ROLES else ""
    return ColumnReading(
        column.letter, column.heading, Standing.USED, column.role, name, unit, meaning.read_point
    )

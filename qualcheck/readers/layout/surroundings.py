"""What the headings leave open, and the cells, titles and names of a table settle."""

import posixpath
import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import polars as pl

from qualcheck.errors import refuse
from qualcheck.formatting import in_words
from qualcheck.readers import words
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.headings import Meaning, is_unit, plain_read_point, unbracketed
from qualcheck.readers.layout.table import Table
from qualcheck.readers.words import key
from qualcheck.units import CELSIUS, CYCLES, HOUR


def settle_columns(table: Table) -> None:
    _settle_test_column(table)
    _settle_unit_column(table)


def _settle_test_column(table: Table) -> None:
    """To a tester, a 'test' is a parameter."""
    layout, column = table.layout, table.layout.one("test")
    if column and layout.all("value") and not layout.all("parameter"):
        meanings = map(table.context.vocabulary.meaning, table.coded(column).names.drop_nulls().head(1000))
        if any(meaning and meaning.role == "reading" for meaning in meanings):
            layout.recast("test", "parameter")


def _settle_unit_column(table: Table) -> None:
    """Among lifetimes, a 'unit' is a device unless it is one of time."""
    column = table.layout.one("unit")
    if table.context.kind == "lifetimes" and column and key(column.heading) == "unit":
        names = table.coded(column).names.drop_nulls().head(20)
        if names.str.contains(r"\d").any() or not any(is_unit(name, HOUR, CYCLES) for name in names):
            table.layout.recast("unit", "ignore" if table.layout.all("device") else "device")


def take_meaning_from_names(table: Table, titled: Collection[str]) -> None:
    """What the columns leave open may stand in the name of the sheet, in a title, or in the file's name.

    `titled` are the roles that the titles of blocks will give.
    """
    layout, vocabulary = table.layout, table.context.vocabulary
    of_sheet = vocabulary.meaning(table.origin.sheet or "")
    is_timed = layout.all("time", "date") or any(column.meaning.read_point for column in layout.columns)
    if of_sheet and of_sheet.read_point and not is_timed and "time" not in titled:
        layout.columns = [
            *layout.columns,
            Column(-len(layout.columns), "the sheet's name", Meaning("time"), of_sheet.read_point),
        ]
    if (
        of_sheet
        and of_sheet.measured_at is not None
        and "temperature" not in {each.meaning.name for each in layout.all("stress", "reading")}
        and not layout.all("measured_at")
    ):
        raise refuse(
            table.origin.place(),
            "The sheet's name holds a temperature. Say which it is with a pattern: "
            "'sheet: \"{temperature}\"' "
            "for the stress, or 'sheet: \"{measured_at}\"' for that of the readings.",
        )
    if layout.all("value") and not layout.all("parameter") and "parameter" not in titled:
        parameter = _sole_parameter(table)
        layout.columns = [
            each.meant(
                replace(
                    each.meaning,
                    role="reading",
                    name=parameter.name,
                    unit=each.meaning.unit or parameter.unit,
                )
            )
            if each.role == "value"
            else each
            for each in layout.columns
        ]


def take_times_from_parameters(table: Table) -> None:
    """Rows labelled 'Ith 168 h' or 'Ith post' give a column of times. Any other label is at the start."""
    column = table.layout.one("parameter")
    if column is None or table.layout.all("time", "date"):
        return
    coded = table.coded(column)
    meanings = [table.context.vocabulary.meaning(name or "") for name in coded.names]
    points = [each.read_point if each and each.role == "reading" else "" for each in meanings]
    if any(points) and not any(each.meaning.read_point for each in table.layout.columns):
        index = len(table.cells)
        table.cells[index] = pl.Series([plain_read_point(each or "0") for each in points]).gather(coded.codes)
        table.layout.columns = [
            *table.layout.columns,
            Column(index, column.heading, Meaning("time", "label")),
        ]
        table.notes.fact("Times", f"from the labels under {column}")


def _sole_parameter(table: Table) -> Meaning:
    context = table.context
    if context.kind == "sweeps":
        return Meaning("reading", "optical_power")
    stem = posixpath.splitext(posixpath.basename(table.origin.file))[0]
    for where, texts in (
        ("title", _parameters_in_titles(table)),
        ("sheet's name", [table.origin.sheet or ""]),
        ("file's name", [stem]),
    ):
        found = {
            each for text in texts if (each := context.vocabulary.meaning(text)) and each.role == "reading"
        }
        if len(found) == 1:
            table.notes.fact("Parameter", f"{in_words(min(each.name for each in found))}, from the {where}")
            return found.pop()
    names = [name for name, each in context.spec.parameters.items() if not each.formula]
    if len(names) == 1 and not _has_title_of_a_quantity(table):
        table.assume(
            f"no heading names the parameter, so the readings are taken as {in_words(names[0])}, the only "
            "one."
        )
        return Meaning("reading", names[0])
    raise table.refuse_heading(
        table.layout.all("value")[0],
        "Nothing says which parameter these readings are of. Add a column 'parameter', or write "
        f"'given: {{parameter: {next(iter(names), 'its name')}}}' in the evidence file.",
    )


def settle_device_column(table: Table) -> None:
    """Beside serial numbers, a column 'Device' that several of them share gives the type."""
    layout = table.layout
    for serial, device in layout.rivals:
        is_serial = serial.role == "device" and re.search("serial|sn$", serial.meaning.name)
        if is_serial and device in layout.all("device") and min(device.index, device.meaning.rank) >= 0:
            serials, types = table.coded(serial), table.coded(device)
            pairs = np.unique(serials.codes.astype(np.int64) * len(types.names) + types.codes)
            if len(types.names) < len(serials.names) == len(pairs) and not serials.names.has_nulls():
                swapped = {serial.index: serial, device.index: device.ignored()}
                layout.columns = [swapped.get(each.index, each) for each in layout.columns]
                layout.rivals = [(device, serial) if pair[0] is serial else pair for pair in layout.rivals]


def take_units_from_around(table: Table) -> None:
    """A unit may stand in the next column ('Ith unit'), or in a row above the headings."""
    layout = table.layout
    unknown = {each.index: each for each in layout.all("unknown")}
    settled: dict[int, Column] = {}
    for column in layout.all("reading", "value", "time", "stress"):
        if column.meaning.unit or column.index < 0:
            continue
        expected = table.context.vocabulary.units_of(column.meaning)
        beside = unknown.get(column.index + 1)
        if beside and re.search(r"(?i)unit|uom|einheit|^dim|^$", beside.heading):
            units = table.coded(beside).names.drop_nulls().head(50).to_list()
            if units and all(
                is_unit(unbracketed(each), *expected) and not each[0].isdigit() for each in units
            ):
                settled |= _with_units_beside(table, column, beside, units)
                continue
        if expected and (unit := _unit_above(table, column)) and is_unit(unit, *expected):
            settled[column.index] = column.meant(replace(column.meaning, unit=unit))
    if settled:
        layout.columns = [settled.get(each.index, each) for each in layout.columns]


def _with_units_beside(table: Table, column: Column, beside: Column, units: list[str]) -> dict[int, Column]:
    if len(units) == 1:
        return {
            column.index: column.meant(replace(column.meaning, unit=units[0])),
            beside.index: beside.ignored(),
        }
    if table.layout.all("reading", "value") == [column] and not table.layout.all("unit"):
        return {beside.index: beside.meant(Meaning("unit"))}
    raise table.refuse_heading(
        beside,
        f"The units of {column} differ from row to row under {beside}. Name the file once for each in the "
        f"evidence file, with 'only: {{{beside.heading}: {units[0]}}}'.",
    )


def _unit_above(table: Table, column: Column) -> str:
    is_sole = len({each.meaning.name for each in table.layout.all("reading")}) == 1
    for row in reversed(table.titles):
        cells = [unbracketed(cell) for cell in row.cells if cell]
        stated = re.fullmatch(r"(?i)(?:units?|einheit) ?[:= ] ?(\S+)", " ".join(cells))
        if stated and is_sole and column.role == "reading":
            return stated[1]
        units = [cell for cell in cells if key(cell) not in ("", *words.READING_HEADINGS["unit"])]
        if all(is_unit(cell) and not re.search(r"\d", cell) for cell in units) and row.cell(column.index):
            return unbracketed(row.cell(column.index))
    return ""


def _has_title_of_a_quantity(table: Table) -> bool:
    """Under 'Vf (V)' the figures are not of the only parameter, just because it is the only one."""
    cells = [cell for row in (*table.titles[-1:], *table.layout.header[:-1]) for cell in row.cells]
    units = [found[1] for cell in cells if (found := re.search(r"\w ?[(\[](\D+)[)\]]$", cell))]
    return any(is_unit(unit) and not is_unit(unit, HOUR, CYCLES, CELSIUS) for unit in units)


def _parameters_in_titles(table: Table) -> list[str]:
    """The titles, and parts of them such as 'Ith (mA)' in 'Average of Ith (mA) by hours'."""
    rows = (*table.titles, *table.layout.header[:-1])
    titles = [re.sub(r"^[^:]*: ", "", cell) for row in rows for cell in row.cells if cell]
    parts = []
    for title in titles:
        if found := re.match(r"(.{1,200}?) ?[(\[]([^()\[\]]+)[)\]]", title):
            name = found[1].split()
            tails = (f"{' '.join(name[-count:])} ({found[2]})" for count in (4, 3, 2, 1))
            parts += list(filter(table.context.vocabulary.meaning, tails))[:1] if is_unit(found[2]) else []
    return titles + parts

"""What the headings leave open, and the cells, titles and names of a table settle."""

import posixpath
import re
from collections.abc import Collection

import polars as pl

from qualcheck.core.errors import refuse
from qualcheck.core.formatting import in_words
from qualcheck.core.units import CELSIUS, CYCLES, HOUR
from qualcheck.readers.headings import Meaning, is_unit, labels_units, plain_read_point, unbracketed
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.table import Table
from qualcheck.readers.roles import Role
from qualcheck.readers.words import key


def with_test_column_settled(table: Table) -> Table:
    """To a tester, a 'test' is a parameter."""
    table = _with_test_numbers(table)
    layout, column = table.layout, table.layout.one(Role.TEST)
    if column and layout.all(Role.PARAMETER) and table.coded(column).names.str.contains(r"^[\d.]+$").all():
        return table.recast(Role.TEST, Role.IGNORE)
    if column and layout.all(Role.VALUE) and not layout.all(Role.PARAMETER):
        names = table.coded(column).names.drop_nulls().head(1000)
        if Role.READING in map(table.context.vocabulary.role, names):
            return table.recast(Role.TEST, Role.PARAMETER)
    return table


def _with_test_numbers(table: Table) -> Table:
    """Where the specification knows a tester's tests by their numbers alone, those name the parameter."""
    layout, vocabulary = table.layout, table.context.vocabulary
    named = layout.in_file(Role.PARAMETER, Role.TEST)
    for column in layout.in_file(Role.UNKNOWN, Role.IGNORE, Role.TEST) if layout.all(Role.VALUE) else ():
        is_number = re.fullmatch(r"t(?:est)?(?:number|num|no|nr|id)?", key(column.heading))
        if (
            is_number
            and column.meaning.rank >= 0
            and table.coded(column).names.is_in(vocabulary.spellings).any()
        ):
            others = [each for each in named if each is not column]
            names = (name for each in others for name in table.coded(each).names.drop_nulls().head(1000))
            if Role.READING not in map(vocabulary.role, names):
                return table.with_columns(
                    [*(each.ignored() for each in others), column.meant(Meaning(Role.PARAMETER))]
                )
    return table


def with_unit_column_settled(table: Table) -> Table:
    """Among lifetimes, a 'unit' is a device unless it is one of time."""
    column = table.layout.one(Role.UNIT)
    if table.context.kind == "lifetimes" and column and key(column.heading) == "unit":
        names = table.coded(column).names.drop_nulls().head(20)
        if names.str.contains(r"\d").any() or not any(is_unit(name, HOUR, CYCLES) for name in names):
            return table.recast(Role.UNIT, Role.IGNORE if table.layout.all(Role.DEVICE) else Role.DEVICE)
    return table


def with_meaning_from_names(table: Table, titled: Collection[Role]) -> Table:
    """What the columns leave open may stand in the name of the sheet, in a title, or in the file's name.

    `titled` are the roles that the titles of blocks will give.
    """
    layout, vocabulary = table.layout, table.context.vocabulary
    of_sheet = vocabulary.meaning(table.origin.sheet or "")
    is_timed = layout.all(Role.TIME, Role.DATE) or layout.is_wide
    if of_sheet and of_sheet.read_point and not is_timed and Role.TIME not in titled:
        named = Column(-len(layout.columns), "the sheet's name", Meaning(Role.TIME), of_sheet.read_point)
        table = table.with_columns([named])
    if (
        of_sheet
        and of_sheet.measured_at is not None
        and "temperature" not in {each.meaning.name for each in layout.all(Role.STRESS, Role.READING)}
        and not layout.all(Role.MEASURED_AT)
    ):
        raise refuse(
            table.origin.place(),
            "The sheet's name holds a temperature. Say which it is with a pattern: 'sheet: "
            '"{temperature}"\' for the stress, or \'sheet: "{measured_at}"\' for that of the readings.',
        )
    if layout.all(Role.VALUE) and not layout.all(Role.PARAMETER) and Role.PARAMETER not in titled:
        parameter = _sole_parameter(table)
        return table.with_columns(
            each.amended(role=Role.READING, name=parameter.name, unit=each.meaning.unit or parameter.unit)
            for each in layout.all(Role.VALUE)
        )
    return table


def with_times_from_parameters(table: Table) -> Table:
    """Rows labelled 'Ith 168 h' or 'Ith post' give a column of times. Any other label is at the start."""
    column = table.layout.one(Role.PARAMETER)
    if column is None or table.layout.all(Role.TIME, Role.DATE):
        return table
    coded = table.coded(column)
    meanings = [table.context.vocabulary.meaning(name or "") for name in coded.names]
    points = [each.read_point if each and each.role == Role.READING else "" for each in meanings]
    if not any(points) or table.layout.is_wide:
        return table
    table.notes.fact("Times", f"from the labels under {column}")
    times = pl.Series([plain_read_point(each or "0") for each in points]).gather(coded.codes)
    return table.with_new_column(column.heading, Meaning(Role.TIME, "label"), times)


def _sole_parameter(table: Table) -> Meaning:
    context = table.context
    if context.kind == "sweeps":
        return Meaning(Role.READING, "optical_power")
    stem = posixpath.splitext(posixpath.basename(table.origin.file))[0]
    for where, texts in (
        ("title", _parameters_in_titles(table)),
        ("sheet's name", [table.origin.sheet or ""]),
        ("file's name", [stem]),
    ):
        found = {
            each for text in texts if (each := context.vocabulary.meaning(text)) and each.role == Role.READING
        }
        if len(found) == 1:
            table.notes.fact("Parameter", f"{in_words(min(each.name for each in found))}, from the {where}")
            return found.pop()
    names = [name for name, each in context.spec.parameters.items() if not each.formula]
    if len(names) == 1 and not _has_title_of_a_quantity(table):
        only = in_words(names[0])
        table.assume(f"no heading names the parameter, so the readings are taken as {only}, the only one.")
        return Meaning(Role.READING, names[0])
    raise table.refuse_heading(
        table.layout.all(Role.VALUE)[0],
        "Nothing says which parameter these readings are of. Add a column 'parameter', or write "
        f"'given: {{parameter: {next(iter(names), 'its name')}}}' in the evidence file.",
    )


def with_units_from_around(table: Table) -> Table:
    """A unit may stand in the next column ('Ith unit'), or in a row above the headings."""
    layout = table.layout
    unknown = {each.index: each for each in layout.all(Role.UNKNOWN)}
    settled: list[Column] = []
    for column in layout.in_file(Role.READING, Role.VALUE, Role.TIME, Role.STRESS):
        if column.meaning.unit:
            continue
        expected = table.context.vocabulary.units_of(column.meaning)
        beside = unknown.get(column.index + 1)
        if beside and re.search(r"(?i)unit|uom|einheit|^dim|^$", beside.heading):
            units = table.coded(beside).names.drop_nulls().head(50).to_list()
            are_units = all(is_unit(unbracketed(each), *expected) and not each[0].isdigit() for each in units)
            if units and are_units:
                settled += _with_units_beside(table, column, beside, units)
                continue
        if expected and (unit := _unit_above(table, column)) and is_unit(unit, *expected):
            settled.append(column.amended(unit=unit))
    return table.with_columns(settled)


def _with_units_beside(table: Table, column: Column, beside: Column, units: list[str]) -> list[Column]:
    if len(units) == 1:
        return [column.amended(unit=units[0]), beside.ignored()]
    if table.layout.all(Role.READING, Role.VALUE) == [column] and not table.layout.all(Role.UNIT):
        return [beside.meant(Meaning(Role.UNIT))]
    raise table.refuse_heading(
        beside,
        f"The units of {column} differ from row to row under {beside}. Name the file once for each in the "
        f"evidence file, with 'only: {{{beside.heading}: {units[0]}}}'.",
    )


def _unit_above(table: Table, column: Column) -> str:
    is_sole = len({each.meaning.name for each in table.layout.all(Role.READING)}) == 1
    for row in reversed(table.titles):
        cells = [unbracketed(cell) for cell in row.cells if cell]
        stated = re.fullmatch(r"(?i)(?:units?|einheit) ?[:= ] ?(\S+)", " ".join(cells))
        if stated and is_sole and column.role == Role.READING:
            return stated[1]
        units = [cell for cell in cells if not labels_units(cell)]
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

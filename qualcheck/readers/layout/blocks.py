"""Tables in blocks, each under a title such as '168 h', 'Pf (mW)' or 'Temperature: 85 °C'."""

import re

import numpy as np
import polars as pl

from qualcheck.core.data_classes import dataclass
from qualcheck.readers.formats.grid import Row, as_text
from qualcheck.readers.headings import Meaning, is_unit, plain_read_point
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.rows import has_figure, shown
from qualcheck.readers.layout.table import Table
from qualcheck.readers.roles import Role


@dataclass(frozen=True)
class Blocks:
    """`values` has one entry more than `lines`: first that of the title above the headings."""

    meaning: Meaning
    lines: list[int]
    values: list[str]


def without_block_titles(table: Table) -> tuple[Table, list[Blocks]]:
    """Takes out the titles that differ from block to block, and say what no column does."""
    found = []
    for meaning, first in dict(said for title in table.titles[-3:] if (said := _said(title, table))).items():
        if len(table) and _lacks(table, meaning) and (blocks := _blocks(table, meaning, first)):
            table = _without(table, blocks)
            found.append(blocks)
    if blocks := _under_first_heading(table):
        table = _without(table, blocks).with_columns(
            _freed(each, blocks) for each in table.layout.all(Role.READING, Role.VALUE)
        )
        found.append(blocks)
    return table, found


def _without(table: Table, blocks: Blocks) -> Table:
    return table.kept(~np.isin(table.lines, blocks.lines))


def _under_first_heading(table: Table) -> Blocks | None:
    """The first block's title, such as '0 h', may have been taken for the upper of two rows of headings."""
    layout = table.layout
    said = _said(layout.header[0], table) if len(layout.header) > 1 and len(table) else None
    if not said or said[0].role not in (Role.TIME, Role.PARAMETER) or any(layout.header[0].cells[1:]):
        return None
    return None if layout.all(said[0].role) else _blocks(table, *said)


def _freed(column: Column, blocks: Blocks) -> Column:
    """Of what the first block's title added to its heading."""
    meaning = column.meaning
    if blocks.meaning.role == Role.TIME:
        return column.amended(read_point="")
    unit = "" if meaning.unit in blocks.values[0] else meaning.unit
    return column.amended(role=Role.VALUE, name="", unit=unit)


def with_block_columns(table: Table, found: list[Blocks]) -> Table:
    for blocks in found:
        cells = pl.Series(blocks.values).gather(np.searchsorted(blocks.lines, table.lines))
        table = table.with_new_column("titles of the blocks", blocks.meaning, cells)
    return table


def _said(row: Row, table: Table) -> tuple[Meaning, str] | None:
    """The meaning and the value of the column that a title stands for."""
    cells, meaning_of = list(filter(None, row.cells)), table.context.vocabulary.meaning
    if not 1 <= len(cells) <= 2:
        return None
    text = " ".join(cells).strip("#-=*[ ]:")
    if lot := re.fullmatch(r"(?i)(?:lot|batch)(?: (?:no|id|number)\.?)?[ :=#]+(\S+)", text):
        return Meaning(Role.LOT), lot[1]
    if found := re.fullmatch(r"(.+?) ?[:=] ?(.+)|(\D+?) ([-+]?\d.*)", text):
        label, value = meaning_of(found[1] or found[3]), found[2] or found[4]
        if label and label.role in (Role.TIME, Role.STRESS, Role.MEASURED_AT, Role.PARAMETER):
            role = Meaning(label.role, label.name * (label.role == Role.STRESS), label.unit)
            return role, plain_read_point(value) if label.role == Role.TIME else value
    meaning = meaning_of(text) if len(cells) == 1 else None
    if meaning and meaning.role == Role.VALUE and meaning.read_point:
        return Meaning(Role.TIME), plain_read_point(meaning.read_point)
    with_unit = re.fullmatch(r"[^()\[\]]+ ?[(\[](.+)[)\]]", cells[0]) if len(cells) == 1 else None
    if (meaning and meaning.role == Role.READING) or (with_unit and is_unit(with_unit[1])):
        return Meaning(Role.PARAMETER), cells[0]
    return None


def _lacks(table: Table, meaning: Meaning) -> bool:
    layout = table.layout
    if meaning.role == Role.TIME:
        return not layout.all(Role.TIME, Role.DATE) and not layout.is_wide
    if meaning.role == Role.STRESS:
        return all(each.meaning.name != meaning.name for each in layout.all(Role.STRESS))
    return not layout.all(meaning.role) and (meaning.role != Role.PARAMETER or bool(layout.all(Role.VALUE)))


def _blocks(table: Table, meaning: Meaning, first: str) -> Blocks | None:
    columns = table.layout.in_file(Role.READING, Role.VALUE, Role.TIME)
    has_figures = np.all([has_figure(table, each) for each in columns], axis=0)
    # 'Hours:, 500' has a figure where readings stand.
    labelled = as_text(table.cells[0]).str.contains(r"[:=]\s*$").fill_null(False).to_numpy()
    candidates = np.flatnonzero(~has_figures | labelled)
    titles = [
        (row, said[1]) for row in table.rows(candidates) if (said := _said(row, table)) and said[0] == meaning
    ]
    if all(value == first for _, value in titles):
        return None
    for row, _ in titles:
        table.notes.skip(table.origin.place(row.line), f"title of the block below: {shown(row)}")
    return Blocks(meaning, [row.line for row, _ in titles], [first, *(value for _, value in titles)])

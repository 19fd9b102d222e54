"""Tables in blocks, each under a title such as '168 h', 'Pf (mW)' or 'Temperature: 85 °C'."""

import re
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
import polars as pl

from qualcheck.readers.formats.grid import Row, as_text
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.headings import Meaning, is_unit, plain_read_point
from qualcheck.readers.layout.rows import has_figure, shown
from qualcheck.readers.layout.table import Table


@dataclass(frozen=True)
class Blocks:
    """`values` has one entry more than `lines`: first that of the title above the headings."""

    meaning: Meaning
    lines: list[int]
    values: list[str]


def take_block_titles(table: Table) -> list[Blocks]:
    """Takes out the titles that differ from block to block, and say what no column does."""
    firsts = dict(said for title in table.titles[-3:] if (said := _said(title, table)))
    found = (_blocks(table, *first) for first in firsts.items() if len(table) and _lacks(table, first[0]))
    return [blocks for blocks in (*found, _under_first_heading(table)) if blocks]


def _under_first_heading(table: Table) -> Blocks | None:
    """The first block's title, such as '0 h', may have been taken for the upper of two rows of headings."""
    layout = table.layout
    said = _said(layout.header[0], table) if len(layout.header) > 1 and len(table) else None
    if not said or said[0].role not in ("time", "parameter") or any(layout.header[0].cells[1:]):
        return None
    if layout.all(said[0].role) or not (blocks := _blocks(table, *said)):
        return None
    layout.columns = [
        each.meant(
            replace(each.meaning, read_point="")
            if said[0].role == "time"
            else replace(
                each.meaning,
                role="value",
                name="",
                unit="" if each.meaning.unit in said[1] else each.meaning.unit,
            )
        )
        if each.role in ("reading", "value")
        else each
        for each in layout.columns
    ]
    return blocks


def add_block_columns(table: Table, found: list[Blocks]) -> None:
    for blocks in found:
        index = len(table.cells)
        table.cells[index] = pl.Series(blocks.values).gather(np.searchsorted(blocks.lines, table.lines))
        table.layout.columns = [*table.layout.columns, Column(index, "titles of the blocks", blocks.meaning)]


def _said(row: Row, table: Table) -> tuple[Meaning, str] | None:
    """The meaning and the value of the column that a title stands for."""
    cells, meaning_of = list(filter(None, row.cells)), table.context.vocabulary.meaning
    if not 1 <= len(cells) <= 2:
        return None
    text = " ".join(cells).strip("#-=*[ ]:")
    if found := re.fullmatch(r"(.+?) ?[:=] ?(.+)|(\D+?) ([-+]?\d.*)", text):
        label, value = meaning_of(found[1] or found[3]), found[2] or found[4]
        if label and label.role in ("time", "stress", "measured_at", "parameter"):
            role = Meaning(label.role, label.name * (label.role == "stress"), label.unit)
            return role, plain_read_point(value) if label.role == "time" else value
    meaning = meaning_of(text) if len(cells) == 1 else None
    if meaning and meaning.role == "value" and meaning.read_point:
        return Meaning("time"), plain_read_point(meaning.read_point)
    with_unit = re.fullmatch(r"[^()\[\]]+ ?[(\[](.+)[)\]]", cells[0]) if len(cells) == 1 else None
    if (meaning and meaning.role == "reading") or (with_unit and is_unit(with_unit[1])):
        return Meaning("parameter"), cells[0]
    return None


def _lacks(table: Table, meaning: Meaning) -> bool:
    layout = table.layout
    if meaning.role == "time":
        return not layout.all("time", "date") and not any(each.meaning.read_point for each in layout.columns)
    if meaning.role == "stress":
        return all(each.meaning.name != meaning.name for each in layout.all("stress"))
    return not layout.all(meaning.role) and (meaning.role != "parameter" or bool(layout.all("value")))


def _blocks(table: Table, meaning: Meaning, first: str) -> Blocks | None:
    columns = [each for each in table.layout.all("reading", "value", "time") if each.index >= 0]
    has_figures = reduce(
        np.logical_and, (has_figure(table, each) for each in columns), np.ones(len(table), bool)
    )
    # 'Hours:, 500' has a figure where readings stand.
    labelled = as_text(table.cells[0]).str.contains(r"[:=]\s*$").fill_null(False).to_numpy()
    candidates = np.flatnonzero(~has_figures | labelled)
    titles = {
        int(index): (row, said[1])
        for index, row in zip(candidates, table.rows(candidates), strict=True)
        if (said := _said(row, table)) and said[0] == meaning
    }
    if all(value == first for _, value in titles.values()):
        return None
    for row, _ in titles.values():
        table.notes.skip(table.origin.place(row.line), f"title of the block below: {shown(row)}")
    table.keep(~np.isin(np.arange(len(table)), list(titles)))
    return Blocks(
        meaning, [row.line for row, _ in titles.values()], [first, *(value for _, value in titles.values())]
    )

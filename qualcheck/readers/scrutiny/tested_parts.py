"""What an instrument's file leaves open of single parts, and dies that it lists twice."""

import re

import numpy as np
import polars as pl

from qualcheck.core.formatting import count_of, listing
from qualcheck.core.units import PERCENT
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import Statement
from qualcheck.readers.roles import Role
from qualcheck.readers.values.attributes import labels_of, names_of
from qualcheck.readers.values.row_queries import ask_of_rows
from qualcheck.readers.words import key
from qualcheck.spec.limits import amounts_of

_PLACES = {
    "x": r"(?:die)?x(?:coord\w*|pos|loc|adr)?",
    "y": r"(?:die)?y(?:coord\w*|pos|loc|adr)?",
    "wafer": r"wafer(?:id|no|nr|num|number)?",
}
_TOTAL = re.compile(
    r"(?i)(?:total(?: tested| parts| devices| dies| count)?|tested(?: parts| qty)?)\W+(\d{1,9})\W*"
)


def question_tested_parts(table: Table) -> None:
    if table.log is None:
        return
    for doubt in table.log.doubts:
        if doubt.lines is not None:
            ask_of_rows(table, None, np.isin(table.lines, doubt.lines), doubt.message, doubt.mend)
    for row in table.other_rows:
        if total := _TOTAL.fullmatch(text := " ".join(filter(None, row.cells))):
            statement = Statement("devices", (total[1],), table.origin.place(row.line), text)
            table.context.notes.statements += [statement] * (int(total[1]) > len(table))
    _question_retested_dies(table)


def _question_retested_dies(table: Table) -> None:
    """A die that is tested again under a new name counts as two devices."""
    columns = {
        name: table.text(column)
        for name, pattern in _PLACES.items()
        for column in table.layout.columns
        if column.index >= 0 and re.fullmatch(pattern, key(column.heading))
    }
    columns |= labels_of(table, Role.LOT)
    if not {"x", "y"} <= columns.keys() or (names := names_of(table)) is None:
        return
    rows = pl.DataFrame(columns | {"name": names.texts()}).with_row_index().drop_nulls(["x", "y"])
    dies = rows.group_by(list(columns), maintain_order=True).agg(
        pl.col("name").unique(maintain_order=True), row=pl.col("index").last()
    )
    again = dies.filter(pl.col("name").list.len() > 1)
    repeats = int((again["name"].list.len() - 1).sum())
    # Packaged parts share the few places of a handler.
    if not repeats or 3 * len(dies) < repeats:
        return
    examples = listing([" and ".join(each[:3]) for each in again["name"].head(3).to_list()], conjunction="or")
    message = (
        f"{count_of(len(again), 'die')} tested again under a new name, such as {examples}. "
        "Each name counts as a device."
    )
    table.context.notes.caution("retest", f"{table.origin} lists {message}")
    if _rests_on_number(table, len(names.names) - repeats):
        mend = "Name the devices by their place, like 'device: [Wafer, X, Y]', with 'retest: last'."
        table.leave_open(again["row"][0], None, f"The sample holds {message}", mend)


def _rests_on_number(table: Table, devices: int) -> bool:
    if (sample := table.context.rules.sample) is None:
        return False
    amounts = () if sample.accept is None or isinstance(sample.accept, str) else amounts_of(sample.accept)
    is_share = any(each.quantity.unit == PERCENT for each in amounts)
    return is_share or sample.ltpd is not None or devices < (sample.min or 0)

"""Telling data from the rows around it: blanks, repeated headings, comments and summaries.

Array operations pick out the few rows that are in doubt, and each of those is then looked at alone.
"""

import re
from functools import cached_property, reduce

import numpy as np
import polars as pl

from qualcheck.arrays import Mask
from qualcheck.errors import refuse
from qualcheck.readers import words
from qualcheck.readers.formats.grid import Row, as_text
from qualcheck.readers.layout.alignment import refuse_misaligned_rows
from qualcheck.readers.layout.columns import NUMERIC_ROLES, Column
from qualcheck.readers.layout.headings import is_unit, label_of, unbracketed
from qualcheck.readers.layout.table import Table, trimmed
from qualcheck.readers.notes import Faults, quoted
from qualcheck.readers.words import key

_COMMENT = r"^(?:#|//|[!*%] )"
_ODD_NAME = (
    rf"(?i){_COMMENT}|^(?:{words.SUMMARY}|{words.SUMMARY_OR_NAME})[.: ]*(?:[(\[].*)?$|^st[d. ]|^[-=_]+$|:$"
)
FAILURE_REMARK = r"(?i)\b(?:fail|dead|died|open|short|reject|broke|remov|replac|exclud)"


def shown(row: Row) -> str:
    return quoted(" | ".join(filter(None, row.cells)), most=100)


def keep_data_rows(table: Table) -> None:
    _drop_empty_rows(table)
    if not len(table):
        return
    _fill_down(table, "device", companions=("stress", "test", "control"))
    sorter = _Sorter(table)
    doubtful = np.flatnonzero(sorter.doubtful())
    if len(doubtful):
        table.keep(sorter.data_rows(doubtful))
    _fill_down(table, "parameter", companions=("unit",))
    if table.context.kind != "lifetimes":
        _fill_down(table, "time", companions=("stress",))
    else:
        _fill_down_stresses(table)
    refuse_misaligned_rows(table)


def _drop_empty_rows(table: Table) -> None:
    if all(series.has_nulls() or series.dtype != pl.Float64 for series in table.cells.values()):
        empty = np.arange(len(table))
        for series in table.cells.values():
            empty = empty[trimmed(as_text(series.gather(empty))).is_null().to_numpy()]
        kept = np.ones(len(table), bool)
        kept[empty] = False
        table.keep(kept)


def has_figure(table: Table, column: Column) -> Mask:
    series = table.series(column)
    if series.dtype.is_numeric():
        return series.is_finite().fill_null(False).to_numpy()
    return as_text(series).str.contains(words.FIGURE).fill_null(False).to_numpy()


def _fill_down(table: Table, role: str, companions: tuple[str, ...]) -> None:
    """Merged cells, saved as text, leave a name only in the first row of its block."""
    column = table.layout.one(role)
    if column is None or column.index < 0 or not (blank := table.is_blank(column)).any():
        return
    others = [
        each
        for each in table.layout.all("device", "time", "date", "parameter")
        if each is not column and each.index >= 0
    ]
    if table.context.kind == "sweeps":
        others += [each for each in table.layout.all("reading") if each.meaning.name == "current"]
    if not others or blank[0] or table.context.kind == "lifetimes":
        return
    coded = table.coded(column)
    is_data = reduce(np.logical_or, (~table.is_blank(each) for each in others))
    is_data &= ~coded.rows_where(coded.names.str.contains(_ODD_NAME))
    codes = coded.codes[is_data & ~blank]
    blank &= is_data
    # Where names repeat, or blanks are few, a blank is an omission.
    if (codes[1:] == codes[:-1]).any() or 2 * blank.sum() < len(codes):
        return
    rows = np.arange(len(table))
    above = np.maximum.accumulate(np.where(table.is_blank(column), 0, rows))
    for each in (column, *table.layout.all(*companions)):
        if each.index >= 0:
            table.copy_cells(each, np.where(blank & table.is_blank(each), above, rows))
    if blank.any():
        table.assume(f"a blank under {column} is taken to repeat the cell above it, as merged cells do.")


def _fill_down_stresses(table: Table) -> None:
    """As `_fill_down`, for lives that are listed cell by cell."""
    for column in table.layout.all("stress"):
        if column.index >= 0 and len(table) and (blank := table.is_blank(column)).any() and not blank[0]:
            written = table.text(column).drop_nulls()
            if written.is_unique().all() and blank.sum() >= len(written) > 1:
                table.copy_cells(column, np.maximum.accumulate(np.where(blank, 0, np.arange(len(table)))))
                table.assume(
                    f"a blank under {column} is taken to repeat the cell above it, as merged cells do."
                )


def _shape(name: str) -> str:
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]", "a", name))


class _Sorter:
    def __init__(self, table: Table) -> None:
        self.table = table
        in_file = [column for column in table.layout.columns if column.index >= 0]
        self.device = next((each for each in in_file if each.role == "device"), None)
        self.times = [each for each in in_file if each.role == "time"] or [
            each for each in in_file if each.role == "date"
        ]
        self.readings = [each for each in in_file if each.role in ("reading", "value", "status", "failures")]
        self.keys = [
            each for each in in_file if each.role in ("device", "time", "date", "parameter", "status", "test")
        ]
        self.used = [each for each in in_file if each.role not in ("unknown", "ignore", "device")]
        self.header = {tuple(self._keys(row)) for row in table.layout.header}
        self.is_sure = np.ones(len(table), bool)

    def _keys(self, row: Row) -> list[str]:
        return [key(row.cell(column.index)) for column in self.used]

    def doubtful(self) -> Mask:
        table = self.table
        anchors = self.times or self.readings
        doubtful = ~reduce(
            np.logical_or, (has_figure(table, column) for column in anchors), np.zeros(len(table), bool)
        )
        for column in self.keys:
            if column.role in ("device", "parameter", "status") or (
                not table.series(column).dtype.is_numeric() and doubtful.any()
            ):
                coded = table.coded(column)
                headings = [row.cell(column.index) for row in table.layout.header]
                is_odd = coded.names.is_null() | coded.names.is_in(headings)
                if column.role == "time":
                    doubtful &= ~coded.rows_where(
                        coded.names.str.to_lowercase().is_in(words.BEFORE + words.AFTER)
                    )
                elif column.role == "device":
                    is_odd = (is_odd | coded.names.str.contains(_ODD_NAME)) & ~coded.names.is_in(
                        list(table.source.devices)
                    ).fill_null(False)
                doubtful |= coded.rows_where(is_odd)
        self.is_sure = ~doubtful
        return doubtful

    def data_rows(self, doubtful: np.typing.NDArray[np.intp]) -> Mask:
        table, faults = self.table, Faults()
        rows = table.rows(doubtful)
        self.has_summaries = any(
            re.fullmatch(words.SUMMARY, label) for row in rows for label in self._labels(row)
        )
        self.last_line = int(table.lines[len(table) - 1 - int(self.is_sure[::-1].argmax())])
        kept = np.ones(len(table), bool)
        for index, row in zip(doubtful, rows, strict=True):
            with faults.collected():
                if reason := self._reason(row, int(index)):
                    kept[index] = False
                    table.notes.skip(table.origin.place(row.line), f"{reason}: {shown(row)}")
            if len(faults.problems) > 5:
                break
        faults.raise_any()
        return kept

    def _name(self, row: Row) -> str:
        return row.cell(self.device.index) if self.device else ""

    def _labels(self, row: Row) -> list[str]:
        """The cells in which the word 'mean' would make this a summary."""
        first = next(filter(None, row.cells), "")
        cells = [self._name(row) or first, *(row.cell(column.index) for column in self.times)]
        return [label_of(cell) for cell in cells if cell not in self.table.source.devices]

    def _reason(self, row: Row, index: int) -> str | None:
        """Why the row is no data, if it is none."""
        if self._repeats_headings(row):
            return "repeated headings"
        if self._holds_headings(row) or self._holds_units(row):
            raise refuse(
                self.table.origin.place(row.line),
                f"This row has other headings or units than those above: {shown(row)}. Make them alike, or "
                "name the file once for each table in the evidence file, with 'header_row' and 'skip_rows'.",
            )
        first = next(filter(None, row.cells), "")
        has_time = any(re.match(words.FIGURE, row.cell(column.index)) for column in self.times)
        has_reading = any(self._is_reading(row.cell(column.index), column) for column in self.readings)
        for label in self._labels(row):
            if re.fullmatch(words.SUMMARY, label):
                self._check_summary(row)
                return "summary"
            if re.fullmatch(words.SUMMARY_OR_NAME, label):
                return "summary" if self._is_summary(row, index, label, has_time) else None
        is_caption = first.endswith(":") and not self._is_device(first)  # Date:, 2026-03-01
        if has_reading or (has_time and not is_caption and (self._name(row) or not self.device)):
            if (
                re.match(_COMMENT, first)
                and (first[1:2] in " /" or self._is_device(first[1:]))
                and not re.fullmatch(r"# \d+", first)
            ) or (self._is_device(first.lstrip("#/ ")) and first[0] in "#/"):
                message = (
                    "This row of data is marked as a comment. Remove the mark, or list the row under "
                    "'skip_rows'."
                )
                raise refuse(self.table.origin.place(row.line), message)
            return None
        if self._name(row) and self._may_be_device(self._name(row)):
            return None
        if (
            not self.device
            and not self.times
            and any(row.cell(column.index) for column in self.keys)
            and any(row.cells[1:])
        ):
            return None
        self._check_note(row)
        return "comment"

    def _role(self, cell: str) -> str | None:
        meaning = self.table.context.vocabulary.meaning(cell) if cell else None
        return meaning.role if meaning else None

    def _repeats_headings(self, row: Row) -> bool:
        keys, name = self._keys(row), self._name(row)
        is_heading = not name or self._role(name) in ("device", "unit")
        is_heading |= name in map(self._name, self.table.layout.header)
        return is_heading and tuple(keys) in self.header and (any(keys) or bool(name))

    def _holds_headings(self, row: Row) -> bool:
        parameters = [column.index for column in self.table.layout.all("parameter", "test")]
        roles = [self._role(cell) for index, cell in enumerate(row.cells) if index not in parameters]
        if {"device", "time"} & set(roles) and "reading" in roles:
            return True
        anchor = self.device or next(iter(self.times), None)
        if anchor is None or self._role(row.cell(anchor.index)) != anchor.role:
            return False
        has_names = self.table.layout.devices_as_columns and sum(map(bool, row.cells)) > 1
        return has_names or sum(map(bool, map(self._role, row.cells))) > 1

    def _holds_units(self, row: Row) -> bool:
        cells = [unbracketed(row.cell(each.index)) for each in self.used if each.role in NUMERIC_ROLES]
        cells = [cell for cell in cells if key(cell) not in ("", *words.UNREAD)]
        return bool(cells) and all(not re.match(words.FIGURE, cell) and is_unit(cell) for cell in cells)

    def _is_reading(self, cell: str, column: Column) -> bool:
        parameter = self.table.context.vocabulary.parameters.get(column.meaning.name)
        is_observed = column.role == "status" or (parameter is not None and parameter.type != "number")
        is_date = re.match(r"\d+([-./])\d+\1\d+", cell)
        return bool(cell) and (
            is_observed or key(cell) in words.DEAD or bool(re.match(words.FIGURE, cell) and not is_date)
        )

    @cached_property
    def _names(self) -> pl.Series:
        if self.device is None:
            return pl.Series([], dtype=pl.String)
        return self.table.coded(self.device).taken(np.flatnonzero(self.is_sure)).names

    @cached_property
    def _known(self) -> tuple[set[str], set[str]]:
        return set(self._names), {_shape(name) for name in self._names.head(2000)}

    def _is_device(self, name: str) -> bool:
        return name in self._known[0]

    def _may_be_device(self, name: str) -> bool:
        """A name alone in its row is a device that was never read, which must not vanish."""
        if self._is_device(name) or _shape(name) in self._known[1] or name in self.table.source.devices:
            return True
        is_prose = (
            re.match(_COMMENT, name)
            or name.endswith(":")
            or len(name.split()) > 2
            or not re.search(r"\w", name)
        )
        return not is_prose and (not len(self._names) or bool(re.fullmatch(r"\S*\d\S*", name)))

    def _check_note(self, row: Row) -> None:
        text = " ".join(row.cells)
        if re.search(FAILURE_REMARK, text) or (
            row.line < self.last_line and re.search(r"\d ?(?:°|[hC]\b|m?A\b)", text)
        ):
            message = (
                f"{self.table.origin.place(row.line)} is left out as a comment, but may matter: {shown(row)}."
            )
            self.table.context.notes.caution("rows_left_out", message)

    def _check_summary(self, row: Row) -> None:
        if any(key(row.cell(column.index)) in words.DEAD for column in self.readings):
            self._check_note(row)

    def _is_summary(self, row: Row, index: int, label: str, has_time: bool) -> bool:
        """MAX may be a device. It is a summary if it has no time, or repeats the highest of the others."""
        name = self._name(row)
        if (
            not name
            or label_of(name) != label
            or (self.times and not any(row.cell(each.index) for each in self.times))
        ):
            return True
        if self.table.context.kind == "lifetimes":
            return not any(row.cell(column.index) for column in self.readings)
        if label in ("max", "min") and self._is_extreme(row, index, label):
            return True
        if self.has_summaries and (not has_time or label not in ("max", "min")):
            return True
        if _shape(name) in self._known[1] and label == "n":
            return False
        raise refuse(
            self.table.place(index, self.device),
            f"{quoted(name)} may be a device or a summary of the others. In the evidence file, write "
            f"'devices: [{name}]' if it is a device, or 'skip_rows: [{row.line}]' if it is not.",
        )

    def _is_extreme(self, row: Row, index: int, label: str) -> bool:
        table = self.table
        peers = self.is_sure.copy()
        for column in self.keys:
            if column.role in ("time", "parameter", "test") and row.cell(column.index):
                codes = table.coded(column).codes
                peers &= codes == codes[index]
        matches = []
        for column in self.readings:
            figures = (
                table.text(column)
                .str.replace(",", ".", literal=True)
                .cast(pl.Float64, strict=False)
                .fill_nan(None)
            )
            if figures[index] is not None:
                others = figures.filter(peers)
                matches.append(figures[index] == (others.max() if label == "max" else others.min()))
        return bool(matches) and all(matches)

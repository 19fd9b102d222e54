"""Telling data from the rows around it: blanks, repeated headings, comments and summaries.

Array operations pick out the few rows that are in doubt, and each of those is then looked at alone.
"""

import re
from functools import cached_property, reduce

import numpy as np
import polars as pl

from qualcheck.core.arrays import Mask
from qualcheck.core.errors import InputError, refuse
from qualcheck.readers import words
from qualcheck.readers.formats.grid import Row, as_text
from qualcheck.readers.headings import is_unit, label_of, unbracketed
from qualcheck.readers.layout.alignment import refuse_misaligned_rows
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.table import Table, trimmed
from qualcheck.readers.notes import Faults, quoted
from qualcheck.readers.roles import NUMERIC_ROLES, Role
from qualcheck.readers.words import key

_COMMENT = r"^(?:#|//|[!*%] )"
_ODD_NAME = (
    rf"(?i){_COMMENT}|^\**(?:{words.SUMMARY.replace(' ', '[ _]')}|"
    rf"{words.SUMMARY_OR_NAME})[-.:>#* ]*(?:[(\[].*)?$|"
    r"^st[d. ]|^[-=_]+$|:$"
)
_TOTAL = r"total|^sum|overall|combined|^all\b|gesamt|合[计計]"
_MERGED = "a blank under {} is taken to repeat the cell above it, as merged cells do."
_COUNTS = (Role.COUNT, Role.FAILURES, Role.SURVIVORS, Role.AT_RISK, Role.RATIO)


def shown(row: Row) -> str:
    return quoted(" | ".join(filter(None, row.cells)), most=100)


def data_rows(table: Table) -> Table:
    if table.log and table.log.holds_only_data:
        return table
    table = _without_repeated_band(_without_empty_rows(table))
    if not len(table):
        return table
    table = _filled_down(table, Role.DEVICE, companions=(Role.STRESS, Role.TEST, Role.CONTROL))
    sorter = _Sorter(table)
    if len(doubtful := np.flatnonzero(sorter.doubtful())):
        table = table.kept(sorter.data_rows(doubtful))
    table = _filled_down(table, Role.PARAMETER, companions=(Role.UNIT,))
    if table.context.kind != "lifetimes":
        table = _filled_down(table, Role.TIME, companions=(Role.STRESS,))
    refuse_misaligned_rows(table)
    return table


def leave_out(table: Table, row: Row, reason: str) -> None:
    """A row that is no data may still speak of a failure, or of the test."""
    table.notes.skip(table.origin.place(row.line), f"{reason}: {shown(row)}")
    table.other_rows.append(row)


def _without_empty_rows(table: Table) -> Table:
    if all(series.has_nulls() or series.dtype != pl.Float64 for series in table.cells.values()):
        empty = np.arange(len(table))
        for series in table.cells.values():
            empty = empty[trimmed(as_text(series.gather(empty))).is_null().to_numpy()]
        kept = np.ones(len(table), bool)
        kept[empty] = False
        return table.kept(kept)
    return table


def _without_repeated_band(table: Table) -> Table:
    """Datalogs that were joined repeat their rows of names, units and limits."""
    if table.log is None:
        return table
    kept, band = (
        np.ones(len(table), bool),
        {_filled(row) for row in (*table.log.headings, *table.log.preamble)},
    )
    band |= {_filled(row) for row in table.titles}
    fixed = {_filled(row)[0] for row in table.log.headings}
    of_preamble = {_filled(row)[0] for row in table.titles if row not in table.log.preamble}
    _refuse_second_lot(table)
    for at, label in {cells[0] for cells in band if cells[0][0] in table.cells}:
        which = trimmed(as_text(table.cells[at])).eq_missing(label).arg_true().to_numpy()
        for index, row in zip(which, table.rows(which), strict=True):
            if _filled(row) in band:
                kept[index] = False
                table.notes.skip(table.origin.place(row.line), f"repeated headings: {shown(row)}")
            elif (at, label) in fixed:
                raise _other_headings(table, row)
            elif (at, label) in of_preamble and len(_filled(row)) < 3 and not re.search(r"\d", label):
                kept[index] = False
                leave_out(table, row, "above a further table")
    return table.kept(kept)


def _refuse_second_lot(table: Table) -> None:
    """A datalog that is appended to another may be of another lot."""
    for title in table.titles if table.log and not table.log.holds_only_data else ():
        label = re.split(r" ?[:=]", title.label)[0]
        if table.context.vocabulary.role(label) == Role.LOT and (at := _filled(title)[0][0]) in table.cells:
            is_alike = trimmed(as_text(table.cells[at])).str.starts_with(label).fill_null(False)
            for row in table.rows(is_alike.arg_true().to_numpy()[:100]):
                if _filled(row) != _filled(title) and re.split(r" ?[:=]", row.label)[0] == label:
                    raise refuse(
                        table.origin.place(row.line),
                        f"Another lot begins here: {shown(row)}. Save each lot as a file of its own.",
                    )


def _filled(row: Row) -> tuple[tuple[int, str], ...]:
    return tuple((at, cell) for at, cell in enumerate(row.cells) if cell)


def _other_headings(table: Table, row: Row) -> InputError:
    return refuse(
        table.origin.place(row.line),
        f"This row has other headings or units than those above: {shown(row)}. Make them alike, or "
        "name the file once for each table in the evidence file, with 'header_row' and 'skip_rows'.",
    )


def has_figure(table: Table, column: Column) -> Mask:
    series = table.series(column)
    if series.dtype.is_numeric():
        return series.is_finite().fill_null(False).to_numpy()
    return as_text(series).str.contains(words.FIGURE).fill_null(False).to_numpy()


def _filled_down(table: Table, role: Role, companions: tuple[Role, ...]) -> Table:
    """Merged cells, saved as text, leave a name only in the first row of its block."""
    column = table.layout.one(role)
    if column is None or column.index < 0 or not (blank := table.is_blank(column)).any():
        return table
    keys = table.layout.in_file(Role.DEVICE, Role.TIME, Role.DATE, Role.PARAMETER)
    others = [each for each in (*keys, *table.swept_currents) if each is not column]
    if not others or blank[0] or table.context.kind == "lifetimes":
        return table
    coded = table.coded(column)
    is_data = reduce(np.logical_or, (~table.is_blank(each) for each in others))
    is_data &= ~coded.rows_where(coded.names.str.contains(_ODD_NAME))
    codes = coded.codes[is_data & ~blank]
    blank &= is_data
    # Where names repeat, or blanks are few, a blank is an omission.
    if (codes[1:] == codes[:-1]).any() or 2 * blank.sum() < len(codes):
        return table
    rows = np.arange(len(table))
    above = np.maximum.accumulate(np.where(table.is_blank(column), 0, rows))
    for each in (column, *table.layout.in_file(*companions)):
        sources = np.where(blank & table.is_blank(each), above, rows)
        table = table.with_cells(each, table.series(each).gather(sources))
    if blank.any():
        table.assume(_MERGED.format(column))
    return table


def with_blocks_filled(table: Table) -> Table:
    """As `_filled_down`, for a lot, or the stress of lives, that is written once for each block of rows."""
    roles = (Role.LOT, Role.TEST, *[Role.STRESS] * (table.context.kind == "lifetimes"))
    for column in table.layout.in_file(*roles):
        if len(table) and (blank := table.is_blank(column)).any() and not blank[0]:
            written = table.text(column).drop_nulls()
            if written.is_unique().all() and blank.sum() >= len(written) > 1:
                above = np.maximum.accumulate(np.where(blank, 0, np.arange(len(table))))
                table = table.with_cells(column, table.series(column).gather(above))
                table.assume(_MERGED.format(column))
    return table


def refuse_skipped_headings(table: Table, skipped: Mask) -> None:
    """The rows below other headings or units would be read under the wrong ones."""
    if not skipped[-1:].all():
        _refuse_second_lot(table)
    sorter, before_data = _Sorter(table), np.flatnonzero(skipped[:-1] & ~skipped[1:])[:100]
    for row in table.rows(before_data):
        if sorter.changes_headings(row):
            raise refuse(
                table.origin.place(row.line),
                f"This row under 'skip_rows' has other headings or units than those above: {shown(row)}. "
                "Skip the rows below it too, and name the file again for them, with 'header_row'.",
            )


def _shape(name: str) -> str:
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]", "a", name))


class _Sorter:
    def __init__(self, table: Table) -> None:
        self.table, self._role = table, table.context.vocabulary.role
        in_file = table.layout.in_file
        self.device = next(iter(in_file(Role.DEVICE)), None)
        self.times = in_file(Role.TIME) or in_file(Role.DATE)
        if any(each.meaning.name == words.END_OF_INTERVAL for each in self.times):
            self.times = in_file(Role.AFTER, Role.TIME)  # either end may be open
        self.readings = in_file(Role.READING, Role.VALUE, Role.STATUS, *_COUNTS)
        self.keys = in_file(Role.DEVICE, Role.TIME, Role.DATE, Role.PARAMETER, Role.STATUS, Role.TEST)
        self.used = in_file(*set(Role) - {Role.UNKNOWN, Role.IGNORE, Role.DEVICE})
        # In a table of counts, 'Total' may stand wherever text does.
        is_counted = table.layout.all(*_COUNTS)
        roles = (Role.LOT, Role.GROUP, Role.TEST, *[Role.UNKNOWN, Role.STRESS] * bool(is_counted))
        self.captions = in_file(*roles) if is_counted or self.device is None else []
        self.header = {tuple(self._keys(row)) for row in table.layout.header}
        self.is_sure = np.ones(len(table), bool)

    def _keys(self, row: Row) -> list[str]:
        return [key(row.cell(column.index)) for column in self.used]

    def doubtful(self) -> Mask:
        table = self.table
        doubtful = np.ones(len(table), bool)
        for column in self.times or self.readings:
            doubtful &= ~has_figure(table, column)
        for column in self.keys:
            is_text = column.role in (Role.DEVICE, Role.PARAMETER, Role.STATUS)
            if is_text or (not table.is_numeric(column) and doubtful.any()):
                coded = table.coded(column)
                names, headings = coded.names, [row.cell(column.index) for row in table.layout.header]
                is_odd = names.is_null() | names.is_in(headings)
                if column.role == Role.TIME:
                    doubtful &= ~coded.rows_where(names.str.to_lowercase().is_in(words.BEFORE + words.AFTER))
                elif column.role == Role.DEVICE:
                    is_listed = names.is_in(list(table.source.devices)).fill_null(False)
                    is_odd = (is_odd | names.str.contains(_ODD_NAME)) & ~is_listed
                doubtful |= coded.rows_where(is_odd)
        if (counts := table.layout.all(*_COUNTS)) and self.device is None:
            doubtful |= reduce(np.logical_or, map(table.is_blank, counts))
        for column in self.captions:
            coded = table.coded(column)
            doubtful |= coded.rows_where(coded.names.str.contains(_ODD_NAME))
        self.is_sure = ~doubtful
        return doubtful

    def data_rows(self, doubtful: np.typing.NDArray[np.intp]) -> Mask:
        table, faults = self.table, Faults()
        rows = table.rows(doubtful)
        self.has_summaries = any(
            re.fullmatch(words.SUMMARY, label) for row in rows for label in self._labels(row)
        )
        kept = np.ones(len(table), bool)
        for index, row in zip(doubtful, rows, strict=True):
            with faults.collected():
                if reason := self._reason(row, int(index)):
                    kept[index] = False
                    leave_out(table, row, reason)
            if len(faults.problems) > 5:
                break
        faults.raise_any()
        return kept

    def _name(self, row: Row) -> str:
        return row.cell(self.device.index) if self.device else ""

    def _labels(self, row: Row) -> list[str]:
        """The cells in which the word 'mean' would make this a summary."""
        cells = [self._name(row) or row.label, *(row.cell(column.index) for column in self.times)]
        captions = (row.cell(column.index) for column in self.captions)
        cells += [cell for cell in captions if re.search(_TOTAL, label_of(cell))]
        return [label_of(cell) for cell in cells if cell not in self.table.source.devices]

    def _reason(self, row: Row, index: int) -> str | None:
        """Why the row is no data, if it is none."""
        if self._repeats_headings(row):
            return "repeated headings"
        if self.changes_headings(row):
            raise _other_headings(self.table, row)
        first = row.label
        has_time = any(re.match(words.FIGURE, row.cell(column.index)) for column in self.times)
        has_reading = any(self._is_reading(row.cell(column.index), column) for column in self.readings)
        for label in self._labels(row):
            if re.fullmatch(words.SUMMARY, label):
                return "summary"
            if re.fullmatch(words.SUMMARY_OR_NAME, label):
                return "summary" if self._is_summary(row, index, label, has_time) else None
        results = self.table.layout.all(Role.FAILURES, Role.RATIO, Role.STATUS)
        is_sentence = len(first.split()) > 3 and not any(row.cell(each.index) for each in results)
        if self._is_below_counts(first, index) and (is_sentence or not has_reading):
            return "below the table"
        is_caption = first.endswith(":") and not self._is_device(first)  # Date:, 2026-03-01
        if has_reading or (has_time and not is_caption and (self._name(row) or not self.device)):
            if self._is_commented_out(first):
                mend = "Remove the mark, or list the row under 'skip_rows'."
                raise refuse(self.table.place(index), f"This row of data is marked as a comment. {mend}")
            return None
        if (self._name(row) and self._may_be_device(self._name(row))) or self._is_lot_without_counts(row):
            return None
        has_key = any(row.cell(column.index) for column in self.keys)
        return None if not self.device and not self.times and has_key and any(row.cells[1:]) else "comment"

    def _is_commented_out(self, label: str) -> bool:
        if self._is_device(label.lstrip("#/ ")) and label[0] in "#/":
            return True
        is_marked = re.match(_COMMENT, label) and not re.fullmatch(r"# \d+", label)
        return bool(is_marked) and (label[1:2] in " /" or self._is_device(label[1:]))

    def _is_lot_without_counts(self, row: Row) -> bool:
        """A lot with dashes or 'TBD' for its results must not vanish."""
        lot = self.table.layout.one(Role.LOT)
        if self.device or lot is None or lot.index < 0 or sum(map(bool, row.cells)) < 3:
            return False
        others = self.table.text(lot).filter(self.is_sure).drop_nulls().head(100)
        return _shape(row.cell(lot.index)) in set(map(_shape, others))

    def _is_below_counts(self, label: str, index: int) -> bool:
        is_counted = self.device is None and bool(self.table.layout.all(*_COUNTS))
        is_prose = len(label.split()) > 1 and not re.match(r"(?i)(?:lot|batch)\b", label)
        return is_counted and is_prose and not self.is_sure[index:].any()

    def changes_headings(self, row: Row) -> bool:
        return not self._repeats_headings(row) and (self._holds_headings(row) or self._holds_units(row))

    def _repeats_headings(self, row: Row) -> bool:
        keys, name = self._keys(row), self._name(row)
        is_heading = not name or self._role(name) in (Role.DEVICE, Role.UNIT)
        is_heading |= name in map(self._name, self.table.layout.header)
        return is_heading and tuple(keys) in self.header and (any(keys) or bool(name))

    def _holds_headings(self, row: Row) -> bool:
        parameters = [column.index for column in self.table.layout.all(Role.PARAMETER, Role.TEST)]
        roles = [self._role(cell) for index, cell in enumerate(row.cells) if index not in parameters]
        if {Role.DEVICE, Role.TIME} & set(roles) and Role.READING in roles:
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
        is_observed = column.role == Role.STATUS or (parameter is not None and parameter.type != "number")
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

    def _is_summary(self, row: Row, index: int, label: str, has_time: bool) -> bool:
        """MAX may be a device. It is a summary if it has no time, or repeats the highest of the others."""
        name = self._name(row)
        lacks_time = self.times and not any(row.cell(each.index) for each in self.times)
        if not name or label_of(name) != label or lacks_time:
            return True
        if self.table.context.kind == "lifetimes":
            return label == "sum" or not any(row.cell(column.index) for column in self.readings)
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
            if column.role in (Role.TIME, Role.PARAMETER, Role.TEST) and row.cell(column.index):
                codes = table.coded(column).codes
                peers &= codes == codes[index]
        matches = []
        for column in self.readings:
            texts = table.text(column).str.replace(",", ".", literal=True)
            figures = texts.cast(pl.Float64, strict=False).fill_nan(None)
            if figures[index] is not None:
                others = figures.filter(peers)
                matches.append(figures[index] == (others.max() if label == "max" else others.min()))
        return bool(matches) and all(matches)

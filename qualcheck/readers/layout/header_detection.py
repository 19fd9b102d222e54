"""Finding the headings among the first rows. They may take three rows: parameter, time and unit."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from qualcheck.core.errors import InputError, closest, refuse
from qualcheck.core.formatting import listing
from qualcheck.readers import words
from qualcheck.readers.context import Context
from qualcheck.readers.formats.grid import Grid, Row
from qualcheck.readers.headings import Meaning, is_summary, is_unit, labels_units, unbracketed
from qualcheck.readers.instruments.exports import as_plain_table
from qualcheck.readers.layout.columns import Column, Layout, columns_of
from qualcheck.readers.layout.count_columns import SIDE_BY_SIDE, counts_failures
from qualcheck.readers.layout.interval_columns import OPENS_INTERVAL, with_ends_of_intervals
from qualcheck.readers.layout.rival_columns import arrange
from qualcheck.readers.notes import quoted
from qualcheck.readers.roles import Role
from qualcheck.readers.settings import TableSource
from qualcheck.readers.words import key

_EXAMPLES = {
    "measurements": "device, time and a parameter of the specification",
    "lifetimes": "time and status",
    "sweeps": "device, current and optical_power",
}
_HEADING_OF = {
    "the device": "device",
    "the time": "time (h)",
    "the status": "status",
    "the current": "current (mA)",
    "the optical power": "optical_power (mW)",
}
_MOST_HEADER_ROWS = 3
_MOST_ROWS_OF_LIMITS = 12
_NUMBER = re.compile(r"[<>]?[-+−]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?")


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


class HeaderSearch:
    def __init__(self, grid: Grid, given: Mapping[str, str], context: Context, source: TableSource) -> None:
        grid = as_plain_table(grid, given, source, context)
        self.grid, self.given, self.context, self.source = grid, given, context, source
        self.vocabulary = context.vocabulary
        self.head = [row for row in grid.head if not source.skips(row.line)]

    def find(self) -> Layout | None:
        whole = (layout for layout in self._candidates() if not layout.lacks(self.context))
        return next((layout for layout in whole if not self._splits_only_headings(layout)), None)

    def _splits_only_headings(self, layout: Layout) -> bool:
        """Split at spaces, 'Device no,Ith (mA)' may pass for headings while no row is split at all."""
        if self.grid.separator != " " or not layout.header:
            return False
        return any(re.search(r"[;|]|[^\s\d],\S", cell) for cell in layout.header[0].cells)

    def _below(self, header: Sequence[Row]) -> list[Row]:
        return [row for row in self.head if row.line > header[-1].line]

    def _with_status(self, columns: list[Column], header: list[Row]) -> list[Column]:
        """Whatever its heading, a column of nothing but 'failed' and 'survived' is the status.

        Beside a sample size, 'Electrical rejects' counts the failures.
        """
        if any(each.role in (Role.STATUS, Role.FAILURES, Role.RATIO) for each in columns):
            return columns
        is_sampled = any(each.role in (Role.AT_RISK, Role.COUNT) for each in columns)
        failed, survived = {*words.FAILED, *words.FAILED_EARLIER}, {*words.SURVIVED, "right"}
        for column in (each for each in columns if each.role == Role.UNKNOWN):
            cells = {key(row.cell(column.index)) for row in self._below(header)} - {""}
            if is_sampled and counts_failures(column.heading) and "".join(cells).isdigit():
                meaning = Meaning(Role.FAILURES, "further")
            elif cells & failed and cells & survived and cells <= failed | survived:
                meaning = Meaning(Role.STATUS)
            else:
                continue
            return [each.meant(meaning) if each is column else each for each in columns]
        return columns

    def _candidates(self) -> Iterator[Layout]:
        ways = [False] if self.context.kind == "lifetimes" else [False, True]
        for across in [self.source.layout == "devices_as_columns"] if self.source.layout else ways:
            if self.source.header_row == 0:
                yield self._layout([], [""] * max((len(row.cells) for row in self.head), default=0), across)
                continue
            for position, row in enumerate(self.head):
                if row.line == self.source.header_row or (
                    self.source.header_row is None and self._may_head(row)
                ):
                    header = self._header_from(position)
                    if not across or self.source.header_row or self._heads_numbers(header):
                        yield self._layout(header, self._headings(header), across)

    def _layout(self, header: list[Row], headings: list[str], across: bool) -> Layout:
        columns = columns_of(headings, self.given, self.context, self.source)
        if self.context.kind == "lifetimes" and header:
            columns = self._with_status(columns, header)
            columns = with_ends_of_intervals(columns, self._below(header), self.vocabulary)
        if across and header:
            columns = [self._as_row_labels(column, header) for column in columns]
        layout = arrange(
            columns, self.context, devices_as_columns=across, stated=self.source.layout is not None
        )
        return replace(layout, header=tuple(header))

    def _as_row_labels(self, column: Column, header: list[Row]) -> Column:
        """In 'S/N, A1, A2' the first cell heads its row. Below it stand parameters or read points."""
        if column.role != Role.DEVICE or column.meaning.rank < 0 or not (below := self._below(header)):
            return column
        role = self._role(below[0].cell(column.index))
        if role in (Role.READING, Role.VALUE):
            return column.meant(Meaning(Role.PARAMETER if role == Role.READING else Role.TIME))
        return column

    def _role(self, cell: str) -> str | None:
        stated = filter(None, map(key, self.source.columns))
        if any(name in (key(cell), key(re.split(r"[(\[]", cell)[0])) for name in stated):
            return "stated"
        return None if is_number(cell) else self.vocabulary.role(cell)

    def _may_head(self, row: Row) -> bool:
        if self.context.kind == "lifetimes" and any(map(OPENS_INTERVAL.match, row.cells)):
            return True
        return any(map(self._role, row.cells)) or (
            bool(self.source.columns) and row is self.head[0] and not any(map(is_number, row.cells))
        )

    def _heads_numbers(self, header: list[Row]) -> bool:
        """Whether numbers follow, which tells 'Time, A1, A2' from a title such as 'Date, 3 May, Lot 7'."""
        below = next((row for row in self.head if row.line > header[-1].line), None)
        if below is None:
            return False
        widths = [max(index for index, cell in enumerate(row.cells) if cell) for row in (header[0], below)]
        return (
            widths[1] <= widths[0]
            and sum(map(is_number, below.cells)) > 1
            and not any(self._role(cell) in (Role.TIME, Role.DATE, Role.PARAMETER) for cell in below.cells)
        )

    def _header_from(self, position: int) -> list[Row]:
        """A row of units holds even under `skip_rows`: without it the figures would change their size."""
        header = [self.head[position]]
        for row in [each for each in self.grid.head if each.line > header[0].line][:_MOST_ROWS_OF_LIMITS]:
            is_skipped = self.source.skips(row.line)
            if len(header) < _MOST_HEADER_ROWS and (
                self._is_units_row(row, header) or (not is_skipped and self._continues(row, header))
            ):
                header.append(row)
            elif not is_skipped and not is_summary(row.label):
                break  # limits may stand above the units
        return header

    def _names_a_device(self, row: Row, header: list[Row]) -> bool:
        return any(
            self._role(cell) == Role.DEVICE
            and key(row.cell(index)) not in (key(cell), "no", "id")
            and not labels_units(row.cell(index))
            for above in header
            for index, cell in enumerate(above.cells)
        )

    def _is_units_row(self, row: Row, header: list[Row]) -> bool:
        cells = [unbracketed(cell) for cell in row.cells if not labels_units(cell)]
        # A2 is a serial number sooner than a square ampere.
        units = [cell for cell in cells if not re.fullmatch(r"[A-Z]\d", cell) and not is_number(cell)]
        units = list(filter(is_unit, units))
        is_bracketed = all(cell[0] in "([" for cell in row.cells if cell)
        has_figures = any(cell[:1].isdigit() and cell != "1" and not cell.startswith("1/") for cell in cells)
        has_label = any(
            self._role(cell) in (Role.READING, Role.VALUE, Role.PARAMETER) and not is_unit(cell)
            for cell in cells
        )
        return (
            bool(units)
            and 2 * len(units) >= len(cells)
            and not has_figures
            and not has_label
            and (is_bracketed or not self._names_a_device(row, header))
        )

    def _continues(self, row: Row, header: list[Row]) -> bool:
        """Whether the row holds read points under parameters, or parameters under read points."""
        roles = [self._role(cell) for cell in row.cells]
        above = {self._role(cell) for each in header for cell in each.cells}
        if (
            self.context.kind == "lifetimes"
            or self._names_a_device(row, header)
            or row.cells == header[0].cells
            or self._is_label_and_value(header[0])
            or (Role.DEVICE in roles and Role.READING not in above and self._is_title(header[0], row))
        ):
            return False
        if any(map(is_number, row.cells)):
            # Bare numbers are read points only where they begin at 0 and the row cannot be a device's.
            if "0" not in row.cells or sum(map(is_number, row.cells)) < 2:
                return False
            is_unnamed = Role.DEVICE in above and not any(row.cells[: row.cells.index("0")])
            return (Role.DEVICE in roles or is_unnamed) and self._spans(header[-1])
        figures = {Role.READING, Role.VALUE}
        return bool(figures & set(roles) and figures & above) and not above & {Role.PARAMETER, Role.TIME}

    def _is_title(self, row: Row, below: Row) -> bool:
        """Commas split 'HTOL, 85 C, lot 7' into cells, but a blank line parts it from the headings."""
        return below.line > row.line + 1 and bool(row.cell(0)) and not self._role(row.cell(0))

    def _is_label_and_value(self, row: Row) -> bool:
        """'Oven temperature, 71 °C' is a title."""
        cells = list(filter(None, row.cells))
        return (
            len(cells) == 2
            and cells[1][0].isdigit()
            and self._role(cells[0]) not in (Role.DEVICE, Role.VALUE, Role.READING, Role.MEASURED_AT)
        )

    def _spans(self, row: Row) -> bool:
        return any(
            self._role(cell) in (Role.READING, Role.TIME) and not row.cell(index + 1)
            for index, cell in enumerate(row.cells)
        )

    def _headings(self, header: list[Row]) -> list[str]:
        headings = [header[0].cell(index) for index in range(max(len(row.cells) for row in header))]
        for position, row in enumerate(header[1:], 1):
            is_units = self._is_units_row(row, header[:position])
            spanning = ""
            for index, above in enumerate(headings):
                spanning = above or spanning
                if is_units:
                    headings[index] = _with_unit(above, row.cell(index))
                elif cell := row.cell(index):
                    headings[index] = self._under(spanning, cell)
        return headings

    def _under(self, above: str, cell: str) -> str:
        if self._role(cell) not in (Role.READING, Role.VALUE, None) or key(above) == key(cell):
            return cell
        upper = self.vocabulary.meaning(above)
        if upper and is_number(cell):
            if upper.role == Role.TIME:
                return f"{cell} {upper.unit or 'h'}"
            return f"{above} {cell} {self.context.time_unit}"
        return cell if upper and upper.role not in (Role.READING, Role.VALUE) else f"{above} {cell}".strip()

    def nearest(self) -> Layout | None:
        return min(
            self._candidates(),
            key=lambda layout: (
                sum(column.index >= 0 for column in layout.columns) < 2,
                not self._heads_rows(layout.header),
                len(layout.lacks(self.context)),
                -len(layout.columns) + len(layout.all(Role.UNKNOWN)),
            ),
            default=None,
        )

    def refusal(self) -> InputError:
        """Why no header was found, going by the row that comes nearest."""
        origin, kind, nearest = self.grid.origin, self.context.kind, self.nearest()
        if not self.head:
            return refuse(origin.place(), "The table is empty. It needs at least a row of headings.")
        widest = next((row for row in self.head if self._heads_rows([row])), None)
        if nearest is None or (widest and nearest.header and not self._heads_rows(nearest.header)):
            return refuse(
                origin.place((widest or self.head[0]).line),
                f"No row has headings that a table of {kind} needs, such as {_EXAMPLES[kind]}. In the "
                "evidence file, say what each column is with 'columns: {A: device, B: time (h), ...}', and "
                "add 'header_row: none' if there are no headings.",
            )
        place = origin.place(nearest.header[0].line if nearest.header else None)
        return refuse(place, self._what_lacks(nearest))

    def _what_lacks(self, nearest: Layout) -> str:
        lacks, parameters = nearest.lacks(self.context), list(self.vocabulary.parameters)
        target = _HEADING_OF.get(lacks[0]) or next(iter(parameters), "parameter")
        read_points = [each for each in nearest.headings if re.search(r"\d ?(?:h|cyc)", each)]
        if target == "time (h)" and len(read_points) > 1:
            return SIDE_BY_SIDE
        message = f"No column gives {listing(lacks, conjunction='or')}."
        if unknown := [column.heading for column in nearest.all(Role.UNKNOWN) if column.heading]:
            message += f" Not recognised: {listing(list(map(quoted, unknown)))}.{self._likely(unknown)}"
        if "any parameter" in lacks:
            message += f" The specification has {listing(parameters) or 'none'}."
        message += " Rename the heading, or say what it is in the evidence file, "
        message += f"like 'columns: {{ITS HEADING: {target}}}'."
        if target == "device" and nearest.all(Role.TIME, Role.DATE):
            message += " If each column is a device, write 'layout: devices_as_columns'."
        if target == "device" and not unknown:
            pattern = 'sheet: "{device}"' if self.grid.origin.sheet else 'file: "{device}.csv"'
            message += " If the whole table is of one, write 'given: {device: A1}', "
            message += f"or take it from the name: '{pattern}'."
        if target == "status":
            message += " If every device failed, write 'given: {status: failed}'."
        return message

    def _heads_rows(self, header: Sequence[Row]) -> bool:
        """Whether rows as wide follow, with figures. That tells headings from the settings above them."""
        if not header or any(map(is_number, header[0].cells)):
            return False
        width = sum(map(bool, header[0].cells))
        below = [row.cells for row in self._below(header)[:3]]
        are_full = all(sum(map(bool, row)) > max(2, width / 2) and any(map(is_number, row)) for row in below)
        return width > 2 and bool(below) and are_full

    def _likely(self, headings: Sequence[str]) -> str:
        known = [*self.vocabulary.spellings, "device", "time", "status"]
        for heading in headings:
            if likely := closest(re.split(r" ?[(\[]", heading)[0], known, cutoff=0.75):
                return f" Is {quoted(heading)} meant to be '{likely}'?"
        return ""


def _with_unit(heading: str, cell: str) -> str:
    unit = unbracketed(cell)
    is_stated = heading.endswith((f"({unit})", f"[{unit}]"))
    return heading if not heading or is_stated or labels_units(unit) else f"{heading} ({unit})"

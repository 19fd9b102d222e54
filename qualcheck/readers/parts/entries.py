"""Each row of a parts list as an entry: whom it is about, whether they are fitted, and its figures."""

import re
from collections.abc import Iterator
from functools import cache, partial
from typing import NamedTuple

from qualcheck.core.data_classes import dataclass, field
from qualcheck.core.errors import Place
from qualcheck.core.formatting import count_of, in_words
from qualcheck.core.references import references_in
from qualcheck.core.stresses import is_difference
from qualcheck.core.units import CELSIUS, ELECTRONVOLT, KELVIN, NUMBER, VOLT, WATT
from qualcheck.readers.formats.grid import Row
from qualcheck.readers.headings import is_summary
from qualcheck.readers.notes import Faults, Notes, quoted
from qualcheck.readers.parts.cells import Level, is_blank, read_level
from qualcheck.readers.parts.headings import FIGURES, Headings, Meaning, Role
from qualcheck.readers.parts.tables import Column, PartsTable
from qualcheck.readers.values.decimal_marks import evident_mark
from qualcheck.readers.words import key

_LEFT_OFF = (
    r"dn[pfi]|do ?not ?(?:populate|fit|install|place)|not ?(?:fitted|populated|mounted|installed)|no ?pop|"
    r"no ?fit|nicht ?bestückt"
)
_YES, _NO = ("yes", "y", "x", "1", "true", "ja", "fitted", "fit"), ("no", "n", "0", "false", "nein", "nf")
_MARK = re.compile(_LEFT_OFF, re.IGNORECASE)
_PUT_ON = re.compile(
    r"(?i)(?<!not )(?<!no )(?<!never )\b(?:fitted|populated|installed|mounted|soldered|added|reworked)\b"
    r"|(?<!not )(?<!no )(?<!never )\b(?:fit|populate|install|mount) (?:for|on|in|if|when|only)\b"
)
_OF_ASSEMBLY = re.compile(r"(?i)fit|mount|popul|assem|assy|stuff|install|place|load|^(?:variant|option)s?$")
_VARIANT = re.compile(r"(?i)variant|config|option|build")
_MARKED_REFERENCE = re.compile(rf"(?i)[(\[]\s*(?:{_LEFT_OFF})\s*[)\]]|\b(?:{_LEFT_OFF})$")
# A bare figure in any other unit could as well be in thousandths of it.
_PLAIN_WHEN_BARE = (VOLT, CELSIUS, KELVIN, ELECTRONVOLT, KELVIN / WATT, NUMBER)


def names_a_total(text: str) -> bool:
    return bool(re.search(r"(?i)\b(?:sub-? ?)?totals?\b|\bsum\b", text))


def _sums_up(label: str) -> bool:
    return is_summary(label) or names_a_total(label)


class Figure(NamedTuple):
    """`name` is that of a stress or a property, or `rated_` and that of a stress."""

    name: str
    level: Level
    column: Column


@dataclass
class Entry:
    """`is_fitted` is None where the row does not say."""

    table: PartsTable
    row: Row
    references: list[str]
    quantity: int | None
    is_fitted: bool | None
    figures: list[Figure] = field(default_factory=list)
    unreadable: list[tuple[str, Place, str]] = field(default_factory=list)  # the figure's name, where and why
    remarks: list[tuple[Place, str]] = field(default_factory=list)

    @property
    def place(self) -> Place:
        return self.table.place(self.row)

    @property
    def is_stressed(self) -> bool:
        stresses = (each for each in self.figures if each.column.role == Role.STRESS)
        return any(each.level.high and not each.name.startswith("rated_") for each in stresses)

    def has(self, name: str) -> bool:
        return any(each.name == name for each in self.figures)

    def texts(self, role: Role) -> dict[str, str]:
        """By the key of their headings."""
        cells = {each.meaning.name: each.cell(self.row) for each in self.table.all(role)}
        return {name: text for name, text in cells.items() if not is_blank(text)}


@dataclass
class TableReader:
    """`others` collects the rows that are about no part."""

    table: PartsTable
    headings: Headings
    notes: Notes
    faults: Faults
    mark: str | None
    others: list[Row] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.figures = self.table.all(*FIGURES)
        cells = [each.cell(row) for row in self.table.rows[:500] for each in self.figures]
        self.mark = self.mark or evident_mark(cells)
        self.quantities = [
            each
            for each in self.table.all(Role.QUANTITY, Role.UNKNOWN)
            if each.role == Role.QUANTITY
            or re.search(r"(?i)qty|quant|variant|config|option|build", each.heading)
        ]
        self.variants = [
            each
            for each in self.table.all(Role.UNKNOWN)
            if not re.search(r"(?i)note|remark|comment|status", each.heading)
            and (
                _VARIANT.search(each.heading)
                or any(_MARK.fullmatch(each.cell(row)) for row in self.table.rows)
            )
        ]
        self.level = cache(partial(read_level, mark=self.mark))

    def entries(self) -> Iterator[Entry]:
        table, before = self.table, None
        for row in self._unwrapped():
            written = next(iter(self._cells(row, Role.REFERENCE)), "")
            entry = Entry(table, row, [], None, self._is_fitted(row, written))
            self._add_figures(entry)
            is_numbered = bool(entry.texts(Role.PART_NUMBER) or any(self._cells(row, Role.QUANTITY)))
            is_text = not (entry.figures or is_numbered) and not re.match(r"\S*\d\w*(?:[,;\s-]|$)", written)
            is_text |= not (written or entry.figures) and self._is_a_total(row)
            if is_text or (_sums_up(written or row.label) and not entry.texts(Role.PART_NUMBER)):
                self.others.append(row)
                continue
            self._add_references(entry, _MARKED_REFERENCE.sub(" ", written))
            if before and not (written or is_numbered) and any(self._cells(row, Role.PARAMETER)):
                entry.references, entry.is_fitted = before.references, before.is_fitted
            yield (before := entry)

    def figures_in(self, row: Row) -> list[Figure]:
        self._add_figures(entry := Entry(self.table, row, [], None, False))
        return entry.figures

    def _unwrapped(self) -> list[Row]:
        """Some tools carry a long list of references on, in rows that hold nothing else."""
        rows: list[Row] = []
        index = next((each.index for each in self.table.all(Role.REFERENCE)), -1)
        for row in self.table.rows:
            if (
                rows
                and rows[-1].cell(index).endswith(",")
                and [*filter(None, row.cells)] == [row.cell(index)]
            ):
                cells = rows[-1].cells
                rows[-1] = Row(
                    rows[-1].line, [*cells[:index], cells[index] + row.cell(index), *cells[index + 1 :]]
                )
            else:
                rows.append(row)
        return rows

    def _is_a_total(self, row: Row) -> bool:
        """Nothing but figures, with the sum of the quantities above."""
        columns = self.table.all(Role.QUANTITY)
        if not columns or re.search(r"[^\W\d]", row.text):
            return False
        above = [columns[0].cell(each) for each in self.table.rows if each.line < row.line]
        return columns[0].cell(row) == str(sum(int(each) for each in above if each.isdecimal()))

    def _cells(self, row: Row, role: Role) -> list[str]:
        return [each.cell(row) for each in self.table.all(role)]

    def _is_fitted(self, row: Row, written: str) -> bool | None:
        """Any sign that it is fitted comes first, and a mark on some of several references is on none."""
        counts = [each.cell(row) for each in self.quantities]
        if "0" in counts and any(each.isdecimal() and int(each) for each in counts):  # in another variant
            return True
        on, off = ({key(each) for each in self._cells(row, role)} for role in (Role.FITTED, Role.NOT_FITTED))
        if on.intersection(_YES) or off.intersection(_NO) or any(map(_PUT_ON.search, row.cells)):
            return True
        is_marked = any(map(_MARK.fullmatch, row.cells))
        if is_marked:  # in every variant of the board
            said = [each.cell(row) for each in self.variants]
            # A lone column such as 'Prototype' leaves the other builds unsaid.
            is_whole = len(said) > 1 or any(_OF_ASSEMBLY.search(each.heading) for each in self.variants)
            is_marked = not any(map(_MARK.fullmatch, said)) or (is_whole and all(map(_MARK.fullmatch, said)))
        is_marked |= bool(_MARKED_REFERENCE.search(written)) and not re.search(r"\d\W+\w+\d", written)
        return False if is_marked or on.intersection(_NO) or off.intersection(_YES[:-2]) else None

    def _add_references(self, entry: Entry, written: str) -> None:
        try:
            entry.references = [] if is_blank(written) else references_in(written)
        except ValueError as error:
            self.faults.add(entry.place, str(error))
        for column in self.table.all(Role.QUANTITY)[:1]:
            text, at = column.cell(entry.row), self.table.place(entry.row, column)
            if is_blank(text) or entry.is_fitted is False or re.fullmatch(r"(?i)a/?r|ref", text):
                return
            if not (found := re.fullmatch(r"(?i)(\d{1,6})(?:[.,]0{1,2})? ?(?:pcs?|ea|x|stk)?\.?", text)):
                self.faults.add(at, f"{quoted(text)} is no quantity. Write a whole number.")
            elif not int(found[1]):
                # With stresses it may have been meant for this board, so it is judged.
                entry.is_fitted = entry.is_fitted or entry.is_stressed
            elif entry.references and int(found[1]) != (named := len(set(entry.references))):
                message = (
                    f"The quantity is {found[1]}, but {quoted(written)} names {count_of(named, 'part')}."
                )
                self.faults.add(at, f"{message} Correct the one or the other.")
            else:
                entry.quantity = int(found[1])

    def _add_figures(self, entry: Entry) -> None:
        row, unit = entry.row, "".join(self._cells(entry.row, Role.UNIT)[:1])
        for column in self.figures:
            if is_blank(text := column.cell(row)):
                continue
            meaning = column.meaning if column.meaning.name else self._by_parameter(column, row)
            written = self._written_unit(meaning, unit, is_own=not column.meaning.name)
            # A distributor's 'Operating temperature' is the range that the part is made for.
            is_range = meaning.name == "temperature" and re.match(r"[-−–]\d\d\D.*\d", text)
            is_rating = meaning.role in (Role.RATING, Role.MAXIMUM) or (
                is_range and key(column.heading).startswith("operating")
            )
            name = f"rated_{meaning.name}" if is_rating else meaning.name
            try:
                if not meaning.name:
                    raise ValueError(
                        "is of a parameter that is not known. Name it as the specification does."
                    )
                level = self.level(
                    text, written, self.headings.units[meaning.name], is_span=is_difference(name)
                )
            except ValueError as error:
                message = f"{quoted(text)} under {quoted(column.heading)} {error}"
                entry.unreadable.append((name, self.table.place(row, column), message))
            else:
                self.headings.units[meaning.name] = level.unit
                entry.figures.append(Figure(name, level, column))
        if any(each.level.is_bare and each.level.unit not in _PLAIN_WHEN_BARE for each in entry.figures):
            self._check_bare(entry)

    def _written_unit(self, meaning: Meaning, beside: str, *, is_own: bool) -> str:
        """A row's own unit comes before that of the heading, where it measures the same."""
        if beside and not is_own:
            try:
                self.level("1", beside, self.headings.units[meaning.name])
            except ValueError:
                return meaning.unit
        return beside or meaning.unit

    def _by_parameter(self, column: Column, row: Row) -> Meaning:
        named = self.headings.meaning(self._cells(row, Role.PARAMETER)[0])
        name = named.name if named.role in FIGURES else ""
        return Meaning(column.role, name, column.meaning.unit or named.unit)

    def _check_bare(self, entry: Entry) -> None:
        """A stress and its rating may both lack a unit, since their ratio has none."""
        for name, level, column in entry.figures:
            if not level.is_bare or not level.high or level.unit in _PLAIN_WHEN_BARE:
                continue
            stress = name.removeprefix("rated_")
            alike = [
                each.level.is_bare for each in entry.figures if each.name.removeprefix("rated_") == stress
            ]
            if (name == stress and column.role != Role.PROPERTY) or (len(alike) > 1 and all(alike)):
                message = f"no unit is given for {in_words(stress)}, so it is taken to be in {level.unit}."
                self.notes.assume(f"{self.table.origin}: {message}")
            elif entry.is_fitted is not False:
                self.faults.add(
                    self.table.place(entry.row, column),
                    f"A figure under {quoted(column.heading)} has no unit. Write it in the cell, or in the "
                    f"heading, like '{column.heading} ({level.unit})'.",
                )

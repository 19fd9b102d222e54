"""The parts of a board, joined from its tables. Where two rows differ on a figure, the worse holds."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from qualcheck.core.arrays import Floats, Indices, Mask
from qualcheck.core.data_classes import dataclass, field
from qualcheck.core.errors import Place
from qualcheck.core.formatting import count_of
from qualcheck.core.record import OpenPoint
from qualcheck.core.units import KELVIN, Unit
from qualcheck.evidence.parts_remarks import levels_of_the_board, of_note, of_part
from qualcheck.readers.parts.cells import Level
from qualcheck.readers.parts.entries import Entry
from qualcheck.readers.parts.headings import FIGURES, PROPERTIES, Role
from qualcheck.readers.words import key

_LEADING_ZEROS = re.compile(r"(?<=\D)0+(?=\d)")


@dataclass(frozen=True)
class Span:
    """The least and the greatest that the tables give for each part; NaN where they give nothing.

    All but temperatures are magnitudes. `is_alternating` marks r.m.s. voltages.
    """

    low: Floats
    high: Floats
    unit: Unit
    is_alternating: Mask


@dataclass(frozen=True, kw_only=True)
class PartsList:
    """The fitted parts. One without a reference goes by its part number, and may stand for several.

    `figures` are by the name of a stress or a property, or by `rated_` and a stress. `unreadable` holds cells
    that are no figure, by part and name; `admissions` remarks of a breach, by part; and `board_levels` the
    temperatures and supplies that notes name.
    """

    names: list[str]
    counts: Indices
    kinds: list[tuple[str, ...]]  # what its columns of families say
    descriptions: list[str]
    part_numbers: list[str]
    places: list[Place]
    figures: Mapping[str, Span]
    has_case_temperature: Mask
    not_fitted: list[str]
    open: Sequence[OpenPoint]
    unreadable: Sequence[tuple[int, str, OpenPoint]]
    admissions: Sequence[tuple[int, OpenPoint]]
    board_levels: Sequence[tuple[Level, OpenPoint]]

    def span(self, name: str, unit: Unit) -> Span:
        nothing = np.full(len(self.names), np.nan)
        return self.figures.get(name) or Span(nothing, nothing, unit, np.zeros(len(nothing), bool))


@dataclass
class _Part:
    name: str
    count: int = 1
    entries: list[Entry] = field(default_factory=list)

    @property
    def has_case_temperature(self) -> bool:
        figures = (figure for each in self.entries for figure in each.figures)
        return any(each.name == "temperature" and each.column.meaning.is_of_case for each in figures)

    def drop_other_variants(self) -> None:
        """A row that is not fitted, beside one that is, describes another part."""
        if len(self.entries) > 1:
            used = {id(each.table) for each in self.entries if each.is_fitted is not False}
            self.entries = [
                each for each in self.entries if each.is_fitted is not False or id(each.table) not in used
            ]

    @property
    def is_fitted(self) -> bool:
        """Unless some table marks every row for it, and no other says otherwise or gives it a stress."""
        marks: dict[int, list[bool | None]] = {}
        for each in self.entries:
            marks.setdefault(id(each.table), []).append(each.is_fitted)
        is_marked = any(set(each) == {False} for each in marks.values())
        return not is_marked or any(
            each.is_fitted or (each.is_fitted is None and each.is_stressed) for each in self.entries
        )


def joined(
    entries: Sequence[Entry], points: list[OpenPoint], notes: Sequence[tuple[Place, str, bool]]
) -> PartsList:
    """`notes` are the lines outside the tables, each with whether it stands beside one."""
    parts: dict[str, _Part] = {}
    for entry in entries:
        for name in dict.fromkeys(entry.references):
            parts.setdefault(_LEADING_ZEROS.sub("", name), _Part(name)).entries.append(entry)
    every = [*parts.values()]
    points = [
        *points,
        *_rivals([each for each in every if len(each.entries) > 1 and each.is_fitted], entries),
    ]
    points += _join_by_number([each for each in entries if not each.references], every)
    fitted = [each for each in every if each.is_fitted]
    by_name = {each.name: each.entries for each in every}
    points += [point for at, text, is_beside in notes for point in of_note(at, text, by_name, is_beside)]
    admissions = []
    for index, part in enumerate(fitted):
        part.drop_other_variants()
        for point, is_admission in of_part(part.name, part.entries):
            admissions.append((index, point)) if is_admission else points.append(point)
    return PartsList(
        names=[each.name for each in fitted],
        counts=np.array([each.count for each in fitted], int),
        kinds=[_texts(each, Role.FAMILY) for each in fitted],
        descriptions=[" ".join(_texts(each, Role.DESCRIPTION)) for each in fitted],
        part_numbers=["".join(_texts(each, Role.PART_NUMBER)[:1]) for each in fitted],
        places=[each.entries[0].place for each in fitted],
        figures=_spans(fitted),
        has_case_temperature=np.array([each.has_case_temperature for each in fitted], bool),
        not_fitted=[each.name for each in every if not each.is_fitted],
        open=list(dict.fromkeys(points)),
        unreadable=[
            (index, name, OpenPoint(at, message, ""))
            for index, part in enumerate(fitted)
            for entry in part.entries
            for name, at, message in entry.unreadable
        ],
        admissions=admissions,
        board_levels=[
            each for at, text, is_beside in notes if is_beside for each in levels_of_the_board(at, text)
        ],
    )


def _texts(part: _Part, role: Role) -> tuple[str, ...]:
    return tuple(dict.fromkeys(text for each in part.entries for text in each.texts(role).values()))


def _numbers(entry: Entry) -> set[str]:
    """With those of its alternatives, any of which may be fitted."""
    texts = entry.texts(Role.PART_NUMBER).values()
    return {
        "".join(each.upper().split()) for text in texts for each in re.split(r";|, |\n| / | or ", text)
    } - {""}


def _rivals(parts: list[_Part], entries: Sequence[Entry]) -> Iterator[OpenPoint]:
    """Rows of one reference may give other stresses or other modes, but not another part."""
    fitted = [(part, [each for each in part.entries if each.is_fitted is not False]) for part in parts]
    pairs = [(part, rows[0], entry) for part, rows in fitted for entry in rows[1:]]
    # One table may have the maker's numbers and another the company's. They compare if they ever agree.
    comparable = {
        (id(one.table), id(other.table)) for _, one, other in pairs if _numbers(one) & _numbers(other)
    }
    listed: dict[int, set[str]] = {}  # tables for the modes of one board list the same parts
    for entry in entries:
        listed.setdefault(id(entry.table), set()).update(entry.references)
    for part, one, other in pairs:
        own, theirs = _identity(one), _identity(other)
        differs = any(own[name] != theirs[name] for name in own.keys() & theirs.keys())
        are_makers = all(re.match("m", "".join(each.texts(Role.PART_NUMBER))) for each in (one, other))
        if (
            (are_makers or (id(one.table), id(other.table)) in comparable)
            and _numbers(one)
            and _numbers(other)
        ):
            differs |= not _numbers(one) & _numbers(other)
        has_rates = all(each.has("failure_rate") or each.has("total_failure_rate") for each in (one, other))
        are_two_boards = listed[id(one.table)] != listed[id(other.table)]
        if differs or ((has_rates or are_two_boards) and _are_of_one_kind(one, other)):
            message = f"{part.name} stands at {one.place} too, and may be another part there."
            yield OpenPoint(other.place, message, "Give each part its own reference, and correct its number.")


def _are_of_one_kind(one: Entry, other: Entry) -> bool:
    """Tables with the same figures do not complete each other. They may list two boards."""
    own, theirs = (
        {(each.role, each.meaning.name) for each in entry.table.all(*FIGURES)} for entry in (one, other)
    )
    return own == theirs


def _identity(entry: Entry) -> dict[str, str]:
    value = {name: text for name, text in entry.texts(Role.DESCRIPTION).items() if name == "value"}
    return {name: key(text) for name, text in (entry.texts(Role.PART_NUMBER) | value).items()}


def _join_by_number(entries: list[Entry], parts: list[_Part]) -> Iterator[OpenPoint]:
    """A row with no reference describes all parts of its number. Without any, it may be a part itself."""
    by_number: dict[str, list[_Part]] = {}

    def enter(part: _Part) -> None:
        for number in set().union(*map(_numbers, part.entries)):
            by_number.setdefault(number, []).append(part)

    for part in parts if entries else ():
        enter(part)
    for entry in sorted(entries, key=lambda each: not _is_in_use(each)):
        alike = list(
            {
                id(each): each for number in sorted(_numbers(entry)) for each in by_number.get(number, ())
            }.values()
        )
        is_beside = any(each.entries[0].table is entry.table for each in alike)
        if _is_in_use(entry) and (is_beside or not alike):
            name = next(iter(entry.texts(Role.PART_NUMBER).values()), "") or f"row {entry.row.line}"
            parts.append(_Part(name + f" (row {entry.row.line})" * is_beside, entry.quantity or 1, [entry]))
            enter(parts[-1])
            continue
        for part in alike if entry.is_fitted is not False else ():
            part.entries.append(entry)
        if entry.quantity and entry.quantity > (listed := sum(each.count for each in alike)):
            message = f"The quantity is {entry.quantity}, but the list has {count_of(listed, 'such part')}."
            yield OpenPoint(entry.place, message, "Correct the one or the other.")


def _is_in_use(entry: Entry) -> bool:
    """Else it is a line of a catalogue, which may well hold parts that this board has not."""
    return bool(
        entry.is_stressed or entry.quantity or entry.table.all(Role.REFERENCE) or entry.table.stands_alone
    )


def _spans(parts: list[_Part]) -> dict[str, Span]:
    cells: dict[str, list[tuple[int, Level]]] = {}
    for index, part in enumerate(parts):
        for entry in part.entries:
            for name, level, _ in entry.figures:
                if name == "total_failure_rate":
                    each = level.high / (entry.quantity or len(entry.references) or 1)
                    name, level = "failure_rate", level._replace(low=each, high=each)
                cells.setdefault(name, []).append((index, level))
    return {name: _span(name, found, len(parts)) for name, found in cells.items()}


def _span(name: str, cells: list[tuple[int, Level]], parts: int) -> Span:
    unit = cells[0][1].unit
    index, low, high = np.array([(part, level.low, level.high) for part, level in cells]).T
    if name.startswith("rated_"):  # one of 2.7 to 5.5 V is one of 5.5 V
        low = np.where(high > 0, high, low)
    if not unit.measures_same(KELVIN) and name not in PROPERTIES:
        ends = np.abs([low, high])
        low, high = ends.min(axis=0) * (low * high >= 0), ends.max(axis=0)
    span = Span(np.full(parts, np.nan), np.full(parts, np.nan), unit, np.zeros(parts, bool))
    np.fmin.at(span.low, index.astype(int), low)
    np.fmax.at(span.high, index.astype(int), high)
    span.is_alternating[[part for part, level in cells if level.is_alternating]] = True
    return span

"""The layout of a table, and the meaning of each of its headings on its own."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Self

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.errors import refuse, suggest
from qualcheck.core.units import Unit
from qualcheck.readers import words
from qualcheck.readers.context import Context
from qualcheck.readers.formats.grid import Row, column_letters
from qualcheck.readers.headings import Meaning, is_unit
from qualcheck.readers.notes import quoted
from qualcheck.readers.roles import Role
from qualcheck.readers.settings import TableSource
from qualcheck.readers.words import key

_IGNORE = Meaning(Role.IGNORE)
HEADING_WITH_UNIT = re.compile(r"(.*?) ?(?:[(\[]([^()\[\]]*)[)\]])?")


@dataclass(frozen=True)
class Column:
    """A column that is only `given` has a negative index."""

    index: int
    heading: str
    meaning: Meaning
    given: str = ""
    is_made: bool = False  # from titles, labels or another column

    @property
    def letter(self) -> str:
        return "" if self.index < 0 or self.is_made else column_letters(self.index)

    @property
    def role(self) -> Role:
        return self.meaning.role

    def __str__(self) -> str:
        return quoted(self.heading) if self.heading else f"column {column_letters(self.index)}"

    def meant(self, meaning: Meaning) -> "Column":
        return replace(self, meaning=meaning)

    def amended(self, **changes: Any) -> "Column":
        """With these parts of its meaning changed."""
        return self.meant(replace(self.meaning, **changes))

    def recast(self, role: Role) -> "Column":
        return self.amended(role=role)

    def ignored(self) -> "Column":
        return self.meant(_IGNORE)


@dataclass(frozen=True)
class Layout:
    """The rows of headings, and what each column means.

    `rivals` holds each column that was passed over for another of the same role, with that other.
    """

    columns: tuple[Column, ...]
    header: tuple[Row, ...] = ()
    rivals: tuple[tuple[Column, Column], ...] = ()

    @cached_property
    def _by_roles(self) -> dict[tuple[Role, ...], list[Column]]:
        """Thousands of devices may each have a column, so a search is made once."""
        return {}

    def all(self, *roles: Role) -> list[Column]:
        if roles not in self._by_roles:
            self._by_roles[roles] = [column for column in self.columns if column.role in roles]
        return self._by_roles[roles]

    def in_file(self, *roles: Role) -> list[Column]:
        """Without those that are only given."""
        return [column for column in self.all(*roles) if column.index >= 0]

    def one(self, role: Role) -> Column | None:
        return next(iter(self.all(role)), None)

    def changed(self, columns: Iterable[Column]) -> Self:
        """With these columns in place of those at their indices, or else added."""
        by_index = {each.index: each for each in (*self.columns, *columns)}
        return replace(self, columns=tuple(by_index.values()))

    def recast(self, old: Role, new: Role) -> Self:
        return self.changed(each.recast(new) for each in self.all(old))

    @property
    def headings(self) -> list[str]:
        return [column.heading for column in self.columns if column.letter]

    @property
    def devices_as_columns(self) -> bool:
        return any(column.meaning.device for column in self.columns)

    @property
    def is_wide(self) -> bool:
        """Whether read points stand in the headings."""
        return any(column.meaning.read_point for column in self.columns)

    def lacks(self, context: Context) -> list[str]:
        """What is missing for a table of its kind, in words."""
        needs = {"the device": self.all(Role.DEVICE) or self.devices_as_columns}
        if context.kind == "lifetimes":
            time = self.one(Role.TIME)
            only_failures = time is not None and time.meaning.name in (
                *words.TIMES_OF_FAILURE,
                words.END_OF_INTERVAL,
            )
            needs = {
                "the time": self.all(Role.TIME, Role.DATE, Role.DEVICE_HOURS) or self.is_wide,
                "the status": self.all(Role.STATUS, Role.FAILURES, Role.RATIO) or only_failures,
            }
        elif context.kind == "sweeps":
            names = {column.meaning.name for column in self.all(Role.READING)}
            needs |= {
                "the current": "current" in names,
                "the optical power": "optical_power" in names or self.all(Role.VALUE),
            }
        elif context.document and not context.spec.parameters:
            # It still shows the devices and their stresses.
            needs["the time"] = self.all(Role.TIME, Role.DATE)
        else:
            needs["any parameter"] = self.all(Role.READING, Role.VALUE)
        return [what for what, found in needs.items() if not found]


def stated_meaning(text: str, context: Context, source: TableSource, setting: str) -> Meaning:
    """The meaning of a heading that the evidence file writes."""
    vocabulary = context.vocabulary
    meaning = _IGNORE if key(text) == "ignore" else vocabulary.meaning(text)
    if meaning is None:
        hint = suggest(
            text, [*vocabulary.parameters, *vocabulary.stresses, *words.HEADINGS, "status", "ignore"]
        )
        message = f"{quoted(text)} is no heading that a table of {context.kind} can have. {hint}"
        raise refuse(context.setting(source, setting), message)
    return replace(meaning, rank=-1)


def column_named(name: str, headings: Sequence[str]) -> list[int]:
    """The columns meant by a heading, with or without its unit, or by a letter or a number."""
    bare = [found[1] if (found := HEADING_WITH_UNIT.fullmatch(heading)) else heading for heading in headings]
    for texts, wanted in (
        (headings, name),
        (map(key, headings), key(name)),
        (map(key, bare), key(name)),
        (map(column_letters, range(len(headings))), name),
        (map(str, range(1, len(headings) + 1)), name),
    ):
        if wanted and (indices := [index for index, text in enumerate(texts) if text == wanted]):
            return indices
    return []


def wide_columns(name: str, text: str, headings: Sequence[str], context: Context) -> dict[int, Meaning]:
    """With 'LOP: fibre_power', the meaning of each heading such as 'LOP 500 h (mW)'."""
    stated = context.vocabulary.meaning(text)
    if stated is None or stated.role != Role.READING or stated.read_point or stated.measured_at is not None:
        return {}
    word, found = re.compile(rf"(?<![^\W_]){re.escape(name)}(?![^\W_])", re.IGNORECASE), {}
    for index, heading in enumerate(headings):
        renamed, count = word.subn(stated.name, heading, count=1)
        meaning = context.vocabulary.meaning(renamed) if count else None
        has_condition = meaning and (meaning.read_point or meaning.measured_at is not None)
        if meaning and has_condition and meaning.name == stated.name:
            found[index] = replace(meaning, unit=stated.unit or meaning.unit, rank=-1)
    return found


def columns_of(
    headings: Sequence[str], given: Mapping[str, str], context: Context, source: TableSource
) -> list[Column]:
    """Each heading with its meaning on its own. The role of one that is not known is 'unknown'."""
    meanings = [context.vocabulary.meaning(heading) or Meaning(Role.UNKNOWN) for heading in headings]
    for name, text in source.columns.items():
        wide = wide_columns(name, text, headings, context)
        for index, meaning in wide.items():
            meanings[index] = meaning
        for index in set(column_named(name, headings)) - set(wide):
            meaning = stated_meaning(text, context, source, "columns")
            written = HEADING_WITH_UNIT.fullmatch(headings[index])
            own_unit = (written and written[2]) or (
                meanings[index].unit if meanings[index].role == meaning.role else ""
            )
            own_unit = own_unit or _trailing_unit(headings[index], context.vocabulary.units_of(meaning))
            if (meanings[index].role, meaning.role) == (Role.DEVICE_HOURS, Role.TIME):
                meaning = replace(meaning, role=Role.DEVICE_HOURS)  # whatever they are called
            meanings[index] = replace(meaning, unit=meaning.unit or own_unit)
    for position, name in enumerate(source.device):
        for index in column_named(name, headings)[:1]:
            meanings[index] = Meaning(Role.NAME_PART if position else Role.DEVICE, rank=-2)
    columns = [Column(index, *pair) for index, pair in enumerate(zip(headings, meanings, strict=True))]
    for index, (name, value) in enumerate(given.items(), 1):
        meaning = stated_meaning(name, context, source, "given" if name in source.given else "file")
        columns.append(Column(-index, name, meaning, value))
    return columns


def _trailing_unit(heading: str, expected: tuple[Unit, ...]) -> str:
    """The unit in 'Strom_uA' or 'Strom / µA'. A letter alone may as well name a channel."""
    found = re.search(r"[ _/,]([^\s_/,\d]{2,})$", heading)
    return found[1] if found and expected and is_unit(found[1], *expected) else ""

"""From the headings of a table to the role of each column."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from qualcheck.errors import refuse, suggest
from qualcheck.readers import words
from qualcheck.readers.context import Context
from qualcheck.readers.formats.grid import Row, column_letters
from qualcheck.readers.layout.headings import Meaning, is_summary, is_unit
from qualcheck.readers.notes import quoted
from qualcheck.readers.settings import TableSource
from qualcheck.readers.words import key
from qualcheck.units import Unit

NUMERIC_ROLES = ("reading", "value", "stress", "time", "after", "entry", "count", "measured_at")
_SHORTEST_BARE_TEST = 160
_IGNORE = Meaning("ignore")
_HEADING_WITH_UNIT = re.compile(r"(.*?) ?(?:[(\[]([^()\[\]]*)[)\]])?")


@dataclass(frozen=True)
class Column:
    """A column that is only `given` has a negative index."""

    index: int
    heading: str
    meaning: Meaning
    given: str = ""

    @property
    def role(self) -> str:
        return self.meaning.role

    def __str__(self) -> str:
        return quoted(self.heading) if self.heading else f"column {column_letters(self.index)}"

    def meant(self, meaning: Meaning) -> "Column":
        return replace(self, meaning=meaning)

    def ignored(self) -> "Column":
        return self.meant(_IGNORE)


@dataclass
class Layout:
    """`rivals` holds each column that was passed over for another of the same role, with that other."""

    columns: list[Column]
    header: list[Row] = field(default_factory=list)
    rivals: list[tuple[Column, Column]] = field(default_factory=list)

    # By roles: the columns that were searched, and those found. Thousands of devices may each have a column.
    _found: dict[tuple[str, ...], tuple[list[Column], list[Column]]] = field(default_factory=dict, repr=False)

    def all(self, *roles: str) -> list[Column]:
        """`columns` is replaced and never changed in place, so an answer holds until then."""
        if roles not in self._found or self._found[roles][0] is not self.columns:
            self._found[roles] = self.columns, [column for column in self.columns if column.role in roles]
        return self._found[roles][1]

    def one(self, role: str) -> Column | None:
        return next(iter(self.all(role)), None)

    def recast(self, old: str, new: str) -> None:
        self.columns = [
            each.meant(replace(each.meaning, role=new)) if each.role == old else each for each in self.columns
        ]

    @property
    def devices_as_columns(self) -> bool:
        return any(column.meaning.device for column in self.columns)

    def lacks(self, context: Context) -> list[str]:
        """What is missing for a table of its kind, in words."""
        needs = {"the device": self.all("device") or self.devices_as_columns}
        if context.kind == "lifetimes":
            time = self.one("time")
            only_failures = time is not None and time.meaning.name in words.TIMES_OF_FAILURE
            needs = {
                "the time": self.all("time", "date"),
                "the status": self.all("status", "failures") or only_failures,
            }
        elif context.kind == "sweeps":
            names = {column.meaning.name for column in self.all("reading")}
            needs |= {
                "the current": "current" in names,
                "the optical power": "optical_power" in names or self.all("value"),
            }
        elif context.document and not context.spec.parameters:
            needs["the time"] = self.all("time", "date")  # it still shows the devices and their stresses
        else:
            needs["any parameter"] = self.all("reading", "value")
        return [what for what, found in needs.items() if not found]


def stated_meaning(text: str, context: Context, source: TableSource, setting: str) -> Meaning:
    """The meaning of a heading that the evidence file writes."""
    meaning = _IGNORE if key(text) == "ignore" else context.vocabulary.meaning(text)
    if meaning is None:
        choices = [
            *context.vocabulary.parameters,
            *context.vocabulary.stresses,
            *words.HEADINGS,
            "status",
            "ignore",
        ]
        message = (
            f"{quoted(text)} is no heading that a table of {context.kind} can have. {suggest(text, choices)}"
        )
        raise refuse(context.setting(source, setting), message)
    return replace(meaning, rank=-1)


def column_named(name: str, headings: Sequence[str]) -> list[int]:
    """The columns meant by a heading, with or without its unit, or by a letter or a number."""
    bare = [found[1] if (found := _HEADING_WITH_UNIT.fullmatch(heading)) else heading for heading in headings]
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
    if stated is None or stated.role != "reading" or stated.read_point or stated.measured_at is not None:
        return {}
    word, found = re.compile(rf"(?<![^\W_]){re.escape(name)}(?![^\W_])", re.IGNORECASE), {}
    for index, heading in enumerate(headings):
        renamed, count = word.subn(stated.name, heading, count=1)
        meaning = context.vocabulary.meaning(renamed) if count else None
        if (
            meaning
            and meaning.name == stated.name
            and (meaning.read_point or meaning.measured_at is not None)
        ):
            found[index] = replace(meaning, unit=stated.unit or meaning.unit, rank=-1)
    return found


def columns_of(
    headings: Sequence[str], given: Mapping[str, str], context: Context, source: TableSource
) -> list[Column]:
    """Each heading with its meaning on its own. The role of one that is not known is 'unknown'."""
    meanings = [context.vocabulary.meaning(heading) or Meaning("unknown") for heading in headings]
    for name, text in source.columns.items():
        wide = wide_columns(name, text, headings, context)
        for index, meaning in wide.items():
            meanings[index] = meaning
        for index in set(column_named(name, headings)) - set(wide):
            meaning = stated_meaning(text, context, source, "columns")
            written = _HEADING_WITH_UNIT.fullmatch(headings[index])
            own_unit = (written and written[2]) or (
                meanings[index].unit if meanings[index].role == meaning.role else ""
            )
            own_unit = own_unit or _trailing_unit(headings[index], context.vocabulary.units_of(meaning))
            meanings[index] = replace(meaning, unit=meaning.unit or own_unit)
    columns = [Column(index, *pair) for index, pair in enumerate(zip(headings, meanings, strict=True))]
    return columns + [
        Column(
            -index,
            name,
            stated_meaning(name, context, source, "given" if name in source.given else "file"),
            value,
        )
        for index, (name, value) in enumerate(given.items(), 1)
    ]


def _trailing_unit(heading: str, expected: tuple[Unit, ...]) -> str:
    """The unit in 'Strom_uA' or 'Strom / µA'. A letter alone may as well name a channel."""
    found = re.search(r"[ _/,]([^\s_/,\d]{2,})$", heading)
    return found[1] if found and expected and is_unit(found[1], *expected) else ""


def arrange(columns: list[Column], context: Context, *, devices_as_columns: bool, stated: bool) -> Layout:
    """The columns with their roles settled against one another."""
    layout = Layout([_unless_idle(column, context) for column in columns])
    if devices_as_columns:
        layout.columns = list(_as_devices(layout, stated))
    elif not layout.all("time", "date", "stage") and context.kind == "measurements":
        layout.columns = _numbers_as_read_points(_numbered_readings(layout.columns, context))
    _settle_roles(layout, context)
    _drop_rivals(layout, context)
    return layout


def _unless_idle(column: Column, context: Context) -> Column:
    """A stress that nothing names, in a unit that is not known, is of no use and no harm.

    So is 'Exposure time (ms)', which is the instrument's.
    """
    meaning = column.meaning
    if meaning.role == "time" and meaning.rank > 0 and meaning.unit in ("ms", "us", "µs", "μs", "ns"):
        return column.ignored()
    if meaning.role == "stress" and meaning.name not in context.named_stresses:
        units = context.vocabulary.units_of(meaning)
        if not (is_unit(meaning.unit, *units) if meaning.unit else units):
            return column.ignored()
    return column


def _numbered_readings(columns: list[Column], context: Context) -> list[Column]:
    """'Ith T0, Ith T168' and 'Ith_0, Ith_500'. Smaller numbers may be repeats, channels or temperatures."""
    numbered = {}
    for column in columns:
        found = re.fullmatch(r"(.+?)[ _@-]+[tT]?(\d+)( ?[(\[].*)?", column.heading)
        meaning = (
            context.vocabulary.meaning(found[1] + (found[3] or ""))
            if found and column.role == "unknown"
            else None
        )
        if found and meaning and meaning.role == "reading" and not meaning.read_point:
            numbered[column.index] = replace(meaning, read_point=found[2])
    points = [float(each.read_point) for each in numbered.values()]
    has_start = 0 in points or any(each.meaning.read_point.lower() == "t0" for each in columns)
    if not has_start or max(points, default=0) < _SHORTEST_BARE_TEST:
        return columns
    return [each.meant(numbered.get(each.index, each.meaning)) for each in columns]


def _numbers_as_read_points(columns: list[Column]) -> list[Column]:
    numbered = {
        column.index: found[1]
        for column in columns
        if column.role == "unknown" and (found := re.fullmatch(r"[tT]?(\d[\d.,]*)", column.heading))
    }
    # Without a start at 0 these may as well be the numbers of repeats, pins or channels.
    if "0" not in numbered.values() and not any(
        each.meaning.read_point.lower() in words.BEFORE for each in columns
    ):
        return columns
    return [
        each.meant(Meaning("value", read_point=numbered[each.index])) if each.index in numbered else each
        for each in columns
    ]


def _as_devices(layout: Layout, stated: bool) -> Iterator[Column]:
    # Among other serial numbers, 4D and T0 are no read points.
    has_names = len(layout.all("unknown")) > 1
    is_anchored = layout.all("time", "date", "parameter", "reading")
    found = {
        column.index: parts
        for column in layout.all("unknown", *(["value", "device"] if stated else ["value"] * has_names))
        if key(column.heading) not in ("", *words.REMARK_HEADINGS)
        and not is_summary(column.heading)
        and column.meaning.rank >= 0
        if (parts := _HEADING_WITH_UNIT.fullmatch(column.heading))
    }
    # Serial numbers hold digits or are single letters; other words are more likely unknown parameters.
    look_like_names = len(found) > 1 and all(re.search(r"\d|^.$", parts[1]) for parts in found.values())
    has_other_readings = any(column.meaning.name != "current" for column in layout.all("reading", "device"))
    accepted = stated or (is_anchored and look_like_names and not has_other_readings)
    for column in layout.columns:
        if accepted and (parts := found.get(column.index)):
            has_unit = parts[2] and is_unit(parts[2]) and not parts[2].isdigit()
            yield column.meant(
                Meaning("value", unit=parts[2], device=parts[1])
                if has_unit
                else Meaning("value", device=parts[0])
            )
        else:
            yield column


def _settle_roles(layout: Layout, context: Context) -> None:
    """Headings that mean one thing or another, by what else the table has."""
    if not layout.all("device") and not layout.devices_as_columns and context.kind != "lifetimes":
        units = layout.all("unit")
        if units and key(units[0].heading) == "unit":
            layout.columns = [
                each.meant(Meaning("device")) if each is units[0] else each for each in layout.columns
            ]
    if not layout.all("reading", "value") and layout.all("parameter", "test"):
        layout.columns = [
            each.meant(replace(each.meaning, role="value"))
            if each.role == "verdict" and each.meaning.name == "result"
            else each
            for each in layout.columns
        ]
    if not layout.all("reading", "value") and layout.all("parameter"):
        layout.columns = [
            each.meant(Meaning("value"))
            if key(each.heading) == "measurement" and len(layout.all("parameter")) > 1
            else each
            for each in layout.columns
        ]
    if layout.all("reading") and context.kind == "measurements" and not layout.all("parameter"):
        layout.columns = [
            each.ignored() if each.role == "value" and not each.meaning.read_point else each
            for each in layout.columns
        ]
    if not layout.all("value"):
        layout.recast("parameter", "ignore")
    is_wide = any(column.meaning.read_point for column in layout.columns)
    layout.recast("stage", "ignore" if is_wide or layout.all("time", "date") else "time")
    if is_wide:
        layout.recast("date", "ignore")


def _drop_rivals(layout: Layout, context: Context) -> None:
    """Leaves one column for each role but the readings."""

    def merit(column: Column) -> tuple[bool, bool, bool, int]:
        meaning = column.meaning
        misfit = meaning.role == "time" and not is_unit(meaning.unit or "-", context.time_unit)
        # Beside hours, seconds are the time that the tester took.
        is_brief = meaning.role == "time" and meaning.unit.casefold() in ("s", "ms", "sec", "seconds")
        return meaning.rank >= 0, misfit, is_brief, meaning.rank

    chosen: dict[tuple[str, str], Column] = {}
    for column in sorted(layout.columns, key=merit):
        if column.role not in ("reading", "value", "unknown", "ignore"):
            winner = chosen.setdefault((column.role, column.meaning.name * (column.role == "stress")), column)
            if winner is not column:
                layout.rivals.append((column, winner))
    fitting = {each.meaning.name for each in layout.all("reading") if _fits(each, context)}
    # 'Ith (%)' beside 'Ith (mA)' is the supplier's own drift.
    derived = [
        each for each in layout.all("reading") if each.meaning.name in fitting and not _fits(each, context)
    ]
    dropped = {column.index for column in (*derived, *(loser for loser, _ in layout.rivals))}
    layout.columns = [each.ignored() if each.index in dropped else each for each in layout.columns]


def _fits(column: Column, context: Context) -> bool:
    unit = column.meaning.unit
    return not is_unit(unit) or not unit or is_unit(unit, *context.vocabulary.units_of(column.meaning))

"""What titles and unused columns state of a test. Nothing rests on it, but it must fit the rest."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np
import polars as pl

from qualcheck.core.errors import Place
from qualcheck.core.units import CYCLES, HOUR
from qualcheck.readers import words
from qualcheck.readers.context import Context
from qualcheck.readers.formats.grid import Origin, Row
from qualcheck.readers.headings import is_unit
from qualcheck.readers.kinds_of_test import BESIDE_THE_TEST
from qualcheck.readers.notes import Dated, Statement
from qualcheck.readers.remarks import in_figures, in_plain_words
from qualcheck.readers.roles import Role
from qualcheck.readers.scrutiny.stated_levels import is_room, levels_in, quantities_in
from qualcheck.readers.values.dates import possible_moments
from qualcheck.readers.words import key

_LOT = re.compile(r"(?i)\b(?:lot|batch)(?: no\.?| #)?:? #?((?=[a-z-]*\d)\w[\w-]{3,})")
_PART = re.compile(r"\b(?:on|of|with) (?:the )?(?:part|product)(?: number| no\.?)? ([A-Z]+-?\d[\w-]+)")
_SERIAL_RANGE = re.compile(
    r"(?i)^\W*(?:serial|s/?n)s?(?: range| numbers| nos?\.?)?\W+([^\W\d]*)(\d{1,9}) ?(?:-|–|~|\.{2,3}|"
    r"to) ?\1(\d{1,9})$"
)
_SIZE = re.compile(
    r"(?i)(?<![\w./-])(\d{1,6}) (?:\d+-channel )?(?:devices|units|pcs|pieces|samples|parts|lasers|modules|"
    r"leds|duts)\b"
)
_NOT_THE_SAMPLE = re.compile(
    r"(?i)lot size|capacity|holds|up to|drawn|taken|ship|order|produc|built|\bof \d|"
    r"total|\d lots|wafer|reel"
)
_STOPPED = re.compile(r"(?i)interim(?! (?:read|meas))|so far|to date|stopped|aborted|terminated|ended")
_LABELS = {
    "duration": r"(?:actual |total )?(?:(?:test|stress|ageing|aging) (?:duration|time|hours)|"
    r"duration|hours|cycles)"
    r"(?: (?:completed|run|achieved))?|(?:hours|cycles) completed|dauer|prüfdauer",
    "devices": r"sample size|ss|n|starts|started|input|incoming|submitted|"
    r"(?:start(?:ing)? |total |input )?(?:qty|quantity)(?: (?:tested|"
    r"in|into .*|issued|received|started|submitted|loaded|input))?|"
    r"(?:(?:no|number) of )?(?:devices|units|samples|parts|duts)"
    r"(?: (?:tested|started|on test|loaded|in|submitted))?",
}
_PLANNED = re.compile(r"(?i)(?:as )?(?:spec\w*|requir\w+|plan\w*|target|nominal|request\w+|soll\w*)(?: \w+)?")
_ACHIEVED = re.compile(r"(?i)(?:as )?(?:actual|achieved|applied|run|tested|performed|logged|ist\w*)(?: \w+)?")
_WEEK = re.compile(
    r"(?i)(?:(?P<first>20\d\d)\W?)?(?:[wck]?w|wk|week) ?(?P<week>\d\d?)(?(first)|\W+(?P<year>(?:20)?\d\d))"
)
_STARTS = re.compile(
    r"^(?:[wck]w |week )?in$|start|begin|\bdate in\b|\bin date\b|\bload(?:ed|ing)?\b(?! ?[(\[])|"
    r"^in(?:to)? (?:the )?(?:oven|chamber)|(?:oven|chamber) in$"
)
_ENDS = re.compile(
    r"^(?:[wck]w |week )?out$|\bend|finish|stop|\bdate out\b|\bout date\b|complet|unload|^out of|(?:oven|"
    r"chamber) out$|removed"
)
_DATES = re.compile(
    r"^(?:(?:test|stress|report|measurement|issue) )?(?:dates?|period|"
    r"duration)(?: of \w+| tested)?$|^(?:tested|issued|datum)"
)


def hours_by_label(label: str) -> float | None:
    """How long the test had run on the date that has this label: not at all, or to its end."""
    plain = in_plain_words(label)
    return 0.0 if _STARTS.search(plain) else math.inf if _ENDS.search(plain) else None


def note_statements(rows: Sequence[Row], origin: Origin, context: Context, dates: str | None) -> None:
    for row in _as_run(rows):
        at, labelled = origin.place(row.line), False
        for label, value in _pairs(row):
            if dated := list(_dated(label, value, str(origin), at, dates)):
                context.notes.dated += dated
            elif statement := _labelled(label, value, at, context):
                context.notes.statements.append(statement)
                labelled = True
        found = statements_in(row.text, at, context)
        context.notes.statements += [
            each for each in found if not labelled or each.subject in context.stresses
        ]


def _as_run(rows: Sequence[Row]) -> Iterator[Row]:
    """Without what stands under 'Specified' beside 'Actual', and with each unit joined to its figure."""
    planned: list[int] = []
    for row in _forms_upright(rows):
        if any(_ACHIEVED.fullmatch(cell) for cell in row.cells):
            planned = [index for index, cell in enumerate(row.cells) if _PLANNED.fullmatch(cell)]
        cells = [cell for index, cell in enumerate(row.cells) if index not in planned or not index]
        for index, cell in enumerate(cells[1:]):
            if re.fullmatch(r"[-+]?[\d.,]+", cells[index]) and re.fullmatch(r"\D+", cell) and is_unit(cell):
                cells[index : index + 2] = f"{cells[index]} {cell}", ""
        yield Row(row.line, cells)


def _forms_upright(rows: Sequence[Row]) -> Iterator[Row]:
    """A row of labels over one row of values, as a row for each label and its value."""
    by_line, taken = {row.line: row for row in rows}, set()
    for row in (each for each in rows if each.line not in taken):
        labels, below = list(filter(None, row.cells)), by_line.get(row.line + 1, Row(0, []))
        further = by_line.get(row.line + 2, Row(0, []))
        is_form = len(labels) > 2 and not re.search(r"\d|:$", "\n".join(labels), re.MULTILINE)
        is_form = is_form and not any(_PLANNED.fullmatch(each) or key(each) == "value" for each in labels)
        if is_form and re.search(r"\d", "".join(below.cells)) and sum(map(bool, further.cells)) < 3:
            taken.add(below.line)
            yield from (Row(below.line, list(pair)) for pair in zip(row.cells, below.cells, strict=False))
        else:
            yield row


def month_in(text: str) -> tuple[float, float] | None:
    """The moments of a date without a day, such as Mar-2015, near the end of its month."""
    for form in (
        ("%b %Y", "%B %Y", "%m %Y", "%Y %m", "%b %y") if re.fullmatch(r"\w{1,9}[-/ ]\d{2,4}", text) else ()
    ):
        with suppress(ValueError):
            month = datetime.strptime(re.sub("[-/]", " ", text), form).replace(day=28, tzinfo=UTC)
            if month.year > 1980 and (text[0].isalpha() or "/" in text):  # 2011-04 may be a lot
                return (month.timestamp() / 3600,) * 2
    return None


def week_in(text: str, *, is_end: bool) -> tuple[float, float] | None:
    """The moments of a work week such as WW10 2026, on the day that leaves a test the most room."""
    with suppress(ValueError):
        if week := _WEEK.fullmatch(text):
            year = int(week["year"] or week["first"]) % 2000 + 2000
            day = datetime.fromisocalendar(year, int(week["week"]), 7 if is_end else 1)
            return (day.replace(tzinfo=UTC).timestamp() / 3600,) * 2
    return None


def _dated(label: str, value: str, owner: str, at: Place, order: str | None) -> Iterator[Dated]:
    """A start, an end, a period from one to the other, or just a day on which the results existed."""
    plain, hours = in_plain_words(label), hours_by_label(label)
    if (hours is not None or _DATES.search(plain)) and (month := month_in(value)):
        yield Dated(owner, math.nan, month, at, is_of_test=False)
    if hours is not None and (week := week_in(value, is_end=bool(hours))):
        yield Dated(owner, hours, week, at)
        return
    if not re.search(r"\d{2}\D.*\d", value) or (hours is None and not _DATES.search(plain)):
        return
    texts = re.split(r" (?:[-–—~]|to|until|bis) |[–—~]", value)
    times = [0, math.inf] if len(texts) == 2 else [math.nan if hours is None else hours]
    is_of_test = len(texts) == 2 or hours is not None or bool(re.search("test|meas", plain))
    for time, (first, second) in zip(times, possible_moments(pl.Series(texts), order), strict=False):
        if not np.isnan([first, second]).all():
            yield Dated(owner, time, (first, second), at, is_of_test)


def _pairs(row: Row) -> Iterator[tuple[str, str]]:
    """'Lot: A' in one cell, or in two."""
    cells = [
        part.strip(" #*") for cell in row.cells for part in re.split(r"; |, (?=\D)|\s{2,}", cell) if part
    ]
    for cell, following in zip(cells, [*cells[1:], ""], strict=False):
        label, *value = re.split(r" ?[:=] ?", cell, maxsplit=1)
        if text := (value[0] if value and value[0] else following):
            yield label[:80], text[:200]


def _labelled(label: str, value: str, at: Place, context: Context) -> Statement | None:
    meaning, text = context.vocabulary.meaning(label), f"{label}: {value}"
    plain = re.sub(r" ?[(\[].*", "", in_plain_words(label))
    if key(label) in (*words.PART_NUMBERS, "part", "device", "type") and re.fullmatch(
        r"(?=.*\d)(?=.*\D)\S{4,}", value
    ):
        # A file for each device gives its serial number under 'Device'.
        subject = "part_number" if key(label) in words.PART_NUMBERS else "device"
        return Statement(subject, (value,), at, text)
    # Screening takes the whole lot, and a test only a sample of it.
    is_whole = context.stage == "screening" and re.fullmatch(r"(?:lot|batch) (?:size|qty|quantity).*", plain)
    if (is_whole or re.fullmatch(_LABELS["devices"], plain)) and (
        count := re.fullmatch(r"(\d{1,9})(?: ?[a-z]{2,7})?", _multiplied(value))
    ):
        return Statement("devices", (count[1],), at, text)
    if re.fullmatch(_LABELS["duration"], plain):
        times = quantities_in(value, (meaning and meaning.unit) or "", HOUR, CYCLES)
        is_long = [each for each in times if each.unit.measures_same(CYCLES) or each.to(HOUR) >= 1]
        return Statement("duration", tuple(is_long), at, text) if is_long else None
    if meaning is None:
        return None
    if meaning.role == Role.LOT and re.search(r"\d|^\w{1,3}$", value) and key(value) not in words.UNREAD:
        return Statement("lot", (value, *re.split(r"[,;/ ]+", value)), at, text)
    if meaning.role == Role.TEST:
        return Statement("title", (value,), at, text)
    if meaning.role == Role.STRESS and (unit := context.stresses.get(meaning.name)):
        levels = quantities_in(value, meaning.unit or str(unit), unit)
        if meaning.name == "temperature" and not re.search(r"oven|chamber|stress|age?ing", plain):
            levels = [each for each in levels if not is_room(each)]
        return Statement(meaning.name, tuple(levels), at, text) if levels else None
    return None


def statements_in(text: str, at: Place, context: Context) -> list[Statement]:
    """Of free text, such as 'HTOL, 85 °C, stopped at 500 h'."""
    levels = levels_in(text, context.conditions, has_readings=context.kind != "lifetimes")
    stated = [Statement(subject, tuple(values), at, text) for subject, values in levels]
    ended = quantities_in(text, "", HOUR, CYCLES)[-1:] if _STOPPED.search(text) else []
    stated += [Statement("duration", (each,), at, text) for each in ended]
    lots = () if BESIDE_THE_TEST.search(text.casefold()) else tuple(_LOT.findall(text))
    sizes = [] if _NOT_THE_SAMPLE.search(text) else _SIZE.findall(_multiplied(in_figures(text)))
    stated += [Statement("devices", (each,), at, text) for each in sizes[:1]]
    for _, first, last in _SERIAL_RANGE.findall(text[:500])[:1]:
        stated.append(Statement("serials", (str(int(last) - int(first) + 1),), at, text))
    stated += [Statement("part_number", (each,), at, text) for each in _PART.findall(text[:500])[:1]]
    return stated + [Statement("lot", lots, at, text)] * bool(lots) + codes_in(text, at)


def _multiplied(text: str) -> str:
    """'2 x 6 pcs' as '12 pcs'."""
    return re.sub(r"\b(\d{1,4}) ?[x×] ?(\d{1,4})\b", lambda found: str(int(found[1]) * int(found[2])), text)


def codes_in(text: str, at: Place) -> list[Statement]:
    """Words of letters and digits, any of which may be a part number."""
    codes = tuple(re.findall(r"\b[A-Za-z]{2,}-?\d[\w-]{2,}", text[:500]))
    return [Statement("code", codes, at, text)] * bool(codes)

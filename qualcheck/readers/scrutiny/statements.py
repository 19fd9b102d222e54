"""What titles and unused columns state of a test. Nothing rests on it, but it must fit the rest."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np
import polars as pl

from qualcheck.core.errors import Place
from qualcheck.core.units import CELSIUS, CYCLES, HOUR, PERCENT, Quantity, Unit, UnitError
from qualcheck.readers import words
from qualcheck.readers.context import Context
from qualcheck.readers.formats.grid import Origin, Row
from qualcheck.readers.headings import unit_like
from qualcheck.readers.kinds_of_test import BESIDE_THE_TEST
from qualcheck.readers.notes import Dated, Statement
from qualcheck.readers.remarks import in_plain_words
from qualcheck.readers.roles import Role
from qualcheck.readers.values.dates import possible_moments
from qualcheck.readers.words import key

ROOM_CELSIUS = (18.0, 30.0)

_QUANTITY = re.compile(
    r"(?<![\w.,])([-+−]?\d{1,3}(?:[ ,.]\d{3})+(?!\d)|[-+−]?\d{1,9}(?:[.,]\d+)?) ?([^\s\d,;/|()]*)"
)
_CELSIUS = re.compile(r"(?<![\w.-])([-+]?\d{2,3}(?:\.\d)?) ?(?:[°º] ?C|℃|deg\.? ?C|C)(?![\w-])")
_HUMIDITY = re.compile(r"(?i)(?<![\w.])(\d\d) ?% ?r\.?h")
_NOT_THE_STRESS = re.compile(
    r"(?i)meas|read|room|\btj\b|junction|\b(?:use|service|field|max|min|rated|rating|limit|storage|solder)|"
    r"reflow|precon|bake|burn\w*.?in|before|prior|\bfit\b|mt[tb]f|\baf\b|accel|\bref|normal|equiv|chuck|\b(?:ith|vf|if)\b.*(?:at|@)"
)
# In 'Ta = 105 °C, Vcc max' only the supply is at its limit.
_SUPPLY = r"(?:v\w{0,3}|i[fr]|bias|supply|voltage|current|power)"
_RATED_SUPPLY = re.compile(
    rf"(?i)\b(?:{_SUPPLY}\W{{1,3}}(?:max|min|rated)\w*|(?:max|min|rated)\w*\W+{_SUPPLY})\b"
)
_OF_THE_STRESS = re.compile(r"(?i)age?ing|stress|\bacc\b|htol|htrb|life|endurance|\d ?°?C\b")
_LOT = re.compile(r"(?i)\b(?:lot|batch)(?: no\.?| #)?:? #?((?=[a-z-]*\d)\w[\w-]{3,})")
_SIZE = re.compile(
    r"(?i)(?<![\w./-])(\d{1,6}) (?:devices|units|pcs|pieces|samples|parts|lasers|modules|leds|duts)\b"
)
_NOT_THE_SAMPLE = re.compile(
    r"(?i)lot size|capacity|holds|up to|drawn|taken|ship|order|produc|built|\bof \d|"
    r"total|\d lots|\d ?[x×]|wafer|reel"
)
_UNBIASED = re.compile(
    r"(?i)^(?:\w+ )?(?:bias|drive|current|voltage)\W+(?:off|none|no)\b(?! (?:for|during))|storage only"
)
_STOPPED = re.compile(r"(?i)interim(?! (?:read|meas))|so far|to date|stopped|aborted|terminated|ended")
_LABELS = {
    "duration": r"(?:actual |total )?(?:(?:test|stress|ageing|aging) (?:duration|time|hours)|"
    r"duration|hours|cycles)"
    r"(?: (?:completed|run|achieved))?|(?:hours|cycles) completed|dauer|prüfdauer",
    "devices": r"sample size|ss|n|(?:start(?:ing)? |total |input )?(?:qty|quantity)(?: (?:tested|"
    r"in|started|submitted|loaded|input))?|"
    r"(?:(?:no|number) of )?(?:devices|units|samples|parts|duts)"
    r"(?: (?:tested|started|on test|loaded|in|submitted))?",
}
_STARTS = re.compile(
    r"start|begin|\bdate in\b|\bin date\b|\bloaded|load date|"
    r"^in(?:to)? (?:the )?(?:oven|chamber)|(?:oven|chamber) in$"
)
_ENDS = re.compile(
    r"\bend|finish|stop|\bdate out\b|\bout date\b|complet|unload|^out of|(?:oven|chamber) out$|removed"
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
    for row in rows:
        at, labelled = origin.place(row.line), False
        for label, value in _pairs(row):
            if dated := list(_dated(label, value, str(origin), at, dates)):
                context.notes.dated += dated
            elif statement := _labelled(label, value, at, context):
                context.notes.statements.append(statement)
                labelled = True
        if not labelled:
            context.notes.statements += statements_in(" ".join(filter(None, row.cells)), at, context)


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


def _dated(label: str, value: str, owner: str, at: Place, order: str | None) -> Iterator[Dated]:
    """A start, an end, a period from one to the other, or just a day on which the results existed."""
    plain, hours = in_plain_words(label), hours_by_label(label)
    if (hours is not None or _DATES.search(plain)) and (month := month_in(value)):
        yield Dated(owner, math.nan, month, at, is_of_test=False)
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
    if key(label) in (*words.PART_NUMBERS, "part", "device") and re.fullmatch(
        r"(?=.*\d)(?=.*\D)\S{4,}", value
    ):
        # A file for each device gives its serial number under 'Device'.
        subject = "part_number" if key(label) in words.PART_NUMBERS else "device"
        return Statement(subject, (value,), at, text)
    if re.fullmatch(_LABELS["devices"], plain) and (
        count := re.fullmatch(r"(\d{1,9})(?: ?[a-z]{2,7})?", value)
    ):
        return Statement("devices", (count[1],), at, text)
    if re.fullmatch(_LABELS["duration"], plain):
        times = quantities_in(value, (meaning and meaning.unit) or "", HOUR, CYCLES)
        is_long = [each for each in times if each.unit.measures_same(CYCLES) or each.to(HOUR) >= 1]
        return Statement("duration", tuple(is_long), at, text) if is_long else None
    if meaning is None:
        return None
    if meaning.role == Role.LOT and re.search(r"\w", value) and key(value) not in words.UNREAD:
        return Statement("lot", (value, *re.split(r"[,;/ ]+", value)), at, text)
    if meaning.role == Role.TEST:
        return Statement("test", (value,), at, text)
    if meaning.role == Role.STRESS and (unit := context.stresses.get(meaning.name)):
        levels = quantities_in(value, meaning.unit or str(unit), unit)
        if meaning.name == "temperature" and not re.search(r"oven|chamber|stress|age?ing", plain):
            levels = [each for each in levels if not ROOM_CELSIUS[0] <= each.to(CELSIUS) <= ROOM_CELSIUS[1]]
        return Statement(meaning.name, tuple(levels), at, text) if levels else None
    return None


def statements_in(text: str, at: Place, context: Context) -> list[Statement]:
    """Of free text, such as 'HTOL, 85 °C, stopped at 500 h'."""
    clauses = re.split(r"[;(]|, ", _RATED_SUPPLY.sub("", text[:500]))
    clauses = [each for each in clauses if not _NOT_THE_STRESS.search(each)]
    figures = [float(each) for clause in clauses for each in _CELSIUS.findall(clause)]
    found = {
        "temperature": [
            Quantity(each, CELSIUS) for each in figures if not ROOM_CELSIUS[0] <= each <= ROOM_CELSIUS[1]
        ],
        "humidity": [
            Quantity(float(each), PERCENT) for clause in clauses for each in _HUMIDITY.findall(clause)
        ],
        "duration": quantities_in(text, "", HOUR, CYCLES)[-1:] if _STOPPED.search(text) else [],
    }
    for name, declared in context.conditions.items():
        if name not in found and name in ("current", "voltage"):
            of_stress = (
                each for each in clauses if _OF_THE_STRESS.search(each) and not re.search(r"[<>≤≥]", each)
            )
            off = [Quantity(0, declared.unit)] * bool(_UNBIASED.search(text) and declared.value)
            found[name] = off or [
                level
                for each in of_stress
                for level in quantities_in(each.replace("=", " "), "", declared.unit)
            ]
    stated = [Statement(subject, tuple(values), at, text) for subject, values in found.items() if values]
    lots = () if BESIDE_THE_TEST.search(text.casefold()) else tuple(_LOT.findall(text))
    sizes = [] if _NOT_THE_SAMPLE.search(text) else _SIZE.findall(text)
    stated += [Statement("devices", (each,), at, text) for each in sizes[:1]]
    return stated + [Statement("lot", lots, at, text)] * bool(lots) + codes_in(text, at)


def codes_in(text: str, at: Place) -> list[Statement]:
    """Words of letters and digits, any of which may be a part number."""
    codes = tuple(re.findall(r"\b[A-Za-z]{2,}-?\d[\w-]{2,}", text[:500]))
    return [Statement("code", codes, at, text)] * bool(codes)


def quantities_in(text: str, usual_unit: str, *expected: Unit) -> list[Quantity]:
    found = []
    for figure, unit in _QUANTITY.findall(re.sub(r"(?:±|\+/-) ?[\d.]+", "", text[:200])):
        number = re.sub(r"(?<=\d)[ ,.](?=\d{3}(?!\d))", "", figure) if HOUR in expected else figure
        with suppress(UnitError, ValueError):
            value = float(number.replace(",", ".").replace("−", "-"))
            found.append(Quantity(value, unit_like(unit.rstrip(".") or usual_unit, *expected)))
    return found

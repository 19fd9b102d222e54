"""What the evidence file declares, held against what its tables and their titles show."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import combinations, groupby, permutations

import numpy as np

from qualcheck.core.errors import Place
from qualcheck.core.formatting import count_of, format_quantity, in_words, listing
from qualcheck.core.names import first_spellings, is_same, is_within
from qualcheck.core.record import OpenPoint
from qualcheck.core.stresses import convert_stress, set_point_tolerance, stress_in
from qualcheck.core.units import HOUR, Quantity, Unit, time_unit_of
from qualcheck.evidence.evidence import TestEvidence
from qualcheck.evidence.evidence_file import EvidenceFile
from qualcheck.evidence.stated_context import StatedContext
from qualcheck.evidence.tables import Counts, Lifetimes, Measurements
from qualcheck.readers import words
from qualcheck.readers.kinds_of_test import is_another
from qualcheck.readers.notes import Dated, Query, Statement, quoted
from qualcheck.readers.remarks import Scope, admission_in
from qualcheck.readers.values.times import tolerance
from qualcheck.readers.words import key

_WHICH = "Ask the supplier which is right, and correct the other."
# A date without a time of day may stand for any hour of it.
_DAY_H = 24.0
_PART_OF_A_LOT = r"(?i) ?\(|[ _/-](?:board|oven|split|part|tray|reel|sub-?lot|run|leg|group|wafer|w\d\d?$)"
_NO_LOT = re.compile(
    r"(?i)^(?:same|ditto|dito|idem|as above|see |[\"〃]|various|mixed|multiple|unknown|other|tb[ad])"
)
_REPEAT = r"(?i)^(.*\d)[ _-]?(?:r\d?|rt|re|rep\w*|retest|rerun|new|old|bis|\(\d\)|\*)$"
_EPOCH = date(1970, 1, 1)


def held_against_tables(
    evidence: TestEvidence, file: EvidenceFile, contexts: Sequence[StatedContext]
) -> TestEvidence:
    statements = [each for context in contexts for each in context.notes.statements]
    dated = [each for context in contexts for each in context.notes.dated]
    books = _Books(evidence, file, contexts[0], statements)
    points = [
        *books.times(),
        *books.dates([each for each in dated if each.is_of_test]),
        *books.stresses(),
        *books.stresses_of_tables(),
        *books.part_numbers(),
        *books.test_names(),
        *books.lots(),
        *books.sizes(),
        *books.repeated_names(),
    ]
    is_test_dated = any(each.is_of_test and each.hours != 0 for each in dated)
    ends = [np.nanmax(each.moments) for each in dated if each.hours != 0 and each.is_of_test == is_test_dated]
    return replace(
        evidence,
        queries=(*(each for context in contexts for each in context.notes.queries), *map(Query, points)),
        other_names=tuple(each for context in contexts for each in context.notes.other_names),
        part_numbers=tuple(dict.fromkeys(str(each.values[0]) for each in books.on("part_number"))),
        last_dated=_day(max(ends)) if ends else None,
    )


def _day(hours: float) -> date:
    return _EPOCH + timedelta(days=min(max(hours // 24, -700_000), 2_900_000))


def _room(time: float, unit: Unit) -> float:
    return float(tolerance(np.array([time]), unit)[0])


@dataclass(frozen=True)
class _Books:
    evidence: TestEvidence
    file: EvidenceFile
    context: StatedContext
    statements: Sequence[Statement]

    @property
    def tables(self) -> list[Measurements | Lifetimes | Counts]:
        found = self.evidence
        every = (found.measurements, found.sweeps and found.sweeps.curves, found.lifetimes, found.counts)
        return [table for table in every if table]

    @property
    def is_a_selection(self) -> bool:
        """Whether only some rows of a table are read, so that its title counts more devices."""
        stated = self.evidence.stated
        return bool(self.on("test")) or any(each.only for each in (*stated.measurements, *stated.lifetimes))

    def on(self, subject: str) -> list[Statement]:
        return [each for each in self.statements if each.subject == subject]

    def longest(self, unit: Unit) -> float:
        """The time that the evidence credits: in its tables, or else by its declaration."""
        shown = [
            _time_on_test(each).max()
            for each in self.tables
            if each.time_unit == unit and getattr(each, "timed", True)
        ]
        declared = self.context.duration
        return max(shown, default=0) or (
            declared.to(unit) if declared and declared.unit.measures_same(unit) else 0
        )

    def times(self) -> Iterator[OpenPoint]:
        declared = self.context.duration
        for table in self.tables if declared else ():
            if declared and declared.unit.measures_same(table.time_unit) and getattr(table, "timed", True):
                times, end = _time_on_test(table), declared.to(table.time_unit)
                room = 1e-9 * end if isinstance(table, Counts) else _room(end, table.time_unit)
                if times.max() > end + room:
                    time = format_quantity(times.max(), table.time_unit.symbol, 6)
                    message = f"The time here is {time}, but the test is declared to have lasted {declared}."
                    yield OpenPoint(table.locate(int(times.argmax()), None), message, _WHICH)
        stated = [
            (value, each)
            for each in self.on("duration")
            for value in each.values
            if isinstance(value, Quantity)
        ]
        for unit in {time_unit_of(value.unit) for value, _ in stated}:
            alike = [(value.to(unit), each) for value, each in stated if value.unit.measures_same(unit)]
            (_, statement), credited = max(alike, key=lambda pair: pair[0]), self.longest(unit)
            # Each file of a series may state its own interval.
            longest = {each.at.file: time for time, each in sorted(alike, key=lambda pair: pair[0])}
            if sum(longest.values()) < credited - _room(credited, unit):
                time = format_quantity(credited, unit.symbol, 6)
                yield OpenPoint(
                    statement.at,
                    f"{quoted(statement.text)} is less than the {time} that are credited.",
                    _WHICH,
                )

    def dates(self, dated: Sequence[Dated]) -> Iterator[OpenPoint]:
        """Between two dates there must be room for the hours, whether the day or the month comes first."""
        whole, shortfalls = self.longest(HOUR), []
        for _, own in groupby(sorted(dated, key=lambda each: each.device), key=lambda each: each.device):
            known = sorted((each for each in own if not math.isnan(each.hours)), key=lambda each: each.hours)
            if len(known) > 1:
                first, last = known[0], known[-1]
                hours, spans = (
                    min(last.hours, whole) - min(first.hours, whole),
                    np.subtract(last.moments, first.moments),
                )
                span = np.nanmax(spans, initial=-np.inf)
                # One date in every row is that of the report.
                is_report_date = span == 0 and math.isfinite(last.hours) and first.at.line != last.at.line
                if (
                    np.isfinite(span)
                    and not is_report_date
                    and span + _DAY_H < hours - _room(hours, HOUR) / 2
                ):
                    shortfalls.append((last.at, span, hours))
        for at, span, hours in shortfalls[:1]:
            days, credited = count_of(round(span / 24), "day"), format_quantity(hours, "h", 6)
            yield OpenPoint(
                at, f"The dates lie {days} apart, which cannot hold the {credited} between them.", _WHICH
            )
        declared = self.evidence.stated.date or self.file.date
        for each in [
            each for each in dated if declared and _day(np.nanmin(each.moments) - _DAY_H) > declared
        ][:1]:
            yield OpenPoint(each.at, f"This date is later than {declared}, the date of the evidence.", _WHICH)

    def stresses(self) -> Iterator[OpenPoint]:
        conditions = self.evidence.stated.conditions
        for name in self.context.stresses:
            if not (statements := self.on(name)) or not (unit := self.context.stresses[name]):
                continue
            # A title does not say which temperature it gives.
            names = [
                each
                for each in self.context.stresses
                if each == name or (name == "temperature" and name in each)
            ]
            holders = [
                conditions,
                *conditions.steps,
                *(step.ramp_to for step in conditions.steps if step.ramp_to),
            ]
            declared = [each.stresses[own] for each in holders for own in names if own in each.stresses]
            columns = [table.stresses[name] for table in self.tables if name in table.stresses]
            declared += [
                Quantity(level, each.unit)
                for each in columns
                for level in np.unique(each.values)[:1000]
                if np.isfinite(level)
            ]
            if not columns and not any(name in each.stresses for each in holders):
                continue
            levels = np.array(
                [stress_in(name, each, unit) for each in declared if each.unit.measures_same(unit)]
            )
            extra = [conditions.measured_at] if name == "temperature" and conditions.measured_at else []
            levels = np.append(levels, [stress_in(name, each, unit) for each in extra])
            for statement in statements if declared else ():
                stated = np.array(
                    [stress_in(name, each, unit) for each in statement.values if isinstance(each, Quantity)]
                )
                if not (
                    np.abs(stated[:, None] - levels) <= set_point_tolerance(levels, unit) * (1 + 1e-9)
                ).any():
                    message = (
                        f"{quoted(statement.text)} does not fit the {in_words(name)} of {declared[0]} "
                        "that is credited."
                    )
                    yield OpenPoint(statement.at, message, _WHICH)
                    break

    def stresses_of_tables(self) -> Iterator[OpenPoint]:
        """The tables of one test are of the same devices, so the later must not bring levels of its own."""
        for first, second in combinations(self.tables, 2):
            for name in sorted(first.stresses.keys() & second.stresses):
                unit = first.stresses[name].unit
                ours, theirs = (
                    np.unique(
                        convert_stress(name, each.stresses[name].values, each.stresses[name].unit, unit)
                    )[:1000]
                    for each in (first, second)
                )
                is_near = np.abs(theirs[:, None] - ours) <= set_point_tolerance(ours, unit)
                if (
                    len(apart := theirs[~is_near.any(axis=1) & ~np.isnan(theirs)])
                    and not np.isnan(ours).all()
                ):
                    level = format_quantity(apart[0], unit.symbol)
                    message = f"The {in_words(name)} of {level} is not in {first.locate(0, None).file}."
                    yield OpenPoint(second.locate(0, None), message, _WHICH)

    def part_numbers(self) -> Iterator[OpenPoint]:
        declared = self.evidence.stated.part_number or self.file.part_number
        for each in [*self.on("part_number"), *self.on("device")] if declared else ():
            number = str(each.values[0])
            # Under 'Device' it may be a serial number, unless it is built like the part's.
            is_a_part = each.subject == "part_number" or number[:2].casefold() == declared[:2].casefold()
            if (
                is_a_part
                and not is_same(number, declared)
                and (
                    each.subject == "part_number"
                    or not (is_within(number, declared) or is_within(declared, number))
                )
            ):
                message = (
                    f"The table is of part {quoted(number)}, but the evidence declares {quoted(declared)}."
                )
                yield OpenPoint(each.at, message, _WHICH)
        shape = re.sub(r"\d", "9", declared.casefold())
        for each in self.on("code") if re.search(r"\d", declared) else ():
            alike = [str(code) for code in each.values if re.sub(r"\d", "9", str(code).casefold()) == shape]
            if alike and not any(is_same(code, declared) for code in alike):
                yield OpenPoint(
                    each.at, f"{quoted(alike[0])} looks like another part than {quoted(declared)}.", _WHICH
                )

    def repeated_names(self) -> Iterator[OpenPoint]:
        """L105-R beside L105 is sooner the same device again, or its replacement, than one more."""
        for table in (each for each in self.tables if not isinstance(each, Counts)):
            names = table.roster["name"]
            repeats = names.filter(
                names.str.extract(_REPEAT).is_in(names.drop_nulls().implode()).fill_null(False)
            )
            if 0 < 3 * len(repeats) < len(names):
                message = (
                    f"{listing(repeats.to_list(), 5)} may repeat or replace another device, by its name."
                )
                yield OpenPoint(
                    table.locate(0, None),
                    message,
                    "Ask the supplier. If it is the same device, give it one name.",
                )

    def test_names(self) -> Iterator[OpenPoint]:
        for each in [*self.on("test"), *self.on("title")]:
            if is_another(name := str(each.values[0]), self.context.test_names):
                message = (
                    f"The table is of {quoted(name)}, which is another kind of test than "
                    f"'{self.context.name}'."
                )
                yield OpenPoint(
                    each.at,
                    message,
                    "Send the results of the right test. If it is that, the buyer adds the name to "
                    "its 'aliases'.",
                )

    def lots(self) -> Iterator[OpenPoint]:
        """A lot that is declared must be in the tables: it may be the one that failed."""
        shown = [
            lot
            for table in self.tables
            if "lot" in table.labels
            for lot in table.labels["lot"].drop_nulls().unique(maintain_order=True)
        ]
        shown = list(dict.fromkeys(first_spellings(shown).values()))
        for lot in filter(_NO_LOT.search, shown):
            yield OpenPoint(
                None, f"{quoted(lot)} names no lot.", "Ask the supplier for the lot, and write it in."
            )
        for lot, longer in permutations(shown[:50], 2):
            stem = re.split(_PART_OF_A_LOT, lot)[0]
            if is_within(longer, lot) or (stem and stem != lot and is_within(longer, stem)):
                message = f"Lots {lot} and {longer} are named like parts or repeats of one lot."
                yield OpenPoint(None, message, "Ask the supplier. If they are one lot, give them one name.")
        stated, judged, at = self.evidence.stated.lots, self.file.lot, self.context.place("lots")
        listed = list(filter(None, stated))
        other = [str(each.values[0]) for each in self.on("other_lot")]
        has_blanks = any(
            "lot" not in table.labels or table.labels["lot"].has_nulls() for table in self.tables
        )
        if shown and not has_blanks:
            if absent := [each for each in listed if not _is_among(each, [*shown, *other])]:
                yield OpenPoint(
                    at,
                    f"The tables hold no device of lot {listing(absent)}.",
                    "Ask the supplier for its results.",
                )
            elif not listed and len(stated) > len(shown) and not _is_among(str(len(stated)), shown):
                yield OpenPoint(
                    at,
                    f"{len(stated)} lots are declared, but the tables hold {len(shown)}.",
                    "Ask the supplier for the results of the others.",
                )
        titled = [str(value) for each in self.on("lot") for value in each.values]
        is_of_other_lots = self.context.stage == "tests" and (listed or self.context.rules.lots)
        expected = (
            listed
            if titled and not shown and listed
            else []
            if is_of_other_lots or self.context.rules.component
            else [judged] * bool(judged)
        )
        if (
            expected
            and (shown or titled)
            and not any(_is_among(each, [*shown, *titled]) for each in expected)
            and not any(_is_among(each, other) for each in expected)
        ):
            names = shown or [str(each.values[0]) for each in self.on("lot")]
            place: Place | None = self.tables[0].locate(0, None) if shown else self.on("lot")[0].at
            message = (
                f"The table is of lot {listing(list(dict.fromkeys(names)))}, but the evidence is for lot "
                f"{listing(expected)}."
            )
            yield OpenPoint(place, message, "Ask the supplier for the results of that lot.")

    def sizes(self) -> Iterator[OpenPoint]:
        found = self.evidence
        held = [len(each.devices) for each in self.tables if isinstance(each, Measurements)]
        held += (
            [
                int(
                    found.lifetimes.count.sum()
                    + (found.control_lives.count.sum() if found.control_lives else 0)
                )
            ]
            if found.lifetimes
            else []
        )
        held += [int(found.counts.devices.sum())] if found.counts else []
        for each in self.on("devices") if held else ():
            if int(str(each.values[0])) > max(held) + found.lives_left_out and not self.is_a_selection:
                message = (
                    f"{quoted(each.text)} is more than the {count_of(max(held), 'device')} that "
                    "the tables hold."
                )
                yield OpenPoint(each.at, message, "Ask the supplier what became of the others.")
        for index, cell in enumerate(found.stated.counts):
            failures = cell.failures + cell.excluded_failures
            for text in (cell.lot, cell.group, cell.cause):
                said = admission_in(text, Scope.PAGE if text == cell.cause else Scope.GROUP)
                if said and said.failures > failures and (text != cell.cause or math.isfinite(said.failures)):
                    yield OpenPoint(
                        self.context.place("counts", index), f"{quoted(text)} speaks of {said.what}.", _WHICH
                    )
            if cell.cause and not failures and key(cell.cause) not in words.UNREAD:
                mend = "Count it under 'failures' or 'excluded_failures'."
                yield OpenPoint(
                    self.context.place("counts", index),
                    f"The cause {quoted(cell.cause)} belongs to no failure.",
                    mend,
                )
        if held and len(found.stated.lots) > max(held):
            yield OpenPoint(
                self.context.place("lots"),
                "There are more lots than devices.",
                "Write a lot's name in brackets, like [12].",
            )


def _is_among(lot: str, lots: Sequence[str]) -> bool:
    return any(is_within(each, lot) or is_within(lot, each) for each in lots)


def _time_on_test(table: Measurements | Lifetimes | Counts) -> np.typing.NDArray[np.float64]:
    entry = table.entry if isinstance(table, Lifetimes) else None
    return table.time if entry is None else table.time - entry

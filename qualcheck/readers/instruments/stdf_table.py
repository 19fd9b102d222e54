"""An STDF file as a table: a row for each part that was tested, and a column for each parameter."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats, Indices
from qualcheck.core.errors import InputError, Place, refuse
from qualcheck.core.formatting import count_of, format_quantity, in_words, listing
from qualcheck.core.stresses import OVEN_TOLERANCE_K
from qualcheck.core.units import NUMBER, PERCENT, Unit, UnitError, convert
from qualcheck.readers.context import Context
from qualcheck.readers.formats.grid import ColumnGrid, Doubt, Grid, InstrumentLog, Origin
from qualcheck.readers.formats.stdf import Kind, StdfFile
from qualcheck.readers.headings import is_unit, unit_like
from qualcheck.readers.instruments.base_units import base_unit, plain_unit
from qualcheck.readers.instruments.several_readings import on_both_sides, window_of, worst_of
from qualcheck.readers.instruments.stdf_lot import Lot, gaps_in, notes_of, synopsis_doubts
from qualcheck.readers.instruments.stdf_parts import Parts, executed
from qualcheck.readers.instruments.stdf_results import Choice, Results
from qualcheck.readers.notes import quoted
from qualcheck.readers.patterns import is_pattern
from qualcheck.readers.roles import Role
from qualcheck.readers.settings import TableSource
from qualcheck.readers.words import OVERFLOW
from qualcheck.spec.limits import LOWER_KEYS, Amount

_ASK = "Ask the supplier. A device that failed counts as failed; only the buyer can waive it."
_CELSIUS = re.compile(r"(?i)([-+]?\d{1,3}(?:\.\d+)?) ?(?:°|deg\w*)? ?([CFK]?)")
_OF_FUNCTION = r"(?i)(?:^|[^a-z])(?:cont(?:inuity|act)?|shorts?|opens?|o/?s|func\w*|kelvin)(?:[^a-z]|$)"
_OF_ANOTHER_KIND = r"(?i)hot|cold|\d ?°?C\b|delta|drift|ratio|diff|_d\b"
_NOT_PRODUCTION = {"C": "checker", "D": "development", "M": "maintenance"}
_MOST_TESTS_SHOWN = 300
_LARGEST_FRACTION = 10  # a lot at 1000 % is sooner written in per cent


def stdf_grid(content: bytes, file: str, source: TableSource, context: Context, *, is_whole: bool) -> Grid:
    if context.kind != "measurements":
        raise refuse(Place(file), "An STDF file holds readings. Name it under 'measurements'.")
    return _Tabulation(StdfFile(content, file), Origin(file), source, context).grid(is_whole)


class _Tabulation:
    def __init__(self, file: StdfFile, origin: Origin, source: TableSource, context: Context) -> None:
        self.file, self.origin, self.source, self.context = file, origin, source, context
        self.is_one_of_several = len(context.sources) > 1 or is_pattern(source.file)
        self.lot, self.results = Lot.of(file), Results(file)
        self.parts = Parts(file, is_one_of_several=self.is_one_of_several)
        self.parts.with_retests_named_alike()
        self.log = InstrumentLog()
        self.facts: list[tuple[str, str]] = []

    def grid(self, is_whole: bool) -> Grid:
        if not len(self.parts.rows):
            raise refuse(self.origin.place(), "This STDF file holds no part. Ask for the whole datalog.")
        self.log.doubts += gaps_in(self.file, self.parts, is_whole=is_whole)
        self._describe_lot()
        self._note_retests()
        self._question_parts()
        grid = ColumnGrid(self.origin, [*self._part_columns(), *self._parameter_columns()])
        grid.facts, grid.log = self.facts, self.log
        return grid

    def _describe_lot(self) -> None:
        order, texts = {"<": "little", ">": "big"}[self.file.byte_order], self.lot.texts
        self.facts.append(("Format", f"STDF V4, {order}-endian. A row is a part, in the order of testing"))
        labels = {"Tester": "tester", "Test program": "program", "Test temperature": "temperature"}
        self.facts += [(label, texts[name]) for label, name in labels.items() if texts[name]]
        self.log.preamble, is_all = notes_of(self.file, self.lot)
        if not is_all:
            message = "The file holds more free text than is read."
            self.log.doubts.append(Doubt(message, "Ask the supplier whether it speaks of a failure."))
        if mode := _NOT_PRODUCTION.get(self.lot.mode):
            mend = "Ask the supplier whether these are results of real parts."
            self.log.doubts.append(Doubt(f"The tester ran in its {mode} mode.", mend))
        if self.lot.is_retest and not (self.is_one_of_several and self.context.retest):
            mend = "Ask for the file of the first test, and list both with 'retest: last'."
            self.log.doubts.append(Doubt("The tester marks this file as a retest of its lot.", mend))

    def _note_retests(self) -> None:
        rows, earlier = self.parts.rows, self.parts.superseded
        if not len(earlier) or self.source.retest == "first":
            return
        self.log.superseded = earlier + 1
        names = [
            name if name == first else f"{name} (first tested as {first})"
            for name, first in rows[earlier].select("name", "first_name").unique(maintain_order=True).rows()
        ]
        message = f"{self.origin}: the tester retested {listing(names)}, and the last test of each counts."
        self.log.cautions.append(("retest", message))

    def _doubt(self, rows: Indices, message: str) -> None:
        """Of the devices of these rows, in whichever of their tests."""
        if len(rows):
            names = self.parts.rows["name"]
            lines = names.is_in(names.gather(rows).implode()).arg_true().to_numpy() + 1
            self.log.doubts.append(Doubt(message, _ASK, lines))

    def _question_parts(self) -> None:
        """A functional test has no limits that could be the supplier's own."""
        records, places, flags = executed(self.file, Kind.FTR)
        owners, numbers = self.parts.owners(records.start, places), records.numbers("u4")
        has_failed = flags >> 6 == 0b10
        tests = listing([str(each) for each in np.unique(numbers[has_failed])], 5, "or")
        self._doubt(owners[has_failed], f"The part failed the functional test {tests}.")
        is_spoilt = (flags & 0b101101 > 0) & ~has_failed
        self._doubt(owners[is_spoilt], "A functional test of the part ended in an alarm, timeout or abort.")
        records, places, flags = executed(self.file, Kind.PTR)
        is_bare = flags & 0b11000010 == 0b10000010
        owners = self.parts.owners(records.start[is_bare], places[is_bare])
        self._doubt(owners, "The part failed a test that gave no result.")
        of_function = self.results.tests.filter(pl.col("text").str.contains(_OF_FUNCTION))["number"]
        for kind in (Kind.PTR, Kind.MPR) if len(of_function) else ():
            records, places, flags = executed(self.file, kind)
            is_dead = np.isin(records.numbers("u4"), of_function) & (flags >> 6 == 0b10)
            owners = self.parts.owners(records.start[is_dead], places[is_dead])
            self._doubt(owners, "The part failed a test of continuity or function.")
        abnormal = self.parts.rows["ended_abnormally"].arg_true().to_numpy()
        self._doubt(abnormal, "The tester reports an abnormal end of the part's test.")

    def _part_columns(self) -> Iterator[pl.Series]:
        rows, texts = self.parts.rows, self.lot.texts
        if rows["id"].has_nulls():
            self.log.assumptions.append("a part without an id goes by its coordinates, or else by its row.")
        verdicts = rows["has_failed"].replace_strict({True: "fail", False: "pass"}, default=None)
        headings = {
            "Part ID": "name",
            "Wafer": "wafer",
            "Site": "site",
            "X": "x",
            "Y": "y",
            "Part text": "text",
        }
        columns = [rows[name].cast(pl.String).alias(heading) for heading, name in headings.items()]
        shared = {"Lot ID": texts["lot"], "Sublot": texts["sublot"], "Part number": texts["part_number"]}
        shared["Measured at"] = self._temperature()
        columns += [
            pl.repeat(text, len(rows), eager=True).alias(name) for name, text in shared.items() if text
        ]
        yield from (each for each in (*columns, verdicts.cast(pl.String).alias("Verdict")) if each.count())

    def _temperature(self) -> str:
        text = self.lot.texts["temperature"]
        is_asked = any(each.measured_at for each in self.context.rules.criteria.values())
        notes = " ; ".join(self.file.records(Kind.DTR).texts().names) if is_asked else ""
        noted = re.findall(
            rf"(?i)\btemp(?:erature)?\W{{1,3}}?({_CELSIUS.pattern.removeprefix('(?i)')})", notes
        )
        text = text or next((each[0].strip() for each in noted), "")
        if found := _CELSIUS.fullmatch(text):
            if any(abs(float(each[1]) - float(found[1])) > OVEN_TOLERANCE_K for each in noted):
                message = f"The file's free text gives another temperature than its {quoted(text)}."
                self.log.doubts.append(Doubt(message, "Ask the supplier at which one the parts were tested."))
            return f"{found[1]} {found[2].upper().replace('F', '°F') or 'C'}"
        if is_asked and re.search(r"(?i)hot|cold|\d|^[hlc]t$", text):
            message = f"The tester gives the temperature as {quoted(text)}, which is not understood."
            self.log.doubts.append(Doubt(message, "Ask the supplier at which one the parts were tested."))
        return ""

    def _parameter_columns(self) -> list[pl.Series]:
        vocabulary, tests = self.context.vocabulary, self.results.tests
        if not vocabulary.parameters:  # to be shown without a specification
            shown = tests.unique("number", keep="first", maintain_order=True).head(_MOST_TESTS_SHOWN)
            return [
                pl.repeat(0.0, len(self.parts.rows), eager=True).alias(_heading(f"Test {number}", unit))
                for number, unit in shown.select("number", "unit").iter_rows()
            ]
        # By heading: the parameter, any unit that the evidence file states for it, and its spellings.
        wanted = {
            name: (name, "", [name, *each.aliases])
            for name, each in vocabulary.parameters.items()
            if each.type == "number"
        }
        for heading, text in self.source.columns.items():
            meaning = vocabulary.meaning(text)
            if meaning and meaning.role == Role.READING and meaning.name in wanted:
                wanted[heading] = meaning.name, meaning.unit, [heading]
        chosen = {
            heading: [choice for each in spellings for choice in self.results.named(each)]
            for heading, (_, _, spellings) in wanted.items()
        }
        renamed = {choice for heading in self.source.columns for choice in chosen.get(heading, ())}
        columns = [
            self._column(heading, *wanted[heading][:2], own)
            for heading, choices in chosen.items()
            if (own := [each for each in choices if heading in self.source.columns or each not in renamed])
        ]
        used = [choice.number for choices in chosen.values() for choice in choices]
        others = [
            _test_name(*each) for each in tests.filter(~pl.col("number").is_in(used))["number", "text"].rows()
        ]
        if not columns:
            raise refuse(
                self.origin.place(),
                f"No test here is a parameter of the specification, which has {listing(list(wanted))}. Add a "
                "test's number or name to the parameter's 'aliases'. The file has "
                f"{listing(others) or 'no parametric test'}.",
            )
        names = {each.text.partition("<>")[0].strip() for own in chosen.values() for each in own} - {""}
        alike = re.compile(rf"(?i)(?<![^\W_])(?:{'|'.join(map(re.escape, names))})(?![^\W\d_])")
        if names and (unread := list(filter(alike.search, others))):
            message = f"{self.origin}: test {listing(unread, 5)} is not read, though named like one that is."
            self.log.cautions.append(("unused_evidence", message))
            for heading, own in chosen.items():
                self._question_alike(wanted[heading][0], own, used)
        self.facts += [("Tests not used", listing(others, 12))] * bool(others)
        return columns

    def _question_alike(self, name: str, choices: Sequence[Choice], used: list[int]) -> None:
        """Another pin or a second try is the same parameter, for all that its name shows."""
        stems = {each.text.partition("<>")[0].strip() for each in choices} - {""}
        text = pl.col("text")
        alike = self.results.tests.filter(
            text.str.contains(rf"(?i)^(?:{'|'.join(map(pl.escape_regex, stems))})[\W_\d]"),
            ~text.str.contains(_OF_ANOTHER_KIND) & ~pl.col("number").is_in(used),
        )
        levels = [
            (key, amount.quantity)
            for each in self.context.rules.criteria.values()
            if each.parameter == name and not each.statistic
            for key, amount in each.levels.items()
            if isinstance(amount, Amount)
        ]
        for number in alike["number"].unique(maintain_order=True) if stems else ():
            results = self.results.of_tests([number])
            with suppress(InputError, UnitError):
                values, unit = self._in_one_unit(results, name, "")
                sides = [
                    (1 if key in LOWER_KEYS else -1) * (values - each.to(unit)) < 0 for key, each in levels
                ]
                past = results.filter(np.logical_or.reduce([np.zeros(len(values), bool), *sides]))
                self._doubt(
                    self.parts.owners(past["start"].to_numpy(), past["place"].to_numpy()),
                    f"The test {number} is named like that of {in_words(name)}, and breaks its limit.",
                )

    def _column(self, heading: str, name: str, stated: str, choices: Sequence[Choice]) -> pl.Series:
        whole = self.results.of_tests([each.number for each in choices])
        self.log.doubts += synopsis_doubts(self.file, whole)
        self._question_flags(whole, name)
        results = self._chosen(whole, choices)
        values, unit = self._in_one_unit(results, name, stated)
        owners, size = results["owner"].to_numpy(), len(self.parts.rows)
        self._describe(results, name)
        self._doubt(
            owners[results["has_failed"].to_numpy() & np.isnan(values)],
            f"The part failed the test of {in_words(name)} without a valid reading.",
        )
        counts = np.bincount(owners, minlength=size)
        if counts.max() > 1:
            values, owners = self._worst(values, owners, counts, results["number"], name, unit)
        column = np.full(size, np.nan)
        column[owners] = values
        return pl.Series(f"{heading} ({unit.symbol or 1})", column)

    def _question_flags(self, results: pl.DataFrame, name: str) -> None:
        """A record that fails within the tester's own limits does not hold the value that it failed by."""
        value, low, high = pl.col("value"), pl.col("low"), pl.col("high")
        is_inside = (value > low).fill_null(True) & (value < high).fill_null(True) & value.is_not_nan()
        odd = results.filter(
            pl.col("has_failed") & (low.is_not_null() | high.is_not_null()) & is_inside.all().over("start")
        )
        self._doubt(
            self.parts.owners(odd["start"].to_numpy(), odd["place"].to_numpy()),
            f"The tester fails the part on {in_words(name)}, although the result lies within its own limits.",
        )

    def _chosen(self, results: pl.DataFrame, choices: Sequence[Choice]) -> pl.DataFrame:
        owners = self.parts.owners(results["start"].to_numpy(), results["place"].to_numpy())
        results = results.with_columns(owner=owners).with_columns(
            position=pl.col("owner").cum_count().over("owner", "number")
        )
        texts: dict[tuple[int, int | None, int | None], list[str]] = {}
        for each in choices:
            texts.setdefault((each.number, each.pin, each.position), []).append(each.text)
        return results.filter(
            pl.any_horizontal(
                (pl.col("number") == number)
                & pl.col("text").is_in(own)
                & (True if pin is None else pl.col("pin") == pin)
                & (True if position is None else pl.col("position") == position)
                for (number, pin, position), own in texts.items()
            )
        )

    def _worst(
        self, values: Floats, owners: Indices, counts: Indices, numbers: pl.Series, name: str, unit: Unit
    ) -> tuple[Floats, Indices]:
        """A part with fewer results than is usual lacks one."""
        tests = numbers.unique(maintain_order=True).to_list()
        examples = f"'{tests[0]}' and '{tests[1]}'" if tests[1:] else f"'{tests[0]}[1]' and '{tests[0]}[2]'"
        mend = f"Give each a parameter of its own, with aliases such as {examples}."
        window = window_of(self.context, name, unit, self.origin.place(int(counts.argmax()) + 1), mend)
        often = np.bincount(counts[counts > 0])
        usual = max(int(np.flatnonzero(4 * often >= often.max())[-1]), len(tests))
        short = np.flatnonzero(counts < usual)
        values, owners = np.append(values, np.full(len(short), np.nan)), np.append(owners, short)
        worst = worst_of(values, owners, window)
        if worst.breaks_both.any():
            self.log.cautions.append(("several_readings", f"{self.origin}: {on_both_sides(name)}"))
        self.log.assumptions.append(
            f"a part has up to {counts.max()} results of {in_words(name)}, and the worst of them is judged."
        )
        return values[worst.is_worst], owners[worst.is_worst]

    def _in_one_unit(self, results: pl.DataFrame, name: str, stated: str) -> tuple[Floats, Unit]:
        """That of the first result, or the one that the evidence file states."""
        wanted, values = (
            self.context.vocabulary.parameters[name].unit,
            results["value"].to_numpy(writable=True),
        )
        values[~(np.abs(values) < OVERFLOW)] = np.nan
        try:
            target = unit_like(stated, wanted) if stated else None
        except UnitError as error:
            raise refuse(self.context.setting(self.source, "columns"), str(error)) from None
        common = target
        groups = (
            results.with_row_index().group_by("number", "unit", "scale", maintain_order=True).agg("index")
        )
        for number, text, scale, rows in groups.iter_rows():
            if not np.isnan(values[rows]).all():
                unit = self._unit(number, plain_unit(text or ""), scale or 0, values[rows], name, target)
                common = common or unit
                values[rows] = convert(values[rows], unit, common)
        return values, common or wanted

    def _unit(self, test: int, text: str, scale: int, values: Floats, name: str, stated: Unit | None) -> Unit:
        """A result is in base units, and its scale only serves the display. Some testers do otherwise."""
        wanted = self.context.vocabulary.parameters[name].unit
        if not text:
            unit = stated or base_unit(wanted)
            if not stated and unit.scale != 1 and not unit.logarithmic:
                raise self._unclear(test, name, "has no unit", wanted)
            if not stated and unit != NUMBER:
                self.log.assumptions.append(f"test {test} has no unit, so it is taken to be in {unit}.")
            return unit
        if not is_unit(text, wanted):
            if stated and not is_unit(text):
                return stated
            kind = unit_like(text).kind if is_unit(text) else "not a known unit"
            raise self._unclear(test, name, f"is in {quoted(text)}, which is {kind}", wanted)
        unit = unit_like(text, wanted)
        if unit.measures_same(NUMBER) and unit != NUMBER:
            largest = _LARGEST_FRACTION if scale else 1
            is_clear = np.nanmedian(np.abs(values)) <= largest or (unit != PERCENT and not scale)
            meant, other = NUMBER if scale or unit == PERCENT else unit, "as fractions"
        else:
            is_clear, meant, other = not scale or unit == base_unit(unit), unit, f"in {base_unit(unit)}"
        if stated and (not is_clear or (unit == PERCENT and not scale)):
            return stated
        if not is_clear:
            raise self._unclear(test, name, f"has the scale {scale}, and may be in {unit} or {other}", unit)
        if meant != base_unit(meant):
            self.log.assumptions.append(
                f"test {test} has no scale, so its results are taken to be in {unit}."
            )
        return meant

    def _unclear(self, test: int, name: str, what: str, example: Unit) -> InputError:
        return refuse(
            self.origin.place(),
            f"Test {test}, read as {in_words(name)}, {what}. If it is the right test, ask the supplier for "
            "the unit of its figures, and write that in the evidence file, like "
            f"'columns: {{{test}: {name} ({example.symbol or 1})}}'.",
        )

    def _describe(self, results: pl.DataFrame, name: str) -> None:
        tests = results.unique("number", keep="first", maintain_order=True).head(8)
        for number, text, unit, low, high in tests["number", "text", "unit", "low", "high"].iter_rows():
            shown = "" if unit == "%" else unit or ""
            ends = {"from": low, "up to": high}
            limits = [
                f"{word} {format_quantity(end, shown, 6)}" for word, end in ends.items() if end is not None
            ]
            own = f". The tester's limits judge nothing: {' '.join(limits)}" if limits else ""
            self.facts.append((f"Test {_test_name(number, text)}", f"{in_words(name)}{own}"))
        if invalid := int(results["is_valid"].not_().sum()):
            self.facts.append(
                (f"Marked as not valid, of {in_words(name)}", f"{count_of(invalid, 'result')}: unread")
            )


def _test_name(number: int, text: str) -> str:
    return f"{number} {quoted(text)}" if text else str(number)


def _heading(name: str, unit: str | None) -> str:
    plain = plain_unit(unit or "")
    return f"{name} ({plain if plain and is_unit(plain) else 1})"

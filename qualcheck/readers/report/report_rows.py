"""One row of a table of results: its test, its conditions, its samples, and what it says beside them."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import reduce

from qualcheck.core.data_classes import dataclass, field, replace
from qualcheck.core.errors import Place, Problem
from qualcheck.core.record import CellReading
from qualcheck.core.units import CELSIUS, CYCLES
from qualcheck.readers.formats.grid import column_letters
from qualcheck.readers.formats.lines import Cell
from qualcheck.readers.notes import quoted
from qualcheck.readers.remarks import Scope, admission_in, heads_failures
from qualcheck.readers.report.cited_methods import other_methods
from qualcheck.readers.report.column_roles import Holds, Meaning, meaning_of
from qualcheck.readers.report.condition_grammar import TIMES, Conditions, read_conditions
from qualcheck.readers.report.footnotes import without_marks
from qualcheck.readers.report.kind_of_bias import doubt_on_bias
from qualcheck.readers.report.prose import figures_in, is_label, is_warning, other_parts_in
from qualcheck.readers.report.result_grammar import (
    AmbiguousError,
    Counted,
    is_nothing,
    read_result,
)
from qualcheck.readers.report.result_tables import Column, ResultTable, TableRow
from qualcheck.readers.report.row_names import TestNames
from qualcheck.readers.report.row_samples import Entry, Sample, samples_of
from qualcheck.readers.report.stated_dates import Days, dates_in, earliest_end, longest_span, without_dates
from qualcheck.readers.settings import ReportSource
from qualcheck.readers.words import key
from qualcheck.spec.rules import TestRules
from qualcheck.spec.specification import Specification

_LOT_IN_TEXT = re.compile(r"(?i)\blot(?![a-z]) ?(?:no\.?|#|:)? ?(\w*\d[\w-]*|[a-z]\b)")
_BARE_FIGURES = re.compile(r"(?i)[-+]?\d[\d\s,./~-]*k?")
_CONTROL = re.compile(r"(?i)(?:control|ctrl|reference|ref)\b.*")
_TOTAL = re.compile(r"(?i)(?:(?:sub-?|grand )?totals?|all(?: lots)?|sum|overall|combined):?")
_INITIAL = re.compile(r"(?i)initial|t0|pre(?:-?stress|-?test)?")
_PIECES_OF_A_LOT = re.compile(
    r"(?i)(?<=\d\d)[ _/(-]*(?:wafers?|wfrs?|splits?|sub-?lots?|#) ?#?\d{1,2}\b(?:(?:[,&] ?|"
    r" and )#?\d{1,2}\b)*\)?"
)
_NUMBER_OF_LOTS = re.compile(r"(?i)\d\d?(?: ?lots?)?|\d+ ?[x×*] ?\d+")
_OF_METHODS = re.compile(r"(?i)method|ref|standard|std|spec|jedec|jesd|aec|mil")
_OF_RATES = re.compile(r"(?i)equiv|interim|\bfits?\b|mt[tb]f|accel|activation")
_VERDICT = re.compile(r"\W*(?:p|pass(?:ed)?|ok|complete[d]?|done|qualified|fail(?:ed)?|)[ ✓✔:=-]*")
_FAILING = re.compile(r"(?i)fail|\brej|defect|\bng\b")
_SUCCEEDING = re.compile(
    r"(?i)pass|result|status|verdict|tested|perform|complet|compl[iy]|conform|meets?\b|\bok\b|qualified|done"
)
_YES = ("yes", "y", "true", "✓", "✔", "☑", "☒", "√", "●", "■", "✗", "✘", "×")
_NO = ("no", "n", "false", "✗", "✘", "×", "☐")
_SIZES = ((Counted.LOTS,), (Counted.PER_LOT,))
_HOW = ", under 'summary: {file: …, cells: …}' in an evidence file."
_CARRIED_DOWN = (Holds.TEST, Holds.CONDITIONS, Holds.DURATION, Holds.LOT, Holds.PART, Holds.GROUP)


@dataclass(frozen=True, kw_only=True)
class Row:
    """`times` holds the hours and cycles of each cell that gives any. `remarks` must prove harmless."""

    at: Place
    cells: tuple[CellReading, ...]
    section: tuple[str, int]
    name: str
    test: str
    conditions: Conditions
    times: tuple[Mapping[str, tuple[float, ...]], ...]
    device_hours: float = math.nan
    hours_between_dates: float = math.inf
    ended: date | None = None  # at the earliest
    part: str = ""
    samples: tuple[Sample, ...] = ()
    is_total: bool = False
    marks: tuple[str, ...] = ()
    remarks: tuple[tuple[Place, str], ...] = ()
    doubts: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    faults: tuple[Problem, ...] = ()

    @property
    def is_text(self) -> bool:
        """Whether it only stands in the table's columns, as a labelled value or a note below it does."""
        has_counts = any(each.text and each.role in (Holds.COUNTS, Holds.PLAN) for each in self.cells)
        is_of_a_test = has_counts and self.name and not is_label(self.name)
        return not (self.test or self.samples or self.faults or is_of_a_test)

    @property
    def failures(self) -> int:
        return sum(each.failures for each in self.samples)


def cell_name(place: Place, column: int) -> str:
    return place.cell or f"{column_letters(column)}{place.line}"


def rows_of(tables: Sequence[ResultTable], source: ReportSource, spec: Specification) -> Iterator[Row]:
    names = TestNames(spec)
    given = {Column(-1, Cell(name, 0, 0), meaning_of(name)): text for name, text in source.given.items()}
    above: dict[int, dict[str, str]] = {}  # by section, the texts of its last row under each heading
    for table in tables:
        for row in _whole_rows(table):
            written = {column: cell.text for column, cell in row.cells.items()}
            corrected = {
                column: source.cells[name]
                for column in (*table.columns, *written)
                if (name := cell_name(row.line.origin.place(row.line.number, column.index), column.index))
                in source.cells
            }
            carried = _carried_down(table, written | corrected, above.get(row.section, {}))
            above[row.section] = {
                column.heading.text: text for column, text in (carried | written | corrected).items()
            }
            found = _RowReader(table, row, given | carried | written | corrected, spec, names).row(corrected)
            if corrected:
                found = _no_kinder(
                    found, _RowReader(table, row, given | carried | written, spec, names).row({})
                )
            yield found


def _whole_rows(table: ResultTable) -> list[TableRow]:
    """Conditions that wrap may stand in a line of their own, or on the next page."""
    rows: list[TableRow] = []
    for row in table.rows:
        if rows and all(each.meaning.holds is Holds.CONDITIONS for each in row.cells):
            own = rows[-1].cells
            more = {
                column: replace(cell, text=f"{own[column].text}\n{cell.text}") if column in own else cell
                for column, cell in row.cells.items()
            }
            rows[-1] = replace(rows[-1], cells=own | more)
        else:
            rows.append(row)
    return rows


def _carried_down(
    table: ResultTable, own: Mapping[Column, str], above: Mapping[str, str]
) -> dict[Column, str]:
    """A row that names no test is a further lot or read point of the one above. Counts are never carried."""
    has_names = any(each.meaning.holds is Holds.TEST for each in own)
    has_time, has_lot = (
        any(each.meaning.holds is holds for each in own) for holds in (Holds.DURATION, Holds.LOT)
    )
    sizes = _SIZES if has_time and not has_lot else ()
    return {
        column: above[column.heading.text]
        for column in table.columns
        if column.heading.text in above
        and (
            column.meaning.holds is Holds.PART
            or (not has_names and (column.meaning.holds in _CARRIED_DOWN or column.meaning.order in sizes))
        )
    }


def _no_kinder(corrected: Row, written: Row) -> Row:
    """A correction cannot take a failure or a remark away."""
    failures = max(written.failures, len(written.faults) * any(map(_may_count_failures, written.cells)))
    lost = ("As it is written, it shows more failures than as it was corrected.",) * (
        failures > corrected.failures
    )
    return replace(
        corrected,
        marks=(*written.marks, *corrected.marks),
        remarks=(
            *corrected.remarks,
            *(each for each in written.remarks if admission_in(each[1], Scope.GROUP)),
        ),
        doubts=corrected.doubts + lost,
    )


def _may_count_failures(cell: CellReading) -> bool:
    return cell.role == Holds.COUNTS and not re.search(r"(?<!\d)0(?!\d)", cell.text)


@dataclass
class _RowReader:
    table: ResultTable
    source: TableRow
    texts: dict[Column, str]
    spec: Specification
    names: TestNames
    remarks: list[tuple[Place, str]] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    faults: list[Problem] = field(default_factory=list)

    def row(self, corrected: Mapping[Column, str]) -> Row:
        line, written = self.source.line, self.source.cells
        marks = self._take_marks()
        name = " ".join(" ".join(self._under(Holds.TEST)).split())
        test, rest = self.names.test_of(self._under(Holds.TEST))
        durations = [self._duration(column, test) for column in self._columns(Holds.DURATION)]
        texts = [
            "; ".join(map(self._condition, self._columns(Holds.CONDITIONS))),
            _LOT_IN_TEXT.sub(" ", rest),
        ]
        rating = self.spec.part.ratings.get("junction_temperature")
        parts = [
            read_conditions(each, rating.to(CELSIUS) if rating else math.nan) for each in (*texts, *durations)
        ]
        samples = list(self._labelled(self._samples(parts, test), rest))
        self._question_method(test)
        conditions = reduce(Conditions.beside, parts)
        if test and samples:
            self._question_bias(test, conditions, rest)
            self._question_blanks(any(each.times for each in parts))
        self._question_other_columns()
        self.remarks += [(line.place, each) for each in line.remarks]
        return Row(
            at=line.origin.place(line.number, 0),
            cells=tuple(
                CellReading(
                    cell_name(self._place(each), each.index),
                    each.heading.text,
                    each.meaning.holds.value,
                    written[each].text if each in written else "",
                    corrected.get(each, ""),
                )
                for each in sorted(
                    {*self.table.columns, *written}, key=lambda each: (each.index, each.heading.left)
                )
            ),
            section=(line.origin.file, self.source.section),
            name=name,
            test=test,
            conditions=conditions,
            times=tuple(each.times for each in parts if each.times),
            device_hours=self._device_hours(),
            hours_between_dates=longest_span(self._dates()),
            ended=self._ended(parts),
            part=" ".join(" ".join(self._under(Holds.PART)).split()),
            samples=tuple(samples),
            is_total=any(
                map(_TOTAL.fullmatch, self._under(Holds.TEST, Holds.LOT, Holds.DURATION, Holds.PART))
            ),
            marks=marks,
            remarks=tuple(self.remarks),
            doubts=tuple(dict.fromkeys([*self.doubts, *self._adverse_answers()])),
            assumptions=tuple(self.assumptions),
            faults=tuple(self.faults),
        )

    def _place(self, column: Column) -> Place:
        return self.source.line.origin.place(self.source.line.number, column.index)

    def _adverse_answers(self) -> Iterator[str]:
        """A yes, a no or a mark takes its sense from its heading. An X under 'Result' may be either."""
        for column, text in self.texts.items():
            heading, answer = column.heading.text, text.strip().casefold()
            is_of_failure, is_of_success = (bool(each.search(heading)) for each in (_FAILING, _SUCCEEDING))
            if is_of_failure and not re.search(r"(?i)pass", heading):
                is_adverse = answer in _YES or answer == "x"
            else:
                is_tick = not is_of_failure and not re.search(r"(?i)result|status|verdict", heading)
                is_adverse = is_of_success and (answer in _NO or (answer == "x" and not is_tick))
            if is_adverse:
                yield f"It has {quoted(text)} under {quoted(heading)}."

    def _columns(self, *holds: Holds) -> list[Column]:
        return [
            each for each, text in self.texts.items() if each.meaning.holds in holds and not is_nothing(text)
        ]

    def _under(self, *holds: Holds) -> list[str]:
        return [self.texts[each] for each in self._columns(*holds)]

    def _take_marks(self) -> tuple[str, ...]:
        marks = []
        for column, text in self.texts.items():
            is_pair = column.meaning.has_brackets and re.fullmatch(r"[\d,]+ ?\(\d+\)", text)
            is_pointer = column.meaning.holds is Holds.REMARK and re.fullmatch(r"\d(?:, ?\d)*", text)
            plain, own = (
                ("", re.findall(r"\d", text))
                if is_pointer
                else (text, [])
                if is_pair
                else without_marks(text)
            )
            if (
                column.meaning.order != (Counted.LOTS,)
                and column.meaning.holds is Holds.COUNTS
                and (letter := re.search(r"(?<=\d) ?([a-e])$", plain))
            ):
                plain, own = plain[: letter.start()], [*own, letter[1]]
            self.texts[column] = re.sub(r"^(\d+)[.,]0$", r"\1", plain)
            marks += [*own, *column.marks]
        return tuple(dict.fromkeys(marks))

    def _condition(self, column: Column) -> str:
        meaning, text = column.meaning, self.texts[column]
        if not meaning.label or not re.match(r"[-+−–]?\d|(?i:max|rated|no(?:ne)?$)", text):
            return text
        return f"{meaning.label}={text} {meaning.unit * bool(_BARE_FIGURES.fullmatch(text))}"

    def _duration(self, column: Column, test: str) -> str:
        text, unit = self.texts[column], column.meaning.unit
        if _INITIAL.fullmatch(text):
            return "0 h, 0 cycles"
        if short := re.fullmatch(r"(?i)(\d{1,9}) ?(min(?:ute)?s?|s(?:ec(?:ond)?s?)?)\.?", text):
            return f"{int(short[1]) / (60 if short[2][0] in 'mM' else 3600):.6f} h"
        if not _BARE_FIGURES.fullmatch(text):
            return "" if _TOTAL.fullmatch(text) else text
        if not unit and test:
            rules = self._rules(test)
            units = [each.quantity.unit for rule in rules.conditions.durations for each in rule.amounts]
            is_cycled = (
                units[0].measures_same(CYCLES) if units else "cycling" in (self.names.kind(test) or "")
            )
            unit = "cycles" if is_cycled else "h"
            self.assumptions.append(f"the duration {quoted(text)} has no unit, and is taken in {unit}.")
        return f"{text} {unit}"

    def _samples(self, parts: Sequence[Conditions], test: str) -> list[Sample]:
        entries = [entry for column in self._columns(Holds.COUNTS) for entry in self._entry(column, test)]
        samples = samples_of(entries, self.doubts)
        listed = [each for each in samples if re.search(r"#\d+$", each.lot)]
        points = next((times for part in parts for name, times in part.times.items() if len(times) > 1), ())
        if not listed:
            return samples
        if not points:
            self.assumptions.append("the results that one cell lists are taken as those of different lots.")
            return samples
        unit = next(name for part in parts for name, times in part.times.items() if times == points)
        numbers = [int(each.lot.rpartition("#")[2]) for each in listed]
        is_stacked = any(
            self.texts[each].count("\n") + 1 == len(points) for each in self._columns(Holds.COUNTS)
        )
        if max(numbers) != len(points):
            return samples
        if not is_stacked:
            message = "These results may be one for each lot, or one for each read point of the same devices."
            mend = (
                "Ask the supplier, and correct the duration to the last read point for lots, or the result to"
            )
            self.faults.append(Problem(listed[0].at, f"{message} {mend} its total for read points{_HOW}"))
        self.doubts = [each for each in self.doubts if "gives results for" not in each]
        return [each for each in samples if each not in listed] + [
            replace(
                each, lot=each.lot.rpartition("#")[0].strip(), read_point=f"{points[number - 1]:g} {unit}"
            )
            for each, number in zip(listed, numbers, strict=True)
        ]

    def _entry(self, column: Column, test: str) -> Iterator[Entry]:
        meaning, text, at = column.meaning, self.texts[column], self._place(column)
        if meaning.order == (Counted.LOTS,) and not _NUMBER_OF_LOTS.fullmatch(text):
            return
        is_outcome = not meaning.order or {Counted.FAILED, Counted.PASSED} & set(meaning.order)
        cell = self.source.cells.get(column)
        order = (
            () if meaning.is_total and meaning.order == (Counted.TESTED,) and "/" in text else meaning.order
        )
        try:
            result = read_result(text, order, self.table.likely_order, has_brackets=meaning.has_brackets)
        except AmbiguousError as error:
            mend = (
                "In an evidence file, say which under 'summary', "
                f"like columns: {{{column.heading.text}: Fail/Tested}}."
            )
            is_date = "date" in str(error)
            name = f" It is corrected under 'summary', like cells: {{{cell_name(at, column.index)}: 1/77}}."
            self.faults.append(Problem(at, f"{quoted(text)} {error}{name if is_date else ' ' + mend}"))
            return
        if cell and cell.is_shared and is_outcome and result.groups:
            self.doubts.append(f"Its result {quoted(text)} is merged with that of another row.")
        may_matter = test or (is_outcome and "cpk" not in text.casefold())
        if (
            result.is_broken
            and may_matter
            and not re.fullmatch(r"[\d, ]+ ?\(0\)|0(?:\.0+)? ?%?|100(?:\.0+)? ?%", text)
        ):
            self.doubts.append(
                f"{quoted(text)} under {quoted(column.heading.text)} is no count that can be read."
            )
        elif result.rest and not result.is_broken:
            self.remarks.append((at, result.rest if result.groups or result.shared else text))
            if result.groups and may_matter and not (_VERDICT.fullmatch(result.rest) or other_parts_in(text)):
                self.doubts.append(f"Beside its count it says {quoted(result.rest)}.")
        yield Entry(at, meaning, result)

    def _labelled(self, samples: Sequence[Sample], beside_name: str) -> Iterator[Sample]:
        """With the lot and the group that the row or its title names."""
        counted = [each for each in self._columns(Holds.COUNTS) if each.meaning.order == (Counted.LOTS,)]
        texts = self._under(Holds.LOT) + [
            self.texts[each] for each in counted if not _NUMBER_OF_LOTS.fullmatch(self.texts[each])
        ]
        sheet = self.source.line.origin.sheet or ""
        titles = (
            _LOT_IN_TEXT.search(beside_name),
            *(_LOT_IN_TEXT.fullmatch(each) for each in (self.source.title, sheet)),
        )
        # Of a wafer lot and an assembly lot, the one that tells the fewer lots apart.
        text = min(texts, key=self._variety, default=next((each[1] for each in titles if each), ""))
        text = _PIECES_OF_A_LOT.sub("", text)
        is_control = any(map(_CONTROL.fullmatch, [*texts, *self._under(Holds.PART, Holds.GROUP)]))
        lots = list(dict.fromkeys(filter(None, map(str.strip, re.split(r"[,;&\n]|\band\b", text)))))
        if _TOTAL.fullmatch(text) or is_control:
            lots = []
        elif worded := [
            word
            for word in re.findall(r"(?<![\w-])[^\W\d]{3,}(?![\w-])", text)
            if key(word) not in ("lot", "and")
        ]:
            self.remarks.append((self.source.line.place, " ".join(worded)))
        group = " ".join(self._under(Holds.GROUP))
        for sample in samples:
            sample = replace(
                sample, group=f"{group} {sample.group}".strip(), is_control=sample.is_control or is_control
            )
            if number := re.fullmatch(r"#(\d+)", sample.lot):
                is_named = int(number[1]) <= len(lots) == sum(each.lot.startswith("#") for each in samples)
                self.doubts += ["It lists more results than lots."] * bool(lots and not is_named)
                yield replace(sample, lot=lots[int(number[1]) - 1] if is_named else number[1], lots=0)
            elif sample.lot or not lots:
                yield sample
            elif (
                len(lots) == 1
                and sample.lots < 2
                and not re.search(r"\d ?(?:-|–|to|/) ?\d$|lots", lots[0][:8])
            ):
                yield replace(sample, lot=re.sub(r"(?i)^lot\W*", "", lots[0]))
            else:
                is_numbered = _NUMBER_OF_LOTS.fullmatch(text) and text.startswith(str(sample.lots))
                is_fewer = len(lots) < sample.lots and not is_numbered
                self.doubts += ["It names fewer lots than it counts."] * is_fewer
                yield replace(sample, lots=sample.lots or len(lots))

    def _question_method(self, test: str) -> None:
        texts = [
            f"method {self.texts[each]}"
            if "method" in each.heading.text.casefold()
            and self.texts[each][:3].isdigit()
            and each.meaning.holds is Holds.PAPERWORK
            else self.texts[each]
            for each in self._columns(*Holds)
            if each.meaning.holds in (Holds.TEST, Holds.CONDITIONS, Holds.REMARK)
            or _OF_METHODS.search(each.heading.text)
        ]
        if test and (others := other_methods(texts, self.names.names[test])):
            self.doubts.append(f"It cites the method {others[0]}, which is not known to be one of this test.")

    def _rules(self, test: str) -> TestRules:
        return next(rules for stage, name, rules in self.spec.all_tests() if f"{stage}.{name}" == test)

    def _blank_columns(self) -> list[Column]:
        return [each for each in self.table.columns if is_nothing(self.texts.get(each, ""))]

    def _question_bias(self, test: str, conditions: Conditions, beside_name: str) -> None:
        text = " ; ".join([beside_name, *self._under(Holds.CONDITIONS, Holds.REMARK)])
        headings = (each.heading.text for each in self._columns(Holds.CONDITIONS) if each.meaning.label)
        is_blank = any(each.meaning.label in ("bias", "current") for each in self._blank_columns())
        text += "".join(f" ; {each}" for each in headings if "bias" not in each.casefold())
        if doubt := doubt_on_bias(
            text, conditions, self._rules(test), self.names.kind(test), is_blank=is_blank
        ):
            self.doubts.append(doubt)

    def _question_blanks(self, is_timed: bool) -> None:
        """A count without its verdict or its date may have been entered before the test."""
        is_continued = not any(
            each.meaning.holds is Holds.TEST and not cell.is_shared
            for each, cell in self.source.cells.items()
        )
        for column in () if is_continued else self._blank_columns():
            is_verdict = column.meaning in (
                Meaning(Holds.COUNTS),
                Meaning(Holds.COUNTS, (Counted.PASSED, Counted.FAILED)),
            )
            if is_verdict or (is_timed and column.meaning.holds in (Holds.END, Holds.DATE)):
                self.doubts.append(f"It has a count, but nothing under {quoted(column.heading.text)}.")

    def _variety(self, text: str) -> int:
        column = next(each for each, own in self.texts.items() if own == text)
        return len(self.table.texts.get(column, ()))

    def _question_other_columns(self) -> None:
        for column in self._columns(
            Holds.REMARK,
            Holds.UNKNOWN,
            Holds.PAPERWORK,
            Holds.PLAN,
            Holds.GROUP,
            Holds.PART,
            Holds.START,
            Holds.END,
            Holds.DATE,
        ):
            text, heading, at = self.texts[column], column.heading.text, self._place(column)
            is_idle = column.is_ignored and not _may_bear(heading, text)
            holds = Holds.PAPERWORK if is_idle else column.meaning.holds
            if holds is Holds.UNKNOWN and not re.fullmatch(r"(?i)0|none|pass(?:ed)?|ok", text):
                what = f"The heading {quoted(heading)} over {quoted(text)} is not known." if heading else ""
                self.doubts += [what] * bool(what)
                self.remarks += [(at, text)] * (not what)
            elif holds is Holds.REMARK:
                self.remarks.append((at, text))
            elif holds in (Holds.START, Holds.END, Holds.DATE):
                is_read = re.fullmatch(r"(?i)(?:\W|to|from|until)*", without_dates(text))
                self.doubts += [f"{quoted(text)} is no date that can be read."] * (not is_read)
            elif holds is Holds.PLAN:
                self.remarks += [(at, text)] * bool(re.fullmatch(r"(?i)fail(?:ed)?|rej\w*|ng|no|[fnr]", text))
            elif holds is not Holds.UNKNOWN and _says_more(heading, text):
                self.remarks.append((at, text))

    def _device_hours(self) -> float:
        for column in self._columns(Holds.DEVICE_HOURS):
            found = re.fullmatch(
                r"(?i)(\d[\d, ]*(?:\.\d+)?(?:e\+?\d\d?)?) ?(k|m)? ?(?:h|hrs?|hours)?", self.texts[column]
            )
            if found:
                scale = {"k": 1e3, "m": 1e6}.get((found[2] or column.meaning.unit[:1]).lower(), 1)
                return float(re.sub("[, ]", "", found[1])) * scale
            self.remarks.append((self._place(column), self.texts[column]))
        return math.nan

    def _dates(self) -> list[Days]:
        """Those that may be of the test, whatever their columns."""
        columns = self._columns(
            Holds.START, Holds.END, Holds.DATE, Holds.PAPERWORK, Holds.REMARK, Holds.UNKNOWN
        )
        return [each for column in columns for each in dates_in(self.texts[column])]

    def _ended(self, parts: Sequence[Conditions]) -> date | None:
        hours = min((each.times["hours"][-1] for each in parts if "hours" in each.times), default=0)
        starts = (each for text in self._under(Holds.START) for each in dates_in(text))
        return max(
            [*(each.first for each in self._dates()), *(earliest_end(each, hours) for each in starts)],
            default=None,
        )


def _says_more(heading: str, text: str) -> bool:
    """Whether an entry under a heading of paperwork is more than a name or a code."""
    plain = without_dates(text)
    has_level = any(measure in ("temperature", "percent", *TIMES) for measure, _ in figures_in(plain))
    is_level = (
        (has_level or "%" in plain)
        and not _OF_RATES.search(heading)
        and "msl" not in f"{heading} {text}".lower()
    )
    return bool(is_level or is_warning(plain) or admission_in(text, Scope.GROUP) or len(text.split()) > 6)


def _may_bear(heading: str, text: str) -> bool:
    """Whether an entry may be of failures, of devices that went, or of a stress or a time."""
    is_of_level = re.search(
        r"(?i)temp|°|hours|\bhrs?\b|cycles|duration|actual|date|period|week|start|end\b", heading
    ) or any(measure in ("temperature", *TIMES) for measure, _ in figures_in(text))
    return bool(
        is_of_level or heads_failures(heading) or admission_in(f"Units {heading}: {text}", Scope.GROUP)
    )

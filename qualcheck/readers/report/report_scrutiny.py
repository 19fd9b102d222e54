"""What a report says beside its figures, as open points."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from qualcheck.core.data_classes import replace
from qualcheck.core.errors import Place
from qualcheck.core.formatting import listing
from qualcheck.core.record import OpenPoint
from qualcheck.readers.formats.lines import HIDDEN, PICTURE, Line
from qualcheck.readers.kinds_of_test import is_another, kind_of
from qualcheck.readers.notes import quoted
from qualcheck.readers.remarks import Admission
from qualcheck.readers.report.cited_methods import other_methods
from qualcheck.readers.report.column_roles import Holds
from qualcheck.readers.report.condition_grammar import TIMES
from qualcheck.readers.report.footnotes import notes_in
from qualcheck.readers.report.prose import (
    NUMBERED_CLASS,
    Figure,
    doubt_in_prose,
    doubt_in_remark,
    figures_in,
    is_label,
    is_warning,
    other_parts_in,
    sentences_of,
)
from qualcheck.readers.report.report_rows import Row
from qualcheck.readers.report.result_grammar import is_nothing
from qualcheck.readers.report.routine_words import OF_CONDITIONS, OF_PULSES, OF_STORAGE
from qualcheck.readers.report.row_names import BIASED_KINDS, TestNames
from qualcheck.readers.report.stated_dates import dates_in, longest_span
from qualcheck.spec.specification import Specification

ASK = "Ask the supplier what this means for the result."
_DISCOUNTED = re.compile(r"(?i)discount|exclu[ds]|not (?:counted|chargeable)|invalid|\beos\b|overstress")
_NOT_FINAL = r"(?i)(?<![a-z])(?:plan|draft|prelim\w*|interim|template|propos\w+)(?![a-z])"
_NAMED_LOTS = re.compile(
    r"(?i)(wafer |assembly |fab |)\blots?(?: ?(?:number|no\.?|id|#|code)s?)? ?(?::(?: \|)?|\|)([^|:]+)"
)


class Scrutiny:
    """Holds every remark, footnote and sentence to what is known to be harmless."""

    def __init__(self, rows: Sequence[Row], others: Sequence[Line], spec: Specification) -> None:
        self.names = TestNames(spec)
        self.notes = [
            (line.place, mark, text)
            for line in others
            for paragraph in (
                line.text if len(line.cells) == 1 else " ".join(line.text.split()),
                *line.remarks,
            )
            for mark, text in notes_in(paragraph)
            if text != HIDDEN
        ]
        self.labelled = set(_under_labels(others))
        # What stands below a table in its first columns looks like a row of it.
        self.notes += [
            (row.at, mark, text)
            for row in rows
            if row.is_text
            for mark, text in notes_in(
                " | ".join(" ".join(each.text.split()) for each in row.cells if each.text)
            )
        ]
        # The name of a sheet is a title over its results.
        sheets = {(row.at.file, (row.at.cell or "").rpartition("!")[0]) for row in rows if row.samples}
        self.notes += [
            (Place(file, None, name), "", name)
            for file, name in sorted(sheets)
            if not re.fullmatch(r"(?i)((page|table|lot) ?\w+)?", name)
        ]
        self.figures: dict[str, set[Figure]] = {}
        for row in rows:
            self.figures.setdefault(row.test, set()).update(_figures_of(row))
        self.figures.pop("", None)
        self.failures = sum(row.failures for row in rows if row.test)
        self.counted = {row.test for row in rows if row.samples}
        predicted = {spec.run_id(name) for each in spec.predictions.values() for name in each.test_names}
        # Tests of which only the sample is judged, and whose names say how they were run.
        self.unconditional = {
            test
            for stage, name, rules in spec.all_tests()
            if (test := f"{stage}.{name}") not in predicted
            and self.names.kind(test) in (None, "mechanical")
            and not (
                rules.conditions.model_fields_set
                or rules.conditions.stresses
                or getattr(rules, "covers_mission", None)
            )
        }
        self.cited: set[tuple[Place, str, str]] = set()
        self.points: list[tuple[str, OpenPoint]] = []
        self.other_parts: list[tuple[str, str]] = []
        self.harmless: list[tuple[Place, str]] = []

    def of_row(self, row: Row) -> Row:
        """With the failures that its remarks discount."""
        remarks, doubts = list(row.remarks), list(row.doubts)
        for mark in row.marks:
            notes = [each for each in self.notes if each[1] == mark]
            self.cited.update(notes)
            remarks += [(at, text) for at, _, text in notes]
            doubts += [f"Its footnote '{mark}' was not found."] * (not notes)
        if row.is_text:
            return row
        if not row.test:
            self._of_stray_row(row, remarks, doubts)
            return row
        if row.test in self.counted and not row.samples and _lists_devices(row):
            doubts.append("It gives devices or lots, but no result for them.")
        own_words = self._words_of([row.test])
        allowed = own_words.union(
            () if self.names.kind(row.test) in BIASED_KINDS else OF_STORAGE,
            OF_PULSES if "pulsed" in own_words else (),
        )
        unread = " ".join(row.conditions.unread)
        is_unknown = any(map(_is_in_doubt, set(row.conditions.unread) - allowed))
        if row.test in self.unconditional:
            is_unknown = is_warning(unread)
        is_of_another = is_another(unread, self.names.names[row.test]) and row.test not in self.unconditional
        if is_of_another or (is_unknown and (not other_parts_in(unread) or doubt_in_remark(unread))):
            doubts.append(f"Beside its conditions it says {quoted(unread)}, which is not understood.")
        stated = (each.text for each in row.cells if each.role not in (Holds.PLAN, Holds.REMARK))
        if (
            self.names.kind(row.test) == "electrostatic"
            and row.samples
            and any(map(NUMBERED_CLASS.search, stated))
        ):
            doubts.append("It gives a class, which is not held against its voltage.")
        written = " | ".join(
            [
                *(
                    f"{each.heading} | {each.text}" if each.role == Holds.COUNTS else each.text
                    for each in row.cells
                    if not is_nothing(each.text)
                ),
                *(text for _, text in remarks),
            ]
        )
        self.other_parts += [(row.test, each) for each in other_parts_in(written)]
        self.points += [(row.test, OpenPoint(row.at, f"{row.name}: {each}", _mend(each))) for each in doubts]
        for at, text in remarks:
            doubt = doubt_in_remark(text, _figures_of(row), own_words)
            names = self.names.names[row.test]
            if doubt is None and (
                is_another(text, names) or other_methods([text], names) or _names_a_way(text, own_words)
            ):
                doubt = Admission("another test", is_of_failure=False)
            if doubt is None:
                self.harmless.append((at, text))
            elif row.test not in self.counted and not doubt.is_of_failure:
                continue  # such as 'Not applicable': the test has no result that this could spoil
            elif not (doubt.is_of_failure and doubt.failures <= row.failures and len(text.split()) < 3):
                self.points.append((row.test, _point(at, text, doubt)))
        if any(_DISCOUNTED.search(text) for _, text in remarks):
            return replace(row, samples=tuple(replace(each, excluded=each.failures) for each in row.samples))
        return row

    def _of_stray_row(self, row: Row, remarks: Sequence[tuple[Place, str]], doubts: Sequence[str]) -> None:
        """A row of no test may still be of one under another name, and its failures are the part's."""
        name = f"The row {quoted(row.name)} is used for no test, and"
        mend = "If it is one of the tests, add its name to that test's 'aliases'. Else ask the supplier."
        if row.failures > self.failures * row.is_total:
            self.points.append(("", OpenPoint(row.at, f"{name} shows {row.failures} failed.", mend)))
        elif row.faults or doubts:
            self.points.append(("", OpenPoint(row.at, f"{name} may show a failure.", mend)))
        # Under a heading that is not known, a sentence may be taken for a row.
        texts = [
            each.text
            for each in row.cells
            if len(each.text.split()) > 6 and each.role not in (Holds.CONDITIONS, Holds.TEST)
        ]
        beside = (each.text for each in row.cells if each.role in (Holds.CONDITIONS, Holds.DURATION))
        for at, text in (*remarks, *((row.at, each) for each in (*texts, row.name, *beside))):
            tests = self.names.named_in(text) if (at, text) in remarks or not row.samples else []
            doubt = doubt_in_prose(text, _figures_of(row), self._words_of(tests))
            is_on_test = tests and ((at, text) in remarks or text in texts)
            if doubt and (doubt.is_of_failure or is_on_test or (text in texts and not row.samples)):
                self.points.append(("", _point(at, text, doubt)))

    def of_prose(self, file: str, lines: Sequence[Line]) -> None:
        if re.search(_NOT_FINAL, file.rpartition("/")[2]):
            self.points.append(("", OpenPoint(Place(file), "Its name is not that of final results.", ASK)))
        pages = {line.origin for line in lines if line.is_on_page}
        counted = (re.search(r"(?i)\bpage \d+ ?(?:of|/) ?(\d{1,3})\b", text) for *_, text in self.notes)
        if pages and (most := max((int(each[1]) for each in counted if each), default=0)) > len(pages):
            message = f"It has {len(pages)} of the {most} pages that it counts."
            self.points.append(
                ("", OpenPoint(Place(file), message, "Ask the supplier for the whole report."))
            )
        self._of_named_lots()
        self._of_period()
        for at, _, paragraph in (each for each in self.notes if each not in self.cited):
            if paragraph == PICTURE:
                mend = "Look at it. If it shows no failure, the buyer can waive this finding."
                self.points.append(("", OpenPoint(at, f"There is {PICTURE}.", mend)))
                continue
            for text in sentences_of(paragraph):
                tests = [each for each in self.names.named_in(text) if each in self.figures]
                shared = [self.figures[each] for each in tests or self.figures]
                figures = set.intersection(*shared) if shared else set()
                self.other_parts += [(test, each) for each in other_parts_in(text) for test in tests or [""]]
                names = self._words_of(self.names.named_in(text)).union(
                    filter(kind_of, re.findall(r"\b[A-Z]{2,5}\b", text))
                )
                if doubt := doubt_in_prose(
                    text,
                    figures,
                    {*map(str.lower, names)},
                    is_labelled=paragraph in self.labelled,
                ):
                    self.points += [(test, _point(at, text, doubt)) for test in tests or [""]]

    def _of_period(self) -> None:
        """'Test period: 1 March to 22 March' above a row of 1000 h."""
        dated = [(at, text, list(dates_in(text))) for at, _, text in self.notes]
        ends = [
            each
            for each in dated
            if each[2] and re.search(r"(?i)\b(?:start|beg[aiu]n|end|finish|complet)", each[1])
        ]
        periods = [
            each
            for each in dated
            if len(each[2]) > 1 and re.search(r"(?i)test|stress|qual|period|\bto\b", each[1])
        ]
        periods += [(ends[0][0], "", [day for *_, days in ends for day in days])] if ends else []
        hours = max(
            (level for own in self.figures.values() for what, level in own if what == "hours"), default=0
        )
        for at, _, days in periods:
            if longest_span(days) < hours:
                self.points.append(("", OpenPoint(at, f"Its dates leave too few days for {hours:g} h.", ASK)))

    def _of_named_lots(self) -> None:
        """'Lot number: A101' above rows that count three."""
        named: dict[str, tuple[Place, set[str]]] = {}
        for at, _, text in self.notes:
            for kind, value in _NAMED_LOTS.findall(text):
                if codes := re.findall(r"[\w-]*\d[\w-]*", value):
                    named.setdefault(kind.casefold(), (at, set()))[1].update(codes)
        most = max(
            (count for own in self.figures.values() for what, count in own if what == "lots"), default=0
        )
        for at, lots in named.values():
            if len(lots) < most and lots != {f"{most:g}"}:
                message = f"It names only lot {listing(sorted(lots))}, but its rows count {most:g} lots."
                self.points.append(("", OpenPoint(at, message, "Ask the supplier to name each lot.")))

    def _words_of(self, tests: Sequence[str]) -> set[str]:
        names = " ".join(name for test in tests for name in self.names.names[test]).casefold()
        return {*re.findall(r"[^\W\d_]+", names), *names.split()}


def _under_labels(lines: Sequence[Line]) -> Iterator[str]:
    """The rows of tables such as that of the lots, with their fabs and date codes."""
    is_under = False
    for above, line in pairwise(lines):
        is_under = is_under or (len(above.cells) > 1 and all(is_label(each.text) for each in above.cells))
        is_under &= len(line.cells) > 1 and (line.origin, line.grid) == (above.origin, above.grid)
        yield from [" ".join(line.text.split())] * is_under


def _lists_devices(row: Row) -> bool:
    """Unlike a row of a plan, or one that only sums up the verdict."""
    counts = " ".join(each.text for each in row.cells if each.role == Holds.COUNTS)
    is_planned = any(each.text and each.role == Holds.PLAN for each in row.cells)
    return bool(re.search(r"\d", counts)) and not is_planned and "pass" not in counts.casefold()


def _names_a_way(text: str, own_words: set[str]) -> bool:
    return bool({"forward", "reverse", "gate"}.intersection(re.findall(r"\w+", text.casefold())) - own_words)


def _is_in_doubt(piece: str) -> bool:
    """Of a piece of the conditions that states nothing. A code or a sign is harmless."""
    is_code = re.fullmatch(r"[a-z]{1,4}-?\d[\w-]*|[\"'“”’•·_#×]", piece)
    return not (is_code or piece in OF_CONDITIONS)


def _figures_of(row: Row) -> set[Figure]:
    """Those that a remark may repeat. Of its times only the last is among them."""
    texts = " ; ".join(each.corrected or each.text for each in row.cells if each.role == Holds.CONDITIONS)
    stressed = {(each.lot, each.group): each for each in row.samples if not each.is_control}.values()
    return {
        *(each for each in figures_in(texts) if each[0] not in TIMES),
        *((name, times[-1]) for each in row.times for name, times in each.items()),
        *(("temperature", abs(level)) for name, level in row.conditions.stresses.items() if "temp" in name),
        *(("", each.devices / (each.lots or 1)) for each in stressed),
        ("devices", sum(each.devices for each in stressed)),
        ("lots", sum(each.lots or 1 for each in stressed)),
    }


def _mend(doubt: str) -> str:
    if doubt.startswith("The heading"):
        return "In an evidence file, 'summary: {file: …, columns: …}' says what it holds, or 'ignore'."
    return ASK


def _point(at: Place, text: str, doubt: Admission) -> OpenPoint:
    return OpenPoint(at, f"{quoted(text, 160)} speaks of {doubt.what}.", ASK)

"""What a parts list says beside its figures. Whatever may tell of a higher stress stays open."""

import re
from collections.abc import Iterator, Sequence

from qualcheck.core.record import OpenPoint
from qualcheck.core.units import AMPERE, KELVIN, VOLT, WATT, convert
from qualcheck.readers.formats.grid import BY_FORMULA, column_letters
from qualcheck.readers.notes import quoted
from qualcheck.readers.parts.cells import Level, is_blank, levels_in_text
from qualcheck.readers.parts.entries import Entry, TableReader
from qualcheck.readers.parts.headings import Role
from qualcheck.readers.parts.tables import Column, PartsTable

_OF_A_STRESS = re.compile(
    r"(?i)volt|curren|power|watt|dissip|temp|ripple|surge|transient|inrush|stress|load|rated|rating|applied|"
    r"actual|peak|\bfit\b|failure|mt[bt]f|λ|factor|^[vipt][a-z]{0,4}(?:_\w+)?$|[(\[]\s*(?:[mkµu]?[VAW]\w*|°?C|K)\s*[)\]]"
)
_HARMLESS = re.compile(
    r"(?i)co-?eff|ppm|tempco|toler|storage|solder|reflow|limit|allow|derated|derating|^(?:pins?|pos|page|price|"
    r"item|id|pitch|pads?|pn|part|total|index|parts|pack|tol)$"
)
_RESERVATION = re.compile(
    r"(?i)exceed|over[- ]?(?:stress|volt|load|heat|rat|temp|the|limit)|overshoot|surge|transient|spike|"
    r"inrush|"
    r"fail(?!ure rate)|violat|non[- ]?compl|not (?:ok|compl|incl|consid|calc|analy|verif|conf|list|shown|"
    r"yet)|"
    r"^(?:ng|nok|over)$|\btb[cd]\b|assum|placeholder|prelim|waive|deviat|substitut|alternat(?:e|ive)|instead|"
    r"omitted|excluded|missing|continued|pending|struck through|runs? hot|fitted (?:on|in|for)|only"
)
_NO_RESERVATION = re.compile(
    r"(?i)\b(?:no|not|never|without|incl\w*\.?)\s+(?:\w+\s+)?(?:exceed|over|fail|viol|waiv|dev|surge|"
    r"trans|spike|inrush)\w*|(?:surge|transient)s? (?:incl|protect|suppress)\w*"
)
_MEND = "Put the worst figures in the list and remove the text, or waive 'parts.ledger' in the specification."
_SLACK = 1.02


def questions(reader: TableReader, entries: Sequence[Entry]) -> Iterator[OpenPoint]:
    table = reader.table
    fitted = [each for each in entries if each.is_fitted is not False]
    remarks = []
    for column in table.all(Role.UNKNOWN):
        cells = [cell for each in fitted if not is_blank(cell := column.cell(each.row))]
        if _may_be_a_stress(column, cells, reader.mark):
            message = (
                f"The column {quoted(column.heading)} may hold a stress, a rating or a rate, and is not used."
            )
            mend = "Under 'columns' in the evidence file, give it the heading that it should have."
            yield OpenPoint(
                table.place(None, column), message, mend, str(table.origin), column_letters(column.index)
            )
        elif cells:
            remarks.append(column)
    by_line = {each.row.line: each for each in fitted}
    texts = [
        (each, table.place(each.row, column), column.cell(each.row)) for column in remarks for each in fitted
    ]
    texts += [
        (by_line[each.line], table.origin.place(each.line, each.column), each.text)
        for each in table.comments
        if each.line in by_line and not each.text.startswith(BY_FORMULA)
    ]
    for entry, at, text in texts:
        if text and (_has_reservation(text) or _tells_of_more(entry, levels_in_text(text, reader.mark))):
            yield OpenPoint(at, f"The remark {quoted(text)} may tell of more than the figures show.", _MEND)
    for entry in fitted:
        yield from _against_description(entry, reader.mark)
        yield from _against_own_ratio(entry)
    for row in (*table.titles, *reader.others):
        if _has_reservation(text := " ".join(filter(None, row.cells))):
            yield OpenPoint(
                table.place(row), f"The note {quoted(text)} may tell of more than the figures show.", _MEND
            )


def stated_temperatures(table: PartsTable, reader: TableReader) -> Iterator[tuple[Level, OpenPoint]]:
    """Those in titles and notes, each with the point that it raises if the parts are judged cooler."""
    for row in (*table.titles, *reader.others):
        text = " ".join(filter(None, row.cells))
        for level in levels_in_text(text, reader.mark):
            if level.unit.measures_same(KELVIN) and not re.search(
                r"(?i)junction|tj|rat(?:ed|ing)|quoted|limit", text
            ):
                message = f"The note {quoted(text)} names a higher temperature than any part is judged at."
                yield (
                    level,
                    OpenPoint(
                        table.place(row), message, "State it under 'use', or in a column 'temperature'."
                    ),
                )


def _has_reservation(text: str) -> bool:
    return bool(_RESERVATION.search(_NO_RESERVATION.sub("", text)))


def _may_be_a_stress(column: Column, cells: list[str], mark: str | None) -> bool:
    figures = [each for each in cells if re.fullmatch(r"[-−+±<>~]? ?[.,]?\d[\d.,/eE+-]* ?\S{0,5}", each)]
    if not figures or _HARMLESS.search(column.heading):
        return False
    return bool(_OF_A_STRESS.search(column.heading)) or any(
        levels_in_text(each, mark) for each in figures[:50]
    )


def _in_unit_of(level: Level, other: Level) -> float:
    return float(convert(max(abs(level.low), abs(level.high)), level.unit, other.unit))


def _tells_of_more(entry: Entry, levels: list[Level]) -> bool:
    """Whether it names a level above the row's stresses of that kind, other than one of its ratings."""
    for level in levels:
        alike = [each for each in entry.figures if each.level.unit.measures_same(level.unit)]
        rated = [_in_unit_of(each.level, level) for each in alike if each.name.startswith("rated_")]
        applied = [_in_unit_of(each.level, level) for each in alike if not each.name.startswith("rated_")]
        is_judged = applied or level.unit.measures_same(KELVIN)
        if is_judged and level.high > _SLACK * max(applied, default=0) and level.high not in rated:
            return True
    return False


def _against_description(entry: Entry, mark: str | None) -> Iterator[OpenPoint]:
    """'10uF 16V' beside a rating of 50 V. Only of passive parts, since a regulator's 3.3 V is no rating."""
    kinds = {"C": (VOLT,), "R": (WATT, VOLT), "L": (AMPERE,)}.get(
        re.sub(r"\d.*", "", "".join(entry.references[:1])), ()
    )
    for column in entry.table.all(Role.DESCRIPTION):
        text, at = column.cell(entry.row), entry.table.place(entry.row, column)
        levels = levels_in_text(text, mark) if re.search(r"\d ?[mk]?[VWA°]", text) else []
        for level in (each for each in levels if any(map(each.unit.measures_same, kinds))):
            rated = [each.level for each in entry.figures if each.name.startswith("rated_")]
            if any(
                each.unit.measures_same(level.unit) and _in_unit_of(each, level) > _SLACK * level.high
                for each in rated
            ):
                yield OpenPoint(
                    at,
                    f"{quoted(text)} names a lower rating than its row does.",
                    "Correct the one or the other.",
                )
        is_remark = column.meaning.name == "comment" and len(re.findall(r"\b[a-z]{2,}\b", text)) > 1
        if is_remark and (_has_reservation(text) or _tells_of_more(entry, levels)):
            yield OpenPoint(at, f"The remark {quoted(text)} may tell of more than the figures show.", _MEND)


def _against_own_ratio(entry: Entry) -> Iterator[OpenPoint]:
    for column in entry.table.all(Role.RATIO):
        if not (found := re.fullmatch(r"(\d+(?:[.,]\d+)?) ?(%?)", text := column.cell(entry.row))):
            continue
        stated = float(found[1].replace(",", "."))
        stated /= 100 if found[2] or stated > 2 else 1
        levels = {each.name: max(abs(each.level.low), abs(each.level.high)) for each in entry.figures}
        ratios = [levels[name] / rated for name in levels if (rated := levels.get(f"rated_{name}"))]
        if (
            ratios
            and max(ratios) + 0.051 < stated
            and not re.search("(?i)limit|allow|max|derat", column.heading)
        ):
            message = f"The ratio {quoted(text)} is higher than the stresses and ratings of its row give."
            yield OpenPoint(entry.table.place(entry.row, column), message, "Correct the one or the other.")

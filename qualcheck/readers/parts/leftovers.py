"""The columns of a parts list that are not used. Each is open, or its cells are remarks on their parts."""

import re
from collections.abc import Iterator, Sequence

from qualcheck.core.record import OpenPoint
from qualcheck.readers.formats.grid import BY_FORMULA, column_letters
from qualcheck.readers.notes import quoted
from qualcheck.readers.parts.cells import is_blank
from qualcheck.readers.parts.entries import Entry, TableReader, names_a_total
from qualcheck.readers.parts.headings import Role
from qualcheck.readers.parts.tables import PartsTable

_OF_A_STRESS = re.compile(
    r"(?i)volt|curren|power|watt|dissip|temp|ripple|surge|transient|inrush|stress|load|rated|rating|applied|"
    r"actual|peak|\bfit\b|failure|mt[bt]f|λ|factor|^pi\b|π|multipl|instances|channels|per system|"
    r"^[vipt][a-z]{0,4}(?:_\w+)?$|[(\[]\s*(?:[mkµu]?[VAW]\w*|°?C|K)\s*[)\]]"
)
_HARMLESS = re.compile(
    r"(?i)co-?eff|ppm|tempco|toler|storage|solder|reflow|limit|allow|derated|derating|margin|"
    r"^(?:pins?|pos|page|price|item|id|pitch|pads?|pn|part|total|index|parts|pack|tol)$"
)
_FIGURE = re.compile(r"[-−+±<>~]? ?[.,]?\d[\d.,/eE+-]* ?\S{0,5}")
_MEND = (
    "If it is a stress, a rating or a rate by itself, name it under 'columns' in the evidence file. If it "
    "adds to one, as a ripple does, give the whole in that one's column, and then 'ignore' this one."
)
_ROUNDING = 1.05
_COUNTED = re.compile(
    r"(?i)(?:total|number of|no\. of)(?: \w+)? (?:parts|components|items|placements)\W+(\d+)|"
    r"\b(\d+) (?:parts|components|placements)\b"
)
_PAGE = re.compile(r"(?i)\b(?:page|sheet) (\d+) ?(?:of|/) ?(\d+)")


def question_columns(table: PartsTable, entries: Sequence[Entry]) -> Iterator[OpenPoint]:
    fitted = [each for each in entries if each.is_fitted is not False]
    for column in table.all(Role.UNKNOWN, Role.DESCRIPTION):
        cells = [(each, cell) for each in fitted if not is_blank(cell := column.cell(each.row))]
        if column.role == Role.DESCRIPTION:  # in one CAD tool, 'Comment' holds the value
            is_comment = column.meaning.name == "comment"
            cells = [each for each in cells if is_comment and len(re.findall(r"\b[a-z]{2,}\b", each[1])) > 1]
        elif _HARMLESS.search(column.heading):
            cells = [each for each in cells if not _FIGURE.fullmatch(each[1])]
        elif _OF_A_STRESS.search(column.heading) and any(_FIGURE.fullmatch(cell) for _, cell in cells):
            message = f"The column {quoted(column.heading)} may bear on a stress or a rate, and is not used."
            letter = column_letters(column.index)
            yield OpenPoint(table.place(None, column), message, _MEND, str(table.origin), letter)
            continue
        for entry, cell in cells:
            entry.remarks.append((table.place(entry.row, column), cell))
    by_line = {each.row.line: each for each in fitted}
    for line, index, text in table.comments:
        if line in by_line and not text.startswith(BY_FORMULA):
            by_line[line].remarks.append((table.origin.place(line, index), text))


def question_totals(reader: TableReader, entries: Sequence[Entry]) -> Iterator[OpenPoint]:
    """Totals, item numbers and page numbers must not show more than the rows hold."""
    table, mend = reader.table, "Ask for the whole list."
    counts = [each.quantity or len(each.references) or 1 for each in entries]
    rate = sum(
        max([count * each.level.high for each in entry.figures if each.name == "failure_rate"], default=0)
        or max([each.level.high for each in entry.figures if each.name == "total_failure_rate"], default=0)
        for count, entry in zip(counts, entries, strict=True)
    )
    pages = set()
    for row in (*table.titles, *reader.others):
        text = row.text
        pages |= set(_PAGE.findall(text))
        parts = [int(one or other) for one, other in _COUNTED.findall(text)]
        rates = [
            float(each)
            for each in re.findall(r"(?<![\d.,])(\d+(?:\.\d+)?) ?FIT", text)
            if names_a_total(text)
        ]
        if names_a_total(row.label) and row not in table.titles:
            parts += [int(cell) for each in table.all(Role.QUANTITY) if (cell := each.cell(row)).isdecimal()]
            rates += [
                each.level.high for each in reader.figures_in(row) if each.name.endswith("failure_rate")
            ]
        if max(parts, default=0) > sum(counts) or 0 < _ROUNDING * rate < max(rates, default=0):
            yield OpenPoint(
                table.place(row), f"The total in {quoted(text)} is more than the rows hold.", mend
            )
    if pages and len(pages) < max(int(whole) for _, whole in pages) and table.stands_alone:
        yield OpenPoint(
            table.origin.place(), "By its page numbers, some pages of the list are missing.", mend
        )
    for column in table.all(Role.UNKNOWN):
        if re.fullmatch(r"(?i)(?:item|line)(?: ?(?:no\.?|#|number))?|#|no\.?", column.heading):
            numbers = {int(cell) for row in table.rows if (cell := column.cell(row)).isdecimal()}
            if any(each + 1 in numbers for each in numbers) and len(numbers) <= max(numbers) - min(numbers):
                yield OpenPoint(
                    table.place(None, column), "The item numbers have gaps, so rows may be missing.", mend
                )

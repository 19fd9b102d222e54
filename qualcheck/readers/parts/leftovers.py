"""The columns of a parts list that are not used. Each is open, or its cells are remarks on their parts."""

import re
from collections.abc import Iterator, Sequence

from qualcheck.core.record import OpenPoint
from qualcheck.readers.formats.grid import BY_FORMULA, column_letters
from qualcheck.readers.notes import quoted
from qualcheck.readers.parts.cells import is_blank
from qualcheck.readers.parts.entries import Entry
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
    "Under 'columns' in the evidence file give it the heading that it should have, or 'ignore' if the other "
    "figures allow for it already."
)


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

"""Rows whose cells have slipped into the wrong columns."""

from qualcheck.core.errors import refuse
from qualcheck.readers import words
from qualcheck.readers.formats.grid import as_text, column_letters
from qualcheck.readers.layout.table import Table, trimmed
from qualcheck.readers.notes import quoted
from qualcheck.readers.roles import Role
from qualcheck.readers.words import key


def refuse_misaligned_rows(table: Table) -> None:
    """A stray separator, such as a decimal comma between commas, moves cells into the wrong columns."""
    if not table.separator or not len(table):
        return
    if table.separator == ",":
        _refuse_split_numbers(table)
    named = [column.index for column in table.layout.columns if column.heading]
    width = max(named, default=-1) + 1 if table.layout.header else len(table.cells)
    stated = {column.index for column in table.layout.columns if column.role != Role.UNKNOWN}
    for index in range(width, len(table.cells)):
        texts = trimmed(as_text(table.cells[index]))
        stray = texts.is_not_null()
        if table.layout.header and index < len(table.layout.header[0].cells):
            stray = texts.str.contains(words.FIGURE) & (table.separator == ",")
        if index not in stated and stray.any():
            row = int(stray.arg_max() or 0)
            raise refuse(
                table.place(row),
                f"{quoted(texts[row])} stands in column {column_letters(index)}, which has no heading. If a "
                "separator has split a number or a text, put that in quotes; else give the column a heading.",
            )
    if table.fields is not None and (short := (table.fields < width) & (table.fields > 1)).any():
        raise refuse(
            table.place(int(short.argmax())),
            f"This row has fewer than {width} entries, and spaces do not show which is missing. Write n/a "
            "for it.",
        )


def _refuse_split_numbers(table: Table) -> None:
    """Between commas, 20,4 leaves its 4 in the next column, and nothing shows if that is one of remarks."""
    readings = {column.index: column for column in table.layout.all(Role.READING, Role.VALUE)}
    for column in table.layout.all(Role.UNKNOWN):
        if key(column.heading) in words.REMARK_HEADINGS and (reading := readings.get(column.index - 1)):
            is_digits = table.text(column).str.contains(r"^\d+$")
            if is_digits.any() and not table.text(reading).str.contains(".", literal=True).any():
                raise refuse(
                    table.place(int(is_digits.arg_max() or 0)),
                    f"A decimal comma seems to have split the figure under {reading}, and left its decimals "
                    f"under {column}. Put such figures in quotes, or else write 'columns: "
                    f"{{{column.heading}: ignore}}' in the evidence file.",
                )

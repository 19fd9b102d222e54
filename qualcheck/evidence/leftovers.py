"""Columns that are not read, and yet look as if they mattered. A last read point must not go unnoticed."""

import re

from qualcheck.evidence import words
from qualcheck.evidence.formats.grid import column_letters
from qualcheck.evidence.headings import is_summary
from qualcheck.evidence.layout import Column
from qualcheck.evidence.notes import quoted
from qualcheck.evidence.rows import FAILURE_REMARK, has_figure
from qualcheck.evidence.table import Table
from qualcheck.evidence.words import key
from qualcheck.formatting import in_words

_DERIVED = re.compile(r"[%δ∆]|delta|drift|change|shift|diff|ratio|lim|spec|\b(?:d|min|max|[lu]sl|dev|err)\b")
_READ_POINT = re.compile(r"\d|\b(?:end|eot|eol|last|start)\b")
_COUNT = re.compile(r"^(?:number|no|n|#) of\b|\b(?:count|qty|quantity|units|devices|pcs|samples|failures)\b")


def question_leftovers(table: Table) -> None:
    for loser, winner in table.layout.rivals:
        _refuse_twin(table, loser, winner)
    for column in table.layout.all("unknown"):
        if key(column.heading) in words.REMARK_HEADINGS:
            _note_remarks(table, column)
        elif column.heading and not is_summary(column.heading):
            heading = " ".join(re.sub(r"[_.]", " ", column.heading.casefold()).split())
            check = _question_count if table.context.kind == "lifetimes" else _question_readings
            check(table, column, heading)


def _refuse_twin(table: Table, loser: Column, winner: Column) -> None:
    is_twin = key(loser.heading) == key(winner.heading) and min(loser.index, winner.index) >= 0
    if is_twin and winner.meaning.rank >= 0 and not table.text(loser).equals(table.text(winner)):
        first, second = (column_letters(each.index) for each in (winner, loser))
        raise table.refuse_heading(
            loser,
            f"Columns {first} and {second} are both headed {loser}, and differ. If tables stand side by "
            "side, name the file once for each in the evidence file, and write 'ignore' under 'columns' for "
            "the other's letters.",
        )


def _note_remarks(table: Table, column: Column) -> None:
    coded = table.coded(column)
    if (rows := coded.rows_where(coded.names.str.contains(FAILURE_REMARK))).any():
        row = int(rows.argmax())
        message = f"{table.place(row, column)} remarks {quoted(coded[row] or '')}, which is not judged."
        table.context.notes.caution("marked_as_failed", message)


def _question_count(table: Table, column: Column, heading: str) -> None:
    if not table.layout.all("count", "device") and _COUNT.search(heading) and has_figure(table, column).any():
        raise table.refuse_heading(
            column,
            f"{column} may say how many devices each row stands for. In the evidence file, write "
            f"'columns: {{{column.heading}: count}}' or 'columns: {{{column.heading}: ignore}}'.",
        )


def _question_readings(table: Table, column: Column, heading: str) -> None:
    """`heading` is in lower case, with spaces between its words."""
    parameter, rest = _parameter_in(table, heading)
    wide = [each for each in table.layout.columns if each.meaning.read_point]
    is_bare_point = wide and not parameter and _READ_POINT.match(heading.removeprefix("t"))
    if not (parameter or is_bare_point) or _DERIVED.search(rest) or not has_figure(table, column).any():
        return
    if "retest" in rest or (wide and _READ_POINT.search(rest)):
        raise table.refuse_heading(
            column,
            f"{column} seems to hold readings, but its heading is not understood. Head it like "
            f"{wide[-1] if wide else quoted(parameter)}, or under 'columns' in the evidence file give it "
            "such a heading or 'ignore'.",
        )
    message = f"{table.origin}: the column {column} is not read, though it names {in_words(parameter)}."
    table.context.notes.caution("unused_evidence", message)


def _parameter_in(table: Table, heading: str) -> tuple[str, str]:
    """The parameter that a heading names among other words, and those words."""
    for name, parameter in table.context.vocabulary.parameters.items():
        for spelling in filter(None, (name, *parameter.aliases)):
            word = re.escape(spelling.casefold().replace("_", " "))
            rest, count = re.subn(rf"(?<!\w){word}(?![^\W\d])", " ", heading, count=1)
            if count and len(spelling) > 1:
                return name, rest
    return "", heading

"""Columns that are not read, and yet look as if they mattered. A last read point must not go unnoticed."""

import re

import polars as pl

from qualcheck.errors import InputError
from qualcheck.formatting import in_words
from qualcheck.readers import words
from qualcheck.readers.formats.grid import column_letters
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.headings import is_summary
from qualcheck.readers.layout.rows import FAILURE_REMARK, has_figure
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import quoted
from qualcheck.readers.words import key

_DERIVED = re.compile(r"[%δ∆]|delta|drift|change|shift|diff|ratio|lim|spec|\b(?:d|min|max|[lu]sl|dev|err)\b")
_READ_POINT = re.compile(r"\d|\b(?:end|eot|eol|last|start)\b")
_COUNT = re.compile(r"^(?:number|no|n|#) of\b|\b(?:count|qty|quantity|units|devices|pcs|samples|weight)\b")
_STATUS = re.compile(r"censor|surviv|suspen|status")
_EARLIER = re.compile(r"^(?:last|prev|previous|prior|from|lower)\b")


def question_leftovers(table: Table) -> None:
    for loser, winner in table.layout.rivals:
        _refuse_twin(table, loser, winner)
    for column in table.layout.all("unknown"):
        if key(column.heading) in words.REMARK_HEADINGS:
            _note_remarks(table, column)
        elif column.heading and not is_summary(column.heading):
            heading = " ".join(re.sub(r"[_.]", " ", column.heading.casefold()).split())
            if table.context.kind == "lifetimes":
                _question_lives(table, column, heading)
            else:
                _question_time(table, column)
                _question_readings(table, column, heading)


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


def _ask(table: Table, column: Column, what: str, role: str) -> InputError:
    return table.refuse_heading(
        column,
        f"{column} may say {what}. In the evidence file, write 'columns: {{{column.heading}: {role}}}' or "
        f"'columns: {{{column.heading}: ignore}}'.",
    )


def _question_lives(table: Table, column: Column, heading: str) -> None:
    layout = table.layout
    if not layout.all("status", "failures"):
        codes = {key(name or "") for name in table.coded(column).names.head(20)}
        is_flag = {"0", "1"} == codes or (
            codes & set(words.YES) and codes & set(words.NO) and len(codes) == 2
        )
        if (
            is_flag
            or _STATUS.search(heading)
            or any(len(code) > 1 and code in words.SURVIVED for code in codes)
        ):
            raise _ask(table, column, "which devices survived", "status")
    if not has_figure(table, column).any():
        return
    is_uncounted = not layout.all("count", "device", "failures")
    if is_uncounted and (_COUNT.search(heading) or _looks_like_counts(table, column)):
        raise _ask(table, column, "how many devices each row stands for", "count")
    if not layout.all("after") and _EARLIER.search(heading):
        raise _ask(table, column, "when a failed device last worked", "after")


def _looks_like_counts(table: Table, column: Column) -> bool:
    """Mostly single failures, and one row of many survivors."""
    texts = table.text(column)
    counts = texts.cast(pl.UInt32, strict=False)
    if counts.has_nulls() or 2 * (counts == 1).sum() < len(counts):
        return False
    return bool((counts > 2).any() and (counts == counts.max()).sum() == 1)


def _question_time(table: Table, column: Column) -> None:
    layout, unit = table.layout, re.search(r"[(\[](.+)[)\]]$", column.heading)
    is_timed = layout.all("time", "date") or any(each.meaning.read_point for each in layout.columns)
    if (
        not is_timed
        and unit
        and unit[1].casefold() in ("h", *words.UNIT_WORDS)
        and len(table.coded(column).names) > 1
    ):
        raise _ask(table, column, "when each reading was taken", "time")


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

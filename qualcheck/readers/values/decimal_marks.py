"""Whether 1,234 is a thousand or about one. Other figures of the table must show it, or the evidence file."""

import re
from collections.abc import Sequence

import polars as pl

from qualcheck.core.errors import refuse
from qualcheck.core.units import HOUR
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import quoted
from qualcheck.readers.roles import NUMERIC_ROLES, Role

GROUPING = "'’ \u00a0\u202f\u2009"

_NAMES, _OTHER = {".": "point", ",": "comma"}, {".": ",", ",": "."}
_START, _END = r"^[<>≤≥=+\-− ]*", r"(?:\s*[^\d.,:/eE\s-][^.,]*)?$"
_AMBIGUOUS = rf"{_START}[1-9]\d{{0,2}}[.,]\d{{3}}{_END}"
_SHOWS = {
    mark: rf"{_START}(?:[\d{other}{GROUPING}]*[{mark}]\d+(?:[eE][-+]?\d+)?"
    rf"|\d{{1,3}}(?:[{other}]\d{{3}}){{2,}}){_END}"
    for mark, other in _OTHER.items()
}


def _showing(texts: pl.Series, mark: str) -> pl.Series:
    return texts.str.contains(_SHOWS[mark]) & ~texts.str.contains(_AMBIGUOUS)


def _marks_shown(texts: pl.Series) -> set[str]:
    present = [mark for mark in ".," if texts.str.contains(mark, literal=True).any()]
    if len(present) == 1 and _showing(texts.head(100), present[0]).any():
        return set(present)
    return {mark for mark in ".," if present and _showing(texts, mark).any()}


def evident_mark(cells: Sequence[str]) -> str | None:
    marks = _marks_shown(pl.Series(cells, dtype=pl.String))
    return marks.pop() if len(marks) == 1 else None


def written_figures(table: Table, column: Column) -> pl.Series:
    """The cells that hold text, and null where a workbook stores a number."""
    series = table.series(column)
    if series.dtype == pl.Struct:
        return table.text(column).set(series.struct.field("number").is_not_null(), None)
    return table.text(column)


def decimal_mark(table: Table, column: Column, texts: pl.Series) -> str:
    if stated := table.source.decimal_mark:
        return stated
    own = _marks_shown(texts)
    if len(own) == 2:
        rarer = min((_showing(texts, mark) for mark in ",."), key=lambda rows: rows.sum())
        row = int(rarer.arg_max() or 0)
        message = f"{quoted(texts[row])} has another decimal mark than other figures under {column}."
        raise refuse(table.place(row, column), f"{message} Write all alike.")
    if own:
        return own.pop()
    ambiguous = texts.str.contains(_AMBIGUOUS)
    if not ambiguous.any():
        return "."
    if len(elsewhere := _shown_elsewhere(table)) == 1:
        return elsewhere.pop()
    if not elsewhere and len(counted := _shown_by_whole_times(table)) == 1:
        table.assume(f"the {_NAMES[_OTHER[min(counted)]]} is taken to mark thousands, as in the times.")
        return counted.pop()
    if not elsewhere and _are_declared_thousands(table, column, texts.filter(ambiguous)):
        table.assume(f"the comma under {column} is taken to mark thousands, as the duration declares.")
        return "."
    row = int(ambiguous.arg_max() or 0)
    mark = "," if "," in texts[row] else "."
    is_likely = not elsewhere and (column.index < 0 or _is_usual(mark, texts, table))
    if is_likely and (mark == "." or table.separator == ";"):
        if table.separator != "," and column.index >= 0:
            table.assume(f"the {_NAMES[mark]} in figures such as {texts[row]} is taken to mark decimals.")
        return mark
    raise refuse(
        table.place(row, column),
        f"In {quoted(texts[row])} the '{mark}' may mark decimals or thousands, and no other figure shows "
        "which. Write 'decimal: point' or 'decimal: comma' beside the file's name in the evidence file.",
    )


def _written_under(table: Table, *roles: Role) -> list[pl.Series]:
    return [
        written_figures(table, each) for each in table.layout.in_file(*roles) if not table.is_numeric(each)
    ]


def _shown_elsewhere(table: Table) -> set[str]:
    return set().union(*map(_marks_shown, _written_under(table, *NUMERIC_ROLES)))


def _shown_by_whole_times(table: Table) -> set[str]:
    """After 0 and 500, the time 1,000 is a thousand. One such as 1,125 may still be about one."""
    return {
        mark
        for texts in _written_under(table, Role.TIME)
        if texts.str.contains(r"^[1-9]\d\d$").any() and not texts.str.contains(r"^[1-9]$").any()
        for mark, other in _OTHER.items()
        if texts.str.contains(rf"^[1-9]\d?[{other}]\d00$").any()
    }


def _are_declared_thousands(table: Table, column: Column, texts: pl.Series) -> bool:
    """In a test of 1000 h, '1,008 hrs' is not about one hour."""
    declared = table.context.duration
    if column.role != Role.TIME or not declared or declared.unit != HOUR or declared.value < 1000:
        return False
    return column.meaning.unit in ("", "h") and texts.str.contains(r"^\d+,\d{3} ?(?:h\w*)?$").all()


def _is_usual(mark: str, texts: pl.Series, table: Table) -> bool:
    """Commas between cells go with points, and semicolons with commas. Instruments write fixed decimals."""
    if texts.str.contains(_OTHER[mark], literal=True).any():
        return False
    if table.separator == ",":
        return mark == "."
    if table.separator == ";":  # beside 980, 1,020 may well be a thousand
        return mark == "," and not texts.str.contains(r"^[-+]?\d{3}$").any()
    return not texts.str.contains(r"^[-+]?\d+$").any()


def plain_number(text: str, mark: str) -> float | None:
    """The number that `text` is, if its thousands are grouped in threes."""
    other = _OTHER[mark]
    whole = rf"(?:[1-9]\d{{0,2}}([{other}{GROUPING}])\d{{3}}(?:\1\d{{3}})*|\d+)"
    if not re.fullmatch(rf"[-+]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?", text, re.ASCII):
        return None
    return float(re.sub(f"[{other}{GROUPING}]", "", text).replace(mark, "."))

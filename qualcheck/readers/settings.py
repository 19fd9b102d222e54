"""Where a table is, and whatever about it cannot be left to detection."""

import codecs
import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from qualcheck.spec.fields import (
    ONE_OR_MORE,
    Model,
    Names,
    OneOrMore,
    Text,
    TimeOrCycles,
    read_with,
)

Retest = Literal["first", "last"]


def _read_rows(text: str) -> range:
    found = re.fullmatch(r"([0-9]{1,9})(?: ?[-–] ?([0-9]{1,9}))?", text)
    if not found or not 0 < int(found[1]) <= int(found[2] or found[1]):
        raise ValueError(f"'{text}' names no rows. Write a row number, or a range such as 40-45.")
    return range(int(found[1]), int(found[2] or found[1]) + 1)


def _read_header_row(text: str) -> int:
    if text.casefold() == "none":
        return 0
    if not re.fullmatch(r"[1-9][0-9]{0,8}", text):
        raise ValueError(f"'{text}' is no row. Write the number of the row with the headings, or none.")
    return int(text)


def _known_encoding(name: str) -> str:
    try:
        b"\0\0\0\0".decode(name)
        is_text = not re.search("escape|idna|punycode", codecs.lookup(name).name)
    except (LookupError, ValueError):
        is_text = False
    if not is_text:
        raise ValueError(f"'{name}' is not a known encoding. Write one such as utf-8, cp1251 or shift_jis.")
    return name


class Words(Model):
    """What the table's own words and codes mean. They come before the usual meanings."""

    failed: Names = ()
    failed_before: Names = ()
    """Among lifetimes: it failed at some time before that of its row, which is a left-censored life."""
    survived: Names = ()
    unread: Names = ()


class TableSource(Model):
    shorthand = "file"
    file: Text
    """A name, or a pattern in which * stands for anything and {time} or {device} for a column's value."""
    sheet: Names = ()
    """The sheets to read: names or patterns, as for `file`."""
    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None
    separator: Literal["comma", "semicolon", "tab", "bar", "spaces"] | None = None
    decimal: Literal["point", "comma"] | None = None
    header_row: Annotated[int, read_with(_read_header_row)] | None = None
    """The number of the row with the headings, or none."""
    skip_rows: Annotated[tuple[Annotated[Any, read_with(_read_rows)], ...], ONE_OR_MORE] = ()
    """Rows to leave out, such as [12, 40-45]. The dossier lists them."""
    columns: dict[str, Text] = {}
    """By heading, letter or number: the heading that the column should have had, or `ignore`."""
    given: dict[str, Text] = {}
    """Columns that the table lacks, each with the value that holds for all its rows."""
    only: dict[str, Names] = {}
    """By heading: read only the rows that hold one of these texts there."""
    layout: Literal["devices_as_rows", "devices_as_columns"] | None = None
    device: Names = ()
    """The columns that together name a device, such as [Array, Channel]."""
    devices: Names = ()
    """Names that are devices, although they look like a summary or a comment."""
    words: Words = Words()
    dates: Literal["day_first", "month_first"] | None = None
    read_points: Annotated[tuple[TimeOrCycles, ...], ONE_OR_MORE] = ()
    """The nominal read points. Each time in the table counts as the nearest of them."""
    retest: Retest | None = None
    """Which of two differing values for one reading counts, in the order of the files and their rows."""

    @property
    def decimal_mark(self) -> str | None:
        return {"point": ".", "comma": ",", None: None}[self.decimal]

    def skips(self, line: int) -> bool:
        return any(line in rows for rows in self.skip_rows)


def _agree(sources: tuple[TableSource, ...]) -> tuple[TableSource, ...]:
    for key in ("retest", "read_points"):
        if len({getattr(source, key) for source in sources if getattr(source, key)}) > 1:
            raise ValueError(f"'{key}' holds for all these files together. Write it once.")
    return sources


TableSources = Annotated[
    tuple[TableSource, ...], BeforeValidator(OneOrMore(str, dict)), AfterValidator(_agree)
]


class ReportSource(TableSource):
    """A supplier's report, with a row for each test."""

    cells: dict[str, Text] = {}
    """Corrections, by the name that `inspect` gives each cell: the text that it should have had."""

    @model_validator(mode="after")
    def _has_no_settings_for_devices(self) -> Self:
        unfit = {"decimal", "layout", "device", "devices", "words", "dates", "read_points", "retest"}
        if given := sorted(unfit & self.model_fields_set):
            raise ValueError(f"'{given[0]}' does not apply to a report. Correct a cell under 'cells'.")
        return self


ReportSources = Annotated[tuple[ReportSource, ...], BeforeValidator(OneOrMore(str, dict))]

"""Text files. A regular one is read by polars, with types if it can; any other is split line by line."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np
import polars as pl

from qualcheck.core.decoding import as_utf8
from qualcheck.core.errors import Place, refuse
from qualcheck.readers.formats.grid import Body, Grid, Origin, Row, body_of, check_size, head_of
from qualcheck.readers.settings import TableSource

SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "spaces": " "}
LONGEST_LINE = 2**20

_DECLARED_SEPARATOR = re.compile(rb'"?sep=([\t;,|])"?[\t;,]*\r?\n', re.IGNORECASE)
_QUOTED_LINE = re.compile(rb'(?m)^"((?:[^"\n]|"")*+)"(?=\r?$)')
_NUMBER = re.compile(r"(?<!\S)[-+]?[\d.,]+(?:[eE][-+]?\d+)?(?!\S| h)")
# Text in quotes, or a word with what belongs to it: a unit in brackets, the h of '168 h', a time of day.
_WORD = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^()\[\]]{1,24}[)\]]|(?<=\d) (?:h\b|\d\d?:\d\d\S*))?)')


def text_grids(content: bytes, file: str, source: TableSource) -> list[Grid]:
    """The file as split by each separator that it may have, the likeliest first."""
    text, encoding = as_utf8(content, file, source.encoding)
    text = _unquoted_lines(text.rstrip(b"\0") if text.endswith(b"\0") else text)  # loggers pad their files
    if (
        (not text and content.endswith(b"\0"))
        or b"\0" in text[:4096]
        or re.match(rb"\s*(%PDF|<\?xml|<!doctype|<html|\{\\rtf)", text[:100], re.IGNORECASE)
    ):
        raise refuse(Place(file), "This is no table that can be read. Save it as CSV, xlsx, ods or Parquet.")
    separators = list(SEPARATORS.values())
    if source.separator:
        separators = [SEPARATORS[source.separator]]
    elif declared := _DECLARED_SEPARATOR.match(text):
        separators = [declared[1].decode()]
    grids = [TextGrid(text, Origin(file), encoding, each, source.header_row or 0) for each in separators]
    grids.sort(key=lambda grid: (not grid.regularity(), grid.separator == " ", -grid.regularity()))
    return list(grids)


def _unquoted_lines(text: bytes) -> bytes:
    """A spreadsheet that opens a file with the wrong separator saves each whole line in quotes."""
    lines = [line for line in text[:4096].splitlines()[:-1] if line]
    if not lines or not all(map(_QUOTED_LINE.fullmatch, lines)):
        return text
    return _QUOTED_LINE.sub(lambda line: line[1].replace(b'""', b'"'), text)


class TextGrid(Grid):
    separator: str

    def __init__(self, text: bytes, origin: Origin, encoding: str, separator: str, reach: int) -> None:
        self.text, self.origin, self.separator = text, origin, separator
        name = next(name for name, each in SEPARATORS.items() if each == separator)
        self.facts = [("Format", f"text in {encoding}, separated by {name.removesuffix('s')}s")]
        self.head = head_of(self._rows(0, strict=False), origin, reach)

    def regularity(self) -> int:
        """How many of the first rows agree on a number of cells above one."""
        return max(Counter(len(row.cells) for row in self.head if len(row.cells) > 1).values(), default=0)

    def body(self, after: int, width: int, numeric: Collection[int], decimal: str | None) -> Body:
        if self.separator != " ":
            is_typed = decimal == "." or (decimal == "," and self.text.find(b".", self._offset(after)) < 0)
            for typed in [numeric, ()] if is_typed else [()]:
                with suppress(pl.exceptions.PolarsError, pl.exceptions.PanicException):
                    if body := self._regular_body(after, width, typed, decimal == ","):
                        return body
        rows = []
        for row in self._rows(after, strict=True):
            rows.append(row)
            width = max(width, len(row.cells))
            check_size(self.origin, len(rows), width)
        fields = np.array([len(row.cells) for row in rows]) if self.separator == " " else None
        return replace(body_of(rows, width), fields=fields)

    def _offset(self, lines: int) -> int:
        return sum(map(len, islice(io.BytesIO(self.text), lines)))

    def _regular_body(
        self, after: int, width: int, numeric: Collection[int], decimal_comma: bool
    ) -> Body | None:
        has_quotes = self.text.find(b'"', self._offset(after)) >= 0
        if has_quotes and self.text.count(b'"', self._offset(after)) % 2:
            return None  # polars panics at a quotation mark that ends the file
        if width > 32 and width * self.text.count(b"\n") > 2 * len(self.text):
            return None  # mostly short rows, which would be padded to far more than the file holds
        frame = pl.read_csv(
            self.text,
            has_header=False,
            skip_lines=after,
            separator=self.separator,
            quote_char='"' if has_quotes else None,
            decimal_comma=decimal_comma and self.separator != ",",
            schema={str(index): pl.Float64 if index in numeric else pl.String for index in range(width)},
        )
        if has_quotes and len(frame) != self.text.count(b"\n") + (not self.text.endswith(b"\n")) - after:
            return None  # a cell runs over several lines, so rows and lines differ
        return Body(frame.get_columns(), range(after + 1, after + 1 + len(frame)))

    def _lines(self, after: int) -> Iterator[str]:
        stream = io.BytesIO(self.text)
        stream.seek(self._offset(after))
        while line := stream.readline(LONGEST_LINE + 1):
            if len(line) > LONGEST_LINE:
                message = "A line is longer than the limit of 1 MiB. This is no table."
                raise refuse(self.origin.place(), message)
            yield line.decode()

    def _rows(self, after: int, *, strict: bool) -> Iterator[Row]:
        if self.separator == " ":
            yield from (Row(line, _words(text)) for line, text in enumerate(self._lines(after), after + 1))
            return
        reader = csv.reader(self._lines(after), delimiter=self.separator, skipinitialspace=True)
        line = after + 1
        unclosed = "A quotation mark opens here and takes in the rows below. Close or remove it."
        try:
            for cells in reader:
                if strict and after + reader.line_num > line and self._swallows_rows(cells):
                    raise refuse(self.origin.place(line), unclosed)
                yield Row(line, cells)
                line = after + reader.line_num + 1
        except csv.Error:
            if strict:
                raise refuse(self.origin.place(line), unclosed) from None

    def _swallows_rows(self, cells: list[str]) -> bool:
        later_lines = (line for cell in cells for line in cell.split("\n")[1:])
        return any(re.search(rf"{re.escape(self.separator)}\"?[-+<>]?\d", line) for line in later_lines)


def _words(line: str) -> list[str]:
    """Text columns. A line without a number is a header, whose headings may hold single spaces."""
    line = line.strip()
    if re.fullmatch(r"[-=_+ ]*", line):
        return []
    if '"' not in line and len(line.split()) == 1:
        return [line]
    if re.match(r"[#%] +\D*$", line):  # headings behind the mark of a comment
        line = "#" + line[1:].lstrip()
    if "  " in line and '"' not in line and not _NUMBER.search(line):
        return re.split(r"\s{2,}", line)
    return [found[2] or found[1] for found in _WORD.finditer(line)]

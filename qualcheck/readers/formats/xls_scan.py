"""The look of each sheet of an xls workbook, and the cells they span, from its records [MS-XLS]."""

from collections.abc import Iterator
from struct import unpack_from

from qualcheck.readers.formats.compound_file import workbook_stream
from qualcheck.readers.formats.look import NO_VALUE, PLAIN, Cell, SheetLook, Style
from qualcheck.readers.formats.number_formats import BUILT_IN, number_format

_BOF, _EOF, _CONTINUE, _BOUNDSHEET, _RECALCID = 0x0809, 0x000A, 0x003C, 0x0085, 0x01C1
_FONT, _FORMAT, _XF, _ROW = 0x0031, 0x041E, 0x00E0, 0x0208
_NOTE, _OBJ, _TXO, _MSODRAWING = 0x001C, 0x005D, 0x01B6, 0x00EC
_FORMULA, _BOOLERR, _MULRK = 0x0006, 0x0205, 0x00BD
_CELLS = {_FORMULA, _BOOLERR, _MULRK, 0x00D6, 0x00FD, 0x0203, 0x0204, 0x027E}
_BIFF8 = 0x0600
_ANCHOR = b"\x10\xf0\x12\0\0\0"  # the type and length of an OfficeArtClientAnchorSheet
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def _records(stream: bytes) -> Iterator[tuple[int, int, bytes]]:
    position = 0
    while position + 4 <= len(stream):
        kind, length = unpack_from("<HH", stream, position)
        yield position, kind, stream[position + 4 : position + 4 + length]
        position += 4 + length


def _letters(data: bytes) -> str:
    """The first byte tells whether a letter takes one byte or two."""
    return data[1:].decode("utf-16-le" if data[0] & 1 else "latin-1", "replace")


class XlsScan:
    """`looks` are in the order of the sheets. `cells_spanned` counts from A1 to the last cell of each."""

    def __init__(self, content: bytes) -> None:
        stream = workbook_stream(content)
        self.is_biff8 = unpack_from("<H", stream, 4)[0] == _BIFF8
        self.is_doubted = self.is_biff8  # until the mark of a program that calculates is met
        self.formats = {number: number_format(code) for number, code in BUILT_IN.items()}
        self.struck_fonts: list[bool] = []
        self.fonts_and_formats: list[tuple[int, ...]] = []
        self.starts: list[int] = []
        records = _records(stream)
        for _, kind, data in records:
            if kind == _EOF:
                break
            self._of_the_book(kind, data)
        struck = {index + (index > 3) for index, each in enumerate(self.struck_fonts) if each}  # none is 4
        styles = (Style(self.formats.get(number), font in struck) for font, number in self.fonts_and_formats)
        self.styles = {index: style for index, style in enumerate(styles) if style != PLAIN}
        sheets = {position: _Sheet(self, records) for position, kind, _ in records if kind == _BOF}
        self.looks = [sheets[start].look for start in self.starts]
        self.cells_spanned = sum(sheets[start].height * sheets[start].width for start in self.starts)

    def _of_the_book(self, kind: int, data: bytes) -> None:
        if kind == _FONT:
            self.struck_fonts.append(bool(data[2] & 8))
        elif kind == _FORMAT:
            number, length = unpack_from("<HH" if self.is_biff8 else "<HB", data)
            code = _letters(data[4:]) if self.is_biff8 else data[3:].decode("cp1252", "replace")
            self.formats[number] = number_format(code[:length])
        elif kind == _XF:
            self.fonts_and_formats.append(unpack_from("<HH", data))
        elif kind == _BOUNDSHEET:
            self.starts += unpack_from("<I", data)
        elif kind == _RECALCID:
            self.is_doubted = False


class _Sheet:
    def __init__(self, book: XlsScan, records: Iterator[tuple[int, int, bytes]]) -> None:
        self.book, self.look = book, SheetLook()
        self.height = self.width = self.shape = self.letters_left = 0
        self.anchor: Cell = (0, 0)
        self.anchors: dict[int, Cell] = {}
        self.texts: dict[int, str] = {}
        depth = 1
        for _, kind, data in records:
            if kind in _CELLS and len(data) >= 6:
                self._cells(kind, data, is_own=depth == 1)
            elif not (depth := depth + (kind == _BOF) - (kind == _EOF)):  # a chart lies within its sheet
                break
            elif kind == _ROW and len(data) > 12 and data[12] & 0x20:
                self.look.hidden_rows += unpack_from("<H", data)
            elif depth == 1:
                self._notes(kind, data)
        for shape, text in self.texts.items():
            self.look.comment(self.anchors.get(shape, (0, 0)), text)

    def _cells(self, kind: int, data: bytes, is_own: bool) -> None:
        row, column, first = unpack_from("<HHH", data)
        styles = unpack_from("<" + "H4x" * ((len(data) - 6) // 6), data, 4) if kind == _MULRK else (first,)
        self.height, self.width = max(self.height, row + 1), max(self.width, column + len(styles))
        if not is_own:
            return
        for offset, index in enumerate(styles):
            if style := self.book.styles.get(index):
                self.look.style((row, column + offset), style)
        if kind == _BOOLERR and data[7]:
            self.look.values[row, column] = _ERRORS.get(data[6], NO_VALUE)
        elif kind == _FORMULA:
            self._formula((row, column), data[6:14], data[20:])

    def _formula(self, cell: Cell, result: bytes, tokens: bytes) -> None:
        kind = result[0] if result.endswith(b"\xff\xff") else None  # None for a number
        if kind == 2:
            self.look.values[cell] = _ERRORS.get(result[2], NO_VALUE)
        elif self.book.is_doubted:  # xlwt stores an empty text, which is kind 3, where others store 0
            self.look.doubt(cell, (cell[1], len(tokens), tokens[-1:]), kind == 3 or not any(result))

    def _notes(self, kind: int, data: bytes) -> None:
        """A shape is a drawing, an OBJ and a TXO with its text. A NOTE then ties it to a cell."""
        if kind == _CONTINUE and self.letters_left > 0:
            self.texts[self.shape] += (text := _letters(data)[: self.letters_left])
            self.letters_left -= len(text.encode("utf-16-le")) // 2
        elif kind in (_MSODRAWING, _CONTINUE) and len(anchor := data.partition(_ANCHOR)[2]) >= 8:
            column, row = unpack_from("<2xH2xH", anchor)
            self.anchor = row, column
        elif kind == _OBJ and self.book.is_biff8:
            (self.shape,) = unpack_from("<H", data, 6)
            self.anchors[self.shape] = self.anchor
        elif kind == _TXO:
            (self.letters_left,) = unpack_from("<H", data, 10)
            self.texts.setdefault(self.shape, "")
        elif kind == _NOTE and self.book.is_biff8:
            row, column, shape = unpack_from("<HH2xH", data)
            self.anchors[shape] = row, column
        elif kind == _NOTE:  # Excel 95 has the text here, and goes on with it in row 65535
            row, column = unpack_from("<HH", data)
            self.shape += row != 0xFFFF
            self.anchors.setdefault(self.shape, (row, column))
            self.texts[self.shape] = self.texts.get(self.shape, "") + data[6:].decode("cp1252", "replace")

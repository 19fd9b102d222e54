"""How many cells an xls workbook spans, before calamine sets memory aside for all of them at once.

The container is Microsoft's compound file [MS-CFB], and its stream 'Workbook' a list of records [MS-XLS].
"""

import struct

import numpy as np

_END_OF_CHAIN = 0xFFFFFFFA
_SMALL_STREAM = 4096
_SHEET_ENDS, _SEVERAL_NUMBERS = 0x000A, 0x00BD
_CELLS = {0x0006, 0x00D6, 0x00FD, 0x0203, 0x0204, 0x0205, 0x027E, _SEVERAL_NUMBERS}


def cells_spanned(content: bytes) -> int:
    """From A1 to the last cell of each sheet, summed."""
    stream = _workbook_stream(content)
    total = rows = columns = position = 0
    while position + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, position)
        position += 4
        if kind in _CELLS and length >= 6:
            row, column = struct.unpack_from("<HH", stream, position)
            width = (length - 6) // 6 if kind == _SEVERAL_NUMBERS else 1
            rows, columns = max(rows, row + 1), max(columns, column + width)
        elif kind == _SHEET_ENDS:
            total, rows, columns = total + rows * columns, 0, 0
        position += length
    return total + rows * columns


def _workbook_stream(content: bytes) -> bytes:
    size = 1 << min(struct.unpack_from("<H", content, 30)[0], 12)
    most = len(content) // size

    def sector(number: int) -> bytes:
        return content[(number + 1) * size : (number + 2) * size].ljust(size, b"\0")

    def numbers(data: bytes) -> list[int]:
        return list(map(int, np.frombuffer(data, "<u4")))

    def chain(number: int, links: list[int]) -> list[int]:
        found: list[int] = []
        while number < len(links) and len(found) <= len(content) // 64:
            found.append(number)
            number = links[number]
        return found

    def joined(start: int) -> bytes:
        return b"".join(map(sector, chain(start, links)[:most]))

    directory, _, _, small_links, _, more = struct.unpack_from("<6I", content, 48)
    tables = numbers(content[76:512])
    while more < _END_OF_CHAIN and len(tables) <= most:
        *listed, more = numbers(sector(more))
        tables += listed
    links = numbers(b"".join(sector(each) for each in tables[: most + 1] if each < _END_OF_CHAIN))
    entries = joined(directory)
    for offset in range(0, len(entries), 128):
        name = entries[offset : offset + 64].decode("utf-16-le", "replace").partition("\0")[0]
        start, length = struct.unpack_from("<II", entries, offset + 116)
        if name.casefold() in ("workbook", "book"):
            if length >= _SMALL_STREAM:
                return joined(start)[:length]
            small = joined(struct.unpack_from("<I", entries, 116)[0])
            parts = chain(start, numbers(joined(small_links)))
            return b"".join(small[64 * each : 64 * each + 64] for each in parts)[:length]
    return b""

"""The container of an xls workbook, which is Microsoft's compound file [MS-CFB]."""

import struct

import numpy as np

_END_OF_CHAIN = 0xFFFFFFFA
_SMALL_STREAM = 4096


def workbook_stream(content: bytes) -> bytes:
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

"""Hashes of PDF objects that do not depend on how a file numbers or compresses them."""

import struct
from collections.abc import Collection
from typing import Any

from pypdf import PdfReader
from pypdf.generic import IndirectObject, StreamObject

from qualcheck.core.files import sha256

# Links back up a tree, and how a stream is packed.
_SAYS_NOTHING = frozenset({"/Parent", "/Prev", "/Last", "/Length", "/Length1", "/Filter", "/DecodeParms"})


class Fingerprints:
    def __init__(self, reader: PdfReader) -> None:
        self._known = {
            page.indirect_reference.idnum: f"page {number}"
            for number, page in enumerate(reader.pages)
            if page.indirect_reference
        }

    def of(self, value: Any, without: Collection[str] = ()) -> str:
        """Of `value` and all that it refers to. A page that it refers to counts by its number alone."""
        if isinstance(value, IndirectObject):
            if value.idnum not in self._known:
                self._known[value.idnum] = "itself"
                self._known[value.idnum] = self.of(value.get_object())
            return self._known[value.idnum]
        if isinstance(value, dict):
            items = sorted((key, item) for key, item in dict.items(value) if key not in _SAYS_NOTHING)
            parts = [f"{key!r}={self.of(item)}" for key, item in items if key not in without]
            if isinstance(value, StreamObject):
                parts.append(sha256(_unstamped(value.get_data())))
            return sha256(f"<{','.join(parts)}>".encode())
        if isinstance(value, list):
            return sha256(f"[{','.join(map(self.of, value))}]".encode())
        return f"{value:.3f}" if isinstance(value, int | float) else repr(value)


def _unstamped(data: bytes) -> bytes:
    """A TrueType font without the time at which it was subset, and the checksums that follow from that."""
    if not data.startswith(b"\0\1\0\0"):
        return data
    (tables,) = struct.unpack_from(">H", data, 4)
    font = bytearray(data)
    for at in range(12, 12 + 16 * tables, 16):
        tag, _, start = struct.unpack_from(">4sII", data, at)
        if tag == b"head":
            for offset, size in ((at + 4, 4), (start + 8, 4), (start + 28, 8)):
                font[offset : offset + size] = bytes(size)
    return bytes(font)

"""Files packed with gzip, as testers leave them."""

import zlib

from qualcheck.core.errors import Place, refuse

GZIP_MARK = b"\x1f\x8b\x08"
LARGEST_UNPACKED_BYTES = 2**30


def unpacked(content: bytes, file: str) -> tuple[bytes, bool]:
    """As much as can be unpacked, and whether that is all."""
    pieces, room = [], LARGEST_UNPACKED_BYTES
    while True:
        stream = zlib.decompressobj(zlib.MAX_WBITS | 16)
        try:
            pieces.append(stream.decompress(content, room + 1))
        except zlib.error:
            raise refuse(Place(file), "This gzip file is damaged. Ask for it again.") from None
        if (room := room - len(pieces[-1])) < 0:
            limit = f"{LARGEST_UNPACKED_BYTES // 2**20} MiB"
            raise refuse(Place(file), f"This unpacks to more than the limit of {limit}. Unpack it first.")
        if not stream.eof or not (content := stream.unused_data.lstrip(b"\0")):
            return b"".join(pieces), stream.eof

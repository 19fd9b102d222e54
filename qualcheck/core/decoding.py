"""Bytes to text, by the marks that the file carries and otherwise by a fixed order: never by a guess."""

import codecs
import re

from qualcheck.core.errors import Place, refuse

# UTF-32 first, since its little-endian mark begins with that of UTF-16.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CHUNK = 2**18
# °, µ or an accented letter in UTF-8. In Windows-1252 these would be the unlikely Â°, Âµ or Ã¼.
_LATIN_IN_UTF8 = re.compile(rb"\xc2[\xa0-\xbf]|\xc3[\x80-\xbf]")


def decode(content: bytes, file: str, encoding: str | None = None) -> tuple[str, str]:
    """The text with plain line ends, and the name of its encoding."""
    for candidate in [encoding] if encoding else _candidates(content):
        try:
            if not encoding and candidate == "windows-1252" and _LATIN_IN_UTF8.search(content):
                text, candidate = _mixed(content), "utf-8 mixed with windows-1252"
            else:
                text = content.decode(candidate)
        except (UnicodeError, LookupError):
            continue
        return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), candidate
    raise refuse(
        Place(file),
        f"This is not text in {encoding or 'a known encoding'}. Save it as UTF-8, or for a table state its "
        "'encoding' in the evidence file.",
    )


def as_utf8(content: bytes, file: str, encoding: str | None = None) -> tuple[bytes, str]:
    """As `decode`, but in UTF-8. A file that is plain already is not copied, and may keep CR LF."""
    if encoding is None and _candidates(content)[0] == "utf-8" and _is_plain_utf8(content):
        return content, "utf-8"
    text, found = decode(content, file, encoding)
    return text.encode(errors="replace"), found


def _mixed(content: bytes) -> str:
    """UTF-8 to which another program has added text in Windows-1252."""
    return re.sub(
        "[\udc80-\udcff]+",
        lambda stray: stray[0].encode(errors="surrogateescape").decode("windows-1252"),
        content.decode(errors="surrogateescape"),
    )


def _is_plain_utf8(content: bytes) -> bool:
    if b"\r" in content and content.count(b"\r") != content.count(b"\r\n"):
        return False
    if content.isascii():
        return True
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(content), _CHUNK):
            decoder.decode(content[start : start + _CHUNK], final=start + _CHUNK >= len(content))
    except UnicodeError:
        return False
    return True


def _candidates(content: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return [encoding]
    head = content[:400].rstrip(b"\0")
    if head.count(0) > len(head) // 4:
        return ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    return ["utf-8", "windows-1252"]

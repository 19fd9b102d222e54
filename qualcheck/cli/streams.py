"""Standard output and error that survive an old encoding, and a reader that leaves early."""

import errno
import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO, cast

# A '?' in place of a minus or an exponent would change a figure, and in place of a tick an outcome.
_PLAIN = {
    **{"−": "-", "–": "-", "×": "x", "·": "-", "±": "+/-", "≤": "<=", "≥": ">=", "→": "->", "∞": "infinity"},
    **{"°": "deg", "µ": "u", "Ω": "Ohm", "σ": "sigma", "χ": "chi", "α": "alpha", "β": "beta", "Δ": "delta"},
    **{"‘": "'", "’": "'", "“": '"', "”": '"', "✓": "+", "✗": "x"},
}
_EXPONENT = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
# Windows gives EINVAL for a closed pipe.
_READER_HAS_LEFT = (errno.EPIPE, errno.EINVAL)


@contextmanager
def sturdy_streams() -> Iterator[None]:
    with redirect_stdout(_sturdy(sys.stdout)), redirect_stderr(_sturdy(sys.stderr)):
        yield


def _sturdy(stream: TextIO | None) -> TextIO | None:
    return stream and cast(TextIO, _SturdyStream(stream))


class _SturdyStream:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._until_reader_leaves():
            self._stream.write(_spelt_for(self._stream.encoding or "utf-8", text))
        return len(text)

    def flush(self) -> None:
        with self._until_reader_leaves():
            self._stream.flush()

    @contextmanager
    def _until_reader_leaves(self) -> Iterator[None]:
        """Rich and typer would exit 1, which says that the lot failed. The command keeps its own status."""
        try:
            yield
        except OSError as error:
            if error.errno not in _READER_HAS_LEFT:
                raise
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())


def _spelt_for(encoding: str, text: str) -> str:
    def fits(part: str) -> bool:
        try:
            str.encode(part, encoding)
        except UnicodeError:
            return False
        return True

    def plain(character: str) -> str:
        unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
        return _PLAIN.get(character) or unaccented or "?"

    if fits(text):
        return text
    text = _EXPONENT.sub(
        lambda found: found[0] if fits(found[0]) else "^" + unicodedata.normalize("NFKD", found[0]), text
    )
    return "".join(character if fits(character) else plain(character) for character in text)

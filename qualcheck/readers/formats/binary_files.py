"""The bytes that each binary format begins with, and the refusal of a damaged file."""

from collections.abc import Iterator
from contextlib import contextmanager

from qualcheck.core.errors import InputError, Place, refuse

ZIP_MARK = b"PK\x03\x04"
XLS_MARK = b"\xd0\xcf\x11\xe0"
PDF_MARK = b"%PDF-"
PARQUET_MARK = b"PAR1"
STDF_MARKS = {b"\x00\x02\x00\x0a": ">", b"\x02\x00\x00\x0a": "<"}  # with the byte order of each


@contextmanager
def refusing_damage(file: str, kind: str, mend: str = "Save it again as xlsx or CSV.") -> Iterator[None]:
    """A damaged file makes the libraries raise all manner of errors, and even panic."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:
        message = f"This {kind} cannot be read: it is damaged, protected by a password, or of another kind."
        raise refuse(Place(file), f"{message} {mend}") from None

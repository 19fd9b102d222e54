"""A PDF dossier as it lies on disk: its pages, its attachments and its manifest."""

import io
import json
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from pydantic import ValidationError
from pypdf import PdfReader

from qualcheck.core.errors import refuse
from qualcheck.core.files import read_file
from qualcheck.dossier.formats.manifest import MANIFEST_FILE, MANIFEST_FORMAT, RESULT_FILE, Manifest

_LARGEST_PDF_BYTES = 2**30
_MOST_UNPACKED_BYTES = 2**31
_MOST_NODES_OF_A_TREE = 10_000
# The frame of XMP, and what a program notes of itself and of the time when it saves or signs a PDF.
_SAYS_NOTHING = re.compile(
    r"/Producer|/ModDate|\{.*(rdf-syntax-ns#|ns:meta/|xap/1\.0/mm/)\}.*"
    r"|.*\}(Producer|ModifyDate|MetadataDate|format|lang)"
)

# What the libraries would log is reported as a check's outcome.
for _library in ("pypdf", "pdfminer", "pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(_library).addHandler(logging.NullHandler())


class DamagedError(Exception):
    """The file is a PDF, but not a whole dossier. The message says why."""


class LaterFormatError(Exception):
    """The dossier was made by a release whose manifest this one cannot read."""


@contextmanager
def parsing() -> Iterator[None]:
    """A malformed PDF can make its parser raise anything."""
    try:
        yield
    except DamagedError:
        raise
    except Exception as error:
        raise DamagedError(f"The PDF is damaged, and cannot be read ({str(error)[:200]}).") from None


@dataclass(frozen=True)
class StoredDossier:
    content: bytes

    @classmethod
    def read(cls, path: Path) -> "StoredDossier":
        content = read_file(path, _LARGEST_PDF_BYTES)
        if not content.startswith(b"%PDF-"):
            raise refuse(None, f"'{path}' is not a PDF. Name a dossier that qualcheck check wrote as .pdf.")
        stored = cls(content)
        if stored._is_foreign():
            raise refuse(
                None,
                f"'{path}' is no dossier: it holds none of the files that qualcheck embeds. A dossier "
                "loses them when it is scanned or printed to a new PDF, so name the original.",
            )
        return stored

    def _is_foreign(self) -> bool:
        """A PDF that still shows that it was a dossier, or that cannot be read, counts as altered instead."""
        with suppress(DamagedError), parsing():
            about = self.reader.metadata
            is_titled = about is not None and str(about.title).startswith("Qualification dossier")
            return not is_titled and not {MANIFEST_FILE, RESULT_FILE} & self.attachments.keys()
        return False

    @cached_property
    def reader(self) -> PdfReader:
        # Strict, since a file that needs repair may be repaired differently by a viewer.
        with parsing():
            reader = PdfReader(io.BytesIO(self.content), strict=True)
            if reader.is_encrypted:
                raise DamagedError("The PDF is encrypted, which a dossier never is.")
            return reader

    @cached_property
    def attachments(self) -> dict[str, bytes]:
        files: dict[str, bytes] = {}
        unpacked = 0
        with parsing():
            for name, file in _named(entry(self.reader.root_object, "/Names", "/EmbeddedFiles")):
                contents = {stream.get_object().get_data() for stream in file["/EF"].values()}
                shown = {str(file[key]) for key in ("/F", "/UF") if key in file}
                if name in files or len(contents) != 1 or shown != {name}:
                    raise DamagedError(f"The attachment '{name}' is there in two forms.")
                files[name] = contents.pop()
                if (unpacked := unpacked + len(files[name])) > _MOST_UNPACKED_BYTES:
                    raise DamagedError("The attachments unpack to more than any dossier holds.")
        return files

    @cached_property
    def manifest(self) -> Manifest:
        if MANIFEST_FILE not in self.attachments:
            raise DamagedError(
                "The PDF holds no manifest. Some programs drop attachments when they save a PDF."
            )
        try:
            data = json.loads(self.attachments[MANIFEST_FILE])
            if data["format"] > MANIFEST_FORMAT:
                raise LaterFormatError("A later qualcheck wrote this dossier. Upgrade, and verify it again.")
            return Manifest.model_validate(data)
        except (ValueError, ValidationError, KeyError, TypeError, RecursionError):
            raise DamagedError("The manifest inside the PDF was altered, and cannot be read.") from None

    @cached_property
    def properties(self) -> set[tuple[str, str]]:
        """The title and all else that the document information and the XMP metadata say, however laid out."""
        with parsing():
            about, xmp = entry(self.reader.trailer, "/Info"), entry(self.reader.root_object, "/Metadata")
            found = [(name, str(about[name])) for name in about]
            for element in ElementTree.fromstring(xmp.get_data()).iter() if xmp else ():
                found += [*element.attrib.items(), (element.tag, "".join(element.itertext()))]
        return {(name, " ".join(text.split())) for name, text in found if not _SAYS_NOTHING.fullmatch(name)}

    @cached_property
    def signature_fields(self) -> list[Any]:
        """Those that hold a signature."""
        with parsing():
            fields = [each.get_object() for each in entry(self.reader.root_object, "/AcroForm", "/Fields")]
            return [field for field in fields if field.get("/FT") == "/Sig" and "/V" in field]


def entry(dictionary: Any, *keys: str) -> Any:
    """What `keys` lead to in nested PDF dictionaries, or an empty dictionary."""
    for key in keys:
        dictionary = dictionary.get(key, {})
        dictionary = dictionary.get_object() if hasattr(dictionary, "get_object") else dictionary
    return dictionary


def _named(tree: Any) -> Iterator[tuple[str, Any]]:
    nodes = [tree]
    for node in nodes:
        names = list(entry(node, "/Names"))
        for name, value in zip(names[::2], names[1::2], strict=True):
            yield str(name.get_object()), value.get_object()
        nodes += [kid.get_object() for kid in entry(node, "/Kids")]
        if len(nodes) > _MOST_NODES_OF_A_TREE:
            raise DamagedError("The list of attachments has no end.")

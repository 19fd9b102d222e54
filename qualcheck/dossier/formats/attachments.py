"""The files inside a PDF dossier."""

import posixpath
import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

import pydyf

# A table of its own, since the system's differs between machines.
_MEDIA_TYPES = {
    ".csv": "text/csv",
    ".jpeg": "image/jpeg",
    ".json": "application/json",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".txt": "text/plain",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".yaml": "application/yaml",
    ".yml": "application/yaml",
}


@dataclass(frozen=True)
class Attachment:
    """`relationship` is how PDF/A-3 says what a file is to the pages."""

    name: str
    content: bytes
    description: str
    relationship: Literal["Source", "Data", "Supplement"]


def attachment_name(prefix: str, name: str) -> str:
    """A name that any viewer can save a file under. The manifest keeps the true one."""
    return f"{prefix}-{re.sub(r'[^A-Za-z0-9._-]+', '_', posixpath.basename(name))[-80:]}"


def embed(pdf: Any, attachments: Iterable[Attachment], on: date) -> None:
    """Add the files to a pydyf document. WeasyPrint's own list is unsorted, which a name tree may not be."""
    names, associated = pydyf.Array(), pydyf.Array()
    for attachment in sorted(attachments, key=lambda each: each.name):
        extension = posixpath.splitext(attachment.name)[1].lower()
        media_type = _MEDIA_TYPES.get(extension, "application/octet-stream")
        facts = {"Size": len(attachment.content), "ModDate": pydyf.String(f"D:{on:%Y%m%d}000000Z")}
        about = {
            "Type": "/EmbeddedFile",
            "Subtype": "/" + media_type.replace("/", "#2f"),
            "Params": pydyf.Dictionary(facts),
        }
        stream = pydyf.Stream([attachment.content], about, compress=True)
        pdf.add_object(stream)
        file = pydyf.Dictionary(
            {
                "Type": "/Filespec",
                "F": pydyf.String(attachment.name),
                "UF": pydyf.String(attachment.name),
                "Desc": pydyf.String(attachment.description),
                "AFRelationship": f"/{attachment.relationship}",
                "EF": pydyf.Dictionary({"F": stream.reference, "UF": stream.reference}),
            }
        )
        pdf.add_object(file)
        names += [file["F"], file.reference]
        associated.append(file.reference)
    pdf.catalog.setdefault("Names", pydyf.Dictionary())["EmbeddedFiles"] = pydyf.Dictionary({"Names": names})
    pdf.catalog["AF"] = associated

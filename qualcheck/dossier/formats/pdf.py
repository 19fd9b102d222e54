"""The dossier as PDF/A-3b, with its inputs, its result and a manifest of both inside."""

import platform
from collections.abc import Iterator
from functools import partial
from typing import Any

from qualcheck.core.bundled import build_hash
from qualcheck.core.files import InputFile, sha256
from qualcheck.core.formatting import printable
from qualcheck.core.interpreter import collector_paused
from qualcheck.dossier.formats.attachments import Attachment, attachment_name, embed
from qualcheck.dossier.formats.html import Dossier
from qualcheck.dossier.formats.json_result import describe_input, to_dict, to_json, versions
from qualcheck.dossier.formats.manifest import (
    MANIFEST_FILE,
    MANIFEST_FORMAT,
    RESULT_FILE,
    Manifest,
    SignatureBox,
)
from qualcheck.dossier.formats.page_marks import POINTS_PER_PIXEL, marks_of
from qualcheck.dossier.formats.typesetting import Typesetter, typesetter_versions
from qualcheck.dossier.style import image_format

_END_OF_COVER = "end-of-cover"


@collector_paused()
def dossier_pdf(dossier: Dossier) -> bytes:
    """The same record and style give the same bytes: the only date in them is the day of the check."""
    typesetter = Typesetter()
    return typesetter.pdf(partial(laid_out, dossier, typesetter), partial(_attach, dossier))


def laid_out(dossier: Dossier, typesetter: Typesetter) -> Any:
    """The pages, with as much on page one as it holds. The first try nearly always fits."""
    document = typesetter.lay_out(dossier.html("print"))
    if _END_OF_COVER in document.pages[0].anchors:
        return document
    tried = ""
    for room in dossier.rooms:
        cover = dossier.html("print", room, cover_only=True)
        if cover != tried and len(typesetter.lay_out(cover).pages) == 1:
            break
        tried = cover
    return document if room == dossier.rooms[0] else typesetter.lay_out(dossier.html("print", room))


def _attach(dossier: Dossier, document: Any, pdf: Any) -> None:
    record, style = dossier.record, dossier.style
    inputs = [(file, _input(number, file)) for number, file in enumerate(record.inputs, 1)]
    templates = {
        name: Attachment(attachment_name(f"template-{number:02}", name), text.encode(), name, "Supplement")
        for number, (name, text) in enumerate(style.templates.items(), 1)
    }
    logo = None
    if style.logo:
        logo = Attachment(f"logo.{image_format(style.logo)}", style.logo, "The logo", "Supplement")
    attachments = [
        Attachment(RESULT_FILE, to_json(to_dict(record)), "The result", "Data"),
        *(Attachment(name, rows, "A table in full", "Data") for name, rows in dossier.table_files.items()),
        *filter(None, [*(attachment for _, attachment in inputs), logo, *templates.values()]),
    ]
    listed_style = {key: getattr(style, key) for key in ("company", "address", "mark", "paper", "full")} | {
        "logo": logo and logo.name,
        "templates": {name: attachment.name for name, attachment in templates.items()},
    }
    manifest = {
        "format": MANIFEST_FORMAT,
        "checked_on": record.checked_on.isoformat(),
        "versions": dict(versions()),
        "build": build_hash(),
        "typeset_with": _typeset_with(document),
        "inputs": [describe_input(file) | {"attachment": each and each.name} for file, each in inputs],
        "style": listed_style,
        "attachments": {attachment.name: sha256(attachment.content) for attachment in attachments},
        "pages": list(_page_hashes(pdf)),
        "signature_boxes": {role: box.model_dump() for role, box in _signature_boxes(document)},
        "marks": marks_of(document),
    }
    Manifest.model_validate(manifest)
    listing = Attachment(MANIFEST_FILE, to_json(manifest), "What this dossier holds", "Data")
    embed(pdf, [*attachments, listing], record.checked_on)


def _input(number: int, file: InputFile) -> Attachment | None:
    if file.content is None:
        return None
    name = attachment_name(f"input-{number:02}", file.name)
    return Attachment(name, file.content, printable(f"{file.role}: {file.name}"), "Source")


def _typeset_with(document: Any) -> dict[str, str]:
    """With the fonts that were used, since one for another script comes from the machine."""
    fonts = sorted({font.family for font in document.fonts.values()})
    system = f"{platform.system()} {platform.machine()}"
    return typesetter_versions() | {"fonts": ", ".join(fonts), "system": system}


def _page_hashes(pdf: Any) -> Iterator[str]:
    for page in pdf.page_references:
        contents = pdf.objects[int(page.split()[0])]["Contents"]
        operations = pdf.objects[int(contents.split()[0])].stream
        drawing = b"\n".join(each if isinstance(each, bytes) else str(each).encode() for each in operations)
        yield sha256(drawing)


def _signature_boxes(document: Any) -> Iterator[tuple[str, SignatureBox]]:
    for index, page in enumerate(document.pages):
        for anchor, (left, top, right, bottom) in page.anchors.items():
            if anchor.startswith("signature-"):
                pixels = (left, page.height - bottom, right, page.height - top)
                rectangle: Any = tuple(round(edge * POINTS_PER_PIXEL) for edge in pixels)
                yield anchor.removeprefix("signature-"), SignatureBox(page=index, rectangle=rectangle)

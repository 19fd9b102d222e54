"""Printing a dossier again, which vouches for all of it, but only where the programs are the same."""

from collections.abc import Iterator, Mapping

from qualcheck.core.errors import InputError
from qualcheck.core.formatting import count_of, listing
from qualcheck.core.record import Record
from qualcheck.core.seal_checks import Check, State, first_few, not_made
from qualcheck.dossier.formats.html import Dossier
from qualcheck.dossier.formats.manifest import RESULT_FILE
from qualcheck.dossier.formats.pdf import dossier_pdf
from qualcheck.dossier.seal import pages
from qualcheck.dossier.seal.contents import tables_agree
from qualcheck.dossier.seal.programs import other_programs, other_typesetting
from qualcheck.dossier.seal.stored import DamagedError, StoredDossier, parsing
from qualcheck.dossier.style import Style

_TOPIC = "Reprint"
_UNVOUCHED = (
    "So only a signature can vouch for the charts, the pictures and the fixed wording, for the attached "
    "tables, a recorded disposition and the document's properties, and for the pages that were not read."
)


def reprint_check(stored: StoredDossier, record: Record | None, templates: Mapping[str, str] | None) -> Check:
    """`record` is None unless the inputs gave the stored result."""
    style = _style(stored)
    if others := other_programs(stored.manifest):
        return _not_printed(f"the dossier says that it was made with {listing(others)}")
    if record is None:
        return _not_printed("the result or the files were not confirmed")
    # Templates can print anything, so only those that the verifier vouches for are ever run.
    if style.templates and style.templates != templates:
        return _not_printed(
            "the pages come from a company's own templates, and you did not give the same with --templates "
            "(--extract writes the dossier's for you to read)"
        )
    made_with = {str(program): version for program, version in stored.manifest.versions.items()}
    try:
        again = StoredDossier(dossier_pdf(Dossier(record, style, made_with)))
    except InputError as error:
        return _not_printed("the pages cannot be printed here", str(error))
    count = count_of(len(again.manifest.pages), "page")
    if stored.content == again.content:
        return Check(_TOPIC, State.CONFIRMED, f"Printed again, the file is the same byte for byte ({count}).")
    with parsing():
        details = first_few([*pages.differences(stored, again), *_table_differences(stored, again)])
    if not details:
        return Check(_TOPIC, State.CONFIRMED, f"Printed again, all {count} are the same.")
    if others := other_typesetting(stored.manifest, again.manifest):
        return _not_printed(f"the dossier says that it was typeset with {listing(others)}")
    return Check(_TOPIC, State.ALTERED, "Printed again from the inputs, the dossier differs.", details)


def _not_printed(reason: str, *details: str) -> Check:
    return not_made(_TOPIC, f"Not made, since {reason}. {_UNVOUCHED}", details)


def _style(stored: StoredDossier) -> Style:
    listed, files = stored.manifest.style, stored.attachments
    try:
        return Style(
            **listed.model_dump(exclude={"logo", "templates"}),
            logo=files[listed.logo] if listed.logo else None,
            templates={name: files[attachment].decode() for name, attachment in listed.templates.items()},
        )
    except ValueError as error:
        raise DamagedError(f"The embedded style is none that qualcheck writes. {error}") from None


def _table_differences(stored: StoredDossier, again: StoredDossier) -> Iterator[str]:
    for name in sorted({*stored.manifest.attachments, *again.manifest.attachments} - {RESULT_FILE}):
        if name not in stored.attachments or name not in again.attachments:
            yield f"'{name}' is attached to only one of the two."
        elif not tables_agree(stored.attachments[name], again.attachments[name]):
            yield f"The attached table '{name}' differs."

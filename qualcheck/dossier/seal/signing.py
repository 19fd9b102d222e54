"""Adds a PAdES signature to a dossier, on its sign-off line and without touching earlier ones."""

import io
import tempfile
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.layout import AxisAlignment, Margins, SimpleBoxLayoutRule
from pyhanko.sign.fields import SigFieldSpec, SigSeedSubFilter
from pyhanko.sign.signers import PdfSignatureMetadata, PdfSigner, SimpleSigner
from pyhanko.stamp import StaticStampStyle

from qualcheck.core.errors import refuse
from qualcheck.core.files import read_file
from qualcheck.core.seal_checks import SignOff
from qualcheck.dossier.formats.manifest import SignatureBox
from qualcheck.dossier.formats.typesetting import Typesetter
from qualcheck.dossier.seal.signatures import (
    BROKEN_STAMP,
    LARGEST_CERTIFICATE_BYTES,
    Trust,
    name_of,
    signature_checks,
)
from qualcheck.dossier.seal.stored import StoredDossier
from qualcheck.dossier.seal.time_stamps import TimeServer
from qualcheck.dossier.style import Style
from qualcheck.dossier.templates import render

_DER_SEQUENCE = b"\x30"


def open_key(path: Path, passphrase: str) -> SimpleSigner | None:
    """The key and certificate of a PKCS#12 file, or None if `passphrase` does not open it."""
    content = read_file(path, LARGEST_CERTIFICATE_BYTES)
    if not content.startswith(_DER_SEQUENCE):
        raise refuse(None, f"'{path}' is no PKCS#12 file. Name your key file, which ends in .p12 or .pfx.")
    try:
        signer: SimpleSigner = SimpleSigner.load_pkcs12_data(content, (), passphrase.encode() or None)
    except ValueError:
        return None
    except (AttributeError, TypeError):
        raise refuse(None, f"'{path}' must hold both a private key and its certificate.") from None
    certificate: Any = signer.signing_cert
    start, end = certificate.not_valid_before, certificate.not_valid_after
    if not start <= datetime.now(UTC) <= end:
        raise refuse(
            None, f"The certificate in '{path}' is valid only from {start:%Y-%m-%d} to {end:%Y-%m-%d}."
        )
    return signer


def check_turn(stored: StoredDossier, role: SignOff) -> None:
    """A role may be left out, but none signs twice or after a later one."""
    signed = [str(field.get("/T")) for field in stored.signature_fields]
    order = list(SignOff)
    if role in signed:
        raise refuse(None, f"The dossier is already signed as {role}.")
    if later := [each for each in order[order.index(role) :] if each in signed]:
        raise refuse(None, f"The dossier is already signed as {later[0]}, which comes after {role}.")


def signed(
    stored: StoredDossier, role: SignOff, signer: SimpleSigner, clock: TimeServer | None = None
) -> bytes:
    """Where a company's templates have no line for `role`, the signature is not drawn."""
    about = PdfSignatureMetadata(
        field_name=role.value,
        reason=role.capitalize(),
        subfilter=SigSeedSubFilter.PADES,
        md_algorithm="sha256",
    )
    box = stored.manifest.signature_boxes.get(role)
    field = SigFieldSpec(role.value, on_page=box.page, box=box.rectangle) if box else SigFieldSpec(role.value)
    with tempfile.TemporaryDirectory() as folder:
        stamp = _stamp(name_of(signer.signing_cert), box, Path(folder, "stamp.pdf")) if box else None
        writer = IncrementalPdfFileWriter(io.BytesIO(stored.content))
        written = PdfSigner(
            about, signer, timestamper=clock, stamp_style=stamp, new_field_spec=field
        ).sign_pdf(writer)
    content = bytes(written.getbuffer())
    if clock and any(
        BROKEN_STAMP in each.details for each in signature_checks(StoredDossier(content), Trust())
    ):
        raise refuse(None, f"The time stamp from '{clock.address}' does not hold, so nothing was signed.")
    return content


def _stamp(name: str, box: SignatureBox, path: Path) -> StaticStampStyle:
    # Typeset like the pages, because pyHanko's own text has no embedded font, which PDF/A demands.
    left, bottom, right, top = box.rectangle
    size = (right - left, top - bottom)
    html = render("signature.html", Style(), name=name, on=datetime.now(UTC).date(), size=size)
    path.write_bytes(Typesetter().pdf(html))
    layout = SimpleBoxLayoutRule(AxisAlignment.ALIGN_MIN, AxisAlignment.ALIGN_MIN, Margins())
    return StaticStampStyle.from_pdf_file(str(path), border_width=0, background_layout=layout)

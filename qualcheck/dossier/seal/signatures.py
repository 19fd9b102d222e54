"""Who signed a dossier, and whether it changed since. Nothing is fetched, so revocation is not checked."""

import io
import warnings
from collections.abc import Iterator, Sequence
from datetime import UTC
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from qualcheck.core.errors import refuse
from qualcheck.core.files import read_file
from qualcheck.core.seal_checks import Check, SignOff, State
from qualcheck.dossier.seal.stored import StoredDossier, parsing

INSTALL_ADVICE = "Install qualcheck with its 'sign' extra, or run: pip install pyhanko"
LARGEST_CERTIFICATE_BYTES = 2**20

# On import pyHanko names algorithms that its own dependency deprecates, which no signer can act on.
warnings.filterwarnings("ignore", ".*deprecated", module="pyhanko")


def has_pyhanko() -> bool:
    return find_spec("pyhanko") is not None


def signature_checks(stored: StoredDossier, certificates: Sequence[Path]) -> Iterator[Check]:
    """With `certificates`, every signer must lead to one of them, and there must be a signer."""
    roots = [root for path in certificates for root in _certificates(path)] if has_pyhanko() else []
    if not stored.signature_fields:
        state = State.UNCONFIRMED if certificates else State.CONFIRMED
        yield Check(
            "Unsigned", state, "There is no digital signature, so nothing shows who made the dossier."
        )
        return
    if not has_pyhanko():
        yield Check("Signatures", State.UNCONFIRMED, f"They were not checked. {INSTALL_ADVICE}")
        return
    from pyhanko.pdf_utils.reader import PdfFileReader

    with parsing():
        signatures = PdfFileReader(io.BytesIO(stored.content)).embedded_regular_signatures
        checks = [_check(signature, roots, stored) for signature in signatures]
    yield from checks
    if len(checks) < len(stored.signature_fields):
        yield Check(
            "Signatures", State.UNCONFIRMED, "A signature field holds something else, and was not checked."
        )


def name_of(certificate: Any) -> str:
    subject = certificate.subject.native
    names = [subject[key] for key in ("common_name", "organization_name") if key in subject]
    return ", ".join(map(str, names)) or str(certificate.subject.human_friendly)


def _check(signature: Any, roots: list[Any], stored: StoredDossier) -> Check:
    from pyhanko.sign.diff_analysis import ModificationLevel
    from pyhanko.sign.validation import validate_pdf_signature
    from pyhanko.sign.validation.settings import KeyUsageConstraints
    from pyhanko_certvalidator import ValidationContext

    signed_at = signature.self_reported_timestamp
    # Judged at the time of signing, so that a dossier outlives the signer's certificate.
    context = ValidationContext(
        trust_roots=roots or [signature.signer_cert], moment=signed_at, allow_fetching=False
    )
    usage = KeyUsageConstraints(key_usage={"non_repudiation", "digital_signature"})
    status = validate_pdf_signature(signature, context, context, key_usage_settings=usage)
    topic = signature.field_name.capitalize() if signature.field_name in tuple(SignOff) else "Signature"
    when = f" on {signed_at.astimezone(UTC):%Y-%m-%d %H:%M} UTC" if signed_at else ""
    who = f"Signed by {name_of(signature.signer_cert)}{when}"
    # `valid` alone stays true on an altered file.
    level = status.modification_level
    is_kept = status.intact and status.valid and level is not None and level <= ModificationLevel.FORM_FILLING
    # pyHanko lets any change of the metadata through.
    as_signed = StoredDossier(stored.content[: sum(list(signature.byte_range)[-2:])])
    if not is_kept or as_signed.properties != stored.properties:
        return Check(topic, State.ALTERED, f"{who}, but the file has been changed since.")
    since = (
        "Nothing has changed since" if level is ModificationLevel.NONE else "Only signatures were added since"
    )
    if not status.bottom_line:
        doubt = "does not lead to one that you trust, or " if roots else ""
        return Check(
            topic, State.UNCONFIRMED, f"{who}. {since}, but the certificate {doubt}was not fit to sign."
        )
    if roots:
        return Check(topic, State.CONFIRMED, f"{who}, with a certificate that you trust. {since}.")
    doubt = (
        "Anyone can put that name in a certificate: check it with --trust, or compare its SHA-256, "
        f"{signature.signer_cert.sha256.hex()}."
    )
    return Check(topic, State.CONFIRMED, f"{who}. {since}.", [doubt])


def _certificates(path: Path) -> list[Any]:
    from pyhanko.keys import load_certs_from_pemder_data

    content = read_file(path, LARGEST_CERTIFICATE_BYTES)
    try:
        found = [certificate for certificate in load_certs_from_pemder_data(content) if name_of(certificate)]
    except (ValueError, TypeError, KeyError):
        found = []
    if not found:
        raise refuse(None, f"'{path}' holds no certificate. Name a PEM or DER file, such as company-ca.pem.")
    return found

"""Who signed a dossier, and whether it changed since. Nothing is fetched, so revocation is not checked."""

import io
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from qualcheck.core.errors import refuse
from qualcheck.core.files import read_file
from qualcheck.core.seal_checks import Check, SignOff, State, not_made
from qualcheck.dossier.seal.stored import StoredDossier, parsing

INSTALL_ADVICE = "Install qualcheck with its 'sign' extra, or run: pip install pyhanko"
BROKEN_STAMP = "Its time stamp was altered, or is that of something else."
LARGEST_CERTIFICATE_BYTES = 2**20

# On import pyHanko names algorithms that its own dependency deprecates, which no signer can act on.
warnings.filterwarnings("ignore", ".*deprecated", module="pyhanko")


def has_pyhanko() -> bool:
    return find_spec("pyhanko") is not None


@dataclass(frozen=True)
class Trust:
    """Files of certificates. They are kept apart, since a public time server should vouch for no signer."""

    signers: Sequence[Path] = ()
    time_stamps: Sequence[Path] = ()


def signature_checks(stored: StoredDossier, trust: Trust) -> Iterator[Check]:
    """With any `trust`, there must be a signature, and each must lead to it."""
    roots, clocks = (
        [root for path in paths for root in _certificates(path)] if has_pyhanko() else []
        for paths in (trust.signers, trust.time_stamps)
    )
    if not stored.signature_fields:
        summary = "There is no digital signature, so nothing shows who made the dossier."
        is_wanted = trust.signers or trust.time_stamps
        yield Check("Unsigned", State.UNCONFIRMED, summary) if is_wanted else not_made("Unsigned", summary)
        return
    if not has_pyhanko():
        yield Check("Signatures", State.UNCONFIRMED, f"They were not checked. {INSTALL_ADVICE}")
        return
    from pyhanko.pdf_utils.reader import PdfFileReader

    with parsing():
        signatures = PdfFileReader(io.BytesIO(stored.content)).embedded_regular_signatures
        checks = [_check(signature, roots, clocks, stored) for signature in signatures]
    yield from checks
    if len(checks) < len(stored.signature_fields):
        yield Check(
            "Signatures", State.UNCONFIRMED, "A signature field holds something else, and was not checked."
        )


def name_of(certificate: Any) -> str:
    subject = certificate.subject.native
    names = [subject[key] for key in ("common_name", "organization_name") if key in subject]
    return ", ".join(map(str, names)) or str(certificate.subject.human_friendly)


def _status(signature: Any, roots: list[Any], clocks: list[Any], moment: datetime | None) -> Any:
    """Judged at the time of signing, so that a dossier outlives the certificates."""
    from pyhanko.sign.validation import validate_pdf_signature
    from pyhanko.sign.validation.settings import KeyUsageConstraints
    from pyhanko_certvalidator import ValidationContext

    of_signer, of_time = (
        ValidationContext(trust_roots=each, moment=moment, allow_fetching=False)
        for each in (roots or [signature.signer_cert], clocks)
    )
    usage = KeyUsageConstraints(key_usage={"non_repudiation", "digital_signature"})
    return validate_pdf_signature(signature, of_signer, of_time, key_usage_settings=usage)


def _stamped_at(signature: Any) -> datetime | None:
    for attribute in signature.signer_info["unsigned_attrs"] or ():
        if attribute["type"].native == "signature_time_stamp_token":
            stamp = attribute["values"][0]["content"]["encap_content_info"]["content"].parsed
            time: datetime = stamp["gen_time"].native
            return time
    return None


def _check(signature: Any, roots: list[Any], clocks: list[Any], stored: StoredDossier) -> Check:
    from pyhanko.sign.diff_analysis import ModificationLevel

    signed_at = _stamped_at(signature) or signature.self_reported_timestamp
    status = _status(signature, roots, clocks, signed_at)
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
    state, time = _time_check(status.timestamp_validity, must_be_trusted=bool(clocks))
    if not (status.trusted and status.seed_value_ok and status.docmdp_ok):
        doubt = "does not lead to one that you trust, or " if roots else ""
        summary = f"{who}. {since}, but the certificate {doubt}was not fit to sign."
        return Check(topic, state if state is State.ALTERED else State.UNCONFIRMED, summary, [time])
    if roots:
        return Check(topic, state, f"{who}, with a certificate that you trust. {since}.", [time])
    doubt = (
        "Anyone can put that name in a certificate: check it with --trust, or compare its SHA-256, "
        f"{signature.signer_cert.sha256.hex()}."
    )
    return Check(topic, state, f"{who}. {since}.", [doubt, time])


def _time_check(stamp: Any, *, must_be_trusted: bool) -> tuple[State, str]:
    unproved = State.UNCONFIRMED if must_be_trusted else State.CONFIRMED
    if stamp is None:
        return unproved, "There is no time stamp, so the time is that of the signer's own clock."
    if not (stamp.intact and stamp.valid):
        return State.ALTERED, BROKEN_STAMP
    stamped = f"The time was stamped by {name_of(stamp.signing_cert)}"
    if stamp.trusted:
        return State.CONFIRMED, f"{stamped}, whom you trust."
    if must_be_trusted:
        return unproved, f"{stamped}, whose certificate does not lead to one that you trust for time stamps."
    return unproved, f"{stamped}. Anyone can put that name in a certificate: check it with --trust-timestamp."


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

"""What a waiver was granted on, in a form that no rewording of messages changes."""

from collections.abc import Mapping

from qualcheck.core.files import sha256
from qualcheck.core.record import Balance, Finding


def as_found(finding: Finding, ledgers: Mapping[str, Balance]) -> str:
    """Its verdict and its figure, and a mark of its devices and of any open points."""
    ledger = ledgers.get(finding.id.removesuffix(".ledger"))
    places = [f"{each.at} {each.column}" for each in ledger.open] if ledger else []
    lists = (finding.failed_devices, finding.unread_devices, places)
    mark = sha256("\n".join("\t".join(sorted(each)) for each in lists).encode())[:8]
    verdict = finding.waiver.verdict_before if finding.waiver else finding.verdict
    figure = "" if finding.value is None else f" at {finding.value:.4g} {finding.unit}".rstrip()
    return f"{verdict}{figure}, {len(finding.failed_devices)} failed, mark {mark}"

"""The buyer's decision on a lot. It changes no verdict, and may not say more than the verdict bears."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from qualcheck.core.errors import refuse
from qualcheck.core.formatting import listing
from qualcheck.core.record import DECISIONS, Disposition, Record, Verdict

_LONGEST_REASON = 400
_LONGEST_NAME = 80


def disposition_of(decision: str | None, reason: str = "", by: str = "") -> Disposition | None:
    if not all(isinstance(each, str) for each in (decision or "", reason, by)):
        raise refuse(None, "A disposition, its reason and who decided it are texts.")
    reason, by = " ".join(reason.split()), " ".join(by.split())
    choices = listing([each.replace(" ", "-") for each in DECISIONS], conjunction="or")
    if decision is None:
        if reason or by:
            raise refuse(None, f"A reason or a name needs its disposition: {choices}.")
        return None
    words = " ".join(decision.casefold().replace("-", " ").replace("_", " ").split())
    if words not in DECISIONS:
        raise refuse(None, f"The disposition is {choices}, not '{decision}'.")
    if not reason and words != "accept":
        raise refuse(None, f"The disposition '{words}' needs a reason. Give it with --reason.")
    for what, text, longest in (("reason", reason, _LONGEST_REASON), ("name", by, _LONGEST_NAME)):
        if len(text) > longest:
            raise refuse(None, f"Page one has room for a {what} of {longest} characters. Shorten it.")
    return Disposition(words, reason, by)


def recorded_in(result: Mapping[str, Any]) -> Disposition | None:
    """That of a stored result, held to the same rules as a new one."""
    summary = result.get("summary")
    stored = summary.get("disposition") if isinstance(summary, dict) else None
    if not isinstance(stored, dict):
        return None
    return disposition_of(stored.get("decision"), stored.get("reason", ""), stored.get("by", ""))


def decided(record: Record, disposition: Disposition | None) -> Record:
    decision = disposition and disposition.decision
    has_waiver = any(finding.waiver for finding in record.findings.values())
    is_clean = record.verdict is Verdict.PASS and not has_waiver
    if decision == "accept" and not is_clean:
        state = "rests on a waiver" if record.verdict is Verdict.PASS else f"is {record.verdict}"
        raise refuse(
            None,
            f"The verdict {state}, so the disposition cannot be a plain 'accept'. "
            "Record hold, reject or accept-with-waiver, with a reason.",
        )
    if decision == "accept with waiver" and is_clean:
        raise refuse(None, "Every rule is met, so there is nothing to waive. Record accept, hold or reject.")
    return replace(record, disposition=disposition)

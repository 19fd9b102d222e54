"""The words and figures that every output shares."""

import hashlib
import math
import re
from collections import Counter
from collections.abc import Iterable

from qualcheck.core.formatting import (
    count_of,
    digits_to_tell,
    format_limit,
    format_number,
    format_quantity,
    listing,
)
from qualcheck.core.record import Finding, Record, Subject, Verdict

WORST_FIRST = (Verdict.FAIL, Verdict.INCONCLUSIVE, Verdict.WAIVED, Verdict.PASS)

_TALLY_WORDS = {
    Verdict.FAIL: "failed",
    Verdict.INCONCLUSIVE: "inconclusive",
    Verdict.WAIVED: "waived",
    Verdict.PASS: "passed",
}
_MOST_DIGITS_FOR_A_MARGIN = 6


def shortened(text: str, most: int) -> str:
    """`text` cut to about `most` characters, between words where it has any."""
    if len(text) <= most:
        return text
    cut = text[:most]
    return (cut.rpartition(" ")[0] if " " in cut[most * 2 // 3 :] else cut).rstrip(" ,;:.") + "…"


def sentence(text: str) -> str:
    """`text` with one mark at its end."""
    return text if not text or text.rstrip()[-1:] in ".?!…" else f"{text}."


def with_decimals(number: str, decimals: int) -> str:
    """A formatted number, with zeros added up to that many decimals."""
    whole, _, fraction = number.partition(".")
    return f"{whole}.{fraction.ljust(decimals, '0')}" if decimals > len(fraction) else number


def with_verdict(record: Record, verdict: Verdict) -> list[Finding]:
    return [finding for finding in record.findings.values() if finding.verdict is verdict]


def counts(findings: Iterable[Finding]) -> dict[Verdict, int]:
    counted = Counter(finding.verdict for finding in findings)
    return {verdict: counted[verdict] for verdict in WORST_FIRST}


def tally(record: Record) -> str:
    """'12 findings: 1 failed, 11 passed'."""
    counted = counts(record.findings.values())
    parts = [f"{count} {_TALLY_WORDS[verdict]}" for verdict, count in counted.items() if count]
    return f"{count_of(len(record.findings), 'finding')}: {', '.join(parts)}"


def headline(record: Record) -> str:
    """The verdict in a word, which never hides a waiver."""
    waived = len(with_verdict(record, Verdict.WAIVED))
    if record.verdict is Verdict.PASS and waived:
        return f"Pass with {count_of(waived, 'waiver')}"
    return record.verdict.capitalize()


def dossier_number(record: Record) -> str:
    """What every page is marked with. It follows from the inputs and the day of the check."""
    return dossier_number_of(record.checked_on.isoformat(), [file.sha256 for file in record.inputs])


def dossier_number_of(day: str, hashes: Iterable[str]) -> str:
    """Stored dossiers are verified by this, so it must never change."""
    digest = hashlib.sha256("".join([day, *hashes]).encode()).hexdigest().upper()
    return f"{digest[:4]}-{digest[4:8]}-{digest[8:12]}"


def specification_name(subject: Subject) -> str:
    return subject.specification + (f", revision {subject.revision}" if subject.revision else "")


def lot_name(record: Record) -> str:
    """The lot that the evidence file states, or else those that its tests name."""
    lots = dict.fromkeys(lot for run in record.tests.values() for lot in run.lots)
    return record.subject.lot or listing(list(filter(None, lots)))


def is_allowed_beyond(finding: Finding) -> bool:
    """Whether it passes with devices beyond the limit, as an accept number or a screening step allows."""
    return finding.verdict is Verdict.PASS and (finding.margin or 0) < 0


def is_suppliers_failure(finding: Finding) -> bool:
    """How hard a part is used is the buyer's own affair."""
    kinds = ("evidence.", "screening.", "tests.", "requirements.", "claims.")
    return finding.verdict is Verdict.FAIL and finding.id.startswith(kinds)


def found(finding: Finding) -> str:
    """What was found, with enough digits to show on which side of the limit it lies."""
    if finding.observed or finding.value is None:
        return finding.observed or "–"
    digits = digits_to_tell(finding.value, finding.limit)
    if finding.margin and 1 < (ratio := abs(finding.value / finding.margin)) < math.inf:
        # 1550.34 nm with a margin of 0.26 nm would otherwise read 1550 nm.
        digits = max(digits, min(math.ceil(math.log10(ratio)) + 1, _MOST_DIGITS_FOR_A_MARGIN))
    return format_quantity(finding.value, finding.unit, digits)


def estimate(finding: Finding) -> str:
    """The point estimate, where what was found is a confidence bound."""
    figure = finding.details.get("estimate")
    is_shown = figure and math.isfinite(figure) and figure != finding.value
    return format_number(figure, digits_to_tell(figure, finding.limit)) if is_shown else ""


def required(finding: Finding) -> str:
    return finding.requirement or format_quantity(finding.limit, finding.unit, 6)


def limit_of(finding: Finding) -> str:
    return "–" if finding.limit is None else format_limit(finding.limit, finding.unit, finding.value)


def worked_limit(finding: Finding) -> str:
    """The limit as it was applied, where the rule gives it as a share of a rating or in another unit."""
    if finding.limit is None or finding.observed or not finding.unit or finding.value is None:
        return ""
    as_written = format_number(abs(finding.limit), 6).replace("\u202f", "")
    if as_written in re.findall(r"\d+(?:\.\d+)?(?:×10\S+)?", required(finding).replace("\u202f", "")):
        return ""
    return format_quantity(finding.limit, finding.unit, digits_to_tell(finding.value, finding.limit, 4))


def margin(finding: Finding) -> str:
    """The distance inside the limit. Between two percentages it is in points, and between levels in dB."""
    if is_allowed_beyond(finding):
        return "–"
    unit = {"%": "points", "dBm": "dB", "°C": "K"}.get(finding.unit, finding.unit)
    if finding.margin is not None and abs(finding.margin) == 1 and unit in ("devices", "points", "cycles"):
        unit = unit.removesuffix("s")
    sign = "+" if finding.margin is not None and finding.margin > 0 else ""
    return sign + format_quantity(finding.margin, unit, 2)


def requests(record: Record) -> dict[str, list[str]]:
    """What to ask the supplier for, each once, with the ids of the findings that it would settle."""
    asked: dict[str, list[str]] = {}
    for finding in record.findings.values():
        if finding.request and finding.waiver is None:
            asked.setdefault(finding.request, []).append(finding.id)
    return asked

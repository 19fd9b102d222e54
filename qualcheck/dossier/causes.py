"""Why the verdict is what it is. Findings that have one cause are stated together, once."""

from collections.abc import Iterator, Sequence

from qualcheck.core.data_classes import dataclass
from qualcheck.core.formatting import count_of, format_quantity, listing
from qualcheck.core.record import Finding, Record, Verdict
from qualcheck.dossier.outline import Outline, group_of, grouped
from qualcheck.dossier.wording import (
    WORST_FIRST,
    found,
    is_suppliers_failure,
    limit_of,
    requests,
    required,
    sentence,
    with_verdict,
)
from qualcheck.engine.outcome import NO_EVIDENCE

_MOST_NAMED = 5
_MOST_TESTS_NAMED = 40


@dataclass(frozen=True)
class Cause:
    title: str
    text: str
    findings: Sequence[Finding]

    @property
    def verdict(self) -> Verdict:
        return self.findings[0].verdict

    @property
    def is_of_devices(self) -> bool:
        """Whether devices failed in a test."""
        return _is_of_failed_devices(self.findings[0])


def causes_of(record: Record, outline: Outline) -> list[Cause]:
    """Failures first, then what is not shown, then waivers."""
    return [
        _cause(alike, record, outline)
        for verdict in WORST_FIRST[:-1]
        for alike in _by_cause(with_verdict(record, verdict))
    ]


def with_cautions(finding: Finding, record: Record) -> str:
    """All that there is to say of a claim."""
    cautions = [each for each in record.cautions if each.about == finding.id]
    flatters = any(each.code == "flattering_claim" for each in cautions)
    if finding.verdict is Verdict.PASS:
        opening = "It holds only on the supplier’s own assumptions." if flatters else finding.message
        return " ".join([opening, *(each.message for each in cautions)])
    return " ".join(
        [finding.message, *(each.message for each in cautions if each.code != "flattering_claim")]
    )


def _rule(finding: Finding) -> str:
    """The kind of rule within a test, such as 'sample'."""
    return finding.id.removeprefix(f"{group_of(finding)}.").partition(".")[0]


def _is_of_failed_devices(finding: Finding) -> bool:
    if finding.verdict is not Verdict.FAIL or not finding.id.startswith(("tests.", "screening.")):
        return False
    if _rule(finding) == "sample":
        return finding.value is not None and finding.limit is not None and finding.value > finding.limit
    return _rule(finding) == "criteria" and bool(finding.failed_devices)


def _by_cause(findings: Sequence[Finding]) -> list[list[Finding]]:
    def own(finding: Finding) -> tuple[object, ...]:
        if _is_of_failed_devices(finding):
            return (group_of(finding),)
        if _rule(finding) == "applies":
            return "applies", finding.waiver
        if finding.verdict is Verdict.INCONCLUSIVE and finding.unread_devices:
            return group_of(finding), frozenset(finding.unread_devices)
        if _lacks_evidence(finding):
            return "no evidence", finding.waiver
        # What one request would settle has one cause.
        is_asked = (
            finding.verdict is Verdict.INCONCLUSIVE
            and finding.request
            and not finding.id.startswith("claims.")
        )
        return group_of(finding), finding.request if is_asked else finding.message, finding.waiver

    # A count that waits only for the open points of its test is no cause of its own.
    ledgers = {group_of(each): each for each in findings if _rule(each) == "ledger" and not each.waiver}

    def shared(finding: Finding) -> tuple[object, ...]:
        waits = _rule(finding) == "sample" and not finding.unread_devices and not finding.request
        return own(ledgers.get(group_of(finding), finding) if waits else finding)

    return sorted(grouped(findings, shared).values(), key=lambda alike: not _lacks_evidence(alike[0]))


def _lacks_evidence(finding: Finding) -> bool:
    return bool(finding.message == NO_EVIDENCE["message"])


def _cause(findings: list[Finding], record: Record, outline: Outline) -> Cause:
    first, *others = sorted(findings, key=lambda each: (_rule(each) == "sample", not each.failed_devices))
    # A count that only follows from another finding needs no mention.
    besides = [each for each in others if _rule(each) != "sample"]
    title = outline.group_title(first) if besides or _rule(first) == "sample" else outline.full_title(first)
    tests = list(dict.fromkeys(map(outline.group_title, findings)))
    if _lacks_evidence(first):
        title = f"No evidence for {count_of(len(tests), 'test')}"
        text = f"{listing(tests, _MOST_TESTS_NAMED)}."
    elif _rule(first) == "applies" and others:
        title = f"Not said whether {count_of(len(tests), 'test')} apply"
        text = f"{listing(tests, _MOST_TESTS_NAMED)}."
    elif first.id.startswith("claims."):
        text = with_cautions(first, record)
    elif besides and _is_of_failed_devices(first):
        text = " ".join(_failed_devices(findings, outline))
    else:
        text = first.message + _likewise("This also bears on", besides, outline)
    if waiver := first.waiver:
        text += f" Waived by {waiver.approved_by}: {sentence(waiver.reason)}"
    return Cause(title, text, [first, *others])


def _likewise(opening: str, findings: Sequence[Finding], outline: Outline) -> str:
    titles = [outline.short_title(each) for each in findings]
    return f" {opening}: {listing(titles, _MOST_NAMED)}." if titles else ""


def _failed_devices(findings: list[Finding], outline: Outline) -> Iterator[str]:
    sample = next((each for each in findings if _rule(each) == "sample"), None)
    criteria = [each for each in findings if each is not sample]
    beyond = [each for each in criteria if (each.margin or 0) < 0 and each.limit is not None]
    rest = [each for each in criteria if each not in beyond]
    if not beyond:
        yield rest[0].message + _likewise("Also failed", rest[1:], outline)
        return
    names = list(dict.fromkeys(name for each in criteria for name in each.failed_devices))
    yield (
        sample.message
        if sample
        else f"{count_of(len(names), 'device')} failed ({listing(names, _MOST_NAMED)})."
    )
    figures = [f"{outline.short_title(each)} {found(each)} (limit {limit_of(each)})" for each in beyond]
    yield f"At worst: {listing(figures, _MOST_NAMED)}.{_likewise('Also failed', rest, outline)}"


def asked_of_supplier(record: Record, outline: Outline) -> dict[str, list[str]]:
    """An account of each failure first, and then the requests. Each has the ids of its findings."""
    asked: dict[str, list[str]] = {}
    for cause in causes_of(record, outline):
        ids = [each.id for each in cause.findings]
        if cause.is_of_devices:
            names = list(dict.fromkeys(name for each in cause.findings for name in each.failed_devices))
            named = f"device{'s' * (len(names) > 1)} {listing(names, _MOST_NAMED)}"
            devices = named if names else "the devices that failed"
            test = outline.group_title(cause.findings[0])
            asked[
                f"{test}: send a failure analysis of {devices}, with its cause and your corrective action."
            ] = ids
        elif is_suppliers_failure(cause.findings[0]) and not any(each.request for each in cause.findings):
            asked[f"{cause.title}: say how you will meet this rule."] = ids
    return asked | requests(record)


def remedies(causes: Sequence[Cause], outline: Outline) -> list[str]:
    """What it would take to settle each cause. None of it is a way around a failure."""
    failed = [each for each in causes if each.verdict is Verdict.FAIL]
    lost = list(dict.fromkeys(outline.group_title(each.findings[0]) for each in failed if each.is_of_devices))
    ways = [_remedy(each, outline) for each in failed if not each.is_of_devices]
    if lost:
        again = f"It takes a corrected lot, tested anew ({listing(lost, _MOST_NAMED)})"
        ways.insert(0, f"No further data can undo a device’s failure. {again}.")
    for cause in (each for each in causes if each.verdict is Verdict.INCONCLUSIVE):
        ways.append("Needed as well: " * bool(failed) + _remedy(cause, outline))
    return list(dict.fromkeys(ways))


def _remedy(cause: Cause, outline: Outline) -> str:
    first = cause.findings[0]
    if _lacks_evidence(first):
        return "The conditions and results of each test that has no evidence."
    if _rule(first) == "applies":
        return (
            "The buyer’s answer on which tests apply to this part. The compliance matrix has the questions."
        )
    if request := next((each.request for each in cause.findings if each.request), ""):
        return request
    title, kind = outline.full_title(first), first.id.partition(".")[0]
    if first.verdict is Verdict.FAIL and kind in ("derating", "families"):
        return f"{title}: a lower stress, or a part of higher rating."
    if first.verdict is not Verdict.FAIL or kind != "requirements" or "estimate" not in first.details:
        return f"{title}: evidence that meets the rule ({required(first)})."
    celsius = (first.details.get("break_even") or {}).get("temperature_c")
    cooler = (
        "" if celsius is None else f" The limit is just met at {format_quantity(celsius, '°C')} in service."
    )
    return f"{title}: a better part or a milder use.{cooler}"

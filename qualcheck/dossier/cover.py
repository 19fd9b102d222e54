"""What page one says. It has room for so many lines, and points to whatever it leaves out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from qualcheck.core.formatting import count_of, format_quantity
from qualcheck.core.record import Finding, Record, Verdict
from qualcheck.dossier.drawing.fonts import text_width
from qualcheck.dossier.outline import Heading, Outline, grouped
from qualcheck.dossier.wording import sentence, shortened, with_verdict

# The room to try for the lists, in lines, until page one holds them.
LINES_TO_TRY = (41, 38, 35, 32, 29, 26, 23, 18, 0)
# With less room than this, long names are cut harder. The last page has them in full.
TIGHT_LINES = 25
_LINE_WIDTH = 55.0  # font sizes
_LINES_OF_A_HEADING = 2.3
_LINES_BETWEEN_ENTRIES = 0.3
_CHARACTERS_PER_LINE_OF_ROOM = 12
_LONGEST_LEAD = 110
_LINES_OF_A_TABLE_ROW = 1.4
_NOT_FIRM = "not_firm"
# These bear on whether the supplier can be believed, so they are the last to lose their place.
_GRAVEST_CAUTIONS = {
    *("flattering_claim", "independent_test_differs"),
    *("identical_series", "vanished_after_drift", "constant_readings"),
}
_ALTERNATIVES = {
    "distribution": "another life distribution",
    "path": "another law of drift",
    "device": "a device left out",
}


@dataclass(frozen=True)
class Entry:
    """`stands_for` counts the findings that share this one sentence."""

    lead: str
    text: str
    stands_for: int = 1

    @property
    def lines(self) -> float:
        width = text_width(self.lead, bold=True) + text_width(self.text)
        return math.ceil(width / _LINE_WIDTH) + _LINES_BETWEEN_ENTRIES


@dataclass(frozen=True)
class Topic:
    """A list on page one. Topics share the room by `weight`, and `rest` is where all of it stands."""

    name: str
    title: str
    entries: Sequence[Entry]
    weight: float
    rest: Heading | None
    left_out: int = 0

    @property
    def total(self) -> int:
        return self.left_out + sum(entry.stands_for for entry in self.entries)


def cover_topics(record: Record, outline: Outline, lines: int) -> list[Topic]:
    """Every topic that has anything to say keeps its heading and its count, however little room there is."""
    longest = _CHARACTERS_PER_LINE_OF_ROOM * max(lines, 1)
    topics = [topic for topic in _topics(record, outline) if topic.entries]
    room = lines - _LINES_OF_A_HEADING * len(topics)
    turns = sorted(
        (index / topic.weight, rank, index)
        for rank, topic in enumerate(topics)
        for index in range(min(len(topic.entries), lines))
    )
    shown: list[list[Entry]] = [[] for _ in topics]
    for _, rank, index in turns:
        entry = topics[rank].entries[index]
        entry = replace(entry, lead=shortened(entry.lead, _LONGEST_LEAD), text=shortened(entry.text, longest))
        if len(shown[rank]) == index and entry.lines <= room:
            shown[rank].append(entry)
            room -= entry.lines
    return [
        replace(topic, entries=entries, left_out=topic.total - sum(entry.stands_for for entry in entries))
        for topic, entries in zip(topics, shown, strict=True)
    ]


def _topics(record: Record, outline: Outline) -> list[Topic]:
    matrix, reservations = outline.headings["matrix"], outline.headings.get("reservations")
    failed, missing, passed = (
        with_verdict(record, verdict) for verdict in (Verdict.FAIL, Verdict.INCONCLUSIVE, Verdict.PASS)
    )
    waived = [
        Entry(outline.full_title(finding), _waiver_text(finding))
        for finding in with_verdict(record, Verdict.WAIVED)
    ]
    deviations = [Entry(deviation.rule, deviation.message) for deviation in record.deviations]
    ranked = sorted(record.cautions, key=lambda caution: caution.code not in _GRAVEST_CAUTIONS)
    others = (each.message for each in ranked if each.code != _NOT_FIRM)
    cautions = [Entry("", message) for message in dict.fromkeys(others)]
    assumed = [Entry("", message) for message in dict.fromkeys(each.message for each in record.assumptions)]
    figures = _merged([finding for finding in passed if finding.id.startswith("requirements.")], outline)
    claims = _merged([finding for finding in passed if finding.id.startswith("claims.")], outline)
    return [
        Topic("fail", "What failed", _merged(failed, outline), 5, matrix),
        Topic("inconclusive", "What is missing or not shown", _merged(missing, outline), 3, matrix),
        Topic("waived", "What was waived", waived, 3, reservations),
        _sensitivity(record, outline),
        Topic("deviation", "Deviations from the included rules", deviations, 1.5, reservations),
        Topic("caution", "Cautions", cautions, 2, reservations),
        Topic("assumption", "What was assumed", assumed, 1, outline.headings.get("assumptions")),
        Topic("pass", "Reliability figures that hold", figures, 0.9, matrix),
        Topic("claim", "Claims that hold on the supplier’s own assumptions", claims, 0.5, matrix),
    ]


def _sensitivity(record: Record, outline: Outline) -> Topic:
    """Whether a reasonable alternative changes a verdict. Where none was tried, it says nothing."""
    flips = dict.fromkeys(each.message for each in record.cautions if each.code == _NOT_FIRM)
    if flips:
        entries = [Entry("", message) for message in flips]
        return Topic(
            "not-firm", "Where the verdict is not firm", entries, 4, outline.headings["reservations"]
        )
    tried = [finding for finding in record.findings.values() if finding.details.get("alternatives")]
    entries = [
        Entry(outline.full_title(finding), _why_firm(finding))
        for finding in tried
        if all(each["verdict"] == _own_verdict(finding) for each in finding.details["alternatives"])
    ]
    rest = outline.sections.get(tried[0].section) if tried else None
    return Topic("firm", "How firm the verdict is", entries, 1, rest or outline.headings["matrix"])


def _own_verdict(finding: Finding) -> Verdict:
    return finding.waiver.verdict_before if finding.waiver else finding.verdict


def _why_firm(finding: Finding) -> str:
    alternatives = finding.details["alternatives"]
    kinds = dict.fromkeys(_ALTERNATIVES.get(each["kind"], each["kind"]) for each in alternatives)
    text = f"No reasonable alternative that was tried changes the verdict ({'; '.join(kinds)})."
    if energy := (finding.details.get("break_even") or {}).get("activation_energy_ev"):
        text += f" The limit is met exactly at an activation energy of {format_quantity(energy, 'eV')}."
    return text


def filler(outline: Outline, topics: Sequence[Topic], lines: int) -> Literal["contents", "overview", ""]:
    """What stands in the room that the lists do not need: the contents, or else the verdict of each test."""
    used = sum(_LINES_OF_A_HEADING + sum(entry.lines for entry in topic.entries) for topic in topics)
    rows = (lines - used - _LINES_OF_A_HEADING) / _LINES_OF_A_TABLE_ROW
    if any(topic.left_out for topic in topics):
        return ""
    if len(outline.contents) <= 2 * int(rows):
        return "contents"
    return "overview" if 1 < len(outline.groups) <= 2 * int(rows) else ""


def _merged(findings: Sequence[Finding], outline: Outline) -> list[Entry]:
    """One entry for all the rules of a test that say the same, as they do when the test is missing."""
    alike = grouped(findings, lambda finding: (outline.group_title(finding), finding.message))
    return [
        Entry(
            outline.full_title(same[0]) if len(same) == 1 else f"{group} · {count_of(len(same), 'rule')}",
            message,
            len(same),
        )
        for (group, message), same in alike.items()
    ]


def _waiver_text(finding: Finding) -> str:
    waiver = finding.waiver
    if waiver is None:
        return finding.message
    return f"{finding.message} Waived by {waiver.approved_by}: {sentence(waiver.reason)}"

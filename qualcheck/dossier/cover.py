"""What page one says. It has room for so many lines, and points to whatever it leaves out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from qualcheck.dossier.fonts import text_width
from qualcheck.dossier.outline import Heading, Outline
from qualcheck.dossier.wording import shortened, with_verdict
from qualcheck.formatting import count_of
from qualcheck.result import Finding, Record, Verdict

# The room to try for the lists, in lines, until page one holds them.
LINES_TO_TRY = (38, 35, 32, 29, 26, 23, 18, 0)
# With less room than this, long names are cut harder. The last page has them in full.
TIGHT_LINES = 25
_LINE_WIDTH = 55.0  # font sizes
_LINES_OF_A_HEADING = 2.3
_LINES_BETWEEN_ENTRIES = 0.3
_CHARACTERS_PER_LINE_OF_ROOM = 12
_LONGEST_LEAD = 110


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
    cautions = [Entry("", message) for message in dict.fromkeys(each.message for each in record.cautions)]
    assumed = [Entry("", message) for message in dict.fromkeys(each.message for each in record.assumptions)]
    figures = [finding for finding in passed if finding.id.startswith(("requirements.", "claims."))]
    return [
        Topic("fail", "What failed", _merged(failed, outline), 5, matrix),
        Topic("inconclusive", "What is missing or not shown", _merged(missing, outline), 3, matrix),
        Topic("waived", "What was waived", waived, 3, reservations),
        Topic("deviation", "Deviations from the included rules", deviations, 1.5, reservations),
        Topic("caution", "Cautions", cautions, 2, reservations),
        Topic("assumption", "What was assumed", assumed, 1, outline.headings.get("assumptions")),
        Topic("pass", "Reliability figures that hold", _merged(figures, outline), 0.9, matrix),
    ]


def _merged(findings: Sequence[Finding], outline: Outline) -> list[Entry]:
    """One entry for all the rules of a test that say the same, as they do when the test is missing."""
    alike: dict[tuple[str, str], list[Finding]] = {}
    for finding in findings:
        alike.setdefault((outline.group_title(finding), finding.message), []).append(finding)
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
    return f"{finding.message} Waived by {waiver.approved_by}: {waiver.reason}"

"""How much of the summary page one has room for. It points to whatever it leaves out."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from qualcheck.core.record import Caution, Record, Verdict
from qualcheck.dossier.drawing.fonts import text_width
from qualcheck.dossier.outline import Heading, Outline
from qualcheck.dossier.summary import NOT_FIRM
from qualcheck.dossier.wording import WORST_FIRST, shortened

# The heights to try for lists, tables and chart, until page one holds them. All lengths are in points, and
# follow from decision.css.
ROOMS_TO_TRY = (490, 465, 440, 415, 385, 350, 310, 260, 200, 0)
# With less room than this, long names are cut harder. The last page has them in full.
TIGHT_ROOM = 330
CHART_SIZE = (482.0, 104.0)
_CHART_HEIGHT = CHART_SIZE[1] + 32
_LIST_FONT, _LIST_WIDTH, _LIST_LINE, _BETWEEN_ENTRIES = 7.65, 380, 10, 2
_TABLE_FONT, _TABLE_LINE, _BETWEEN_ROWS = 7.05, 8.8, 3
_HEADING = 18
_TURN_OF_THE_CHART = 1.9
_MOST_ASSUMPTIONS = 3
_LONGEST_LEAD = 110
_LONGEST_CELL = 120
_COLUMN_WIDTHS = {
    "tests": {"title": 146, "conditions": 128, "duration": 46},
    "requirements": {"title": 120, "required": 172, "shown": 52},
}
# A caution of this code says what the verdict is not, and stands under it in full.
STATEMENT = "scope"
# These bear on whether the supplier can be believed, so they are the last to lose their place.
_GRAVEST_CAUTIONS = {
    "overturned",
    "not_read",
    "suppliers_word",
    "other_lot",
    "identical_series",
    "vanished_after_drift",
    "constant_readings",
    "other_part",
    NOT_FIRM,
}
_CAUSES = {Verdict.FAIL: "What failed", Verdict.INCONCLUSIVE: "Not shown", Verdict.WAIVED: "Waived"}


@dataclass(frozen=True)
class Entry:
    """`lead_at` and `text_at` are where the result holds the two."""

    lead: str
    text: str
    lead_at: str
    text_at: str

    @property
    def height(self) -> float:
        width = text_width(self.lead, bold=True) + text_width(self.text)
        return math.ceil(width * _LIST_FONT / _LIST_WIDTH) * _LIST_LINE + _BETWEEN_ENTRIES


@dataclass(frozen=True)
class Row:
    """One of a table: `name` is its id, and `cells` are as the summary has them."""

    name: str
    cells: Mapping[str, Any]
    height: float


@dataclass(frozen=True)
class Topic:
    """A list or a table. `rest` is where all of it stands.

    Its first entry claims room at the turn `start`, and each further one a `step` later.
    """

    name: str
    title: str
    entries: Sequence[Entry | Row]
    start: float
    step: float
    rest: Heading
    omitted: Sequence[Entry | Row] = ()

    @property
    def left_out(self) -> int:
        return len(self.omitted)

    @property
    def total(self) -> int:
        return self.left_out + len(self.entries)


@dataclass(frozen=True)
class Cover:
    topics: Sequence[Topic]
    tables: Sequence[Topic]
    has_chart: bool


def cover_of(record: Record, outline: Outline, summary: Mapping[str, Any], room: float, chart: bool) -> Cover:
    """Every topic that has anything to say keeps its heading and its count, however little room there is."""
    longest = max(int(room), 120)
    lists = [
        replace(topic, entries=[_cut(entry, longest) for entry in topic.entries])
        for topic in _lists(record, outline, summary)
        if topic.entries
    ]
    tables = [_table(name, summary[name], outline) for name in _COLUMN_WIDTHS if summary[name]]
    topics = [*lists, *tables]
    scope = [
        Entry("", each.message, "", f"cautions/{n}/message")
        for n, each in enumerate(record.cautions)
        if each.code == STATEMENT
    ]
    reason = Entry("", record.disposition.reason if record.disposition else "", "", "")
    room -= _HEADING * len(topics) + sum(0.8 * each.height for each in [*scope, reason])
    claims = [
        (topic.start + topic.step * turn, rank, index)
        for rank, topic in enumerate(topics)
        for turn, index in enumerate(_worst_first(topic.entries))
        if topic.start < math.inf
    ]
    shown: list[set[int]] = [set() for _ in topics]
    has_chart, full = False, set()
    for _, rank, index in sorted([*claims, *[(_TURN_OF_THE_CHART, -1, 0)] * chart]):
        height = topics[rank].entries[index].height if rank >= 0 else _CHART_HEIGHT
        # A list's first entry stands beside its heading.
        height -= min(height, _HEADING - 3) if 0 <= rank < len(lists) and not shown[rank] else 0
        if height > room or rank in full:
            full.add(rank)
            continue
        room -= height
        if rank < 0:
            has_chart = True
        else:
            shown[rank].add(index)
    fitted = [
        replace(
            topic,
            entries=[each for index, each in enumerate(topic.entries) if index in kept],
            omitted=[each for index, each in enumerate(topic.entries) if index not in kept],
        )
        for topic, kept in zip(topics, shown, strict=True)
    ]
    whole = [Topic(STATEMENT, "Scope", scope, 0, 0, outline.headings["reservations"])] if scope else []
    return Cover([*whole, *fitted[: len(lists)]], fitted[len(lists) :], has_chart)


def _cut(entry: Entry | Row, longest: int) -> Entry:
    assert isinstance(entry, Entry)
    return replace(entry, lead=shortened(entry.lead, _LONGEST_LEAD), text=shortened(entry.text, longest))


def _worst_first(entries: Sequence[Entry | Row]) -> list[int]:
    ranks = [
        [*WORST_FIRST, None].index(each.cells["verdict"]) if isinstance(each, Row) else 0 for each in entries
    ]
    return sorted(range(len(entries)), key=ranks.__getitem__)


def _table(name: str, rows: Mapping[str, Mapping[str, Any]], outline: Outline) -> Topic:
    widths, printed = _COLUMN_WIDTHS[name], []
    for key, cells in rows.items():
        texts = {column: shortened(cells[column], _LONGEST_CELL) for column in widths}
        lines = max(math.ceil(text_width(texts[each]) * _TABLE_FONT / widths[each]) for each in widths)
        lines = max(lines, 1 + bool(cells.get("unread")))
        printed.append(Row(key, {**cells, **texts}, lines * _TABLE_LINE + _BETWEEN_ROWS))
    return Topic(name, name, printed, 1, 0.03, outline.headings["matrix"])


def _lists(record: Record, outline: Outline, summary: Mapping[str, Any]) -> Iterator[Topic]:
    def titled(path: str, item: Mapping[str, Any]) -> Entry:
        return Entry(item["title"], item["text"], f"summary/{path}/title", f"summary/{path}/text")

    headings = outline.headings
    matrix, reservations = headings["matrix"], headings.get("reservations", headings["matrix"])
    for verdict, title in _CAUSES.items():
        causes = [
            titled(f"causes/{n}", each)
            for n, each in enumerate(summary["causes"])
            if each["verdict"] is verdict
        ]
        rest = reservations if verdict is Verdict.WAIVED else matrix
        yield Topic(verdict.value, title, causes, 0, 0.4 if verdict is Verdict.FAIL else 0.6, rest)
    changes = [Entry("", text, "", f"summary/changes/{n}") for n, text in enumerate(summary["changes"])]
    rest = reservations if record.verdict is Verdict.PASS else headings.get("requests", matrix)
    yield Topic("change", "What would change the verdict", changes, 0.5, 1, rest)
    claims = [titled(f"claims/{name}", each) for name, each in summary["claims"].items()]
    yield Topic("claim", "Supplier’s claims", claims, 2, 2, matrix)
    deviations = [
        Entry(each.rule, each.message, f"deviations/{n}/rule", f"deviations/{n}/message")
        for n, each in enumerate(record.deviations)
    ]
    yield Topic("deviation", "Deviations", deviations, 1.5, 2, reservations)
    cautions = [(n, each) for n, each in enumerate(record.cautions) if not _is_said_above(each, record)]
    cautions.sort(key=lambda pair: pair[1].code not in _GRAVEST_CAUTIONS)
    places = {each.message: f"cautions/{n}/message" for n, each in cautions}
    start = 0.9 if cautions and cautions[0][1].code in _GRAVEST_CAUTIONS else 2
    yield Topic(
        "caution",
        "Cautions",
        [Entry("", text, "", at) for text, at in places.items()],
        start,
        2,
        reservations,
    )
    places = {each.message: f"assumptions/{n}/message" for n, each in enumerate(record.assumptions)}
    assumed = [Entry("", text, "", at) for text, at in places.items()]
    yield Topic(
        "assumption",
        "Assumed",
        assumed,
        12 if len(assumed) <= _MOST_ASSUMPTIONS else math.inf,
        4,
        headings.get("assumptions", matrix),
    )


def _is_said_above(caution: Caution, record: Record) -> bool:
    is_a_change = caution.code == NOT_FIRM and record.verdict is Verdict.PASS
    return is_a_change or caution.code == STATEMENT or caution.about.startswith("claims.")

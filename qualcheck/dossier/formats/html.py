"""The dossier as HTML: one file for a browser, the source of the PDF, and a short form for notebooks."""

from collections.abc import Mapping
from typing import Any, Literal

from qualcheck.core.record import DECISIONS, Record
from qualcheck.core.seal_checks import SignOff
from qualcheck.dossier.causes import asked_of_supplier
from qualcheck.dossier.cover import CHART_SIZE, ROOMS_TO_TRY, TIGHT_ROOM, cover_of
from qualcheck.dossier.drawing.compositor import Compositor, data_url, logo_source
from qualcheck.dossier.formats.json_result import versions
from qualcheck.dossier.limit_charts import explaining_chart
from qualcheck.dossier.outline import Outline
from qualcheck.dossier.sections import exhibits_of
from qualcheck.dossier.sections.tables_read import how_tables_were_read, reading_title, skipped_rows
from qualcheck.dossier.style import Style
from qualcheck.dossier.summary import summary_of
from qualcheck.dossier.templates import render
from qualcheck.dossier.wording import WORST_FIRST, counts, dossier_number, headline, tally

Medium = Literal["screen", "print"]


class Dossier:
    """A record with its exhibits drawn, once for all formats.

    `made_with` is given only to print an earlier dossier again, which names the versions of its day.
    """

    def __init__(self, record: Record, style: Style, made_with: Mapping[str, str] | None = None) -> None:
        self.record = record
        self.style = style
        self.outline = Outline(record)
        compositor = Compositor(is_full=style.full)
        blocks = {
            each.section.id: compositor.blocks(exhibits_of(each.section, deferred=style.full))
            for chapter in self.outline.chapters
            for each in chapter.subsections
        }
        how_read = compositor.blocks(how_tables_were_read(record))
        readings = [
            (reading_title(table, record), table.facts, compositor.blocks([skipped_rows(table)]))
            for table in record.tables
        ]
        self.table_files = compositor.files
        self._summary = summary_of(record, self.outline)
        chart = explaining_chart(record, self.outline)
        self._chart = chart and compositor.figure(chart, CHART_SIZE)
        self.rooms = ROOMS_TO_TRY[2 * (style.paper == "Letter") + bool(style.logo) :]
        self._context = _summary(record, self.outline) | {
            "summary": self._summary,
            "blocks": blocks,
            "how_read": how_read,
            "readings": readings,
            "requests": asked_of_supplier(record, self.outline),
            "versions": made_with or versions(),
            "signers": list(SignOff),
            "decisions": DECISIONS,
            "logo": logo_source(style),
            "filler": "",  # for a company's copy of an earlier cover.html
        }

    def html(self, medium: Medium, room: float | None = None, *, cover_only: bool = False) -> str:
        """`room` is that of page one. A screen has no pages."""
        files = self.table_files if medium == "screen" else {}
        room = room if room is not None else self.rooms[0] * (3 if medium == "screen" else 1)
        cover = cover_of(self.record, self.outline, self._summary, room, bool(self._chart))
        return render(
            "dossier.html",
            self.style,
            medium=medium,
            cover_only=cover_only,
            is_tight=room < TIGHT_ROOM,
            topics=cover.topics,
            tables={each.name: each for each in cover.tables},
            chart=self._chart if cover.has_chart else None,
            downloads={name: data_url(content, "text/csv") for name, content in files.items()},
            **self._context,
        )


def notebook_html(record: Record) -> str:
    """The verdict and the compliance matrix, styled so that nothing else in the notebook changes."""
    return render("notebook.html", Style(), order=WORST_FIRST, **_summary(record, Outline(record)))


def _summary(record: Record, outline: Outline) -> dict[str, Any]:
    return {
        "record": record,
        "subject": record.subject,
        "outline": outline,
        "number": dossier_number(record),
        "headline": headline(record),
        "tally": tally(record),
        "counts": counts(record.findings.values()),
    }

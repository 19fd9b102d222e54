"""The dossier as HTML: one file for a browser, the source of the PDF, and a short form for notebooks."""

from collections.abc import Mapping
from typing import Any, Literal

from qualcheck.core.exhibits import Table
from qualcheck.core.record import Record, TableReading
from qualcheck.core.seal_checks import SignOff
from qualcheck.dossier.cover import LINES_TO_TRY, TIGHT_LINES, cover_topics, filler
from qualcheck.dossier.drawing.compositor import Compositor, data_url, logo_source
from qualcheck.dossier.formats.json_result import versions
from qualcheck.dossier.outline import Outline
from qualcheck.dossier.sections import exhibits_of
from qualcheck.dossier.style import Style
from qualcheck.dossier.templates import render
from qualcheck.dossier.wording import WORST_FIRST, counts, dossier_number, headline, requests, tally

Medium = Literal["screen", "print"]


class Dossier:
    """A record with its exhibits drawn, once for all formats.

    `made_with` is given only to print an earlier dossier again, which names the versions of its day.
    """

    def __init__(self, record: Record, style: Style, made_with: Mapping[str, str] | None = None) -> None:
        self.record = record
        self.style = style
        self.outline = Outline(record)
        compositor = Compositor()
        blocks = {
            each.section.id: compositor.blocks(exhibits_of(each.section))
            for chapter in self.outline.chapters
            for each in chapter.subsections
        }
        readings = [
            (_reading_title(table, record), table.facts, compositor.blocks([_skipped_rows(table)]))
            for table in record.tables
        ]
        self.table_files = compositor.files
        self._context = _summary(record, self.outline) | {
            "blocks": blocks,
            "readings": readings,
            "requests": requests(record),
            "versions": made_with or versions(),
            "signers": list(SignOff),
            "logo": logo_source(style),
        }

    def html(self, medium: Medium, cover_lines: int = LINES_TO_TRY[0], *, cover_only: bool = False) -> str:
        files = self.table_files if medium == "screen" else {}
        topics = cover_topics(self.record, self.outline, cover_lines)
        return render(
            "dossier.html",
            self.style,
            medium=medium,
            cover_only=cover_only,
            is_tight=cover_lines < TIGHT_LINES,
            topics=topics,
            filler=filler(self.outline, topics, cover_lines),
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


def _reading_title(table: TableReading, record: Record) -> str:
    titles = (each.title for each in record.sections if table.test in (each.id, each.id.partition(".")[2]))
    return f"{table.file}, for {next(titles, table.test)}"


def _skipped_rows(table: TableReading) -> Table:
    rows = [(str(place), reason) for place, reason in table.skipped]
    return Table.of_rows(f"Rows of {table.file} that were left out", ("Where", "Why"), rows)

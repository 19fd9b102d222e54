"""A short document in the style of a dossier, made of nothing but a title and exhibits."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from qualcheck.dossier.formats.json_result import versions
from qualcheck.dossier.outline import Report
from qualcheck.dossier.saving import check_destinations, save
from qualcheck.dossier.sections import exhibits_of
from qualcheck.dossier.style import Style

REPORT_FORMATS = (".pdf", ".html")


def write_report(
    report: Report, paths: Sequence[Path], style: Style | None = None, inputs: Sequence[Path] = ()
) -> None:
    """Write all of `paths` or none, and never over one of `inputs`. Tables are printed in full."""
    from qualcheck.dossier.drawing.compositor import Compositor, logo_source
    from qualcheck.dossier.formats.typesetting import Typesetter
    from qualcheck.dossier.templates import render

    check_destinations(paths, REPORT_FORMATS, inputs)
    style = replace(style or Style(), full=True)
    compositor = Compositor(cuts_tables=False)
    context = {
        "report": report,
        "opening": compositor.blocks(report.exhibits),
        "sections": [(section.title, compositor.blocks(exhibits_of(section))) for section in report.sections],
        "logo": logo_source(style),
        "versions": versions(),
    }

    def content(path: Path) -> bytes:
        if path.suffix.lower() == ".html":
            return render("report.html", style, medium="screen", **context).encode()
        return Typesetter().pdf(render("report.html", style, medium="print", **context))

    save({path: content(path) for path in paths})

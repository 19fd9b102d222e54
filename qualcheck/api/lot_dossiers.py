"""The documents that the application writes for a lot. These names are not public."""

from itertools import count
from pathlib import Path

from qualcheck.api.arguments import company_style
from qualcheck.api.workspace import judged
from qualcheck.core.errors import refuse
from qualcheck.core.exhibits import Exhibit, Facts, Note, Table
from qualcheck.core.files import sha256
from qualcheck.core.progress import step
from qualcheck.core.record import Record
from qualcheck.dossier.causes import asked_of_supplier
from qualcheck.dossier.formats.report import write_report
from qualcheck.dossier.outline import Outline, Report
from qualcheck.dossier.outputs import write_outputs
from qualcheck.dossier.wording import dossier_number, headline, lot_name, specification_name
from qualcheck.engine.disposition import decided, disposition_of
from qualcheck.workspace.lots import DOSSIERS, Lot

STYLE = "style.yaml"


def mark_of(record: Record) -> str:
    """What a document's name holds, so that one of other inputs can be told from it."""
    return sha256("".join(each.sha256 for each in record.inputs).encode())[:8]


def write_dossier(lot: Lot, seen: str, decision: str | None, reason: str, by: str, *, full: bool) -> Path:
    """`seen` is the mark of the record that was decided on. No earlier document is replaced."""
    with step("Checking the lot", 0.2):
        record = judged(lot)
    if mark_of(record) != seen:
        raise refuse(
            None,
            "A file was changed on disk since this page was opened. Reload it, and read the verdict again.",
        )
    record = decided(record, disposition_of(decision, reason, by))
    own = lot.folder.parent / STYLE
    style = company_style(own if own.is_file() else None, full)
    path = free_path(
        lot.folder / DOSSIERS,
        f"dossier-{record.checked_on}-{headline(record).lower().replace(' ', '-')}-{seen}",
    )
    with step("Writing the dossier", 0.8):
        write_outputs(record, [path], style)
    if letter := _letter(record):
        with step("Writing the letter"):
            write_report(letter, [path.with_name(path.name.replace("dossier", "letter", 1))], style)
    return path


def free_path(folder: Path, stem: str) -> Path:
    paths = (folder / f"{stem}{f'-{number}' * (number > 1)}.pdf" for number in count(1))
    return next(path for path in paths if not path.exists())


def documents_of(lot: Lot) -> list[Path]:
    """The newest first."""
    return sorted((lot.folder / DOSSIERS).glob("[!.]*.pdf"), key=lambda path: -path.stat().st_mtime_ns)


def _letter(record: Record) -> Report | None:
    """Apart from the dossier, which holds the buyer's own figures."""
    outline, subject = Outline(record), record.subject
    if not (asked := asked_of_supplier(record, outline)):
        return None
    facts = {
        "To": subject.supplier or "The supplier",
        "From": subject.buyer,
        "Part number": subject.part_number,
        "Lot": lot_name(record),
        "Specification": specification_name(subject),
        "Our disposition": record.disposition.decision if record.disposition else "",
        "Please quote": dossier_number(record),
    }
    rows = [
        (str(number), request, "; ".join(outline.full_title(record.findings[each]) for each in ids[:3]))
        for number, (request, ids) in enumerate(asked.items(), 1)
    ]
    exhibits: list[Exhibit] = [
        Facts("", [(label, text) for label, text in facts.items() if text]),
        Note("We have checked your evidence against our specification, and ask for the following."),
        Table.of_rows("Requests", ("No.", "Request", "Concerns"), rows),
    ]
    title = subject.part or subject.title or subject.specification
    return Report(kind="Letter to the supplier", title=title, made_on=record.checked_on, exhibits=exhibits)

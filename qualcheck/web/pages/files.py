"""Step 1: a lot's files, and whose they are."""

from dataclasses import replace

from qualcheck.api import workspace
from qualcheck.api.workspace import SPEC, Lot
from qualcheck.core.errors import InputError, refuse
from qualcheck.web.forms import Field, Keys, write_back
from qualcheck.web.rendering import render
from qualcheck.web.visits import Visit, go_to


def _fields(lot: Lot) -> list[Field]:
    keys = Keys(lot.evidence())
    return [
        keys.field(("supplier",), "Supplier"),
        keys.field(("lot",), "Lot", hint="The one that is judged. Leave it empty for several."),
        keys.field(("part_number",), "Part number"),
        keys.field(("date",), "Date of the evidence", hint="Like 2026-11-30"),
        keys.field(("laboratory",), "Laboratory"),
        keys.field(("remarks",), "Remarks", hint="Printed on page one"),
    ]


def show(visit: Visit) -> str:
    lot = visit.lot()
    try:
        fields, problems = _fields(lot), []
    except InputError as error:
        fields, problems = [], list(error.problems)
    sizes = {name: (lot.folder / name).lstat().st_size for name in lot.files()}
    return render("files.html", lot=lot, fields=fields, sizes=sizes, problems=problems)


def save(visit: Visit) -> dict[str, str]:
    lot = visit.lot_as_seen()
    write_back(_fields(lot), visit, evidence := lot.evidence())
    workspace.amend(lot, lot.with_evidence(evidence))
    added = workspace.add_files(visit.lot(), uploads) if (uploads := visit.uploads.get("files")) else []
    return go_to(lot, "reading", file=next(iter(added), ""))


def save_text(visit: Visit) -> dict[str, str]:
    lot, text = visit.lot_as_seen(), visit["text"] + "\n"
    if not text.strip():
        raise refuse(None, "The text is empty, and was not saved.")
    if visit["file"] == SPEC:
        (after := replace(lot, spec_text=text)).spec()
        workspace.amend(lot, workspace.fitted_to_tests(after))
        return go_to(lot, "specification", saved=1)
    (after := replace(lot, evidence_text=text)).evidence()
    workspace.amend(lot, after)
    return go_to(lot, "reading", saved=1)

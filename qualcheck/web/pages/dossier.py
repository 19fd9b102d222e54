"""Step 5: waivers, the disposition, the dossier and its signatures."""

from qualcheck.api import lot_dossiers, sealing, workspace
from qualcheck.core.errors import InputError, refuse
from qualcheck.core.seal_checks import SignOff
from qualcheck.web.pages.tools import as_named
from qualcheck.web.pages.verdict import no_verdict, page_one
from qualcheck.web.rendering import render
from qualcheck.web.visits import Visit, go_to


def show(visit: Visit) -> str:
    lot = visit.lot()
    try:
        record = workspace.judged(lot)
    except InputError as error:
        return no_verdict(lot, "dossier", error)
    mark, documents = lot_dossiers.mark_of(record), [each.name for each in lot_dossiers.documents_of(lot)]
    return render(
        "dossier.html",
        lot=lot,
        mark=mark,
        current=[each for each in documents if mark in each],
        earlier=[each for each in documents if mark not in each],
        waivers=workspace.mapping(lot.spec().get("waivers")),
        signers=list(SignOff),
        **page_one(record),
    )


def waive(visit: Visit) -> dict[str, str]:
    lot = visit.lot_as_seen()
    record, spec = workspace.judged(lot), lot.spec()
    if visit["withdraw"]:
        workspace.put(spec, ("waivers", visit["withdraw"]), None)
    elif visit["finding"] not in record.findings or not (visit["reason"] and visit["approved_by"]):
        raise refuse(None, "A waiver needs its finding, its reason, and who approved it.")
    else:
        waiver = {
            "lot": record.subject.lot or "any",
            "reason": visit["reason"],
            "approved_by": visit["approved_by"],
        }
        finding = record.findings[visit["finding"]]
        waiver["as_found"] = workspace.as_found(finding, record.ledgers)
        parts = (
            [*finding.failed_devices, *finding.unread_devices] if finding.id.startswith("families.") else []
        )
        workspace.put(spec, ("waivers", finding.id), waiver | ({"references": parts} if parts else {}))
    workspace.judged(after := lot.with_spec(spec))
    workspace.amend(lot, after)
    return go_to(lot, "dossier")


def write(visit: Visit) -> dict[str, str]:
    lot, decision = visit.lot(), visit["disposition"] or None
    if decision not in (None, "accept") and not visit["reason"]:
        raise refuse(None, "Give the reason for this disposition. Page one prints it.")
    lot_dossiers.write_dossier(
        lot, visit["mark"], decision, visit["reason"], visit["decided_by"], full=bool(visit["full"])
    )
    return go_to(lot, "dossier", "documents")


def sign(visit: Visit) -> dict[str, str]:
    lot = visit.lot()
    mark = lot_dossiers.mark_of(workspace.judged(lot))
    found = [
        each for each in lot_dossiers.documents_of(lot) if each.name == visit["dossier"] and mark in each.name
    ]
    if not found:
        raise refuse(
            None, "A file was changed since that dossier was written. Reload this page, and write a new one."
        )
    with as_named(visit):
        sealing.sign(
            found[0],
            visit["role"],
            visit.upload("key", "your key file"),
            passphrase=visit.fields.get("passphrase", [""])[-1],
            inputs=lot.folder,
            progress=visit.progress,
        )
    return go_to(lot, "dossier", "documents")

"""Step 4: the verdict, what stands behind each finding, and trials of other assumptions."""

from qualcheck.api import showing, workspace
from qualcheck.api.workspace import Lot
from qualcheck.core.errors import InputError, refuse
from qualcheck.core.record import Record
from qualcheck.web.forms import Field, write_back
from qualcheck.web.pages.spec_form import SpecForm
from qualcheck.web.rendering import render
from qualcheck.web.visits import Visit, go_to

# These say what the buyer did to the evidence, so they stand with the verdict wherever it is shown.
OWN_DOING = ("overturned", "not_read")


def no_verdict(lot: Lot, step: str, error: InputError) -> str:
    is_of_spec = not lot.spec_text or any(
        each.place and each.place.file == workspace.SPEC for each in error.problems
    )
    return render("no_verdict.html", lot=lot, step=step, problems=error.problems, is_of_spec=is_of_spec)


def page_one(record: Record) -> dict[str, object]:
    outline = showing.Outline(record)
    own_doing = [each.message for each in record.cautions if each.code in OWN_DOING]
    return {
        "record": record,
        "outline": outline,
        "summary": showing.summary_of(record, outline),
        "own_doing": own_doing,
    }


def show(visit: Visit) -> str:
    lot = visit.lot()
    try:
        record = workspace.judged(lot)
    except InputError as error:
        return no_verdict(lot, "verdict", error)
    wants = [] if record.verdict == "pass" else workspace.reading_of(lot, record.checked_on).wants
    unused = workspace.unjudged_columns(lot, record.tables)
    return render(
        "verdict.html", lot=lot, unused=unused, wants=wants, trial=_trial_fields(lot), **page_one(record)
    )


def show_finding(visit: Visit) -> str:
    record = workspace.judged(lot := visit.lot())
    if not (finding := record.findings.get(visit["id"])):
        raise refuse(None, "This lot no longer has that finding.")
    own, others = showing.behind_finding(record, finding)
    title = showing.Outline(record).full_title(finding)
    return render(
        "finding.html", lot=lot, finding=finding, title=title, own=own, others=others, record=record
    )


def _trial_fields(lot: Lot) -> list[Field]:
    form = SpecForm(lot, with_files=False)
    use = workspace.mapping(form.merged.get("use"))
    labels = {"temperature": "Service temperature", "junction_temperature": "Junction temperature"}
    fields = [form.field(("use", name), label, unit="°C") for name, label in labels.items() if name in use]
    for name in workspace.mapping(form.merged.get("predictions")):
        for each in form.energies(("predictions", name)):
            each.label += f" of {name.replace('_', ' ')}"
            fields.append(each)
    return fields


def try_out(visit: Visit) -> dict[str, str]:
    lot = visit.lot_as_seen()
    write_back(_trial_fields(lot), visit, data := lot.spec())
    saved, trial = workspace.judged(lot), workspace.judged(after := lot.with_spec(data))
    if visit["go"] == "save":
        workspace.amend(lot, after)
        return go_to(lot, "verdict")
    moved = [
        (before, each)
        for each in trial.findings.values()
        if (before := saved.findings.get(each.id))
        and (
            each.id.startswith("requirements.")
            or (each.value, each.verdict) != (before.value, before.verdict)
        )
    ]
    return {"html": render("trial.html", saved=saved, trial=trial, moved=moved)}

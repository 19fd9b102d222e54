"""A case to its record, and the same again from the files that a dossier holds."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from qualcheck.core.errors import refuse
from qualcheck.core.files import InputFile, Role, StoredFolder
from qualcheck.core.formatting import listing
from qualcheck.core.progress import in_steps
from qualcheck.core.record import Caution, Finding, Record, Subject, Verdict, Waived
from qualcheck.engine.as_run import as_run
from qualcheck.engine.case import Case
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.plausibility.cautions import question_evidence
from qualcheck.engine.rules.derating import judge_derating
from qualcheck.engine.rules.families import judge_families, judge_parts
from qualcheck.engine.rules.operating_point import judge_operating_point
from qualcheck.engine.rules.provenance import judge_evidence
from qualcheck.engine.rules.scope import state_scope
from qualcheck.engine.rules.screening import judge_screening
from qualcheck.engine.rules.tests import judge_tests
from qualcheck.engine.test_run import TestRun
from qualcheck.engine.waived_state import as_found
from qualcheck.evidence.evidence_loading import load_evidence
from qualcheck.spec.spec_loading import load_specification
from qualcheck.spec.values import SET_FILE


# These three load the statistics, which take longer to import than most checks take to run.
def _judge_requirements(case: Case) -> Outcome:
    if not (case.spec.predictions or case.spec.requirements):
        return Outcome()
    from qualcheck.engine.requirement_findings import judge_requirements

    return judge_requirements(case)


_LAPSED = "has lapsed, since the finding is no longer the one that was waived"


def _judge_mission(case: Case, run: TestRun) -> Outcome:
    from qualcheck.engine.mission_findings import judge_mission

    return judge_mission(case, run)


def _judge_tests(case: Case) -> Outcome:
    outcome = judge_tests(case, _judge_mission)
    for run in (each for each in case.runs.values() if each.rules.confirms):
        from qualcheck.engine.confirmation import judge_confirmation

        outcome += judge_confirmation(case, run)
    return outcome


def _judge_claims(case: Case) -> Outcome:
    if not case.evidence.stated.claims:
        return Outcome()
    from qualcheck.engine.claims.claim_findings import judge_claims

    return judge_claims(case)


# Each kind of rule under the first part of its findings' ids, in the order of the dossier.
RULE_KINDS: dict[str, Callable[[Case], Outcome]] = {
    "evidence": judge_evidence,
    "screening": judge_screening,
    "tests": _judge_tests,
    "derating": judge_derating,
    "parts": judge_parts,
    "families": judge_families,
    "operating_point": judge_operating_point,
    "requirements": _judge_requirements,
    "claims": _judge_claims,
}


def judge(case: Case) -> Record:
    outcome = state_scope(case)
    outcome += question_evidence(case)
    for judge_kind in in_steps(RULE_KINDS.values()):
        outcome += judge_kind(case)
    if not outcome.findings:
        raise refuse(
            case.loaded.document.place(()),
            "The specification holds no rule to judge, and nothing passes by default. Add criteria, "
            "conditions or a sample to a test, or add derating or requirements.",
        )
    _apply_waivers(case, outcome)
    return Record(
        subject=_subject(case),
        checked_on=case.checked_on,
        findings={finding.id: finding for finding in outcome.findings},
        cautions=tuple(dict.fromkeys([*outcome.cautions, *case.evidence.cautions])),
        assumptions=tuple(dict.fromkeys([*outcome.assumptions, *case.evidence.assumptions])),
        deviations=case.loaded.deviations,
        predictions=outcome.predictions,
        claims=outcome.claims,
        sections=tuple(outcome.sections),
        inputs=case.inputs,
        tables=case.tables,
        ledgers=case.ledgers,
        tests={name: as_run(case, run) for name, run in case.runs.items()},
    )


def _subject(case: Case) -> Subject:
    spec, stated = case.spec, case.evidence.stated
    return Subject(
        specification=spec.id,
        title=spec.title,
        revision=spec.revision,
        buyer=spec.buyer,
        part=spec.part.name,
        part_number=stated.part_number or spec.part.number,
        supplier=stated.supplier,
        lot=stated.lot,
        laboratory=stated.laboratory,
        evidence_date=stated.date,
        remarks=stated.remarks,
        decision_rule=spec.decision_rule,
        packs=case.loaded.packs,
    )


def _apply_waivers(case: Case, outcome: Outcome) -> None:
    """Findings that are not a pass, accepted on record."""
    for position, finding in enumerate(outcome.findings):
        waiver = case.spec.waivers.get(finding.id)
        if waiver is None or finding.verdict is Verdict.PASS:
            continue
        has_changed = waiver.as_found not in ("", as_found(finding, case.ledgers))
        if (
            obstacle := _LAPSED
            if has_changed
            else _waiver_obstacle(case, finding.id) or _beyond_references(finding, waiver.references)
        ):
            outcome.cautions.append(Caution("waiver_not_applied", f"{finding.title}: its waiver {obstacle}."))
        else:
            waived = Waived(finding.verdict, waiver.reason, waiver.approved_by, waiver.lot)
            outcome.findings[position] = replace(finding, verdict=Verdict.WAIVED, waiver=waived)


def _waiver_obstacle(case: Case, finding_id: str) -> str:
    if obstacle := case.waiver_obstacle(finding_id):
        return obstacle
    if relaxed := case.loaded.relaxed.get(finding_id):
        again = RULE_KINDS[finding_id.partition(".")[0]](case.with_spec(relaxed)).findings
        if not any(each.id == finding_id and each.verdict is Verdict.PASS for each in again):
            return "holds only up to a relaxed limit, which is not shown to be met either"
    return ""


def _beyond_references(finding: Finding, references: Sequence[str]) -> str:
    at_stake = [*finding.failed_devices, *finding.unread_devices]
    others = [each for each in at_stake if each.upper() not in references]
    others += ["the open points"] * bool(finding.details.get("open_points") or not at_stake)
    return f"names {listing(references)}, and not {listing(others)}" if references and others else ""


def replay(inputs: Sequence[InputFile], checked_on: date) -> Record:
    """The check run again from stored inputs alone. The first input of a role is the one that was named."""

    def stored(role: Role) -> tuple[StoredFolder, str]:
        files = [
            (each.name, each.content) for each in inputs if each.role == role and each.content is not None
        ]
        return StoredFolder(role, files), next((each.name for each in inputs if each.role == role), "")

    specs, spec_name = stored("specification")
    packs, _ = stored("pack")
    evidence, evidence_name = stored("evidence")
    loaded = load_specification(specs, spec_name, packs, specs if SET_FILE in specs.files else None)
    found = load_evidence(evidence, evidence_name, loaded.spec)
    read = tuple(each for folder in (specs, packs, evidence) for each in folder.inputs.values())
    return judge(Case(loaded, found, checked_on, read))

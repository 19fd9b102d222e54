"""What a buyer decides on. The result holds all of it, and page one as much as it has room for."""

from typing import Any

from qualcheck.core.formatting import count_of, format_quantity, listing
from qualcheck.core.record import AsRun, Finding, Record, Verdict
from qualcheck.dossier.causes import causes_of, remedies, with_cautions
from qualcheck.dossier.outline import Group, Outline, group_of
from qualcheck.dossier.wording import estimate, found, lot_name, required, with_verdict, worked_limit

NOT_FIRM = "not_firm"
_MEANINGS = {
    Verdict.FAIL: "The evidence shows that the specification is not met.",
    Verdict.INCONCLUSIVE: "The evidence is not enough to show that the specification is met.",
    Verdict.WAIVED: "The specification is met, except where a rule was waived.",
    Verdict.PASS: "The evidence shows that the specification is met.",
}
_ALTERNATIVES = {
    "distribution": "another life distribution",
    "path": "another law of drift",
    "device": "a device left out",
}


def summary_of(record: Record, outline: Outline) -> dict[str, Any]:
    causes, passed = causes_of(record, outline), with_verdict(record, Verdict.PASS)
    groups = {group_of(group.findings[0]): group for group in outline.groups}
    is_pass = record.verdict is Verdict.PASS
    rules: dict[str, dict[str, Any]] = {}
    for name, group in groups.items():
        if name == "requirements":
            rules = {each.id: _requirement(each, each.title) for each in group.findings} | rules
        elif name not in record.tests and name != "claims":
            first, *others = group.findings
            rules[name] = _other_rules(group) if others else _requirement(first, outline.full_title(first))
    return {
        "meaning": _MEANINGS[Verdict.WAIVED if is_pass and causes else record.verdict],
        "lot": lot_name(record),
        "causes": [
            {"title": each.title, "text": each.text, "verdict": each.verdict}
            | {"findings": [finding.id for finding in each.findings]}
            for each in causes
        ],
        "tests": {name: _test(run, groups.get(name)) for name, run in record.tests.items()},
        "requirements": rules,
        "claims": {
            each.id: {"title": each.title, "text": with_cautions(each, record)}
            for each in passed
            if each.id.startswith("claims.")
        },
        "changes": _what_a_pass_rests_on(record) if is_pass else remedies(causes, outline),
        "disposition": record.disposition,
    }


def _test(run: AsRun, group: Group | None) -> dict[str, Any]:
    return {
        "title": group.title if group else run.title,
        "conditions": run.conditions,
        "duration": run.duration,
        "lots": len(run.lots) or None,
        "failed": run.failed,
        "unread": run.unread,
        "tested": run.tested,
        "verdict": group.verdict if group else None,
    }


def _requirement(finding: Finding, title: str) -> dict[str, Any]:
    figure = estimate(finding)
    is_estimate = finding.value is not None and finding.details.get("estimate") == finding.value
    return {
        "title": title,
        "required": required(finding) + (f" ({limit})" if (limit := worked_limit(finding)) else ""),
        "shown": found(finding),
        "estimate": found(finding) if is_estimate else figure and f"{figure} {finding.unit}".strip(),
        "verdict": finding.verdict,
    }


def _other_rules(group: Group) -> dict[str, Any]:
    figures = {"required": count_of(len(group.findings), "rule"), "shown": f"{group.passed} met"}
    return {"title": group.title, **figures, "estimate": "", "verdict": group.verdict}


def _what_a_pass_rests_on(record: Record) -> list[str]:
    before = {each.waiver.verdict_before for each in record.findings.values() if each.waiver}
    worst = Verdict.FAIL if Verdict.FAIL in before else Verdict.INCONCLUSIVE
    waived = [f"Without what was waived, the verdict is {worst}."] if before else []
    flips = list(dict.fromkeys(each.message for each in record.cautions if each.code == NOT_FIRM))
    firm = [] if flips else [_why_firm(each) for each in record.findings.values() if _is_firm(each)]
    return [*waived, *flips, *firm] or ["Only new evidence against the lot, or a tighter limit."]


def _is_firm(finding: Finding) -> bool:
    verdicts = {each["verdict"] for each in finding.details.get("alternatives") or ()}
    return verdicts == {finding.verdict}


def _why_firm(finding: Finding) -> str:
    kinds = dict.fromkeys(
        _ALTERNATIVES.get(each["kind"], each["kind"]) for each in finding.details["alternatives"]
    )
    text = f"{finding.title}: no reasonable alternative that was tried ({listing(list(kinds))})."
    if energy := (finding.details.get("break_even") or {}).get("activation_energy_ev"):
        text += f" The limit is met exactly at an activation energy of {format_quantity(energy, 'eV')}."
    return text

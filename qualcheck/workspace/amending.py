"""Saves a change to a lot. Where it takes a failure away, the evidence file says so from then on."""

import re
from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy
from datetime import date
from typing import Any

from qualcheck.authoring.yaml_editing import differences, put, text_of
from qualcheck.core.errors import InputError
from qualcheck.core.formatting import listing
from qualcheck.core.progress import in_steps, step
from qualcheck.core.record import Record, Verdict
from qualcheck.dossier.outline import Outline
from qualcheck.dossier.wording import shortened
from qualcheck.readers.patterns import is_pattern
from qualcheck.workspace.judging import record_of
from qualcheck.workspace.lots import Lot
from qualcheck.workspace.placing import plain_sheets
from qualcheck.workspace.sources import listed, mapping, put_sources, sources_in, tests_in

KEY = "overturned"
_OPPOSITES = {
    "point": "comma",
    "comma": "point",
    "day_first": "month_first",
    "month_first": "day_first",
    "first": "last",
    "last": "first",
}


def amend(before: Lot, after: Lot, day: date) -> None:
    with step("Checking what the change does", 0.5):
        old, new = _record(before, day), _record(after, day)
    try:
        noted = mapping(before.evidence().get(KEY))
    except InputError:
        noted = {}
    if failures := _failures(old):
        change = _in_words(before, after)
        noted = {
            rule: f"{title} failed before this change: {change}. Others may have followed."
            for rule, title in failures
        } | noted
    if new and new.verdict is Verdict.PASS:
        for choice, lot in in_steps(list(_other_readings(after))):
            for rule, title in _failures(other := _record(lot, day)):
                noted.setdefault(rule, f"{title} fails {choice}.")
            for rule, point in _open_points(other):
                noted.setdefault(rule, f"A point is open {choice}: {point}")
    if new:
        still = {rule for rule, _ in (*_failures(new), *_open_points(new))}
        noted = {rule: text for rule, text in noted.items() if rule not in still}
    if noted or KEY in after.evidence_text:
        evidence = after.evidence()
        put(evidence, (KEY,), noted or None)
        after = after.with_evidence(evidence)
    after.save(before)


def _record(lot: Lot, day: date) -> Record | None:
    with suppress(InputError), step(share=0.5):
        return record_of(lot, day)
    return None


def _failures(record: Record | None) -> list[tuple[str, str]]:
    if record is None:
        return []
    outline = Outline(record)
    return [
        (each.id, outline.full_title(each))
        for each in record.findings.values()
        if (each.waiver.verdict_before if each.waiver else each.verdict) is Verdict.FAIL
        or (each.id == "evidence.remarks" and each.verdict is not Verdict.PASS)
    ]


def _open_points(record: Record | None) -> list[tuple[str, str]]:
    """None where readings are lacking, since a column that waits for its name may well look odd."""
    findings = (
        [each for each in record.findings.values() if each.verdict is not Verdict.PASS] if record else []
    )
    if any(".criteria." in each.id and each.unread_devices for each in findings):
        return []
    return [(each.id, shortened(each.message, 200)) for each in findings if each.id.endswith(".ledger")]


def _in_words(before: Lot, after: Lot) -> str:
    with suppress(InputError):
        old, new = ({each.file for each in sources_in(lot.evidence())} for lot in (before, after))
        if new - old:
            return f"{listing(sorted(new - old), most=3)} came to be read"
    try:
        found = [
            *differences(before.spec(), after.spec()),
            *differences(_by_file(before.evidence()), _by_file(after.evidence())),
        ]
    except InputError:
        return "the text of a file was edited"
    changes = [
        f"{'.'.join(map(str, path))} went from {_shown(old)} to {_shown(new)}"
        for path, old, new in found
        if path[0] != KEY
    ]
    return listing(changes, most=4) or "a file was added"


def _shown(value: Any) -> str:
    return "nothing" if value is None else f"'{shortened(text_of(value), 70)}'"


def _by_file(evidence: dict[str, Any]) -> dict[str, Any]:
    """With the settings of each table in one shape, so that only what differs in meaning differs."""
    evidence, sources = deepcopy(evidence), sources_in(evidence)
    for source in sources:
        put(evidence, source.path, None)
    for source in sources:
        put(evidence, (*source.path, source.file), source.settings)
    return evidence


def _other_readings(lot: Lot) -> Iterator[tuple[str, Lot]]:
    """The lot without each choice in turn, without all those of a file, and with each opposite choice."""
    seen = {lot.evidence_text}
    for choice, evidence in (*_other_evidence(lot.evidence()), *_other_sheets(lot)):
        if (other := lot.with_evidence(evidence)).evidence_text not in seen:
            seen.add(other.evidence_text)
            yield choice, other


def _other_sheets(lot: Lot) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each sheet that no test reads, in place of those that were chosen."""
    sources = sources_in(lot.evidence())
    for index, source in enumerate(sources):
        taken = [
            str(name)
            for each in sources
            if each.file == source.file
            for name in listed(each.settings.get("sheet"))
        ]
        if "sheet" not in source.settings or any(map(is_pattern, taken)):
            continue
        for name in (
            each.origin.sheet for each in plain_sheets(lot, source) if each.origin.sheet not in taken
        ):
            others = sources_in(evidence := lot.evidence())
            others[index].settings["sheet"] = name
            put_sources(evidence, others)
            yield f"if the sheet '{name}' of {source.file}, which was not chosen, is read", evidence


def _other_evidence(evidence: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    sources = sources_in(evidence)
    # One choice that many files share is tried once, on all of them.
    trials: dict[str, dict[int, dict[str, Any]]] = {}
    for index, source in enumerate(sources):
        for choice, settings in _other_settings(source.settings):
            trials.setdefault(choice, {})[index] = settings
    for choice, changed in trials.items():
        other, others = deepcopy(evidence), sources_in(evidence)
        for index, settings in changed.items():
            others[index].settings = settings
        put_sources(other, others)
        yield f"if {listing([sources[index].file for index in changed], most=2)} is read {choice}", other
    for test, stated in tests_in(evidence):
        if controls := listed(stated.get("controls")):
            put(other := deepcopy(evidence), (*test.split(".", 1), "controls"), None)
            yield f"unless {listing(list(map(str, controls)))} are taken as controls", other


def _other_settings(settings: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    for key, value in settings.items():
        if key == "file":
            continue
        for path in [(key, name) for name in value] if isinstance(value, dict) else [(key,)]:
            put(other := deepcopy(settings), path, None)
            chosen = value[path[1]] if len(path) > 1 else value
            yield f"without the choice '{', '.join(path)}: {text_of(chosen)}'", other
        for item in value if isinstance(value, list) and len(value) > 1 else ():
            yield (
                f"without the choice '{key}: {item}'",
                settings | {key: [each for each in value if each != item]},
            )
        if key in ("decimal", "dates", "retest") and isinstance(value, str) and value in _OPPOSITES:
            opposite = _OPPOSITES[value]
            yield f"with '{key}: {opposite}' in place of the choice '{value}'", settings | {key: opposite}
    columns = mapping(settings.get("columns"))
    for name, text in columns.items():
        if found := re.fullmatch(r"(.+?) ?\((.*)\)", str(text)):
            yield (
                f"without the unit '{found[2]}' that was chosen for '{name}'",
                settings | {"columns": columns | {name: found[1]}},
            )
    words = mapping(settings.get("words"))
    if survived := listed(words.get("survived")):
        failed = {"failed": listed(words.get("failed")) + survived, "unread": listed(words.get("unread"))}
        yield f"with {text_of(survived)} as failed, and not as survived", settings | {"words": failed}
    if len(settings) > 1:
        yield "without the choices that were made for it", {"file": settings.get("file")}

"""Step 2: each sheet as it was read, mended where it stands."""

import re
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from qualcheck.api import workspace
from qualcheck.api.workspace import (
    EVIDENCE,
    KINDS_OF_A_TEST,
    Choice,
    Lot,
    Reading,
    ReportLines,
    Sheet,
    Source,
)
from qualcheck.core.errors import InputError, Place, refuse
from qualcheck.core.formatting import capitalised, in_words
from qualcheck.web.forms import Field, write_back
from qualcheck.web.pages.report_form import cell_fields, heading_fields, write_report
from qualcheck.web.pages.table_form import (
    KINDS,
    given_fields,
    in_plain_words,
    mends_for,
    run_fields,
    setting_fields,
)
from qualcheck.web.rendering import render
from qualcheck.web.visits import Visit, go_to

_PER_SHEET = {
    "": "As found",
    "*": "All sheets, as one table",
    "{lot}": "All sheets, each named after its lot",
    "{temperature}": "All sheets, each named after its temperature",
    "{time}": "All sheets, each named after its read point",
    "{device}": "All sheets, each named after its device",
    "{parameter}": "All sheets, each named after its parameter",
}


@dataclass(frozen=True)
class Tab:
    """One use of a file. A file that nothing reads has a `source` of no kind, or of the kind `not_read`."""

    source: Source
    files: list[str]
    state: str  # in words, where it needs the user


@dataclass(frozen=True)
class Remark:
    kind: str
    at: Place | None
    message: str
    mends: list[Field]
    is_about_columns: bool


def needs_attention(lot: Lot) -> bool:
    reading = workspace.reading_of(lot, workspace.today())
    return bool(workspace.unplaced(lot) or reading.problems or reading.wants)


def _tabs(lot: Lot, reading: Reading) -> list[Tab]:
    evidence, unplaced = lot.evidence(), workspace.unplaced(lot)
    sources = workspace.sources_in(evidence)
    read = {file for each in sources for file in each.files(lot)}
    sources += [Source("", "", {"file": file}) for file in unplaced if file not in read]
    sources += [
        Source("not_read", "", {"file": file}) for file in workspace.mapping(evidence.get("not_read"))
    ]
    refused = {each.place.file for each in reading.problems if each.place}
    doubted = {each.at.file for each in reading.open_points if each.at}
    tabs = []
    for source in sources:
        files = source.files(lot)
        states = {
            "to be placed": any(file in unplaced for file in files),
            "refused": source.kind != "not_read" and not refused.isdisjoint(files),
            "needs you": source.test in dict(reading.wants),
            "open point": not doubted.isdisjoint(files),
        }
        tabs.append(Tab(source, files, next((state for state, holds in states.items() if holds), "")))
    return tabs


def _chosen(tabs: list[Tab], visit: Visit) -> int:
    if visit["tab"].isdecimal() and int(visit["tab"]) < len(tabs):
        return int(visit["tab"])

    def fit(index: int) -> tuple[bool, ...]:
        tab = tabs[index]
        is_named = visit["file"] in tab.files
        sheets = workspace.listed(tab.source.settings.get("sheet"))
        return is_named, visit["sheet"] in sheets, tab.source.test == (visit["test"] or None), bool(tab.state)

    return max(range(len(tabs)), key=fit)


def _tests(lot: Lot) -> dict[str, str]:
    found = workspace.tests_in(workspace.merged_keys(lot) if lot.spec_text else lot.evidence())
    return {
        test: str(rules.get("title") or capitalised(in_words(test.partition(".")[2])))
        for test, rules in found
    }


def _file_of(tab: Tab, visit: Visit) -> str:
    return visit["file"] if visit["file"] in tab.files else next(iter(tab.files), tab.source.file)


def _remarks(reading: Reading, tab: Tab, fields: list[Field]) -> Iterator[Remark]:
    found = [("Refused", each.place, each.message) for each in reading.problems]
    found += [("Open point", each.at, f"{each.message} {each.mend}") for each in reading.open_points]
    found += [("Needed", None, text) for test, text in reading.wants if test == tab.source.test]
    for kind, at, message in found:
        if not at or at.file == EVIDENCE or at.file in tab.files:
            about_columns = bool(re.search(r"'(columns|device)[:']|above the column", message))
            about_columns &= tab.source.kind != "summary"
            yield Remark(kind, at, in_plain_words(message), mends_for(message, fields), about_columns)


def show(visit: Visit) -> str:
    lot = visit.lot()
    reading = workspace.reading_of(lot, workspace.today())
    try:
        tabs = _tabs(lot, reading)
    except InputError:
        tabs = []
    page = {"lot": lot, "reading": reading, "tabs": tabs, "visit": visit}
    if not tabs:
        return render("reading.html", **page)
    tab = tabs[number := _chosen(tabs, visit)]
    source, file = tab.source, _file_of(tab, visit)
    settings, given = setting_fields(source), given_fields(source) if source.test else []
    remarks = list(_remarks(reading, tab, settings + given))
    lines = [each.at.line for each in remarks if each.at and each.at.file == file and each.at.line]
    lines += [int(visit["row"][:9])] if visit["row"].isdecimal() else []
    report, sheets = ReportLines(), []
    if source.kind == "summary":
        report = workspace.report_lines(lot, source, file, reading.spec, reading.tables)
    else:
        sheets = workspace.sheets_of(lot, source, file, reading.spec, reading.tables, lines)
    names = [each.origin.sheet for each in sheets if each.origin.sheet]
    return render(
        "reading.html",
        **page,
        number=number,
        source=source,
        file=file,
        kinds=KINDS,
        tests=_tests(lot),
        sheets=sheets,
        report=report,
        cells=cell_fields(source, report),
        headings=heading_fields(source, report),
        name_cell=workspace.name_cell,
        sheet_choices=_PER_SHEET | {name: f"Only '{name}'" for name in names} if len(names) > 1 else {},
        sheet_chosen=_sheet_text(source),
        roles=workspace.roles_for(source.kind, reading.spec),
        role_of=workspace.role_of,
        choice_of=workspace.choice_of,
        remarks=remarks,
        marks=_marks(remarks, file),
        run=run_fields(lot, lot.evidence(), source.test) if source.test else [],
        settings=settings,
        given=given,
        may_be_lots=source.test
        and "lot" not in workspace.mapping(source.settings.get("given"))
        and sum((each.source.kind, each.source.test) == (source.kind, source.test) for each in tabs) > 1,
        reason=workspace.mapping(lot.evidence().get("not_read")).get(file, ""),
        unplaced=[each for each in tabs if each.state == "to be placed" and each is not tab],
    )


def _sheet_text(source: Source) -> str:
    sheets = workspace.listed(source.settings.get("sheet"))
    return workspace.text_of(sheets[0] if len(sheets) == 1 else sheets or None)


def _marks(remarks: list[Remark], file: str) -> dict[tuple[str, int], list[Remark]]:
    """By sheet and line."""
    marks: dict[tuple[str, int], list[Remark]] = {}
    for each in remarks:
        if each.at and each.at.file == file and each.at.line:
            marks.setdefault(((each.at.cell or "").rpartition("!")[0], each.at.line), []).append(each)
    return marks


def save(visit: Visit) -> dict[str, str]:
    lot = visit.lot_as_seen()
    reading = workspace.reading_of(lot, workspace.today())
    tabs = _tabs(lot, reading)
    if not (tab := next((each for n, each in enumerate(tabs) if str(n) == visit["tab"]), None)) or (
        tab.source.file != visit["source"]
    ):
        raise refuse(
            None, "The files in this lot's folder have changed since this page was opened. Reload it."
        )
    old, evidence = tab.source, lot.evidence()
    new = Source(visit["kind"], _test_chosen(lot, visit), deepcopy(old.settings))
    if new.kind == old.kind == "summary":
        report = workspace.report_lines(lot, old, _file_of(tab, visit), reading.spec, reading.tables)
        write_back(setting_fields(old), visit, new.settings)
        write_report(visit, old, new.settings, report)
    elif new.kind == old.kind:
        sheets = workspace.sheets_of(lot, old, _file_of(tab, visit), reading.spec, reading.tables)
        _write_settings(visit, old, new.settings, sheets)
    elif old.kind not in KINDS_OF_A_TEST or new.kind not in KINDS_OF_A_TEST:
        new.settings = {"file": old.file}
    alike = [each.source for each in tabs if (each.source.kind, each.source.test) == (new.kind, new.test)]
    if new.test and new.test != old.test and alike and alike[0].file != new.file:
        new.settings = workspace.settings_like(lot, new.file, alike[0]) | new.settings
    if old.test:
        write_back(run_fields(lot, evidence, old.test), visit, evidence)
    _place(visit, evidence, tabs, tab, new)
    workspace.amend(lot, lot.with_evidence(evidence))
    return _onward(visit, visit.lot(), new)


def _test_chosen(lot: Lot, visit: Visit) -> str:
    if visit["kind"] not in KINDS:
        raise refuse(None, "Say what this file holds.")
    if visit["kind"] not in KINDS_OF_A_TEST:
        return ""
    if name := re.sub(r"[./\s]+", "_", visit["new_test"]):
        return f"tests.{name}"
    if visit["test"] not in _tests(lot):
        raise refuse(None, "Choose the test that this file belongs to.")
    return visit["test"]


def _write_settings(visit: Visit, old: Source, settings: dict[str, Any], sheets: list[Sheet]) -> None:
    write_back(setting_fields(old) + given_fields(old), visit, settings)
    if "sheets" in visit.fields and visit["sheets"] != _sheet_text(old):
        workspace.put(settings, ("sheet",), visit["sheets"] or None)
    for number, sheet in enumerate(sheets):
        chosen = {
            index: Choice(*(visit[f"{part}:{number}:{index}"] for part in ("role", "unit", "at")))
            for index in range(len(sheet.columns))
            if f"role:{number}:{index}" in visit.fields
        }
        changed = {
            n: each for n, each in chosen.items() if each != workspace.choice_of(old.settings, sheet, n)
        }
        workspace.choose(settings, sheet, changed)


def _place(visit: Visit, evidence: dict[str, Any], tabs: list[Tab], tab: Tab, new: Source) -> None:
    moved = [each for each in tabs if each is tab or (visit["others_too"] and each.state == "to be placed")]
    if new.kind == "not_read" and not visit["reason"]:
        raise refuse(None, "Say why this file is not to be read. The dossier prints your reason.")
    sources = []
    for each in tabs:
        source = each.source
        if each in moved:
            shared = {key: value for key, value in new.settings.items() if key not in ("given", "skip_rows")}
            source = new if each is tab else Source(new.kind, new.test, deepcopy(shared) | source.settings)
        sources += [source] if source.kind not in ("", "not_read") else []
    if visit["go"] == "again" and new.test:
        sources.append(Source(new.kind, new.test, {"file": new.file}))
    still_read = {each.file for each in sources}
    for each in moved:
        for file in each.files:
            is_aside = new.kind == "not_read" and each.source.file not in still_read
            workspace.put(evidence, ("not_read", file), visit["reason"] if is_aside else None)
    old = tab.source
    # How a test was run follows its file from a provisional name to a test of which nothing is stated yet.
    if old.test and new.test and not any(each.test == old.test for each in sources):
        at, to = tuple(old.test.split(".", 1)), tuple(new.test.split(".", 1))
        for key in ("conditions", "controls"):
            if workspace.value_at(evidence, (*to, key)) is None:
                workspace.put(evidence, (*to, key), workspace.value_at(evidence, (*at, key)))
    if visit["go"] == "lots":
        if (judged := str(evidence.get("lot", ""))) and not any(judged in each.file for each in sources):
            raise refuse(
                None,
                f"No file is named after the lot '{judged}'. To judge them all, empty 'Lot' under 1. Files.",
            )
        workspace.as_lots([each for each in sources if (each.kind, each.test) == (new.kind, new.test)])
    workspace.put_sources(evidence, sources)


def _onward(visit: Visit, lot: Lot, source: Source) -> dict[str, str]:
    reading = workspace.reading_of(lot, workspace.today())
    tabs = _tabs(lot, reading)
    own = [
        n for n, each in enumerate(tabs) if (each.source.file, each.source.test) == (source.file, source.test)
    ]
    if visit["go"] != "on":
        is_same = visit["go"] != "again" and int(visit["tab"]) in own
        return go_to(lot, "reading", tab=visit["tab"] if is_same else own[-1] if own else None, saved=1)
    blocked = [n for n, each in enumerate(tabs) if each.state in ("to be placed", "refused")]
    later = [n for n, each in enumerate(tabs) if each.state == "needs you" and n > int(visit["tab"])]
    # Without a specification the parameters are only guessed, so a refusal need not hold anyone back.
    if (reading.is_draft and not any(each.state == "to be placed" for each in tabs)) or not lot.spec_text:
        return go_to(lot, "specification")
    if blocked or later or reading.problems:
        return go_to(lot, "reading", tab=next(iter(blocked + later), visit["tab"]), saved=1)
    return go_to(lot, "verdict")

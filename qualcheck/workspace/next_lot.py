"""A lot that is read like an earlier one. The layout of its files carries over; their results do not."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from typing import Any

from qualcheck.authoring.yaml_editing import put
from qualcheck.readers.headings import heading_parts
from qualcheck.readers.patterns import is_pattern
from qualcheck.workspace.lots import Lot
from qualcheck.workspace.placing import NO_SPECIFICATION, kin_name, plain_sheets, with_files
from qualcheck.workspace.report_lines import name_cell, report_lines
from qualcheck.workspace.sheets import Sheet
from qualcheck.workspace.sources import Source, listed, mapping, put_sources, sources_in, tests_in

# Rows that were skipped, retests and the like are about one lot's results, and are never kept.
_KEPT = ("encoding", "separator", "decimal", "layout", "dates", "words", "read_points")
_KEPT_GIVEN = ("parameter", "unit")


def stated_conditions(lot: Lot) -> dict[str, dict[str, Any]]:
    return {
        test: each["conditions"] for test, each in tests_in(lot.evidence()) if mapping(each.get("conditions"))
    }


def stated_read_points(lot: Lot) -> list[str]:
    """Those that were typed above a column. They are facts of that lot's test, like its conditions."""
    columns = (
        pair for each in sources_in(lot.evidence()) for pair in mapping(each.settings.get("columns")).items()
    )
    return [f"{name} read at {at}" for name, text in columns if (at := _typed_read_point(name, text))]


def _typed_read_point(heading: str, text: Any) -> str:
    at = heading_parts(str(text))[1]
    return at if at != heading_parts(heading)[1] else ""


def read_like(lot: Lot, earlier: Lot, *, same_conditions: bool) -> Lot:
    evidence, before = lot.evidence(), earlier.evidence()
    sources, files = sources_in(evidence), lot.files()
    models = [(each, plain_sheets(earlier, each)) for each in sources_in(before)]
    named = {file for each in sources for file in each.files(lot)}
    for file in (each for each in files if each not in named):
        sources += _like(lot, file, earlier, models, is_only=len(files) == 1)
    for source in sources if not same_conditions else ():
        _drop_typed_read_points(source.settings if source.file not in named else {})
    put_sources(evidence, sources)
    for test, conditions in stated_conditions(earlier).items() if same_conditions else ():
        if (stated := dict(tests_in(evidence)).get(test)) is not None:
            stated.setdefault("conditions", conditions)
    return with_files(with_specification_of(lot, earlier).with_evidence(evidence), files)


def _drop_typed_read_points(settings: dict[str, Any]) -> dict[str, Any]:
    for name, text in list(mapping(settings.get("columns")).items()):
        if _typed_read_point(name, text):
            put(settings, ("columns", name), None)
    return settings


def with_specification_of(lot: Lot, earlier: Lot) -> Lot:
    """Without its waivers, which rest on other evidence. The files that it names are still found."""
    if not earlier.spec_text:
        return lot
    spec = earlier.spec()
    spec.pop("waivers", None)
    own = set(earlier.files())

    def moved(data: Any) -> Any:
        if isinstance(data, dict):
            return {key: moved(each) for key, each in data.items()}
        if isinstance(data, list):
            return list(map(moved, data))
        is_file = (
            isinstance(data, str)
            and "." in data
            and own.intersection(Source("", "", {"file": data}).files(earlier))
        )
        return f"../{earlier.name}/{data}" if is_file and earlier.folder != lot.folder else data

    return replace(lot, spec_text=earlier.spec_text).with_spec(moved(spec))


def _like(
    lot: Lot, file: str, earlier: Lot, models: Sequence[tuple[Source, list[Sheet]]], is_only: bool
) -> list[Source]:
    """Files with the same headings may be of different tests, so only its name or its being alone tells."""
    kin = [pair for pair in models if kin_name(pair[0].file) == kin_name(file)]
    same = [pair for pair in kin if pair[0].file == file]
    is_alone = is_only and len({source.file for source, _ in models}) == 1
    alike = same or kin or (models if is_alone else [])
    if len({source.file for source, _ in alike}) > 1:
        if len({(source.kind, source.test) for source, _ in alike}) > 1:
            return []
        alike = alike[:1]
    return [
        _carried_report(lot, file, earlier, model)
        if model.kind == "summary"
        else _carried(lot, file, model, old)
        for model, old in alike
    ]


def settings_like(lot: Lot, file: str, model: Source) -> dict[str, Any]:
    """For a further file of the same test."""
    return _drop_typed_read_points(_carried(lot, file, model, plain_sheets(lot, model)).settings)


def _carried_report(lot: Lot, file: str, earlier: Lot, model: Source) -> Source:
    """Of the corrected cells, only those that name a test."""
    old = map(name_cell, report_lines(earlier, model, model.file, NO_SPECIFICATION).rows)
    tests = {cell.text: cell.corrected for cell in old if cell and cell.corrected}
    new = Source("summary", "", {"file": file})
    report = report_lines(
        lot, Source("summary", "", {"columns": model.settings.get("columns", {})}), file, NO_SPECIFICATION
    )
    for row in report.rows:
        for each in row.cells:
            put(
                new.settings,
                ("columns", each.heading),
                mapping(model.settings.get("columns")).get(each.heading),
            )
        if cell := name_cell(row):
            put(new.settings, ("cells", cell.name), tests.get(cell.text))
    return new


def _carried(lot: Lot, file: str, model: Source, old: list[Sheet]) -> Source:
    before = deepcopy(model.settings)
    new = Source(
        model.kind, model.test, {"file": file} | {key: before[key] for key in _KEPT if key in before}
    )
    sheets = plain_sheets(lot, new)
    if _heading_rows(old) and _heading_rows(old) <= {
        (row.line, *row.cells) for s in sheets for row in s.rows
    }:
        put(new.settings, ("header_row",), before.get("header_row"))
    names = [each.origin.sheet for each in sheets]
    if all(is_pattern(str(each)) or each in names for each in listed(before.get("sheet"))):
        put(new.settings, ("sheet",), before.get("sheet"))
    for name in _KEPT_GIVEN:
        put(new.settings, ("given", name), mapping(before.get("given")).get(name))
    # A choice holds only under the very same heading: another unit in it must not be overridden.
    new.settings |= {key: before[key] for key in ("device",) if key in before}
    headings = {each for sheet in plain_sheets(lot, new) for each in sheet.headings}
    stems = {stem for stem, at in map(heading_parts, headings) if at}
    for name, text in mapping(before.get("columns")).items():
        if name in headings or (name in stems and "(" not in str(text)):
            put(new.settings, ("columns", name), text)
    if not headings <= {"", *(each for sheet in old for each in sheet.headings)}:
        _drop_typed_read_points(new.settings)  # a further column may be a later reading
    if not headings.issuperset(listed(before.get("device"))):
        put(new.settings, ("device",), None)
    return new


def _heading_rows(sheets: list[Sheet]) -> set[tuple[Any, ...]]:
    return {
        (row.line, *row.cells) for each in sheets[:1] for row in each.rows if row.line in each.header_rows
    }

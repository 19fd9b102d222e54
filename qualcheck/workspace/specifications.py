"""The ways to begin a lot's specification, and its faults by the key that each is about."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

from pydantic import ValidationError

from qualcheck.authoring.catalogue import Entry, entry
from qualcheck.authoring.drafts import drafted_specification
from qualcheck.authoring.yaml_editing import in_blocks
from qualcheck.core.bundled import bundled_folder, bundled_names
from qualcheck.core.errors import InputError, Place, Problem, refuse
from qualcheck.evidence.parts_reading import read_parts
from qualcheck.readers.headings import heading_parts, is_unit
from qualcheck.readers.notes import Notes
from qualcheck.readers.settings import TableSource
from qualcheck.readers.words import key
from qualcheck.spec.rules import Family
from qualcheck.spec.yaml_loader import KeyPath, parse_yaml
from qualcheck.workspace.judging import merged_keys, specification_of
from qualcheck.workspace.lots import EVIDENCE, SPEC, Lot
from qualcheck.workspace.placing import NO_SPECIFICATION
from qualcheck.workspace.sheets import sheets_of
from qualcheck.workspace.sources import listed, mapping, sources_in, tests_in

_MOST_FAMILIES = 40
_MOST_PARAMETERS = 60


@cache
def catalogue(kind: str) -> dict[str, Entry]:
    """The bundled `rules` or `specs`, by name."""
    folder: Any = kind
    return {name: entry(folder, name) for name in bundled_names(folder)}


def from_pack(lot: Lot, name: str) -> Lot:
    if name not in catalogue("rules"):
        raise refuse(None, "Choose one of the packs.")
    data = {"format": "1", "id": name, "title": catalogue("rules")[name].title, "include": [name]}
    return replace(lot, spec_text="").with_spec(data)


def from_bundled(lot: Lot, name: str) -> Lot:
    if name not in catalogue("specs"):
        raise refuse(None, "Choose one of the specifications.")
    return replace(lot, spec_text=(bundled_folder("specs") / f"{name}.yaml").read_text("utf-8"))


def from_data(lot: Lot) -> Lot:
    """The tests that the evidence names. No limit is proposed."""
    draft = drafted_specification(lot.opened("evidence"), EVIDENCE)
    stated = dict(tests_in(lot.evidence()))
    tests = dict(
        (name, {}) if f"tests.{name}" in stated else (_name(name), {"title": name}) for name in draft.tests
    )
    data = {
        "format": "1",
        "id": f"Specification for {lot.name}"[:80],
        "screening": {name: {} for name in draft.screening},
        "tests": tests,
    }
    return replace(lot, spec_text="").with_spec({name: value for name, value in data.items() if value})


def unnamed_parameters(lot: Lot) -> dict[str, dict[str, Any]]:
    """What the files measure and the specification does not name, as its keys would be.

    One enters the specification only with a limit. Until then its column is questioned like any unused one.
    """
    try:
        draft = drafted_specification(lot.opened("evidence"), EVIDENCE)
    except InputError:
        return {}
    units = {heading: each.unit.symbol for heading, each in draft.parameters.items()}
    sources = {each.test: each for each in sources_in(lot.evidence()) if each.kind == "measurements"}
    for source in sources.values():
        for sheet in (each for file in source.files(lot)[:1] for each in sheets_of(lot, source, file, draft)):
            for index, column in enumerate(sheet.columns):
                if column.role == "unknown" and column.heading and sheet.holds_figures(index):
                    stem = heading_parts(column.heading)[0]
                    name, _, unit = stem.rpartition(" / ")
                    units.setdefault(*((name, unit) if name and is_unit(unit) else (stem, "")))
    known = _spellings(merged_keys(lot).get("parameters"))
    return (
        {
            _name(heading): {"title": heading, "unit": unit or "1", "aliases": [heading]}
            for heading, unit in list(units.items())[:_MOST_PARAMETERS]
            if known.isdisjoint((key(heading), key(_name(heading))))
        }
        if sources
        else {}
    )


def _name(heading: str) -> str:
    return re.sub(r"\W+", "_", heading.lower()).strip("_")[:80] or "reading"


def unnamed_families(lot: Lot) -> dict[str, dict[str, Any]]:
    """Those of a parts list that the specification lacks. Their parts are inconclusive until it has them."""
    draft = NO_SPECIFICATION.model_copy(update={"families": {"part": Family()}})
    names = []
    for source in (each for each in sources_in(lot.evidence()) if each.kind == "parts"):
        with suppress(InputError, ValidationError):
            settings = [TableSource.model_validate(source.settings)]
            parts = read_parts(lot.opened("evidence"), settings, draft, Place(EVIDENCE), Notes("parts"))
            for reference, kinds in zip(parts.names, parts.kinds, strict=True):
                names.append(next(iter(kinds), re.split(r"[\W\d]", reference)[0]))
    known = _spellings(merged_keys(lot).get("families"))
    unknown = [each for each in dict.fromkeys(names) if each and key(each) not in known]
    return {_name(each): {"title": each, "aliases": [each]} for each in unknown[:_MOST_FAMILIES]}


def _spellings(entries: Any) -> set[str]:
    return {
        key(str(each))
        for name, keys in mapping(entries).items()
        for each in (name, *listed(mapping(keys).get("aliases")), *listed(mapping(keys).get("title")))
    }


def faults_of(lot: Lot) -> list[tuple[KeyPath, Problem]]:
    """A problem knows only its line, so the keys are checked again with a line for each."""
    try:
        specification_of(lot)
    except InputError as error:
        problems = error.problems
    else:
        return []
    try:
        text = in_blocks(lot.spec())
    except InputError:
        return [((), each) for each in problems]
    places = parse_yaml(text, SPEC).places
    paths = {place.line: path for path, place in sorted(places.items(), key=lambda pair: -len(pair[0]))}
    try:
        specification_of(replace(lot, spec_text=text))
    except InputError as error:
        return [
            (paths.get(at.line, ()), Problem(None, each.message)) if at and at.file == SPEC else ((), each)
            for each in error.problems
            for at in [each.place]
        ]
    return [((), each) for each in problems]

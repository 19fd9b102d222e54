"""Which test each file belongs to: first by its content and its name, and then by the specification."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import PurePosixPath
from typing import Any

from qualcheck.authoring.drafts import read_without_specification
from qualcheck.authoring.yaml_editing import put, value_at
from qualcheck.core.errors import InputError
from qualcheck.core.files import plain_name
from qualcheck.readers.layout.header_detection import is_number
from qualcheck.readers.parts.headings import FIGURES, Headings, Role
from qualcheck.readers.words import key
from qualcheck.spec.specification import Specification
from qualcheck.spec.yaml_loader import read_yaml
from qualcheck.workspace.judging import merged_keys
from qualcheck.workspace.lots import Lot
from qualcheck.workspace.sheets import Sheet, sheets_of
from qualcheck.workspace.sources import Source, listed, mapping, put_sources, sources_in, tests_in

NO_SPECIFICATION = Specification.model_validate({"format": "1", "id": "draft"})
_DOCUMENTS = (".pdf", ".docx")


def plain_sheets(lot: Lot, source: Source) -> list[Sheet]:
    return [
        sheet for file in source.files(lot)[:1] for sheet in sheets_of(lot, source, file, NO_SPECIFICATION)
    ]


def kin_name(file: str) -> str:
    """What files of one test share: `HTRB lot A.csv` and `HTRB lot B.csv` are both `htrb`."""
    words = re.findall(r"[^\W_]+", re.sub(r"(?i)(lot|batch)[\W_]*\w+", " ", PurePosixPath(file).stem))
    kept = [word.lower() for word in words if len(word) > 1 and not re.search(r"\d\d|\d$|^\d", word)]
    return "_".join(kept)[:60] or "test"


def as_lots(sources: list[Source]) -> None:
    """Each file's lot is named by the words that tell its name from the others."""
    words = [re.findall(r"[^\s_/]+", str(PurePosixPath(each.file).with_suffix(""))) for each in sources]
    for source, own in zip(sources, words, strict=True):
        name = " ".join(word for word in own if not all(word in others for others in words))
        put(source.settings, ("given", "lot"), name or source.file)


def guessed_sources(lot: Lot, file: str) -> list[Source]:
    """None for a file that holds no table."""
    settings, test = {"file": file}, f"tests.{kin_name(file)}"
    if file.lower().endswith(_DOCUMENTS):
        return [Source("summary", "", settings)]
    if file.lower().endswith((".yaml", ".yml")):
        return []
    sheets = plain_sheets(lot, Source("measurements", test, settings))
    if any(map(_is_parts_list, sheets)):
        return [Source("parts", "", settings)]
    with suppress(InputError):
        found = sources_in(read_without_specification(lot.opened("evidence"), file)[1].document.data)
        if found:
            return [
                Source(each.kind, each.test.replace("tests.table", test), dict(settings)) for each in found
            ]
    if sum(any(map(is_number, row.cells)) for sheet in sheets for row in sheet.rows) < 2:
        return []
    lives = plain_sheets(lot, Source("lifetimes", test, settings))
    has_status = any(each.role in ("status", "failures") for sheet in lives for each in sheet.columns)
    has_readings = any(re.search(r"\((?!h|cyc|°)", each) for sheet in sheets for each in sheet.headings)
    return [Source("lifetimes" if has_status and not has_readings else "measurements", test, settings)]


def _is_parts_list(sheet: Sheet) -> bool:
    headings = Headings({})
    rows = ({headings.meaning(cell).role for cell in row.cells} for row in sheet.rows[:30])
    return any(Role.REFERENCE in roles and roles & {Role.QUANTITY, Role.FAMILY, *FIGURES} for roles in rows)


def with_files(lot: Lot, files: list[str]) -> Lot:
    evidence = lot.evidence()
    sources = sources_in(evidence)
    named = {file for each in sources for file in each.files(lot)} | set(mapping(evidence.get("not_read")))
    new = [each for file in files if file not in named for each in guessed_sources(lot, file)]
    put_sources(evidence, sources + new)
    return fitted_to_tests(lot.with_evidence(evidence))


def fitted_to_tests(lot: Lot) -> Lot:
    """Evidence under a name that the specification lacks goes to the test so named, or the only one."""
    tests, evidence = dict(tests_in(merged_keys(lot))), lot.evidence()
    names = {
        key(str(name)): test
        for test, rules in tests.items()
        for name in (*listed(rules.get("aliases")), *listed(rules.get("title")), test.partition(".")[2])
    }
    given = dict(tests_in(evidence))
    stray = [test for test in given if test not in tests]
    proper = [test for test in tests if test.startswith("tests.")]
    for test in stray if tests else ():
        target = names.get(key(test.partition(".")[2]))
        if not target and _split_by_sheets(lot, evidence, test, names):
            continue
        is_only = len(stray) == len(proper) == 1 and proper[0] not in given
        if target := target or (proper[0] if is_only else None):
            _move(evidence, test, target)
    return lot.with_evidence(evidence)


def _move(evidence: dict[str, Any], test: str, target: str) -> None:
    old, new = (tuple(each.split(".", 1)) for each in (test, target))
    if value_at(evidence, new) is None:
        put(evidence, new, value_at(evidence, old))
        put(evidence, old, None)


def _split_by_sheets(lot: Lot, evidence: dict[str, Any], test: str, names: dict[str, str]) -> bool:
    sources = sources_in(evidence)
    own = [each for each in sources if each.test == test]
    if len(own) != 1 or "sheet" in own[0].settings:
        return False
    sheets = [each.origin.sheet or "" for each in plain_sheets(lot, own[0])]
    split = [
        Source(own[0].kind, names[key(name)], own[0].settings | {"sheet": name})
        for name in sheets
        if key(name) in names
    ]
    if len(split) > 1:
        put_sources(evidence, [each for each in sources if each is not own[0]] + split)
    return len(split) > 1


def unplaced(lot: Lot) -> list[str]:
    """The files that no test of the specification reads, and for which no reason is on record."""
    evidence, spec = lot.evidence(), merged_keys(lot)
    tests = dict(tests_in(spec))
    sources = [
        each for each in sources_in(evidence) if not (each.test and lot.spec_text) or each.test in tests
    ]
    named = [
        *(file for each in sources for file in each.files(lot)),
        *mapping(evidence.get("not_read")),
        *(file for text in _texts(spec) if "." in text for file in Source("", "", {"file": text}).files(lot)),
        *(
            text
            for test, stated in tests_in(evidence)
            if test in tests
            for text in _texts(stated.get("source"))
        ),
    ]
    known = set(map(plain_name, named))
    return [file for file in lot.files() if file not in known and not _is_specification(lot, file)]


def _is_specification(lot: Lot, file: str) -> bool:
    """Or a pack. Neither can hold a result."""
    if not file.lower().endswith((".yaml", ".yml")):
        return False
    with suppress(InputError):
        is_included = file in listed(lot.spec().get("include"))
        return is_included or "id" in read_yaml(lot.opened("evidence"), file).data
    return False


def _texts(data: Any) -> Iterator[str]:
    if isinstance(data, str):
        yield data
    for each in data.values() if isinstance(data, dict) else data if isinstance(data, list) else ():
        yield from _texts(each)

"""Blank data sheets for a specification, with the evidence file that names them and a covering note.

The sheets hold headings only: a time or temperature filled in beforehand would come back as evidence.
"""

import csv
import io
import re
from collections.abc import Iterator, Mapping
from itertools import count

from qualcheck.authoring.covering_note import covering_note
from qualcheck.authoring.planned_tests import demands_of
from qualcheck.authoring.sheet_headings import Needs
from qualcheck.authoring.yaml_text import one_line
from qualcheck.core.errors import refuse
from qualcheck.spec.specification import LoadedSpecification, Specification


def sheet_files(loaded: LoadedSpecification) -> dict[str, bytes]:
    spec = loaded.spec
    tests = [Needs(spec, *test) for test in spec.all_tests() if not test[2].is_set_aside]
    if not (tests or spec.takes_parts):
        raise refuse(
            None, f"{spec.id} has no test or screening step, so there is nothing to ask a supplier for."
        )
    files: dict[str, bytes] = {}
    named: list[tuple[Needs, dict[str, str]]] = []
    for test in tests:
        sheets = {}
        for kind, headings in test.tables().items():
            sheets[kind] = _free_name(test.name + ("" if kind == "measurements" else f"-{kind}"), files)
            files[sheets[kind]] = _sheet(headings)
        named.append((test, sheets))
    note, evidence = list(covering_note(spec, named, demands_of(loaded))), list(_evidence(named))
    if spec.takes_parts:
        files[name := _free_name("parts", files)] = _sheet(_parts_headings(spec))
        evidence.append(f"\nparts: {name}")
    texts = {"README.txt": note, "evidence.yaml": evidence}
    return {name: "".join(f"{line}\n" for line in lines).encode() for name, lines in texts.items()} | files


def _parts_headings(spec: Specification) -> list[str]:
    stresses = dict.fromkeys(name for family in spec.families.values() for name in family.derating)
    rates = ["failure_rate", "quoted_at", "activation_energy"] * any(
        each.reads_parts for each in spec.predictions.values()
    )
    pairs = [heading for name in stresses for heading in (name, f"rated {name}")]
    return list(
        dict.fromkeys(["reference", "quantity", "family", "part_number", "temperature", *pairs, *rates])
    )


def _free_name(wanted: str, taken: Mapping[str, bytes]) -> str:
    stem = re.sub(r"[\W_]+", "-", wanted.casefold()).strip("-")[:60] or "test"
    names = (f"{stem}-{number}.csv" if number > 1 else f"{stem}.csv" for number in count(1))
    return next(name for name in names if name not in taken)


def _sheet(headings: list[str]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerow(headings)
    # Without the byte-order mark a spreadsheet garbles µ and °.
    return text.getvalue().encode("utf-8-sig")


def _evidence(tests: list[tuple[Needs, dict[str, str]]]) -> Iterator[str]:
    yield "# Fill in between the quotation marks. README.txt says what each sheet should hold."
    yield from ("format: 1", 'supplier: ""', 'lot: ""', 'part_number: ""')
    yield "# Remove the # below, and give the day on which the oldest test ended."
    yield "# date: YYYY-MM-DD"
    for stage in dict.fromkeys(test.stage for test, _ in tests):
        yield f"\n{stage}:"
        for test, sheets in tests:
            if test.stage == stage:
                yield f"  {one_line(test.name)}:"
                yield from (f"    {line}" for line in _stated_test(test, sheets))


def _stated_test(test: Needs, sheets: Mapping[str, str]) -> Iterator[str]:
    yield from (f"{kind}: {file}" for kind, file in sheets.items())
    if test.rules.performed_by:
        yield 'performed_by: ""  # who ran the test: supplier, buyer or laboratory'
    if test.rules.specimen:
        yield 'specimen: ""  # what was tested, such as module or submount'
    if test.rules.screened:
        yield "# screened: yes  # remove the # if they were screened, but not under these serial numbers"
    if test.rules.age:
        yield "# date: YYYY-MM-DD  # remove the #, and give the day on which this test ended"
    if test.rules.controls:
        yield "controls: []  # the serial numbers of the unstressed devices, such as [C1, C2]"

"""An evidence file, or a bare table, to Evidence."""

import posixpath
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, get_args

from qualcheck.core.arrays import Indices
from qualcheck.core.data_classes import replace
from qualcheck.core.errors import InputError, Place, closest, refuse
from qualcheck.core.files import Folder
from qualcheck.core.formatting import count_of, listing
from qualcheck.core.record import Caution
from qualcheck.evidence.curves import read_sweeps
from qualcheck.evidence.declarations.contradictions import held_against_tables
from qualcheck.evidence.evidence import Evidence, TestEvidence
from qualcheck.evidence.evidence_file import EvidenceFile, StatedTest
from qualcheck.evidence.lifetimes import read_lifetimes
from qualcheck.evidence.measurements import read_measurements
from qualcheck.evidence.repeated_lives import question_groups
from qualcheck.evidence.set_aside import with_set_aside
from qualcheck.evidence.stated_conditions import condition_faults, counts_of, stated_tests
from qualcheck.evidence.stated_context import StatedContext
from qualcheck.readers.formats.grid import Origin
from qualcheck.readers.headings import Kind
from qualcheck.readers.layout.sheets import Sheet, open_file, sheets_in
from qualcheck.readers.notes import Faults, Notes, quoted
from qualcheck.readers.roles import Role
from qualcheck.spec.specification import Specification
from qualcheck.spec.stress_checks import stress_units
from qualcheck.spec.validation import validate
from qualcheck.spec.yaml_loader import Document, read_yaml

EVIDENCE_SUFFIXES = (".yaml", ".yml", ".json")

_READERS: dict[Kind, Callable[[StatedContext, list[Sheet] | None], dict[str, Any]]] = {
    "measurements": read_measurements,
    "lifetimes": read_lifetimes,
    "sweeps": read_sweeps,
}


def load_evidence(folder: Folder, name: str, spec: Specification) -> Evidence:
    if posixpath.splitext(name)[1].casefold() not in EVIDENCE_SUFFIXES:
        if spec.takes_parts and not any(spec.all_tests()):
            stated = EvidenceFile.model_validate(data := {"format": "1", "parts": name})
            return _with_parts(_evidence(stated, Document(data, {(): Place(name)}), [], []), folder, spec)
        return _bare_file(folder, name, spec)
    document = read_yaml(folder, name)
    stated = validate(EvidenceFile, document, lambda stated: condition_faults(spec, stated))
    known = [(stage, test) for stage, test, _ in spec.all_tests()]
    faults, tests, units = Faults(), [], stress_units(spec)
    for stage, test_name, test in stated_tests(stated):
        if (stage, test_name) in known:
            found: dict[str, Any] = {}
            controls, path = list(test.controls), (stage, test_name)
            contexts = [
                StatedContext.of(folder, spec, document, path, test, kind, stated.lot, controls, units)
                for kind in get_args(Kind)
            ]
            with faults.collected():
                if test.source:
                    folder.read(test.source.file, document.place((*path, "source")))
                    message = (
                        f"The evidence of '{test_name}' was typed from {test.source}. Hold it against that."
                    )
                    contexts[0].notes.caution("typed_evidence", message)
                if counts := counts_of(test, document, path):
                    found["counts"] = counts
                    question_groups(counts, contexts[0].notes, len(test.lots))
            for context in contexts:
                with faults.collected():
                    found |= _READERS[context.kind](context, None)
            tests.append((found, contexts))
    faults.raise_any()
    cautions = [*_set_aside(stated, document, folder), *_unused_tests(stated, known)]
    evidence = _evidence(stated, document, tests, cautions)
    if stated.summary:
        from qualcheck.evidence.summary import stated_reports, with_reports

        reports = stated_reports(stated.summary, folder, spec, evidence.place("summary"))
        evidence = with_reports(evidence, list(reports), spec)
    return _with_parts(evidence, folder, spec)


def _with_parts(evidence: Evidence, folder: Folder, spec: Specification) -> Evidence:
    if not evidence.stated.parts:
        return evidence
    at, notes = evidence.place("parts"), Notes("parts")
    if not spec.takes_parts:
        raise refuse(
            at, "The specification has no 'families' and no 'model: parts' to judge a parts list by."
        )
    from qualcheck.evidence.parts_reading import read_parts

    return replace(
        evidence,
        parts=read_parts(folder, evidence.stated.parts, spec, at, notes),
        tables=(*evidence.tables, *(each.reading(notes.test) for each in notes.tables)),
        assumptions=(*evidence.assumptions, *dict.fromkeys(notes.assumptions)),
    )


def _evidence(
    stated: EvidenceFile,
    document: Document,
    found: Sequence[tuple[dict[str, Any], Sequence[StatedContext]]],
    cautions: list[Caution],
) -> Evidence:
    """`found` holds, for each test, the fields that its readers gave, and their contexts."""
    every = [context for _, contexts in found for context in contexts]
    notes = [context.notes for context in every]
    cautions += _unused_files(every)
    read: dict[Origin, list[Indices | range]] = {}
    for origin, lines in (each for context in every for each in context.remainder.read):
        read.setdefault(origin, []).append(lines)
    tests = {}
    for fields, contexts in found:
        controls = tuple(dict.fromkeys(contexts[0].controls))
        test = TestEvidence(stated=contexts[0].stated, controls=controls, **fields)
        for context in contexts:
            test = with_set_aside(test, context, read)
        tests[contexts[0].notes.test] = held_against_tables(test, stated, contexts)
    by_message = {each.message: each for note in reversed(notes) for each in note.cautions}
    return Evidence(
        stated=stated,
        document=document,
        tests=tests,
        tables=tuple(table.reading(note.test) for note in notes for table in note.tables),
        assumptions=tuple(dict.fromkeys(each for note in notes for each in note.assumptions)),
        cautions=(*cautions, *by_message.values()),
    )


def _set_aside(stated: EvidenceFile, document: Document, folder: Folder) -> Iterator[Caution]:
    choices = [
        f"{count_of(len(stated.overturned), 'finding')} would not pass but for a change or a choice"
        * bool(stated.overturned),
        f"it leaves out {count_of(len(stated.not_read), 'file')} of those received" * bool(stated.not_read),
    ]
    if said := " and ".join(filter(None, choices)):
        yield Caution("scope", f"Read the cautions before relying on this verdict: {said}.", "choices")
    yield from (Caution("overturned", text) for text in stated.overturned.values())
    for name, reason in stated.not_read.items():
        folder.read(name, document.place(("not_read", name)))
        yield Caution("not_read", f"The file '{name}' was received and is not judged: {reason.rstrip('.')}.")


def _unused_tests(stated: EvidenceFile, known: Sequence[tuple[str, str]]) -> Iterator[Caution]:
    given = [(stage, name) for stage, name, _ in stated_tests(stated)]
    wanting = {name: stage for stage, name in known if (stage, name) not in given}
    for stage, name in given:
        if (stage, name) not in known:
            likely = closest(name, wanting)
            hint = f" Did you mean '{likely}' under '{wanting[likely]}'?" if likely else ""
            message = f"The specification has no '{name}' under '{stage}', so that evidence is not used."
            yield Caution("unused_evidence", message + hint)


def _unused_files(contexts: Sequence[StatedContext]) -> Iterator[Caution]:
    """A last read point must not be lost to a slip in its file's name."""
    notes = [context.notes for context in contexts]
    read = {file for note in notes for file in note.files}
    read |= {file[: slash.start()] for file in read for slash in re.finditer("/", file)}
    for note in notes:
        for pattern, near in note.near_misses.items():
            if unread := sorted(set(near) - read):
                for name in unread:
                    _keep_for_replay(contexts[0].folder, name)
                names = [quoted(name) for name in unread]
                message = f"Not read, though nearly fitting the pattern '{pattern}': {listing(names)}."
                note.leave_open(None, message, "Name them in the evidence file too, or correct their names.")
                yield Caution("unused_evidence", message, note.test)


def _keep_for_replay(folder: Folder, name: str) -> None:
    """A dossier is verified from its inputs alone, so a file that stops its pass must be among them."""
    with suppress(InputError):
        folder.read(next(iter(folder.names_in(name)), name), Place(name))


def _bare_file(folder: Folder, name: str, spec: Specification) -> Evidence:
    """A report, unless it is a table of devices or of lives that needs no more than a table's reading."""
    try:
        table = _bare_table(folder, name, spec)
    except InputError:
        if (
            not any(spec.all_tests())
            or (report := _bare_report(folder, name, spec, only_if_plain=False)) is None
        ):
            raise
        return report
    has_devices = any(each.measurements or each.sweeps for each in table.tests.values())
    return (not has_devices and _bare_report(folder, name, spec, only_if_plain=True)) or table


def _bare_report(folder: Folder, name: str, spec: Specification, *, only_if_plain: bool) -> Evidence | None:
    from qualcheck.evidence.summary import bare_report, with_reports

    if (report := bare_report(folder, name, spec, only_if_plain=only_if_plain)) is None:
        return None
    stated = EvidenceFile.model_validate(data := {"format": "1", "summary": name})
    return with_reports(_evidence(stated, Document(data, {(): Place(name)}), [], []), [report], spec)


def _bare_table(folder: Folder, name: str, spec: Specification) -> Evidence:
    """The table belongs to the only test, or its column `test` says to which each row does."""
    known = [(stage, test) for stage, test, _ in spec.all_tests()]
    if not known:
        raise refuse(Place(name), "The specification has no test that this table could belong to.")
    context, sheets = _bare_sheets(folder, name, spec, *known[0])
    is_unassigned = not all(sheet.layout.all(Role.TEST) for sheet in sheets)
    if is_unassigned and len(spec.tests) == 1:
        known = [(stage, test) for stage, test in known if stage == "tests"]
    if len(known) > 1 and is_unassigned:
        raise refuse(
            Place(name),
            f"The specification has the tests {listing([test for _, test in known])}, and nothing says "
            "which this table is of. Add a column 'test', or write an evidence file.",
        )
    tests = []
    data: dict[str, Any] = {"format": "1"}
    for stage, test in known:
        own = StatedContext.of(folder, spec, None, (stage, test), context.stated, context.kind)
        own.notes.cautions += context.notes.cautions
        found = _READERS[context.kind](own, sheets if (stage, test) == known[-1] else sheets.copy())
        if context.kind in found or len(known) == 1:
            data.setdefault(stage, {})[test] = {context.kind: name}
            tests.append((found, [own]))
    return _evidence(EvidenceFile.model_validate(data), Document(data, {(): Place(name)}), tests, [])


def _bare_sheets(
    folder: Folder, name: str, spec: Specification, stage: str, test: str
) -> tuple[StatedContext, list[Sheet]]:
    """Its headings show which kind of table it is."""
    contexts = [
        StatedContext.of(folder, spec, None, (stage, test), StatedTest.model_validate({kind: name}), kind)
        for kind in get_args(Kind)
    ]
    opened = open_file(name, contexts[0].sources[0], contexts[0])
    refusals = {}
    for context in contexts:
        try:
            return context, sheets_in(opened, {}, context.sources[0], context)
        except InputError as error:
            refusals[context.kind] = error
    raise refusals["measurements" if spec.parameters else "lifetimes"]

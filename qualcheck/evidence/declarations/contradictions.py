"""Every comparison, on one test."""

from collections.abc import Sequence
from dataclasses import replace

from qualcheck.evidence.declarations.declared_test import DeclaredTest
from qualcheck.evidence.declarations.head_count import (
    question_names_that_fill_up,
    question_odd_names,
    question_repeated_names,
    question_sizes,
)
from qualcheck.evidence.declarations.hours_and_dates import last_day, question_dates, question_times
from qualcheck.evidence.declarations.stress_levels import question_stresses, question_stresses_of_tables
from qualcheck.evidence.declarations.whose_results import (
    question_lots,
    question_part_numbers,
    question_test_names,
)
from qualcheck.evidence.evidence import TestEvidence
from qualcheck.evidence.evidence_file import EvidenceFile
from qualcheck.evidence.stated_context import StatedContext
from qualcheck.readers.notes import Query
from qualcheck.readers.scrutiny.statements import statements_in

_QUESTIONS = (
    question_times,
    question_dates,
    question_stresses,
    question_stresses_of_tables,
    question_part_numbers,
    question_test_names,
    question_lots,
    question_sizes,
    question_repeated_names,
    question_odd_names,
    question_names_that_fill_up,
)


def held_against_tables(
    evidence: TestEvidence, file: EvidenceFile, contexts: Sequence[StatedContext]
) -> TestEvidence:
    notes = [context.notes for context in contexts]
    statements, dated = (
        [each for own in notes for each in own.statements],
        [each for own in notes for each in own.dated],
    )
    if file.remarks and (document := contexts[0].document) and len(file.tests) + len(file.screening) == 1:
        stated = statements_in(file.remarks, document.place(("remarks",)), contexts[0])
        statements += [each for each in stated if each.subject not in ("lot", "code")]
    test = DeclaredTest(evidence, file, contexts[0], statements, dated)
    queries = [each for own in notes for each in own.queries]
    return replace(
        evidence,
        queries=(*queries, *(Query(point) for question in _QUESTIONS for point in question(test))),
        other_names=tuple(each for own in notes for each in own.other_names),
        part_numbers=tuple(dict.fromkeys(str(each.values[0]) for each in test.on("part_number"))),
        last_dated=last_day(dated),
    )

"""How a lot's files are read: against its specification, or against a draft while it has none."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from qualcheck.authoring.drafts import drafted_specification
from qualcheck.core.errors import InputError, Place, Problem
from qualcheck.core.formatting import in_words, listing
from qualcheck.core.record import OpenPoint, TableReading
from qualcheck.engine.case import Case
from qualcheck.evidence.evidence_loading import load_evidence
from qualcheck.spec.specification import LoadedSpecification, Specification
from qualcheck.spec.yaml_loader import Document
from qualcheck.workspace.judging import merged_keys, specification_of
from qualcheck.workspace.lots import EVIDENCE, Lot
from qualcheck.workspace.placing import NO_SPECIFICATION
from qualcheck.workspace.sources import listed, mapping, tests_in


@dataclass(frozen=True)
class Reading:
    """`spec` `is_draft` while the lot has no valid one. `wants` says by test what the rules still need."""

    spec: Specification
    is_draft: bool
    problems: Sequence[Problem] = ()
    tables: Sequence[TableReading] = ()
    open_points: Sequence[OpenPoint] = ()
    remarks: Sequence[tuple[str, str]] = ()  # the test, and an assumption or a caution
    wants: Sequence[tuple[str, str]] = ()


def reading_of(lot: Lot, day: date) -> Reading:
    folder, reading = lot.opened("evidence"), Reading(NO_SPECIFICATION, is_draft=True)
    try:
        try:
            loaded = specification_of(lot)
            reading = Reading(loaded.spec, is_draft=False)
        except InputError:
            reading = Reading(drafted_specification(folder, EVIDENCE), is_draft=True)
            loaded = LoadedSpecification(reading.spec, Document({}, {(): Place(EVIDENCE)}), (), (), {})
        case = Case(loaded, load_evidence(folder, EVIDENCE, loaded.spec), day)
        points = [point for each in case.ledgers.values() for point in each.open]
    except InputError as error:
        return replace(reading, problems=error.problems)
    remarks = [(each.about, each.message) for each in case.evidence.assumptions]
    remarks += [(each.about, each.message) for each in case.evidence.cautions]
    wants = [] if reading.is_draft else list(_wants(lot, case))
    return replace(reading, tables=case.tables, open_points=points, remarks=remarks, wants=wants)


def conditions_asked(lot: Lot, test: str) -> list[str]:
    """The stresses that the specification limits in a test."""
    conditions = mapping(dict(tests_in(merged_keys(lot))).get(test, {}).get("conditions"))
    alternatives = [conditions, *map(mapping, listed(conditions.get("one_of")))]
    names = (name for each in alternatives for name in each)
    return [name for name in dict.fromkeys(names) if name not in ("one_of", "title", "clause", "duration")]


def has_new_columns(lot: Lot, earlier: Lot, day: date) -> bool:
    """Whether a column is not used that the earlier lot did not have."""
    new, old = (
        [each for table in reading_of(one, day).tables for each in table.columns] for one in (lot, earlier)
    )
    return bool(
        {each.heading for each in new if each.role == "unknown"} - {each.heading for each in old} - {""}
    )


def unjudged_columns(lot: Lot, tables: Sequence[TableReading]) -> dict[str, list[str]]:
    """By table: those that are not used, and readings that no criterion of its own test names."""
    keys, found = merged_keys(lot), dict[str, list[str]]()
    formulas = " ".join(
        str(mapping(each).get("formula", "")) for each in mapping(keys.get("parameters")).values()
    )
    for table in tables:
        rules = dict(tests_in(keys)).get(table.test, {})
        named = " ".join([formulas, str(rules), str(keys.get("predictions", ""))])
        headings = [
            f"'{each.heading}'"
            for each in table.columns
            if each.heading
            and (
                each.role in ("unknown", "ignore")
                or (
                    each.role == "reading"
                    and "sweeps" not in rules
                    and each.name not in re.findall(r"\w+", named)
                )
            )
        ]
        found |= {table.file: headings} if headings else {}
    return found


def _wants(lot: Lot, case: Case) -> Iterator[tuple[str, str]]:
    stray = dict.fromkeys(
        f"'{row.name}'" for table in case.tables for row in table.rows if row.name and not row.test
    )
    if stray and any(
        test not in case.evidence.tests and not run.rules.is_set_aside for test, run in case.runs.items()
    ):
        names = listing(list(stray), most=4)
        yield (
            "",
            f"Some tests have no row, and these rows name no test: {names}. Choose one where it is meant.",
        )
    for test in dict.fromkeys(each.test for each in case.tables if each.test in case.evidence.tests):
        evidence = case.evidence.tests[test]
        columns = [column for table in case.tables if table.test == test for column in table.columns]
        tables = [each for each in (evidence.measurements, evidence.lifetimes, evidence.counts) if each]
        known = {*evidence.stated.conditions.stresses, *(name for each in tables for name in each.stresses)}
        asked = conditions_asked(lot, test)
        if asked and not known.intersection(asked) and not evidence.stated.conditions.steps:
            names = listing(list(map(in_words, asked)), conjunction="or")
            yield test, f"Nothing gives the {names} of this test. State it under 'How the test was run'."
        needed = dict.fromkeys(each.parameter for each in case.runs[test].rules.criteria.values())
        lacking = [
            case.spec.parameter_title(each) for each in needed if each not in {c.name for c in columns}
        ]
        unused = [f"'{each.heading}'" for each in columns if each.role == "unknown" and each.heading]
        if lacking and unused:
            yield (
                test,
                f"No column gives {listing(lacking, most=4)}. Not used: {listing(unused, most=4)}. "
                "If one of these holds it, say so above the column.",
            )

"""A specification drafted from the evidence's own headings, so that the evidence can be read without one.

It holds tests and parameters, and no rule. Nothing is ever judged against it.
"""

import posixpath
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

import polars as pl

from qualcheck.core.errors import InputError, Place, Problem
from qualcheck.core.files import Folder
from qualcheck.evidence.evidence import Evidence
from qualcheck.evidence.evidence_file import EvidenceFile, StatedTest
from qualcheck.evidence.evidence_loading import EVIDENCE_SUFFIXES, load_evidence
from qualcheck.evidence.stated_conditions import stated_tests
from qualcheck.evidence.stated_context import StatedContext
from qualcheck.evidence.summary import bare_report, stated_reports
from qualcheck.readers.formats.grid import Grid, as_text
from qualcheck.readers.formats.workbooks import Workbook
from qualcheck.readers.headings import LONGEST_HEADING, Vocabulary, is_unit, unbracketed, unit_like
from qualcheck.readers.instruments.exports import as_plain_table
from qualcheck.readers.layout.columns import column_named
from qualcheck.readers.layout.header_detection import is_number
from qualcheck.readers.layout.sheets import files_of, open_file
from qualcheck.readers.roles import Role
from qualcheck.readers.settings import TableSource
from qualcheck.readers.words import key
from qualcheck.spec.part import Parameter
from qualcheck.spec.rules import Family, ScreeningStep, TestRules
from qualcheck.spec.specification import LoadedSpecification, Specification
from qualcheck.spec.validation import validate
from qualcheck.spec.yaml_loader import Document, read_yaml

_MOST_NAMES = 2000
_ROWS_TO_FIRST_FIGURE = 12
_STRESS_OR_READING = ("current", "voltage", "optical_power")
_ADVICE = (
    "Without a specification, the parameters were guessed from the headings. Name one, if they are wrong."
)

Parameters = dict[str, Parameter]


def drafted_specification(folder: Folder, name: str) -> Specification:
    """That of an evidence file, even one whose tables are refused."""
    draft = _Draft(folder)
    draft.survey_file(read_yaml(folder, name))
    with suppress(InputError):
        draft.tests["tests"] += _rows_of_reports(folder, name, draft)
    return draft.specification(draft.parameters, name).spec


def read_without_specification(folder: Folder, name: str) -> tuple[LoadedSpecification, Evidence]:
    draft, document = _Draft(folder), None
    if posixpath.splitext(name)[1].casefold() in EVIDENCE_SUFFIXES:
        draft.survey_file(document := read_yaml(folder, name))
    else:
        draft.tests["tests"] = ["table"]
        draft.survey(None, ("tests", "table"), StatedTest.model_validate({"measurements": name}))
        draft.tests["tests"] = draft.named_tests or ["table"]
    if rows := _rows_of_reports(folder, name, draft):
        draft.tests["tests"] = list(dict.fromkeys([*(draft.tests["tests"] if document else ()), *rows]))
    guessed = {} if rows and not document else draft.parameters
    # Without parameters a bare table is read as lives or sweeps, whose other figures seldom bear a unit.
    is_measured = document or any(
        each.unit.symbol and own not in draft.stresses for own, each in guessed.items()
    )
    refusals = {}
    for has_parameters in (True, False) if is_measured else (False, True):
        loaded = draft.specification(guessed if has_parameters else {}, name)
        try:
            return loaded, load_evidence(folder, name, loaded.spec)
        except InputError as error:
            refusals[has_parameters] = error
            if document:
                break
    raise InputError(*refusals[True].problems, *[Problem(None, _ADVICE)] * bool(document or guessed))


def _rows_of_reports(folder: Folder, name: str, draft: "_Draft") -> list[str]:
    """The names of their tests."""
    spec = draft.specification({}, name).spec
    if posixpath.splitext(name)[1].casefold() in EVIDENCE_SUFFIXES:
        sources = validate(EvidenceFile, read_yaml(folder, name), lambda _: iter(())).summary
        reports = list(stated_reports(sources, folder, spec, Place(name)))
    else:
        reports = list(filter(None, [bare_report(folder, name, spec, only_if_plain=bool(draft.named_tests))]))
    by_key = {key(row.name): row.name for report in reports for row in report.rows if not row.is_total}
    return list(filter(None, by_key.values()))


class _Draft:
    """`stresses` holds the parameters that would be stresses in a table with other readings."""

    def __init__(self, folder: Folder) -> None:
        self.folder = folder
        self.tests: dict[str, list[str]] = {"screening": [], "tests": []}
        self.named_tests: list[str] = []
        self.parameters: Parameters = {}
        self.stresses: Parameters = {}
        self.has_parts = False

    def specification(self, parameters: Parameters, name: str) -> LoadedSpecification:
        spec = Specification.model_validate({"format": "1", "id": "draft"}).model_copy(
            update={
                "parameters": parameters,
                "screening": dict.fromkeys(self.tests["screening"], ScreeningStep()),
                "tests": dict.fromkeys(self.tests["tests"], TestRules()),
                "families": {"part": Family()} if self.has_parts else {},
            }
        )
        return LoadedSpecification(spec, Document({}, {(): Place(name)}), (), (), {})

    def survey_file(self, document: Document) -> None:
        evidence = validate(EvidenceFile, document, lambda _: iter(()))
        self.has_parts = bool(evidence.parts)
        for stage, test, stated in stated_tests(evidence):
            self.tests[stage].append(test)
            self.survey(document, (stage, test), stated)

    def survey(self, document: Document | None, test: tuple[str, str], stated: StatedTest) -> None:
        spec = self.specification({}, "").spec
        context = StatedContext.of(self.folder, spec, document, test, stated, "measurements")
        for source in context.sources:
            with suppress(InputError):  # reading it reports that
                for file, from_name in files_of(source, context).items():
                    opened = open_file(file, source, context)
                    if isinstance(opened, Workbook):
                        grids = [opened.grid(sheet, 0) for sheet in opened.names]
                    else:
                        grids = opened[:1]  # as split by the likeliest separator
                    for grid in grids:
                        given = {**from_name, **source.given}
                        self._survey_grid(
                            as_plain_table(grid, given, source, context), given, source, context
                        )

    def _survey_grid(
        self, grid: Grid, given: dict[str, str], source: TableSource, context: StatedContext
    ) -> None:
        known, lives = context.vocabulary, Vocabulary("lifetimes", {}, {})
        unknown, stresses = Parameters(), Parameters()
        for heading, units in self._headings(grid, given, source, known):
            meaning = known.meaning(heading) or lives.meaning(heading)
            if meaning and meaning.role == Role.STRESS:
                stresses |= _parameter(heading, units) if meaning.name in _STRESS_OR_READING else {}
            elif not meaning or (meaning.unit and meaning.role == Role.VERDICT):  # the power 'Pf (mW)'
                unknown = _parameter(heading, units) | unknown
        # Beside figures with a unit, one without is more likely a socket or a bin.
        found = {name: each for name, each in unknown.items() if each.unit.symbol} or unknown
        self.stresses |= {} if found else stresses
        self.parameters = (found or stresses) | self.parameters

    def _headings(
        self, grid: Grid, given: dict[str, str], source: TableSource, known: Vocabulary
    ) -> Iterator[tuple[str, list[str]]]:
        """Each text that may name a parameter, with the texts that may be its unit."""

        def role(text: str) -> Role | None:
            return meaning.role if (meaning := known.meaning(text)) else None

        yield from (
            (text, [given.get("unit", "")]) for name, text in given.items() if role(name) == Role.PARAMETER
        )
        for position, row in enumerate(grid.head):
            headings, below = _renamed(row.cells, source), grid.head[position + 1 :][:_ROWS_TO_FIRST_FIGURE]
            roles = list(map(role, headings))
            over_figures = [i for i in range(len(headings)) if any(is_number(each.cell(i)) for each in below)]
            has_devices = source.device or {Role.DEVICE, Role.UNIT} & {*roles, *map(role, given)}
            heads_readings = has_devices and any(roles) and any(headings[index] for index in over_figures)
            if not heads_readings and not (Role.TEST in roles and sum(map(bool, headings)) > 2):
                continue
            if Role.TEST in roles or Role.PARAMETER in roles:
                columns = dict(zip(roles, grid.body(row.line, len(roles), (), None).columns, strict=False))
                tests, names, units = (
                    as_text(columns[each]).fill_null("").str.strip_chars()
                    if each in columns
                    else pl.Series([""])
                    for each in (Role.TEST, Role.PARAMETER, Role.UNIT)
                )
                self.named_tests += filter(None, tests.unique(maintain_order=True).head(_MOST_NAMES))
                for first in names.arg_unique().head(_MOST_NAMES):
                    yield names[first], units.slice(first, 1).to_list()
            yield from ((headings[index], [each.cell(index) for each in below]) for index in over_figures)
            return


def _renamed(cells: Sequence[str], source: TableSource) -> list[str]:
    """The headings as the setting `columns` would have them, each with its own unit if that names none."""
    headings = list(cells)
    for name, text in source.columns.items():
        wide = [
            index for index, cell in enumerate(cells) if cell.casefold().startswith(f"{name.casefold()} ")
        ]
        for index in column_named(name, cells) or wide:
            unit = "" if "(" in text else "".join(re.findall(r" ?[(\[].*", cells[index]))
            headings[index] = "" if text == "ignore" else text + unit
    return [
        "" if any(index in column_named(name, cells) for name in source.device) else heading
        for index, heading in enumerate(headings)
    ]


def _parameter(heading: str, cells: list[str]) -> Parameters:
    """Named by the fewest words that leave only a unit, a read point or a temperature in the heading."""
    if not heading or is_number(heading) or len(heading) > LONGEST_HEADING:
        return {}
    bracketed = re.findall(r"[(\[]([^()\[\]]*)[)\]]", heading)
    trailing = re.findall(r"(?:_|[ /,](?=\S\S))([^\s_/,\d]+)$", heading)
    texts = [*reversed(bracketed), *trailing, *map(unbracketed, cells)]
    units = [unit_like(each) for each in texts if each and not is_number(each) and is_unit(each)]
    number = Parameter.model_construct()
    parameter = number.model_copy(update={"unit": units[0]}) if units else number
    words = list(re.finditer(r"[^\W_]+", heading))[:8]
    spans = (heading[a.start() : b.end()] for i, a in enumerate(words) for b in words[i:])
    whole = (each for each in spans if each.count("(") == each.count(")"))
    for name in sorted(whole, key=len):
        meaning = Vocabulary("measurements", {name: parameter}, {}).meaning(heading)
        if (
            meaning
            and meaning.role == Role.READING
            and (not meaning.unit or is_unit(meaning.unit, parameter.unit))
        ):
            return {name: parameter}
    return {heading: number}

"""`qualcheck compare`: several suppliers or lots against one specification."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from qualcheck.cli.console import (
    EXIT_STATUS,
    AllowOutsideFiles,
    SpecArgument,
    StyleOption,
    company_style,
    out,
    print_written,
    working,
)
from qualcheck.core.errors import InputError, Problem, refuse
from qualcheck.core.exhibits import Section
from qualcheck.core.record import Record, overall


def compare(
    spec: SpecArgument,
    evidence: Annotated[
        list[Path], typer.Argument(metavar="EVIDENCE", help="Two or more evidence files, or tables.")
    ],
    output: Annotated[
        list[Path] | None,
        typer.Option("--output", "-o", metavar="FILE", help="A report to write: .pdf or .html."),
    ] = None,
    everything: Annotated[
        bool, typer.Option("--all", help="List the rules that all of them pass too.")
    ] = False,
    style: StyleOption = None,
    allow_outside_files: AllowOutsideFiles = False,
) -> None:
    """Set several suppliers or lots side by side, for a purchase decision.

    Exit status, that of the worst: 0 pass, 1 fail, 2 input refused, 3 inconclusive, 4 internal error.
    """
    from qualcheck.dossier.report import REPORT_FORMATS, write_report
    from qualcheck.dossier.saving import check_destinations
    from qualcheck.dossier.side_by_side import comparison_report, name_candidates, print_comparison

    paths = output or []
    if len(evidence) < 2:
        raise refuse(
            None,
            "A comparison takes a specification, and then two or more evidence files. "
            "For one, run 'qualcheck check'.",
        )
    files = [os.path.realpath(path) for path in evidence]
    if twice := [path for index, path in enumerate(evidence) if files[index] in files[:index]]:
        raise refuse(None, f"'{twice[0]}' is named twice. Name each evidence file once.")
    check_destinations(paths, REPORT_FORMATS)
    company = company_style(style)
    records = _judge_each(spec, evidence, allow_outside_files)
    candidates = name_candidates(records, [str(path) for path in evidence])
    if paths:
        inputs = [file.path for record in records for file in record.inputs if file.path]
        with working("Writing the report"):
            write_report(comparison_report(candidates, everything), paths, company, inputs)
    print_comparison(candidates, out, everything)
    print_written(paths)
    raise typer.Exit(EXIT_STATUS[overall(record.verdict for record in records)])


def _judge_each(spec: str, evidence: list[Path], allow_outside_files: bool) -> list[Record]:
    """Every supplier's file may be called evidence.yaml, so a fault says whose it is."""
    from qualcheck.api.checking import open_case, open_specification
    from qualcheck.engine.judge import judge

    open_specification(spec)
    records, problems = [], []
    for path in evidence:
        try:
            with working(f"Judging {path}"):
                record = judge(open_case(spec, path, allow_outside_files=allow_outside_files))
        except InputError as error:
            problems += [Problem(None, f"For {path}: {problem}") for problem in error.problems]
        else:
            # A section's exhibits hold on to all its readings, and a comparison shows none of them.
            sections = tuple(Section.of(section.id, section.title, ()) for section in record.sections)
            records.append(replace(record, sections=sections))
    if problems:
        raise InputError(*problems)
    return records

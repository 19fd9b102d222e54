"""`qualcheck check`: the main job."""

from pathlib import Path
from typing import Annotated

import typer

from qualcheck.cli.console import (
    EXIT_STATUS,
    AllowOutsideFiles,
    EvidenceArgument,
    SpecArgument,
    StyleOption,
    company_style,
    out,
    print_written,
    working,
)
from qualcheck.core.garbage_collection import loading_for_good, skip_collection_at_exit


def check(
    spec: SpecArgument,
    evidence: EvidenceArgument,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="A file to write, as often as needed: .pdf, .html, .json, .xlsx or .xml (JUnit).",
        ),
    ] = None,
    everything: Annotated[bool, typer.Option("--all", help="List the findings that pass too.")] = False,
    style: StyleOption = None,
    allow_outside_files: AllowOutsideFiles = False,
) -> None:
    """Judge evidence against a specification, and write the dossier.

    Exit status: 0 pass, 1 fail, 2 input refused, 3 inconclusive, 4 internal error.
    """
    with loading_for_good():
        from qualcheck.api.checking import open_case
        from qualcheck.dossier.formats.terminal import print_summary
        from qualcheck.dossier.outputs import check_output_paths, write_outputs
        from qualcheck.engine.judge import judge

    skip_collection_at_exit()
    paths = output or []
    check_output_paths(paths)
    company = company_style(style)
    with working("Reading the specification and the evidence"):
        case = open_case(spec, evidence, allow_outside_files=allow_outside_files)
    with working("Judging"):
        record = judge(case)
    with working("Writing the dossier"):
        write_outputs(record, paths, company)
    print_summary(record, out, everything=everything)
    print_written(paths)
    raise typer.Exit(EXIT_STATUS[record.verdict])

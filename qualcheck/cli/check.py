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
    print_written,
    progress_bar,
)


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
    from qualcheck.api import checking

    with progress_bar() as progress:
        result = checking.check(
            spec,
            evidence,
            output=output,
            style=style,
            allow_outside_files=allow_outside_files,
            progress=progress,
        )
    result.show(everything=everything)
    print_written(output)
    raise typer.Exit(EXIT_STATUS[result.verdict])

"""`qualcheck compare`: several suppliers or lots against one specification."""

from pathlib import Path
from typing import Annotated

import typer

from qualcheck.cli.console import (
    EXIT_STATUS,
    AllowOutsideFiles,
    SpecArgument,
    StyleOption,
    print_written,
    progress_bar,
)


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
    from qualcheck.api import comparing

    with progress_bar() as progress:
        comparison = comparing.compare(
            spec,
            evidence,
            output=output,
            everything=everything,
            style=style,
            allow_outside_files=allow_outside_files,
            progress=progress,
        )
    comparison.show()
    print_written(output)
    raise typer.Exit(EXIT_STATUS[comparison.verdict])

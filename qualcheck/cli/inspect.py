"""`qualcheck inspect`: how each file was understood, and the ledger of each test."""

from pathlib import Path
from typing import Annotated

import typer

from qualcheck.cli.console import AllowOutsideFiles, progress_bar


def inspect(
    spec: Annotated[
        str | None,
        typer.Argument(
            metavar="SPEC", help="A specification file, or the name of a bundled one. It may be left out."
        ),
    ] = None,
    evidence: Annotated[
        Path | None, typer.Argument(metavar="EVIDENCE", help="An evidence file, or just a table.")
    ] = None,
    allow_outside_files: AllowOutsideFiles = False,
) -> None:
    """Show how each table was understood: its columns, the rows left out, and what became of each device."""
    from qualcheck.api import inspecting

    with progress_bar() as progress:
        found = inspecting.inspect(spec, evidence, allow_outside_files=allow_outside_files, progress=progress)
    found.show()

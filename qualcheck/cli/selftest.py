"""`qualcheck selftest`: the installed package against reference values from outside it."""

from pathlib import Path
from typing import Annotated

import typer

from qualcheck.cli.console import EXIT_STATUS, print_written, progress_bar
from qualcheck.core.terminal_output import out


def selftest(
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Also write the table as Markdown (.md)."),
    ] = None,
) -> None:
    """Recompute the reference values of the methods and the packs. Exits 0 only if all agree."""
    from qualcheck.api import self_testing

    with progress_bar() as progress:
        found = self_testing.selftest(output, progress)
    found.show(out)
    print_written([output] if output else [])
    # A broken installation is a fault of the tool. Only a failed lot exits 1.
    raise typer.Exit(EXIT_STATUS["pass" if found.agrees else "crashed"])

"""`qualcheck init`: a working example to start from."""

import shlex
from typing import Annotated

import typer

from qualcheck.cli.console import FolderArgument
from qualcheck.core.terminal_output import out


def init(
    folder: FolderArgument,
    example: Annotated[
        str, typer.Option(metavar="NAME", help="tutorial, or a specification that 'qualcheck packs' lists.")
    ] = "dfb-telecom",
) -> None:
    """Write a working specification, evidence file and data to start from."""
    from qualcheck.api.getting_started import write_example

    files = write_example(folder, example)
    spec, evidence, dossier = (
        shlex.quote((folder / name).as_posix()) for name in ("spec.yaml", "evidence.yaml", "dossier.pdf")
    )
    out.print(f"Wrote to {folder}: {', '.join(files)}. The data are synthetic.", soft_wrap=True)
    out.print(f"Now run:\n  qualcheck check {spec} {evidence} -o {dossier}", soft_wrap=True)

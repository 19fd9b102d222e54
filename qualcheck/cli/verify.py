"""`qualcheck verify`: whether a dossier is what its own inputs give."""

from pathlib import Path
from typing import Annotated

import typer

from qualcheck.cli.console import progress_bar
from qualcheck.core.formatting import printable
from qualcheck.core.terminal_output import out

DossierArgument = Annotated[Path, typer.Argument(metavar="DOSSIER", help="A PDF that qualcheck check wrote.")]
InputsOption = Annotated[
    Path | None,
    typer.Option(
        metavar="FOLDER", exists=True, file_okay=False, help="Where the inputs too large to embed are."
    ),
]
TemplatesOption = Annotated[
    Path | None, typer.Option(metavar="FOLDER", help="Your copy of the company's own templates, if any.")
]

_EXIT_STATUS = {"confirmed": 0, "altered": 1, "unconfirmed": 3}


def verify(
    dossier: DossierArgument,
    extract: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Write the embedded files into this new folder.")
    ] = None,
    trust: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="A certificate that every signer's must be, or be issued by."),
    ] = None,
    inputs: InputsOption = None,
    templates: TemplatesOption = None,
) -> None:
    """Check a PDF dossier again from the files inside it, and compare the result and the pages.

    Exit status, whatever the lot's verdict: 0 confirmed, 1 altered, 2 input refused, 3 not confirmed.
    """
    from qualcheck.api import sealing

    try:
        with progress_bar() as progress:
            found = sealing.verify(
                dossier, extract=extract, trust=trust, inputs=inputs, templates=templates, progress=progress
            )
    except sealing.VerifiedButRefusedError as error:
        error.verification.show()
        raise
    found.show()
    if found.extracted:
        out.print(printable(f"Extracted {found.extracted} files into {extract}"), soft_wrap=True)
    elif extract:
        out.print("Nothing could be extracted.")
    raise typer.Exit(_EXIT_STATUS[found.outcome])

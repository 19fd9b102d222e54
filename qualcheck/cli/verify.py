"""`qualcheck verify`: whether a dossier is what its own inputs give."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer
from rich.table import Table
from rich.text import Text

from qualcheck.cli.console import out, working
from qualcheck.dossier.seal.checks import Check, State, worst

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

_OUTCOMES = {
    State.CONFIRMED: (0, "green", "The dossier is what its inputs give."),
    State.ALTERED: (1, "red", "The dossier is not as qualcheck wrote it. Do not rely on it."),
    State.UNCONFIRMED: (3, "yellow", "No alteration was proved, but not everything could be confirmed."),
}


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
    from qualcheck.core.formatting import printable
    from qualcheck.dossier.seal import contents
    from qualcheck.dossier.seal.stored import DamagedError, LaterFormatError, StoredDossier
    from qualcheck.dossier.seal.verification import Given, verify_dossier
    from qualcheck.dossier.style_file import read_templates

    stored = StoredDossier.read(dossier)
    given = Given(inputs, read_templates(templates) if templates else None, trust or ())
    if extract:
        contents.check_extraction(extract)
    with working("Checking and printing the dossier again"):
        checks = verify_dossier(stored, given)
    print_checks(checks)
    if extract:
        try:
            out.print(
                printable(f"Extracted {contents.extract(stored, extract)} files into {extract}"),
                soft_wrap=True,
            )
        except (DamagedError, LaterFormatError):
            out.print("Nothing could be extracted.")
    raise typer.Exit(_OUTCOMES[worst(checks)][0])


def print_checks(checks: Sequence[Check]) -> None:
    from qualcheck.core.formatting import printable
    from qualcheck.dossier.formats.terminal import print_unpadded

    rows = Table.grid(padding=(0, 2))
    rows.add_column(no_wrap=True)
    rows.add_column(overflow="fold")
    for check in checks:
        sign = {State.CONFIRMED: "✓", State.ALTERED: "✗", State.UNCONFIRMED: "?"}[check.state]
        label = Text(f"{sign} {check.topic}", f"bold {_OUTCOMES[check.state][1]}")
        lines = [check.summary, *(f"- {detail}" for detail in check.details)]
        rows.add_row(label, Text("\n".join(map(printable, lines))))
    state = worst(checks)
    _, colour, meaning = _OUTCOMES[state]
    print_unpadded(rows, out)
    out.line()
    out.print(Text.assemble((f" {state.upper()} ", f"bold reverse {colour}"), " ", meaning))

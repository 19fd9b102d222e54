"""The commands that take a PDF dossier: `verify` and `sign`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from qualcheck.cli.console import flag, output_flag, progress_bar
from qualcheck.core.errors import refuse
from qualcheck.core.formatting import printable
from qualcheck.core.seal_checks import PASSPHRASE_VARIABLE, SignOff
from qualcheck.core.terminal_output import out

DossierArgument = Annotated[Path, typer.Argument(metavar="DOSSIER", help="A PDF that qualcheck check wrote.")]
InputsOption = Annotated[
    Path | None,
    flag("FOLDER", "Where the inputs too large to embed are.", exists=True, file_okay=False),
]
TemplatesOption = Annotated[Path | None, flag("FOLDER", "Your copy of the company's own templates, if any.")]

_EXIT_STATUS = {"confirmed": 0, "altered": 1, "unconfirmed": 3}


def verify(
    dossier: DossierArgument,
    extract: Annotated[Path | None, flag("FOLDER", "Write the embedded files into this new folder.")] = None,
    trust: Annotated[
        list[Path] | None, flag("FILE", "A certificate that every signer's must be, or be issued by.")
    ] = None,
    trust_timestamp: Annotated[
        list[Path] | None, flag("FILE", "The same for time stamps. Every signature must then bear one.")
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
                dossier,
                extract=extract,
                trust=trust or None,
                trust_timestamp=trust_timestamp or None,
                inputs=inputs,
                templates=templates,
                progress=progress,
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


def sign(
    dossier: DossierArgument,
    role: Annotated[SignOff, typer.Option("--as", help="The sign-off line to sign.")],
    key: Annotated[Path, flag("FILE", "Your PKCS#12 file (.p12 or .pfx).")],
    output: Annotated[Path | None, output_flag("The signed copy. Default: DOSSIER-ROLE.pdf.")] = None,
    timestamp: Annotated[str | None, flag("URL", "An RFC 3161 server to take a time stamp from.")] = None,
    inputs: InputsOption = None,
    templates: TemplatesOption = None,
) -> None:
    """Verify a PDF dossier, and write a copy with your digital signature added.

    Only a confirmed dossier is signed.
    The key's passphrase is asked for, or taken from QUALCHECK_KEY_PASSPHRASE.
    """
    from qualcheck.api import sealing

    try:
        with progress_bar() as progress:
            signed = sealing.sign(
                dossier,
                role,
                key,
                passphrase=lambda: _asked_passphrase(key),
                output=output,
                timestamp=timestamp,
                inputs=inputs,
                templates=templates,
                progress=progress,
            )
    except sealing.VerifiedButRefusedError as error:
        if error.verification.outcome != "confirmed":
            error.verification.show()
        raise
    signed.show()


def _asked_passphrase(key: Path) -> str:
    if not sys.stdin.isatty():
        raise refuse(
            None,
            f"'{key}' needs a passphrase, and there is no terminal to ask on. Set {PASSPHRASE_VARIABLE}.",
        )
    try:
        return str(typer.prompt(f"Passphrase for {key.name}", hide_input=True, err=True))
    except typer.Abort:  # typer would exit 1
        raise refuse(None, "No passphrase was given.") from None

"""`qualcheck sign`: a digital signature on one of the sign-off lines."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from qualcheck.cli.console import progress_bar
from qualcheck.cli.verify import DossierArgument, InputsOption, TemplatesOption
from qualcheck.core.errors import refuse
from qualcheck.core.seal_checks import PASSPHRASE_VARIABLE, SignOff


def sign(
    dossier: DossierArgument,
    role: Annotated[SignOff, typer.Option("--as", help="The sign-off line to sign.")],
    key: Annotated[Path, typer.Option(metavar="FILE", help="Your PKCS#12 file (.p12 or .pfx).")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="The signed copy. Default: DOSSIER-ROLE.pdf."),
    ] = None,
    inputs: InputsOption = None,
    templates: TemplatesOption = None,
) -> None:
    """Verify a PDF dossier, and write a copy with your digital signature added.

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

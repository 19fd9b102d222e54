"""`qualcheck sign`: a digital signature on one of the sign-off lines."""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qualcheck.cli.console import out, working
from qualcheck.cli.verify import DossierArgument, InputsOption, TemplatesOption, print_checks
from qualcheck.core.errors import refuse
from qualcheck.core.sign_off import SignOff
from qualcheck.dossier.seal.checks import State, worst

if TYPE_CHECKING:
    from pyhanko.sign.signers import SimpleSigner

_PASSPHRASE_VARIABLE = "QUALCHECK_KEY_PASSPHRASE"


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
    from qualcheck.core.formatting import printable
    from qualcheck.dossier.saving import check_destinations, save
    from qualcheck.dossier.seal.signatures import INSTALL_ADVICE, has_pyhanko, name_of
    from qualcheck.dossier.seal.stored import DamagedError, LaterFormatError, StoredDossier
    from qualcheck.dossier.seal.verification import Given, verify_dossier
    from qualcheck.dossier.style_file import read_templates

    if not has_pyhanko():
        raise refuse(None, f"Signing needs pyHanko. {INSTALL_ADVICE}")
    from qualcheck.dossier.seal.signing import check_turn, signed

    stored = StoredDossier.read(dossier)
    with suppress(DamagedError):  # verifying reports it
        check_turn(stored, role)
    output = output or dossier.with_stem(f"{_unsigned_stem(dossier.stem)}-{role}")
    check_destinations([output], (".pdf",), [dossier, key])
    signer = _opened(key)
    with working("Verifying the dossier"):
        checks = verify_dossier(stored, Given(inputs, read_templates(templates) if templates else None))
    if worst(checks) is not State.CONFIRMED:
        print_checks(checks)
    if worst(checks) is State.ALTERED:
        raise refuse(
            None, f"'{dossier}' was altered, and is not signed. Write it again with qualcheck check."
        )
    try:
        save({output: signed(stored, role, signer)})
    except LaterFormatError as error:
        raise refuse(None, str(error)) from None
    out.print(
        printable(f"Signed as {role} by {name_of(signer.signing_cert)}. Wrote {output}"), soft_wrap=True
    )


def _unsigned_stem(stem: str) -> str:
    head, _, last = stem.rpartition("-")
    return head if head and last in tuple(SignOff) else stem


def _opened(key: Path) -> "SimpleSigner":
    from qualcheck.dossier.seal.signing import open_key

    passphrase = os.environ.get(_PASSPHRASE_VARIABLE)
    signer = open_key(key, passphrase or "")
    if signer is None and passphrase is None:
        signer = open_key(key, _asked_passphrase(key))
    if signer is None:
        source = "" if passphrase is None else f" in {_PASSPHRASE_VARIABLE}"
        raise refuse(
            None, f"'{key}' cannot be opened: the passphrase{source} is wrong, or the file is damaged."
        )
    return signer


def _asked_passphrase(key: Path) -> str:
    if not sys.stdin.isatty():
        raise refuse(
            None,
            f"'{key}' needs a passphrase, and there is no terminal to ask on. Set {_PASSPHRASE_VARIABLE}.",
        )
    try:
        return str(typer.prompt(f"Passphrase for {key.name}", hide_input=True, err=True))
    except typer.Abort:  # typer would exit 1
        raise refuse(None, "No passphrase was given.") from None

"""`qualcheck packs`: what a specification can include."""

from typing import Annotated

import typer

from qualcheck.core.terminal_output import out


def packs(
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="A pack, or a source such as iec-62572-2.")
    ] = None,
) -> None:
    """List the rule packs and the bundled specifications, or explain one pack."""
    from qualcheck.api.getting_started import show_packs

    show_packs(name, out)

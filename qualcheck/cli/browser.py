"""The command that opens the application."""

from pathlib import Path
from typing import Annotated

import typer

from qualcheck.cli.console import flag


def app(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="Where the lots are kept; it is made if need be.")
    ] = Path(),
    port: Annotated[int, flag("N", "The port on this machine. By default a free one.", min=0, max=65535)] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open the application in your browser: from a supplier's files to a dossier, with no YAML."""
    from qualcheck.web.serving import serve

    serve(folder, port, opens_browser=not no_browser)

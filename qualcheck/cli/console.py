"""The terminal, the exit statuses, and the arguments that several commands take."""

import re
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console

from qualcheck.dossier.style import Style

# Users' text is never read as markup.
out = Console(markup=False, highlight=False, emoji=False)
err = Console(markup=False, highlight=False, emoji=False, stderr=True, soft_wrap=True)

EXIT_STATUS = {"pass": 0, "fail": 1, "refused": 2, "inconclusive": 3, "crashed": 4}

SpecArgument = Annotated[
    str, typer.Argument(metavar="SPEC", help="A specification file, or the name of a bundled one.")
]
EvidenceArgument = Annotated[
    Path, typer.Argument(metavar="EVIDENCE", help="An evidence file, or just a table.")
]
FolderArgument = Annotated[
    Path, typer.Argument(metavar="FOLDER", help="Where to write; it is made if need be.")
]
AllowOutsideFiles = Annotated[
    bool, typer.Option("--allow-outside-files", help="Let the evidence name files outside its own folder.")
]
StyleOption = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", envvar="QUALCHECK_STYLE", help="A YAML file with the company's name, logo and paper."
    ),
]


def company_style(path: Path | None) -> Style:
    from qualcheck.dossier.style_file import load_style

    return load_style(path) if path else Style()


def with_unit(text: str, unit: str) -> str:
    """A flag's figure, in `unit` where it is a bare number."""
    is_bare = re.fullmatch(r"[-+−]?[\d. ]+([eE][-+]?\d+)?", text.strip())
    return f"{text.strip()} {unit if is_bare else ''}".strip()


def print_written(paths: Iterable[Path]) -> None:
    for path in dict.fromkeys(paths):
        out.print(f"Wrote {path}", style="dim", soft_wrap=True)


def working(text: str) -> AbstractContextManager[object]:
    """Shows that long work is going on, where someone is watching."""
    return err.status(text) if err.is_terminal else nullcontext()

"""The progress bar, the exit statuses, and the arguments that several commands take."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from qualcheck.core.formatting import printable
from qualcheck.core.progress import Progress
from qualcheck.core.terminal_output import err, out

EXIT_STATUS = {"pass": 0, "fail": 1, "refused": 2, "inconclusive": 3, "crashed": 4}

SPEC_HELP = "A specification file, or the name of a bundled one or of a rule pack."
SpecArgument = Annotated[str, typer.Argument(metavar="SPEC", help=SPEC_HELP)]
EvidenceArgument = Annotated[
    Path, typer.Argument(metavar="EVIDENCE", help="An evidence file, or just a table.")
]
FolderArgument = Annotated[
    Path, typer.Argument(metavar="FOLDER", help="Where to write; it is made if need be.")
]
AllowOutsideFiles = Annotated[
    bool, typer.Option("--allow-outside-files", help="Let the evidence name files outside its own folder.")
]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="An answer to what a pack asks; as often as needed."),
]
StyleOption = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", envvar="QUALCHECK_STYLE", help="A YAML file with the company's name, logo and paper."
    ),
]


def print_written(paths: Iterable[Path] | None) -> None:
    for path in dict.fromkeys(paths or ()):
        out.print(f"Wrote {path}", style="dim", soft_wrap=True)


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """Only where someone is watching. It starts with the work, so that it never covers a prompt."""
    if not err.is_terminal:
        yield None
        return
    from rich import progress as bars

    columns = bars.TextColumn("{task.description}", markup=False), bars.BarColumn(), bars.TimeElapsedColumn()
    bar = bars.Progress(*columns, console=err, transient=True, redirect_stdout=False)
    task = bar.add_task("", total=1)

    def show(share: float, title: str) -> None:
        bar.update(task, completed=share, description=printable(title))
        bar.start()

    try:
        yield show
    finally:
        if bar.live.is_started:
            bar.stop()


def flag(metavar: str, text: str, **settings: Any) -> Any:
    return typer.Option(metavar=metavar, help=text, **settings)


def output_flag(text: str) -> Any:
    return typer.Option("--output", "-o", metavar="FILE", help=text)

"""`qualcheck selftest`: the installed package against reference values from outside it."""

import platform
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from qualcheck.cli.console import EXIT_STATUS, out, print_written, working
from qualcheck.core.version import __version__

if TYPE_CHECKING:
    from qualcheck.selftest.reference import Comparison

_LIBRARIES = ("numpy", "scipy", "polars", "pydantic")


def selftest(
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Also write the table as Markdown (.md)."),
    ] = None,
) -> None:
    """Recompute the reference values of the methods and the packs. Exits 0 only if all agree."""
    from qualcheck.dossier.saving import check_destinations, save
    from qualcheck.selftest.topics import LEGEND, SOURCES, all_agree, as_markdown, recompute, summary

    check_destinations([output] if output else [], [".md"])
    with working("Recomputing the reference values"):
        table = recompute()
    if output:
        page = (
            f"# Validation of qualcheck\n\n{_installation()}\n\n## Reference values\n\n{as_markdown(table)}"
        )
        save({output: page.encode()})
    for topic, rows in table.items():
        out.print(f"{topic}\n", style="bold")
        for row in rows:
            out.print(Padding(_layout(row), (0, 0, 1, 2), expand=False))
    out.print("\n".join(SOURCES), style="dim")
    out.print(f"\n{LEGEND}\n\n{_installation()}")
    out.print(summary(table), style="bold green" if all_agree(table) else "bold red")
    print_written([output] if output else [])
    # A broken installation is a fault of the tool. Only a failed lot exits 1.
    raise typer.Exit(EXIT_STATUS["pass" if all_agree(table) else "crashed"])


def _layout(row: "Comparison") -> Table:
    grid = Table.grid(padding=(0, 2))
    grid.add_column(min_width=9, no_wrap=True)
    grid.add_column(overflow="fold")
    grid.add_row(Text("agrees", "green") if row.agrees else Text("DIFFERS", "bold red"), Text(row.case))
    lines = {"origin": row.origin, "reference": row.reference, "qualcheck": row.found_text}
    for label, text in (lines | {"printed": row.printed}).items():
        if text:
            grid.add_row(Text(label, "dim"), Text(text))
    return grid


def _installation() -> str:
    from importlib.metadata import version

    libraries = ", ".join(f"{name} {version(name)}" for name in _LIBRARIES)
    system = f"Python {platform.python_version()} on {platform.system()} {platform.machine()}"
    return f"qualcheck {__version__}, run on {date.today()} with {system}; {libraries}."

"""The installed package against reference values from outside it. These names are not public."""

import platform
from dataclasses import dataclass
from datetime import date
from importlib.metadata import version
from pathlib import Path

from rich.console import Console

from qualcheck.core.progress import Progress, reporting, step
from qualcheck.core.version import __version__
from qualcheck.dossier.formats.terminal_listings import print_references
from qualcheck.dossier.saving import check_destinations, save
from qualcheck.selftest.topics import LEGEND, SOURCES, Table, all_agree, as_markdown, recompute, summary

_LIBRARIES = ("numpy", "scipy", "polars", "pydantic")


@dataclass(frozen=True)
class SelfTest:
    table: Table

    @property
    def agrees(self) -> bool:
        return all_agree(self.table)

    def show(self, console: Console) -> None:
        for topic, rows in self.table.items():
            print_references(topic, [(row.agrees, row.case, row.texts) for row in rows], console)
        console.print("\n".join(SOURCES), style="dim")
        console.print(f"\n{LEGEND}\n\n{_installation()}")
        console.print(summary(self.table), style="bold green" if self.agrees else "bold red")


def selftest(output: Path | None = None, progress: Progress | None = None) -> SelfTest:
    check_destinations([output] if output else [], [".md"])
    with reporting(progress), step("Recomputing the reference values"):
        table = recompute()
    if output:
        head = f"# Validation of qualcheck\n\n{_installation()}\n\n## Reference values\n\n"
        save({output: (head + as_markdown(table)).encode()})
    return SelfTest(table)


def _installation() -> str:
    libraries = ", ".join(f"{name} {version(name)}" for name in _LIBRARIES)
    system = f"Python {platform.python_version()} on {platform.system()} {platform.machine()}"
    return f"qualcheck {__version__}, run on {date.today()} with {system}; {libraries}."

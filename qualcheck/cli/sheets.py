"""`qualcheck sheets`: what to send to a supplier."""

from qualcheck.cli.console import FolderArgument, SpecArgument
from qualcheck.core.terminal_output import out


def sheets(spec: SpecArgument, folder: FolderArgument) -> None:
    """Write blank data sheets and an evidence file for a supplier to fill in."""
    from qualcheck.api.getting_started import write_sheets

    files = write_sheets(spec, folder)
    out.print(f"Wrote to {folder}: {', '.join(files)}.", soft_wrap=True)
    out.print("Send the whole folder. When it comes back, check its evidence.yaml.")

"""`qualcheck sheets`: what to send to a supplier."""

from qualcheck.cli.console import FolderArgument, SpecArgument, out


def sheets(spec: SpecArgument, folder: FolderArgument) -> None:
    """Write blank data sheets and an evidence file for a supplier to fill in."""
    from qualcheck.api.checking import open_specification
    from qualcheck.authoring.data_sheets import sheet_files
    from qualcheck.authoring.new_files import write_new

    files = sheet_files(open_specification(spec)[0].spec)
    write_new(folder, files)
    out.print(f"Wrote to {folder}: {', '.join(files)}.", soft_wrap=True)
    out.print("Send the whole folder. When it comes back, check its evidence.yaml.")

"""`qualcheck schema`: JSON Schemas for editors."""

from qualcheck.cli.console import FolderArgument, print_written
from qualcheck.core.terminal_output import out


def schema(folder: FolderArgument) -> None:
    """Write the JSON Schemas of a specification, an evidence file and a result."""
    from qualcheck.api.getting_started import write_schemas

    print_written(write_schemas(folder))
    out.print("For completion in an editor, begin a specification in that folder with:")
    out.print("  # yaml-language-server: $schema=specification.schema.json")

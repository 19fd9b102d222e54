"""`qualcheck schema`: JSON Schemas for editors."""

import json

from qualcheck.cli.console import FolderArgument, out, print_written


def schema(folder: FolderArgument) -> None:
    """Write the JSON Schemas of a specification, an evidence file and a result."""
    from qualcheck.authoring.schemas import schemas
    from qualcheck.dossier.saving import save

    files = {
        folder / f"{kind}.schema.json": (json.dumps(each, indent=2, ensure_ascii=False) + "\n").encode()
        for kind, each in schemas().items()
    }
    save(files)
    print_written(files)
    out.print("For completion in an editor, begin a specification in that folder with:")
    out.print("  # yaml-language-server: $schema=specification.schema.json")

"""What the commands for writing a specification do. These names are not public."""

import json
from pathlib import Path

from rich.console import Console

from qualcheck.authoring.catalogue import entry, example_files, matching_packs
from qualcheck.core.bundled import bundled_names
from qualcheck.dossier.formats.terminal_listings import print_catalogue, print_pack
from qualcheck.dossier.saving import save, write_new


def write_example(folder: Path, name: str) -> list[str]:
    files = example_files(name)
    write_new(folder, files)
    return list(files)


def write_sheets(spec: str, folder: Path, values: list[str] | None = None) -> list[str]:
    from qualcheck.api.checking import open_specification
    from qualcheck.authoring.data_sheets import sheet_files

    files = sheet_files(open_specification(spec, values)[0])
    write_new(folder, files)
    return list(files)


def write_schemas(folder: Path) -> list[Path]:
    from qualcheck.authoring.schemas import schemas

    files = {
        folder / f"{kind}.schema.json": (json.dumps(each, indent=2, ensure_ascii=False) + "\n").encode()
        for kind, each in schemas().items()
    }
    save(files)
    return list(files)


def show_packs(name: str | None, console: Console) -> None:
    """All packs and bundled specifications by their titles, or those of one name in full."""
    if name is None:
        packs = {each: entry("rules", each).title for each in bundled_names("rules")}
        print_catalogue(packs, {each: entry("specs", each).title for each in bundled_names("specs")}, console)
        return
    for pack in matching_packs(name):
        print_pack(f"{pack.name}: {pack.title}", pack.description, pack.lists, console)

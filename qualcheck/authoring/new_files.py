"""Writes a set of files into a folder, but never over one that is there."""

import os
from collections.abc import Mapping
from pathlib import Path

from qualcheck.core.errors import refuse
from qualcheck.core.formatting import listing
from qualcheck.dossier.saving import save


def write_new(folder: Path, files: Mapping[str, bytes]) -> None:
    if taken := [name for name in files if os.path.lexists(folder / name)]:
        raise refuse(
            None,
            f"'{folder}' already holds {listing(taken)}, and nothing is overwritten. Name another folder.",
        )
    save({folder / name: content for name, content in files.items()})

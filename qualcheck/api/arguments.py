"""The forms that the library's arguments take."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from qualcheck.dossier.style import Style

FilePath = str | os.PathLike[str]
FilePaths = FilePath | Iterable[FilePath] | None
Figure = float | str


def each_of(given: Any) -> list[Any]:
    """Where a flag may be given any number of times: nothing, one value, or several."""
    is_several = isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping)
    return list(given) if is_several else [] if given is None else [given]


def paths_of(given: FilePaths) -> list[Path]:
    return [Path(each) for each in each_of(given)]


def with_unit(figure: Figure, unit: str) -> str:
    """A figure as text, in `unit` where it is a bare number."""
    text = str(figure).strip()
    is_bare = re.fullmatch(r"[-+−]?[\d. ]+([eE][-+]?\d+)?", text)
    return f"{text} {unit if is_bare else ''}".strip()


def company_style(path: FilePath | None) -> Style:
    if not path:
        return Style()
    from qualcheck.dossier.style_file import load_style

    return load_style(path)

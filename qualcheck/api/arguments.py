"""The forms that the library's arguments take."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from typing import Any

from qualcheck.core.errors import refuse
from qualcheck.core.formatting import as_written
from qualcheck.dossier.style import Style

FilePath = str | os.PathLike[str]
FilePaths = FilePath | Iterable[FilePath] | None
Figure = float | str | timedelta
SetValues = Mapping[str, Any] | Iterable[str] | str | None


def each_of(given: Any) -> list[Any]:
    """Where a flag may be given any number of times: nothing, one value, or several."""
    is_one = isinstance(given, str | bytes | Mapping) or hasattr(given, "read")
    return list(given) if isinstance(given, Iterable) and not is_one else [] if given is None else [given]


def path_of(given: object, argument: str, advice: str = "") -> Path:
    text = os.fspath(given) if isinstance(given, os.PathLike) else given
    if not isinstance(text, str) or "\0" in text:
        kind = "a text with a null character" if isinstance(text, str) else type(text).__name__
        raise refuse(None, f"'{argument}' must be a path, not {kind}. {advice}".strip())
    return Path(text)


def optional_path(given: object, argument: str) -> Path | None:
    return None if given is None or (isinstance(given, str) and not given) else path_of(given, argument)


def paths_of(given: FilePaths, argument: str = "output") -> list[Path]:
    return [path_of(each, argument) for each in each_of(given)]


def set_values(given: SetValues) -> dict[str, str]:
    """From a mapping, or from texts such as `NAME=VALUE`."""
    pairs = list(given.items()) if isinstance(given, Mapping) else []
    pairs += [str(each).partition("=")[::2] for each in each_of(given) if not isinstance(given, Mapping)]
    found: dict[str, str] = {}
    for key, value in pairs:
        name, text = str(key).strip(), as_written(value).strip()
        if not re.fullmatch(r"\w+(\.\w+){0,2}", name) or not text or value is None:
            raise refuse(None, f"--set {name[:80]}: Write a name and a value, like --set surface_mount=yes.")
        if found.setdefault(name, text) != text:
            raise refuse(None, f"--set gives '{name}' as both {found[name]} and {text}. Remove one.")
    return found


def with_unit(figure: Figure, unit: str) -> str:
    """A figure as text, in `unit` where it is a bare number."""
    text = as_written(figure).strip()
    is_bare = re.fullmatch(r"[-+−]?[\d. ]+([eE][-+]?\d+)?", text)
    return f"{text} {unit if is_bare else ''}".strip()


def company_style(path: FilePath | None, full: bool = False) -> Style:
    if not (path := optional_path(path, "style")):
        return Style(full=bool(full))
    from qualcheck.dossier.style_file import load_style

    return replace(load_style(path), full=bool(full))

"""Where the rule packs, specifications, templates and examples that ship with qualcheck are."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).parents[1]


def bundled_folder(name: Literal["rules", "specs", "templates", "examples"]) -> Path:
    """Inside the package once it is installed, and beside it in a checkout."""
    installed = _PACKAGE / "data" / name
    return installed if installed.is_dir() else _PACKAGE.parent / name


def bundled_names(kind: Literal["rules", "specs"]) -> list[str]:
    """Without the limits of the prediction models, which no specification includes."""
    folder = bundled_folder(kind)
    paths = (path for path in folder.rglob("*.yaml") if path.parent != folder / "models")
    return sorted(path.relative_to(folder).with_suffix("").as_posix() for path in paths)


@cache
def build_hash() -> str:
    """The SHA-256 of the code, packs and templates. It tells apart two commits of one version number."""
    code = [path for path in _PACKAGE.rglob("*.py") if _PACKAGE / "data" not in path.parents]
    files = [*code, *bundled_folder("rules").rglob("*.yaml"), *bundled_folder("templates").glob("[!.]*.*")]
    # A checkout on Windows has other line ends.
    hashes = sorted(hashlib.sha256(path.read_bytes().replace(b"\r", b"")).digest() for path in files)
    return hashlib.sha256(b"".join(hashes)).hexdigest()

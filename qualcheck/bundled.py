"""Where the rule packs, specifications, templates and examples that ship with qualcheck are."""

from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).parent


def bundled_folder(name: Literal["rules", "specs", "templates", "examples"]) -> Path:
    """Inside the package once it is installed, and beside it in a checkout."""
    installed = _PACKAGE / "data" / name
    return installed if installed.is_dir() else _PACKAGE.parent / name

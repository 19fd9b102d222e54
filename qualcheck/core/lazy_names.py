"""Names that a package offers, and loads only on first use: the numeric libraries take a second."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def loader(package: str, names: Mapping[str, str]) -> Callable[[str], Any]:
    """A package's `__getattr__`. `names` holds, by module under qualcheck, its names parted by spaces."""

    def load(name: str) -> Any:
        for module, offered in names.items():
            if name in offered.split():
                return getattr(import_module(f"qualcheck.{module}"), name)
        raise AttributeError(f"module '{package}' has no attribute '{name}'")

    return load

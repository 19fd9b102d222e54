"""Judges device measurements and a supplier's claims against a detail specification.

The names in `__all__` are the library. Everything else in the package may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from qualcheck.core.errors import InputError
from qualcheck.core.version import __version__

if TYPE_CHECKING:
    from qualcheck.api.checking import Result, check
    from qualcheck.core.record import Verdict

__all__ = ["InputError", "Result", "Verdict", "__version__", "check"]

# Loaded on first use, so that the command starts without the numeric libraries.
_MODULE_OF = {
    "Result": "qualcheck.api.checking",
    "check": "qualcheck.api.checking",
    "Verdict": "qualcheck.core.record",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'qualcheck' has no attribute '{name}'")
    return getattr(import_module(_MODULE_OF[name]), name)


def __dir__() -> list[str]:
    return __all__

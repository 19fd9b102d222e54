"""What the results of all functions have in common."""

from abc import ABC, abstractmethod
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from qualcheck.dossier.formats.json_result import plain

if TYPE_CHECKING:
    from rich.console import Console


class Answer(ABC):
    def to_dict(self) -> dict[str, Any]:
        """Its attributes as strict JSON. A figure that is not finite is None."""
        names = [each.name for each in fields(self) if not each.name.startswith("_")]  # type: ignore[arg-type]
        return {name: plain(getattr(self, name)) for name in names}

    def show(self) -> None:
        """Prints it as the command does."""
        from qualcheck.core.terminal_output import out

        self._print(out)

    @abstractmethod
    def _print(self, console: "Console") -> None: ...

    def _repr_html_(self) -> str:
        from qualcheck.dossier.formats.terminal import as_html

        return as_html(self._print)


def neither_true_nor_false(instead: str) -> TypeError:
    """`if result:` would pass every lot."""
    return TypeError(f"A result is neither true nor false. Write: {instead}.")

"""A specification checked by itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from rich.console import Console

from qualcheck.api.answer import Answer
from qualcheck.api.arguments import FilePath, SetValues
from qualcheck.api.checking import open_specification
from qualcheck.authoring.resolved import gaps, resolved_lines
from qualcheck.core.record import Deviation, Pack
from qualcheck.dossier.formats.terminal_listings import print_specification


@dataclass(frozen=True)
class Validation(Answer):
    """A specification that is valid.

    Attributes:
        specification: Its keys, with the packs merged and the values filled in. Every value is text.
        packs: The files that it includes, each with `name`, `title` and `description`.
        deviations: The packs' rules that it loosens, changes or switches off: `rule`, `message`, `at`
            and `pack_at`.
        gaps: What it leaves unsaid, so that a rule is inconclusive whatever the evidence.
    """

    specification: Mapping[str, Any] = field(repr=False)
    packs: tuple[Pack, ...]
    deviations: tuple[Deviation, ...]
    gaps: tuple[str, ...]
    _lines: tuple[tuple[str, str], ...] = field(repr=False)

    def _print(self, console: Console) -> None:
        print_specification(self._lines, self.deviations, self.gaps, console)


def validate(spec: FilePath, *, values: SetValues = None) -> Validation:
    """Checks a specification, and gives it in full.

    Args:
        spec: A specification file, or the name of a bundled one.
        values: Answers to what the packs ask, as for `check`.

    Raises:
        InputError: It is not valid.
    """
    loaded, _ = open_specification(spec, values)
    lines = tuple(resolved_lines(loaded))
    return Validation(loaded.document.data, loaded.packs, loaded.deviations, tuple(gaps(loaded.spec)), lines)

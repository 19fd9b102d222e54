"""The output formats, by the extension that picks them. Each loads its libraries when it is asked for."""

from collections.abc import Callable, Sequence
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from qualcheck.core.data_classes import dataclass
from qualcheck.core.interpreter import collector_paused
from qualcheck.core.progress import in_steps
from qualcheck.core.record import Record
from qualcheck.dossier.formats.json_result import to_dict, to_json
from qualcheck.dossier.saving import check_destinations, save
from qualcheck.dossier.style import Style

if TYPE_CHECKING:
    from qualcheck.dossier.formats.html import Dossier


@dataclass
class _Source:
    """What the formats are written from."""

    record: Record
    style: Style

    @cached_property
    def dossier(self) -> "Dossier":
        from qualcheck.dossier.formats.html import Dossier

        return Dossier(self.record, self.style)


def _module(name: str) -> ModuleType:
    return import_module(f"qualcheck.dossier.formats.{name}")


FORMATS: dict[str, Callable[[_Source], bytes]] = {
    ".pdf": lambda source: _module("pdf").dossier_pdf(source.dossier),
    ".html": lambda source: source.dossier.html("screen").encode(),
    ".json": lambda source: to_json(to_dict(source.record)),
    ".xlsx": lambda source: _module("workbook").workbook(source.record, source.style),
    ".xml": lambda source: _module("junit").junit_xml(source.record),
}


def check_output_paths(paths: Sequence[str | Path]) -> None:
    """Refuse, before any work is done, a name that picks no format or that cannot be written."""
    check_destinations([Path(path) for path in paths], FORMATS)


@collector_paused()
def write_outputs(record: Record, paths: Sequence[str | Path], style: Style | None = None) -> None:
    """Write all of `paths`, or none of them."""
    destinations = [Path(path) for path in paths]
    check_destinations(destinations, FORMATS, [file.path for file in record.inputs if file.path])
    source = _Source(record, style or Style())
    save({path: FORMATS[path.suffix.lower()](source) for path in in_steps(destinations)})

"""The output formats, by the extension that picks them. Each loads its libraries when it is asked for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from qualcheck.core.garbage_collection import collector_paused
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


def _pdf(source: _Source) -> bytes:
    from qualcheck.dossier.formats.pdf import dossier_pdf

    return dossier_pdf(source.dossier)


def _workbook(source: _Source) -> bytes:
    from qualcheck.dossier.formats.workbook import workbook

    return workbook(source.record, source.style)


def _junit(source: _Source) -> bytes:
    from qualcheck.dossier.formats.junit import junit_xml

    return junit_xml(source.record)


FORMATS: dict[str, Callable[[_Source], bytes]] = {
    ".pdf": _pdf,
    ".html": lambda source: source.dossier.html("screen").encode(),
    ".json": lambda source: to_json(to_dict(source.record)),
    ".xlsx": _workbook,
    ".xml": _junit,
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
    save({path: FORMATS[path.suffix.lower()](source) for path in destinations})

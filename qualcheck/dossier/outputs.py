"""The output formats, by the extension that picks them."""

from collections.abc import Callable, Sequence
from pathlib import Path

from qualcheck.dossier.json_result import to_dict, to_json
from qualcheck.dossier.saving import check_destinations, save
from qualcheck.dossier.style import Style
from qualcheck.result import Record


def _json(record: Record, style: Style) -> bytes:
    return to_json(to_dict(record))


FORMATS: dict[str, Callable[[Record, Style], bytes]] = {
    ".json": _json,
}


def check_output_paths(paths: Sequence[str | Path]) -> None:
    """Refuse, before any work is done, a name that picks no format or that cannot be written."""
    check_destinations([Path(path) for path in paths], FORMATS)


def write_outputs(record: Record, paths: Sequence[str | Path], style: Style | None = None) -> None:
    """Write all of `paths`, or none of them."""
    destinations = [Path(path) for path in paths]
    check_destinations(destinations, FORMATS, [file.path for file in record.inputs if file.path])
    save({path: FORMATS[path.suffix.lower()](record, style or Style()) for path in destinations})

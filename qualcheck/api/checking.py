"""From files to a result: what the library and the commands share."""

import os
from collections.abc import Mapping
from datetime import UTC, date, datetime
from pathlib import Path
from types import MappingProxyType
from typing import Any

from qualcheck.api.misplaced_files import explaining, no_evidence, no_specification
from qualcheck.core.bundled import bundled_folder, bundled_names
from qualcheck.core.errors import closest, refuse
from qualcheck.core.files import DiskFolder, Folder, InputFile
from qualcheck.core.record import Caution, Finding, Record, Verdict
from qualcheck.dossier.formats.json_result import to_dict
from qualcheck.dossier.outputs import write_outputs
from qualcheck.dossier.style_file import load_style
from qualcheck.engine.case import Case
from qualcheck.engine.judge import judge
from qualcheck.evidence.evidence_loading import load_evidence
from qualcheck.spec.spec_loading import load_specification
from qualcheck.spec.specification import LoadedSpecification

FilePath = str | os.PathLike[str]


class Result:
    """The outcome of one check."""

    def __init__(self, record: Record) -> None:
        self._record = record

    @property
    def verdict(self) -> Verdict:
        return self._record.verdict

    @property
    def findings(self) -> Mapping[str, Finding]:
        """By id, which is the rule's path in the specification."""
        return MappingProxyType(self._record.findings)

    @property
    def cautions(self) -> tuple[Caution, ...]:
        return self._record.cautions

    def to_dict(self) -> dict[str, Any]:
        """What the JSON file holds."""
        return to_dict(self._record)

    def write(self, path: FilePath, *, style: FilePath | None = None) -> None:
        """Writes the dossier or the result. The extension picks the format; `style` is a company's file."""
        write_outputs(self._record, [Path(path)], load_style(style) if style else None)

    def __repr__(self) -> str:
        return f"<Result {self._record.subject.specification}: {self.verdict}>"

    def __bool__(self) -> bool:
        raise TypeError("A result is neither true nor false. Write: result.verdict == 'pass'.")

    def _repr_html_(self) -> str:
        from qualcheck.dossier.formats.html import notebook_html

        return notebook_html(self._record)


def check(
    spec: FilePath, evidence: Any, *, allow_outside_files: bool = False, checked_on: date | None = None
) -> Result:
    """Judges evidence against a specification. Raises InputError if either is refused.

    `spec` is a path, or the name of a bundled specification. `evidence` is the path of an evidence file or a
    table, a polars or pandas frame, or a mapping like an evidence file with frames in place of file names.
    `allow_outside_files` lets an evidence file name files outside its own folder. `checked_on` is the day
    of the check: today, or that of SOURCE_DATE_EPOCH, unless given.
    """
    return Result(
        judge(open_case(spec, evidence, allow_outside_files=allow_outside_files, checked_on=checked_on))
    )


def open_case(
    spec: FilePath, evidence: Any, *, allow_outside_files: bool = False, checked_on: date | None = None
) -> Case:
    loaded, inputs = open_specification(spec)
    folder: Folder
    if isinstance(evidence, str | os.PathLike):
        path = Path(evidence)
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a long name)
            raise refuse(
                None, f"'{path}' is a folder. Name a file in it, such as '{path / 'evidence.yaml'}'."
            )
        folder = DiskFolder("evidence", path.parent, confined=not allow_outside_files)
        with explaining(no_evidence, path):
            found = load_evidence(folder, path.name, loaded.spec)
    else:
        from qualcheck.evidence.frames import as_folder

        folder, name = as_folder(evidence)
        found = load_evidence(folder, name, loaded.spec)
    return Case(loaded, found, checked_on or today(), (*inputs, *folder.inputs.values()))


def open_specification(spec: FilePath) -> tuple[LoadedSpecification, tuple[InputFile, ...]]:
    path = _specification_path(spec)
    folder, packs = DiskFolder("specification", path.parent), DiskFolder("pack", bundled_folder("rules"))
    with explaining(no_specification, path):
        loaded = load_specification(folder, path.name, packs)
    return loaded, (*folder.inputs.values(), *packs.inputs.values())


def _specification_path(spec: FilePath) -> Path:
    path = Path(spec)
    if path.suffix or os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a long name)
        return path
    if path.as_posix() in bundled_names("rules"):
        raise refuse(
            None,
            f"'{path}' is a rule pack. Name a specification that lists it under 'include'; "
            f"'qualcheck packs {path.as_posix()}' explains it.",
        )
    if len(path.parts) != 1:
        return path
    bundled = bundled_names("specs")
    if path.name not in bundled:
        likely = closest(path.name, [*bundled, *(each.name for each in Path().glob("*.y*ml"))])
        hint = f"Did you mean '{likely}'?" if likely else f"Those are: {', '.join(bundled)}."
        raise refuse(None, f"'{path}' is neither a file nor a bundled specification. {hint}")
    return bundled_folder("specs") / f"{path.name}.yaml"


def today() -> date:
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    try:
        return datetime.fromtimestamp(int(epoch), UTC).date() if epoch else date.today()
    except (ValueError, OverflowError, OSError):
        raise refuse(None, f"SOURCE_DATE_EPOCH is '{epoch}'. Set it to whole seconds since 1970.") from None

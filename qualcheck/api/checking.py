"""From files to a case, and from a case to its result."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any

import yaml

from qualcheck.api.arguments import (
    FilePath,
    FilePaths,
    SetValues,
    company_style,
    path_of,
    paths_of,
    set_values,
)
from qualcheck.api.misplaced_files import explaining, no_evidence, no_specification
from qualcheck.api.result import Result
from qualcheck.core.bundled import bundled_folder, bundled_names
from qualcheck.core.errors import closest, refuse
from qualcheck.core.files import DiskFolder, Folder, InputFile, StoredFolder
from qualcheck.core.progress import Progress, reporting, step
from qualcheck.dossier.outputs import check_output_paths, write_outputs
from qualcheck.engine.case import Case
from qualcheck.engine.disposition import decided, disposition_of
from qualcheck.engine.judge import judge
from qualcheck.evidence.evidence_loading import load_evidence
from qualcheck.spec.includes import specification_of
from qualcheck.spec.spec_loading import load_specification
from qualcheck.spec.specification import LoadedSpecification
from qualcheck.spec.values import SET_FILE


def check(
    spec: FilePath,
    evidence: Any,
    *,
    values: SetValues = None,
    output: FilePaths = None,
    style: FilePath | None = None,
    full: bool = False,
    disposition: str | None = None,
    reason: str = "",
    decided_by: str = "",
    allow_outside_files: bool = False,
    checked_on: date | None = None,
    progress: Progress | None = None,
) -> Result:
    """Judges evidence against a specification.

    Args:
        spec: A specification file, or the name of a bundled one or of a rule pack.
        evidence: An evidence file or a table; a polars or pandas frame; or a mapping like an evidence file,
            with frames in place of file names.
        values: Answers to what the packs ask, as `{"surface_mount": "yes"}` or `["surface_mount=yes"]`.
        output: One or more files to write, all or none: `.pdf`, `.html`, `.json`, `.xlsx` or `.xml`.
        style: A company's style file.
        full: Print every chart, table and calculation in the dossier.
        disposition: What the buyer does with the lot: `accept`, `accept-with-waiver`, `hold` or `reject`.
            It changes no verdict. Without it, page one has boxes to tick.
        reason: Why. All but `accept` need one.
        decided_by: Who decided.
        allow_outside_files: Let an evidence file name files outside its own folder.
        checked_on: The day on which the age of evidence is judged. By default today, or the day of the
            variable `SOURCE_DATE_EPOCH`.
        progress: Called with the share done, from 0 to 1, and the title of the step.

    Raises:
        InputError: An input is refused, or an output cannot be written. A lot that fails raises nothing.
    """
    paths = paths_of(output)
    check_output_paths(paths)
    company, decision = company_style(style, full), disposition_of(disposition, reason, decided_by)
    with reporting(progress):
        with step("Reading the specification and the evidence", 0.2 if paths else 0.4):
            case = open_case(
                spec, evidence, values=values, allow_outside_files=allow_outside_files, checked_on=checked_on
            )
        with step("Judging", 0.4 if paths else 1.0):
            record = decided(judge(case), decision)
        if paths:
            with step("Writing the dossier"):
                write_outputs(record, paths, company)
    tests = case.evidence.tests
    return Result(record, {name: test.lifetimes for name, test in tests.items() if test.lifetimes})


def open_case(
    spec: FilePath,
    evidence: Any,
    *,
    values: SetValues = None,
    allow_outside_files: bool = False,
    checked_on: date | None = None,
) -> Case:
    loaded, inputs = open_specification(spec, values)
    with open_evidence(evidence, allow_outside_files) as (folder, name):
        found = load_evidence(folder, name, loaded.spec)
    return Case(loaded, found, checked_on or today(), (*inputs, *folder.inputs.values()))


@contextmanager
def open_evidence(evidence: Any, allow_outside_files: bool) -> Iterator[tuple[Folder, str]]:
    """Its folder and the name of its first file, for as long as it is being read."""
    if not isinstance(evidence, str | os.PathLike):
        from qualcheck.evidence.frames import as_folder

        yield as_folder(evidence)
        return
    path = path_of(evidence, "evidence")
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a long name)
        raise refuse(None, f"'{path}' is a folder. Name a file in it, such as '{path / 'evidence.yaml'}'.")
    with explaining(no_evidence, path):
        yield DiskFolder("evidence", path.parent, confined=not allow_outside_files), path.name


def open_specification(
    spec: FilePath, values: SetValues = None
) -> tuple[LoadedSpecification, tuple[InputFile, ...]]:
    path, given = _specification_path(spec), set_values(values)
    folder: Folder = DiskFolder("specification", path.parent)
    name, packs = path.name, DiskFolder("pack", bundled_folder("rules"))
    if _is_pack(path):
        name = f"{path.as_posix()}.yaml"
        folder = StoredFolder("specification", [(name, specification_of(path.as_posix(), packs))])
    set_in = StoredFolder("specification", [(SET_FILE, yaml.safe_dump(given, allow_unicode=True).encode())])
    with explaining(no_specification, path):
        loaded = load_specification(folder, name, packs, set_in if given else None)
    return loaded, tuple(file for each in (folder, set_in, packs) for file in each.inputs.values())


def _is_pack(path: Path) -> bool:
    return not path.suffix and not os.path.isfile(path) and path.as_posix() in bundled_names("rules")  # noqa: PTH113


def _specification_path(spec: FilePath) -> Path:
    path = path_of(spec, "spec", "The specification comes first, and may be a bundled name.")
    if path.suffix or os.path.isfile(path) or _is_pack(path):  # noqa: PTH113 (Path.is_file raises on a long name)
        return path
    bundled = bundled_names("specs")
    if path.as_posix() in bundled:
        return bundled_folder("specs") / f"{path.name}.yaml"
    source = path.as_posix().partition("/")[0].casefold()
    if not os.path.isdir(source) and (  # noqa: PTH112
        alike := [each for each in bundled_names("rules") if each.startswith((f"{source}/", f"{source}-"))]
    ):
        # The nearest name may be that of another grade, so all are listed.
        raise refuse(None, f"There is no rule pack '{path}'. Name one of: {', '.join(alike)}.")
    if len(path.parts) != 1:
        return path
    likely = closest(path.name, [*bundled, *(each.name for each in Path().glob("*.y*ml"))])
    hint = f"Did you mean '{likely}'?" if likely else f"Those are: {', '.join(bundled)}."
    raise refuse(None, f"'{path}' is neither a file nor a bundled specification. {hint}")


def today() -> date:
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    try:
        return datetime.fromtimestamp(int(epoch), UTC).date() if epoch else date.today()
    except (ValueError, OverflowError, OSError):
        raise refuse(None, f"SOURCE_DATE_EPOCH is '{epoch}'. Set it to whole seconds since 1970.") from None

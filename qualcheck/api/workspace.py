"""What the application does with a folder of lots. These names are not public."""

import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path

from qualcheck.api.checking import today
from qualcheck.authoring.catalogue import example_files
from qualcheck.authoring.yaml_editing import put, text_of, value_at, value_of
from qualcheck.core.bundled import bundled_folder
from qualcheck.core.errors import Place, refuse
from qualcheck.core.formatting import listing
from qualcheck.core.record import Record
from qualcheck.dossier.saving import save, write_new
from qualcheck.engine.waived_state import as_found
from qualcheck.workspace import amending
from qualcheck.workspace.column_choices import Choice, choice_of, choose, role_of, roles_for
from qualcheck.workspace.intake import LARGEST_UPLOAD_BYTES, MOST_FILES, free_folder, store, unpacked
from qualcheck.workspace.judging import merged_keys, record_of
from qualcheck.workspace.lots import DOSSIERS, EVIDENCE, SPEC, Lot, lot_names, open_lot
from qualcheck.workspace.next_lot import (
    read_like,
    settings_like,
    stated_conditions,
    stated_read_points,
    with_specification_of,
)
from qualcheck.workspace.placing import as_lots, fitted_to_tests, unplaced, with_files
from qualcheck.workspace.reading import (
    Reading,
    conditions_asked,
    has_new_columns,
    reading_of,
    unjudged_columns,
)
from qualcheck.workspace.report_lines import ReportLines, name_cell, report_lines
from qualcheck.workspace.sheets import Sheet, sheets_of
from qualcheck.workspace.sources import (
    KINDS_OF_A_TEST,
    Source,
    listed,
    mapping,
    put_sources,
    sources_in,
    tests_in,
)
from qualcheck.workspace.specifications import (
    catalogue,
    faults_of,
    from_bundled,
    from_data,
    from_pack,
    unnamed_families,
    unnamed_parameters,
)

__all__ = [
    "DOSSIERS",
    "EVIDENCE",
    "KINDS_OF_A_TEST",
    "LARGEST_UPLOAD_BYTES",
    "MOST_FILES",
    "SPEC",
    "Choice",
    "Lot",
    "Reading",
    "ReportLines",
    "Sheet",
    "Source",
    "add_files",
    "amend",
    "as_found",
    "as_lots",
    "catalogue",
    "choice_of",
    "choose",
    "conditions_asked",
    "example_names",
    "faults_of",
    "fitted_to_tests",
    "from_bundled",
    "from_data",
    "from_pack",
    "has_new_columns",
    "judged",
    "keep_specification",
    "listed",
    "lot_names",
    "mapping",
    "merged_keys",
    "name_cell",
    "new_lot",
    "open_example",
    "open_lot",
    "put",
    "put_sources",
    "reading_of",
    "report_lines",
    "role_of",
    "roles_for",
    "settings_like",
    "sheets_of",
    "sources_in",
    "stated_conditions",
    "stated_read_points",
    "tests_in",
    "text_of",
    "today",
    "unjudged_columns",
    "unnamed_families",
    "unnamed_parameters",
    "unplaced",
    "value_at",
    "value_of",
    "with_specification_of",
]

Uploads = Iterable[tuple[str, Path]]  # each file's own name, and where it lies for now


def new_lot(
    workspace: Path, uploads: Uploads, stated: dict[str, str], like: Lot | None, *, same_conditions: bool
) -> Lot:
    """`stated` holds keys of the evidence file. The folder appears whole, or not at all."""
    with tempfile.TemporaryDirectory(prefix=".qualcheck-", dir=workspace) as scratch:
        received = unpacked(uploads, Path(scratch))
        title = (
            " ".join(filter(None, map(stated.get, ("supplier", "lot")))) or Path(next(iter(received))).stem
        )
        # Beside the other lots, so that a path to one of them holds already.
        draft = Path(f"{scratch}-lot")
        try:
            draft.mkdir()
            if own := received.pop(EVIDENCE, None):  # as the blank data sheets come back
                shutil.move(own, draft / EVIDENCE)
            store(received, draft)
            before = Lot.read(draft)
            lot = before.with_evidence(
                before.evidence() | {key: text for key, text in stated.items() if text}
            )
            lot = (
                read_like(lot, like, same_conditions=same_conditions)
                if like
                else with_files(lot, lot.files())
            )
            amend(before, lot)
            return Lot.read(draft.rename(free_folder(workspace, title[:80])))
        finally:
            shutil.rmtree(draft, ignore_errors=True)


def add_files(lot: Lot, uploads: Uploads) -> list[str]:
    """Gives the names of those that are new."""
    with tempfile.TemporaryDirectory(prefix=".qualcheck-", dir=lot.folder.parent) as scratch:
        names = store(unpacked(uploads, Path(scratch)), lot.folder)
    amend(lot, with_files(lot, names))
    return names


def example_names() -> list[str]:
    return sorted(path.parent.name for path in bundled_folder("examples").glob(f"*/{EVIDENCE}"))


def open_example(workspace: Path, name: str) -> Lot:
    files = example_files(name)
    write_new(folder := free_folder(workspace, f"Example {name}"), files)
    lot = Lot.read(folder)
    if later := dict.fromkeys(unplaced(lot), "The example begins without it"):
        lot.with_evidence(lot.evidence() | {"not_read": later}).save(lot)
    return Lot.read(folder)


def keep_specification(lot: Lot) -> None:
    """Copies one that is about to be replaced to the lot's dossiers."""
    if lot.spec_text:
        save({lot.folder / DOSSIERS / f"replaced-spec-{lot.version[:8]}.yaml": lot.spec_text.encode()})


def amend(before: Lot, after: Lot) -> None:
    """Saves `after`, with a note of each failure that it takes away."""
    amending.amend(before, after, today())


def judged(lot: Lot) -> Record:
    """There is no verdict while a file is neither read nor set aside, since it may hold the failure."""
    if not lot.spec_text:
        raise refuse(None, "This lot has no specification yet.")
    if files := unplaced(lot):
        names = listing([f"'{each}'" for each in files], most=5)
        raise refuse(None, f"Say which test these files belong to, or why they are not to be read: {names}.")
    record = record_of(lot, today())
    if files := [f"'{each.file}'" for each in record.tables if _is_idle(each.test, lot, record)]:
        advice = "Give its test a limit, or say why it is not to be read."
        raise refuse(Place(SPEC), f"No rule judges {listing(files, most=5)}. {advice}")
    return record


def _is_idle(test: str, lot: Lot, record: Record) -> bool:
    if test not in record.tests or any(each.startswith(f"{test}.") for each in record.findings):
        return False
    keys = merged_keys(lot)
    predicted = [
        name
        for each in mapping(keys.get("predictions")).values()
        for name in listed(mapping(each).get("tests"))
    ]
    return not dict(tests_in(keys)).get(test, {}).get("applies") and not {test, test.partition(".")[2]} & {
        *predicted
    }

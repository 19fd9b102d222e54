"""A lot's specification and its record, from its files as they are or as they would be."""

from contextlib import suppress
from datetime import date
from typing import Any

from qualcheck.core.bundled import bundled_folder
from qualcheck.core.errors import InputError
from qualcheck.core.files import DiskFolder, InputFile, sha256
from qualcheck.core.progress import step
from qualcheck.core.record import Record
from qualcheck.engine.case import Case
from qualcheck.engine.judge import judge
from qualcheck.evidence.evidence_loading import load_evidence
from qualcheck.spec.includes import read_layers
from qualcheck.spec.merging import merge
from qualcheck.spec.spec_loading import load_specification
from qualcheck.spec.specification import LoadedSpecification
from qualcheck.workspace.lots import EVIDENCE, SPEC, Lot

_MOST_REMEMBERED = 3
_remembered: dict[tuple[object, ...], Record] = {}


def _packs() -> DiskFolder:
    return DiskFolder("pack", bundled_folder("rules"))


def specification_of(lot: Lot) -> LoadedSpecification:
    return load_specification(lot.opened("specification"), SPEC, _packs())


def merged_keys(lot: Lot) -> dict[str, Any]:
    """The specification's keys with those of its packs, even while it is unfinished."""
    if not lot.spec_text:
        return {}
    with suppress(InputError):
        return merge(read_layers(lot.opened("specification"), SPEC, _packs())[0])[0].data
    with suppress(InputError):
        return lot.spec()
    return {}


def _case(lot: Lot, day: date) -> Case:
    own, packs, received = lot.opened("specification"), _packs(), lot.opened("evidence")
    with step("Reading the specification and the evidence", 0.4):
        loaded = load_specification(own, SPEC, packs)
        evidence = load_evidence(received, EVIDENCE, loaded.spec)
    return Case(
        loaded, evidence, day, (*own.inputs.values(), *packs.inputs.values(), *received.inputs.values())
    )


def record_of(lot: Lot, day: date) -> Record:
    """The last few are remembered, for as long as every input has the same content."""
    key = (lot, day, *lot.files())
    record = _remembered.pop(key, None)
    if record is None or not all(map(_is_unchanged, record.inputs)):
        case = _case(lot, day)
        with step("Judging"):
            record = judge(case)
    _remembered[key] = record
    if len(_remembered) > _MOST_REMEMBERED:
        del _remembered[next(iter(_remembered))]
    return record


def _is_unchanged(file: InputFile) -> bool:
    """One without a path is a text that is not saved yet."""
    with suppress(OSError):
        return file.path is not None and sha256(file.path.read_bytes()) == file.sha256
    return False

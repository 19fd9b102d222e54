"""A file given in the wrong place gets one sentence that says so, and not a fault for each of its lines."""

from collections.abc import Callable, Iterator, Set
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from qualcheck.core.errors import InputError, refuse
from qualcheck.core.files import DiskFolder
from qualcheck.evidence.evidence_file import EvidenceFile, StatedTest
from qualcheck.spec.rules import TestRules
from qualcheck.spec.specification import Specification
from qualcheck.spec.yaml_loader import read_yaml

_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet")
_DOCUMENTS = (".pdf", ".doc", ".docx", ".odt", ".rtf")
_KEYS_OF_A_SPECIFICATION = {*Specification.model_fields, *TestRules.model_fields, "include", "values", "asks"}
_KEYS_OF_EVIDENCE = {*EvidenceFile.model_fields, *StatedTest.model_fields}
_ONLY_IN_EVIDENCE = _KEYS_OF_EVIDENCE - _KEYS_OF_A_SPECIFICATION
_ONLY_IN_A_SPECIFICATION = _KEYS_OF_A_SPECIFICATION - _KEYS_OF_EVIDENCE


@contextmanager
def explaining(mix_up: Callable[[Path], str], path: Path) -> Iterator[None]:
    """Only a file that is refused in any case is looked at, so this never turns a good one away."""
    try:
        yield
    except InputError:
        with suppress(OSError, ValueError):
            if path.is_file() and (message := mix_up(path)):
                raise refuse(None, f"'{path}' {message}") from None
        raise


def no_specification(path: Path) -> str:
    advice = "Name the specification first: a YAML file, such as 'qualcheck init' writes."
    if path.suffix.lower() in _TABLES:
        return f"is a table, not a specification. {advice}"
    if path.suffix.lower() in _DOCUMENTS:
        return f"is a document, and no rules can be read from it. {advice}"
    keys = _keys(path)
    if keys & _ONLY_IN_EVIDENCE and not keys & _ONLY_IN_A_SPECIFICATION:
        return f"looks like an evidence file, not a specification. {advice}"
    return ""


def no_evidence(path: Path) -> str:
    if path.suffix.lower() in (".doc", ".odt", ".rtf"):
        return "is a document of a kind that cannot be read. Save it as docx or PDF."
    keys = _keys(path)
    if "id" in keys and len(keys & _ONLY_IN_A_SPECIFICATION) > 1 and not keys & _ONLY_IN_EVIDENCE:
        return "looks like a specification, not evidence. Name an evidence file, or a table."
    return ""


def _keys(path: Path) -> Set[str]:
    """Those at the top of a YAML file, and those of its tests."""
    if path.suffix.lower() not in (".yaml", ".yml", ".json"):
        return set()
    try:
        data = read_yaml(DiskFolder("specification", path.parent), path.name).data
    except InputError:
        return set()
    tests = [test for stage in ("screening", "tests") for test in _mapping(data.get(stage)).values()]
    return {*data, *(key for test in tests for key in _mapping(test))}


def _mapping(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}

"""The result as strict JSON. `result_schema.py` describes it."""

import json
import math
import platform
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from enum import Enum
from functools import cache
from importlib import metadata
from pathlib import PurePath
from typing import Any

import numpy as np

from qualcheck.core.files import InputFile
from qualcheck.core.record import Finding, Record, TableReading
from qualcheck.core.version import __version__
from qualcheck.dossier.outline import Outline
from qualcheck.dossier.summary import summary_of
from qualcheck.dossier.wording import requests

RESULT_FORMAT = 1
_NUMERIC_LIBRARIES = ("numpy", "scipy", "polars")


def to_dict(record: Record) -> dict[str, Any]:
    """Everything but the exhibits, in the types that JSON has. A figure that is not finite is None."""
    result = {
        "format": RESULT_FORMAT,
        "verdict": record.verdict,
        "subject": record.subject,
        "checked_on": record.checked_on,
        "summary": summary_of(record, Outline(record)),
        "findings": {name: _finding(finding) for name, finding in record.findings.items()},
        "predictions": record.predictions,
        "claims": record.claims,
        "cautions": record.cautions,
        "assumptions": record.assumptions,
        "deviations": record.deviations,
        "requests": [{"message": text, "findings": ids} for text, ids in requests(record).items()],
        "inputs": [describe_input(file) for file in record.inputs],
        "tables": [describe_table(table) for table in record.tables],
        "ledgers": record.ledgers,
        "versions": versions(),
    }
    return {key: plain(value) for key, value in result.items()}


def to_json(data: Mapping[str, Any]) -> bytes:
    text = json.dumps(data, indent=2, ensure_ascii=False, allow_nan=False)
    # A file name that is not valid UTF-8 holds lone surrogates, and their escapes are valid JSON.
    return f"{text}\n".encode(errors="backslashreplace")


def describe_input(file: InputFile) -> dict[str, Any]:
    return {"role": file.role, "name": file.name, "size": file.size, "sha256": file.sha256}


@cache
def versions() -> Mapping[str, str]:
    """The programs that the figures depend on."""
    libraries = {name: metadata.version(name) for name in _NUMERIC_LIBRARIES}
    return {"qualcheck": __version__, "python": platform.python_version(), **libraries}


def _finding(finding: Finding) -> dict[str, Any]:
    own = {key: value for key, value in _fields(finding).items() if key not in ("id", "details")}
    return own | {key: value for key, value in finding.details.items() if key not in own}


def describe_table(table: TableReading) -> dict[str, Any]:
    return {
        "test": table.test,
        "file": table.file,
        "facts": [{"label": label, "text": text} for label, text in table.facts],
        "skipped": [{"at": place, "reason": reason} for place, reason in table.skipped],
        "header_rows": table.header_rows,
        "columns": table.columns,
        "words": table.words,
        "rows": table.rows,
    }


def _fields(instance: Any) -> dict[str, Any]:
    return {field.name: getattr(instance, field.name) for field in fields(instance)}


def plain(value: Any) -> Any:
    """`value` in the types that JSON has."""
    if value is None or type(value) in (str, int, bool):
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Enum):
        return plain(value.value)
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, PurePath):
        return str(value)
    if is_dataclass(value):
        return plain(_fields(value))
    raise TypeError(f"A {type(value).__name__} has no form in the JSON result.")

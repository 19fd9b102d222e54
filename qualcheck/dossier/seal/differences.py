"""Two results, or two attached tables, compared figure by figure."""

import csv
import io
import json
import math
from collections.abc import Iterator
from typing import Any

from qualcheck.dossier.wording import shortened

# Another processor rounds sums differently, and a fit carries that into its last digits.
_RELATIVE_TOLERANCE = 1e-6
_ABSENT = object()


def result_differences(stored: Any, again: Any, path: str = "") -> Iterator[str]:
    if isinstance(stored, dict) and isinstance(again, dict):
        for key in again | stored:
            inner = f"{path}.{key}" if path else key
            yield from result_differences(stored.get(key, _ABSENT), again.get(key, _ABSENT), inner)
    elif isinstance(stored, list) and isinstance(again, list) and len(stored) == len(again):
        for index, pair in enumerate(zip(stored, again, strict=True)):
            yield from result_differences(pair[0], pair[1], f"{path}[{index}]")
    elif not _agree(stored, again):
        yield f"{path} is {_shown(stored)} in the dossier, and {_shown(again)} when checked again."


def tables_agree(stored: bytes, again: bytes) -> bool:
    if stored == again:
        return True
    try:
        tables = [csv.reader(io.StringIO(content.decode())) for content in (stored, again)]
        pairs = (pair for rows in zip(*tables, strict=True) for pair in zip(*rows, strict=True))
        # Only a figure has a decimal point: device 007 is not device 7.
        return all(
            one == other or ("." in other and _agree(float(one), float(other))) for one, other in pairs
        )
    except (ValueError, csv.Error):
        return False


def _agree(stored: Any, again: Any) -> bool:
    if type(stored) is not type(again):
        return False
    if isinstance(stored, float):
        return math.isclose(stored, again, rel_tol=_RELATIVE_TOLERANCE)
    return bool(stored == again)


def _shown(value: Any) -> str:
    return "absent" if value is _ABSENT else shortened(json.dumps(value, ensure_ascii=False), 100)

"""The files inside a dossier: whether they are whole, agree figure by figure, and how to get them out."""

import csv
import io
import json
import math
import posixpath
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from qualcheck.core.errors import refuse
from qualcheck.core.files import sha256
from qualcheck.core.record import Verdict, overall
from qualcheck.dossier.formats.attachments import attachment_name
from qualcheck.dossier.formats.manifest import MANIFEST_FILE, RESULT_FILE, ListedInput
from qualcheck.dossier.saving import save
from qualcheck.dossier.seal.stored import DamagedError, StoredDossier
from qualcheck.dossier.wording import shortened

_PLAIN_PART = re.compile(
    r'(?!(?i:con|prn|aux|nul|com\d|lpt\d)\b)[^\x00-\x1f\\/:*?"<>|.][^\x00-\x1f\\/:*?"<>|]{0,80}'
)

# Another processor rounds sums differently, and a fit carries that into its last digits.
_RELATIVE_TOLERANCE = 1e-6
ABSENT = object()


def faults_of_attachments(stored: StoredDossier) -> Iterator[str]:
    manifest, files = stored.manifest, stored.attachments
    inputs = {file.attachment: file for file in manifest.inputs if file.attachment}
    style = manifest.style
    needed = [RESULT_FILE, *inputs, *style.templates.values(), *filter(None, [style.logo])]
    for name in dict.fromkeys([*needed, *manifest.attachments]):
        shown = f"The input '{inputs[name].name}'" if name in inputs else f"'{name}'"
        hashes = {manifest.attachments.get(name), *([inputs[name].sha256] if name in inputs else [])}
        if name not in files:
            yield f"{shown} was removed."
        elif hashes != {sha256(files[name])}:
            yield f"{shown} was altered: its SHA-256 is not the one listed."
    for name in sorted(files.keys() - manifest.attachments.keys() - {MANIFEST_FILE}):
        yield f"'{name}' was added."


def stored_result(stored: StoredDossier) -> dict[str, Any]:
    """The embedded result, which must name the same inputs and versions as the manifest."""
    manifest = stored.manifest
    inputs = [file.model_dump(exclude={"attachment"}) for file in manifest.inputs]
    with suppress(ValueError, KeyError, TypeError, AttributeError, RecursionError):
        result: dict[str, Any] = json.loads(stored.attachments[RESULT_FILE], object_pairs_hook=_no_key_twice)
        is_theirs = result["inputs"] == inputs and result["versions"] == manifest.versions
        if is_theirs and result["checked_on"] == manifest.checked_on.isoformat():
            if result["verdict"] != overall(Verdict(each["verdict"]) for each in result["findings"].values()):
                raise DamagedError("The embedded result has a verdict that its own findings do not give.")
            return result
    raise DamagedError("The embedded result cannot be read, or is not that of the embedded inputs.")


def _no_key_twice(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise ValueError("A key is repeated.")
    return dict(pairs)


def content_of(file: ListedInput, stored: StoredDossier, folder: Path | None) -> bytes | None:
    """An input that was too large to embed is looked for in `folder`, by its size and hash alone."""
    if file.attachment:
        return stored.attachments[file.attachment]
    for path in sorted(folder.rglob("*")) if folder else ():
        with suppress(OSError):
            is_alike = path.is_file() and path.stat().st_size == file.size
            if is_alike and sha256(content := path.read_bytes()) == file.sha256:
                return content
    return None


def check_extraction(folder: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise refuse(None, f"'{folder}' is not an empty folder. Name a new one to extract into.")


def extract(stored: StoredDossier, folder: Path) -> int:
    """Write every attachment into an empty folder, the inputs under their own names. Gives their number."""
    manifest = stored.manifest
    wanted = {file.attachment: f"{file.role}/{file.name}" for file in manifest.inputs}
    wanted |= {attachment: f"templates/{name}" for name, attachment in manifest.style.templates.items()}
    contents: dict[Path, bytes] = {}
    taken: set[str] = set()
    for number, (name, content) in enumerate(stored.attachments.items(), 1):
        path = wanted.get(name, name if "." in name and "/" not in name else "")
        if not _is_plain(path) or any(_clash(path.casefold(), other) for other in taken):
            path = posixpath.join("renamed", attachment_name(f"{number:02}", path or name))
        taken.add(path.casefold())
        contents[folder / path] = content
    save(contents)
    return len(contents)


def _is_plain(path: str) -> bool:
    """Whether it stays inside the folder, and means an ordinary, visible file on every system."""
    parts = path.split("/")
    return path.isprintable() and len(parts) <= 8 and all(map(_PLAIN_PART.fullmatch, parts))


def _clash(one: str, other: str) -> bool:
    return f"{one}/".startswith(f"{other}/") or f"{other}/".startswith(f"{one}/")


def result_differences(stored: Any, again: Any, path: str = "") -> Iterator[str]:
    if isinstance(stored, dict) and isinstance(again, dict):
        for key in again | stored:
            inner = f"{path}/{key}" if path else key
            yield from result_differences(stored.get(key, ABSENT), again.get(key, ABSENT), inner)
    elif isinstance(stored, list) and isinstance(again, list) and len(stored) == len(again):
        for index, pair in enumerate(zip(stored, again, strict=True)):
            yield from result_differences(pair[0], pair[1], f"{path}/{index}")
    elif not _agree(stored, again):
        yield difference(path, stored, again)


def difference(path: str, stored: Any, again: Any) -> str:
    if isinstance(stored, str) and isinstance(again, str):
        alike = len(posixpath.commonprefix([stored, again]))
        if start := stored.rfind(" ", 0, max(alike - 30, 0)) + 1:
            stored, again = f"…{stored[start:]}", f"…{again[start:]}"
    return f"{path} is {_shown(stored)} in the dossier, and {_shown(again)} when checked again."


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
    if isinstance(value, float):
        return f"{value:.7g}"
    return "absent" if value is ABSENT else shortened(json.dumps(value, ensure_ascii=False), 100)

"""Files are written whole or not at all, and never over an input."""

import os
import secrets
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from qualcheck.errors import InputError, Problem, refuse
from qualcheck.formatting import listing


def check_destinations(
    paths: Sequence[Path], extensions: Collection[str], inputs: Sequence[Path] = ()
) -> None:
    """Refuse every path that has none of `extensions`, cannot be written, or is one of `inputs`."""
    problems = [Problem(None, fault) for path in paths for fault in _faults(path, extensions, inputs)]
    if problems:
        raise InputError(*problems)


def _faults(path: Path, extensions: Collection[str], inputs: Sequence[Path]) -> Iterator[str]:
    try:
        if path.is_dir():
            yield f"'{path}' is a folder. Name a file, such as '{path / 'dossier'}{next(iter(extensions))}'."
        elif path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
            yield f"'{path}' is one of the inputs, and would be overwritten. Choose another name."
        elif path.suffix.lower() not in extensions:
            choices = listing(list(extensions), conjunction="or")
            yield f"The ending of '{path}' picks no format. End the name with {choices}."
        elif path.exists() and not path.is_file():
            yield f"'{path}' is not an ordinary file. Choose another name."
        elif not (folder := next(parent for parent in path.absolute().parents if parent.exists())).is_dir():
            yield f"'{path}' cannot be written, because '{folder}' is not a folder."
    except (OSError, ValueError) as error:
        yield _cannot_write(path, error)


def save(contents: Mapping[Path, bytes]) -> None:
    """Write each file beside its destination, and only then move them all into place."""
    drafts = {path: path.with_name(f".qualcheck-{secrets.token_hex(6)}.tmp") for path in contents}
    try:
        for path, draft in drafts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("xb") as file:
                file.write(contents[path])
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise refuse(None, _cannot_write(path, error)) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def _cannot_write(path: Path, error: Exception) -> str:
    reason = getattr(error, "strerror", None) or "it is not a usable file name"
    hint = " If another program has it open, close it there." if isinstance(error, PermissionError) else ""
    return f"'{path}' cannot be written: {reason}.{hint}"

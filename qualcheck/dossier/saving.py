"""Files are written whole or not at all, and never over an input or a signed PDF."""

import os
import re
import secrets
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from qualcheck.core.errors import HalfWrittenError, InputError, Problem, refuse
from qualcheck.core.formatting import listing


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
        elif _is_signed(path):
            yield f"'{path}' bears a digital signature, which would be lost. Choose another name."
        elif file := _file_above(path):
            yield _no_folder(path, file)
    except (OSError, ValueError) as error:
        yield _cannot_write(path, error)


def _is_signed(path: Path) -> bool:
    """A signature is never compressed, since it must name the bytes that lie round it."""
    is_pdf = path.suffix.lower() == ".pdf" and path.is_file()
    return is_pdf and re.search(rb"/ByteRange\s*\[", path.read_bytes()) is not None


def _file_above(path: Path) -> Path | None:
    """A file that stands where `path` needs a folder."""
    return next((parent for parent in path.parents if parent.exists() and not parent.is_dir()), None)


def save(contents: Mapping[Path, bytes]) -> None:
    """Write each file beside its destination, and only then move them into place: all of them, or none."""
    drafts = {path: _beside(path, "tmp") for path in contents}
    earlier: dict[Path, Path | None] = {}
    try:
        for path, draft in drafts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("xb") as file:
                file.write(contents[path])
                file.flush()
                os.fsync(file.fileno())
        for number, (path, draft) in enumerate(drafts.items(), 1):
            if number < len(drafts):  # nothing can fail after the last
                is_file = path.is_file() or path.is_symlink()
                earlier[path] = path.replace(_beside(path, "old")) if is_file else None
            draft.replace(path)
    except OSError as error:
        faults = _put_back(earlier, drafts)
        problem = Problem(None, " ".join([_cannot_write(path, error), *faults]))
        raise (HalfWrittenError if faults else InputError)(problem) from None
    except BaseException:
        _put_back(earlier, drafts)
        raise
    else:
        _remove(filter(None, earlier.values()))
    finally:
        _remove(drafts.values())


def _beside(path: Path, ending: str) -> Path:
    return path.with_name(f".qualcheck-{secrets.token_hex(6)}.{ending}")


def _put_back(earlier: Mapping[Path, Path | None], drafts: Mapping[Path, Path]) -> list[str]:
    """Tells what could not be undone. Backwards, since two paths may name one file."""
    faults = []
    for path, old in reversed(list(earlier.items())):
        try:
            if old:
                old.replace(path)
            elif not drafts[path].exists():
                path.unlink()
        except OSError:
            mend = f"Its earlier content is in '{old}'." if old else "Delete it."
            faults.append(f"'{path}' was already changed, and that could not be undone. {mend}")
    return faults


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()


def _no_folder(path: Path, file: Path) -> str:
    return f"'{path}' cannot be written, because '{file}' is not a folder."


def _cannot_write(path: Path, error: Exception) -> str:
    if isinstance(error, FileExistsError | NotADirectoryError) and (file := _file_above(path)):
        return _no_folder(path, file)
    reason = getattr(error, "strerror", None) or "it is not a usable file name"
    hint = " If another program has it open, close it there." if isinstance(error, PermissionError) else ""
    return f"'{path}' cannot be written: {reason}.{hint}"


def write_new(folder: Path, files: Mapping[str, bytes]) -> None:
    """Writes a set of files into a folder, but never over one that is there."""
    if taken := [name for name in files if os.path.lexists(folder / name)]:
        raise refuse(
            None,
            f"'{folder}' already holds {listing(taken)}, and nothing is overwritten. Name another folder.",
        )
    save({folder / name: content for name, content in files.items()})

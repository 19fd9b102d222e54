"""Files that were dropped, and the archives among them, into a lot's folder and never out of it."""

import filecmp
import re
import shutil
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from itertools import count
from pathlib import Path, PurePosixPath

from qualcheck.core.errors import refuse
from qualcheck.workspace.lots import LITTER, OWN_NAMES

MOST_FILES = 2000
LARGEST_UPLOAD_BYTES = 512 * 2**20
_LONGEST_NAME_BYTES = 200
_DEEPEST_NAME = 8
_NOT_IN_NAMES = re.compile(r'[\x00-\x1f\x7f:*?"<>|{}]')  # on some system, or without being a pattern
_DEVICES_OF_WINDOWS = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")

Received = dict[str, Path]  # by the name that a file is to have: where it lies for now


def plain_part(text: str) -> str:
    """As the name of one file or folder, which is not hidden."""
    name = _NOT_IN_NAMES.sub("_", unicodedata.normalize("NFC", text)).replace("/", "_").replace("\\", "_")
    name = re.sub(r"^\.", "_", " ".join(name.split())).rstrip(". ") or "_"
    if len(name.encode(errors="replace")) > _LONGEST_NAME_BYTES:
        raise refuse(None, f"The name '{name[:60]}…' is too long. Shorten it.")
    return "_" * bool(_DEVICES_OF_WINDOWS.fullmatch(name)) + name


def unpacked(uploads: Iterable[tuple[str, Path]], scratch: Path) -> Received:
    """Without a folder that all of them lie in."""
    found: list[tuple[str, Path]] = []
    for name, path in uploads:
        room = LARGEST_UPLOAD_BYTES - sum(each.stat().st_size for _, each in found)
        entries = _entries(name, path, scratch, room) if name.lower().endswith(".zip") else [(name, path)]
        found += [
            (_safe_name(each), at) for each, at in entries if not LITTER.search(each.replace("\\", "/"))
        ]
        if len(found) > MOST_FILES:
            raise refuse(None, f"These are more than the limit of {MOST_FILES} files. Nothing was added.")
    if not found:
        raise refuse(None, "No file was given. Drop the supplier's files here, or choose them.")
    while all("/" in name for name, _ in found) and len({name.split("/")[0] for name, _ in found}) == 1:
        found = [(name.partition("/")[2], path) for name, path in found]
    received: Received = {}
    for name, path in found:
        received[next(each for each in _spellings(name) if each not in received)] = path
    return received


def store(received: Received, folder: Path) -> list[str]:
    """Gives the names of those that are new. None replaces a file, or passes for the buyer's own."""
    stored = []
    for name, path in received.items():
        for each in _spellings(f"supplied-{name}" if OWN_NAMES.fullmatch(name) else name):
            target = folder / each
            if not target.parent.resolve().is_relative_to(folder.resolve()):
                raise refuse(None, f"'{name}' would lie outside the lot's folder, and was not added.")
            if target.is_file() and filecmp.cmp(path, target, shallow=False):
                break
            if not target.exists() and not target.is_symlink():
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.move(path, target)
                stored.append(each)
                break
    return stored


def free_folder(workspace: Path, name: str) -> Path:
    plain = plain_part(name)
    names = (plain if number == 1 else f"{plain} ({number})" for number in count(1))
    return next(workspace / each for each in names if not (workspace / each).exists())


def _spellings(name: str) -> Iterator[str]:
    path = PurePosixPath(name)
    yield name
    yield from (str(path.with_stem(f"{path.stem} ({number})")) for number in count(2))


def _safe_name(name: str) -> str:
    parts = name.replace("\\", "/").split("/")
    if ".." in parts or not parts[0] or re.fullmatch("[A-Za-z]:", parts[0]):
        raise refuse(None, f"The name '{name[:200]}' leads out of the workspace. Nothing was added.")
    if len(parts) > _DEEPEST_NAME:
        raise refuse(None, f"'{name[:200]}' lies more than {_DEEPEST_NAME} folders deep. Nothing was added.")
    return "/".join(plain_part(part) for part in parts if part not in ("", ".")) or "_"


def _entries(name: str, path: Path, scratch: Path, room: int) -> list[tuple[str, Path]]:
    """zipfile reads no more of an entry than its stated size."""
    try:
        with zipfile.ZipFile(path) as archive:
            entries = [each for each in archive.infolist() if not each.is_dir()]
            if len(entries) > MOST_FILES or sum(each.file_size for each in entries) > room:
                raise refuse(
                    None,
                    f"Unpacked, '{name}' passes the limit of {MOST_FILES} files or "
                    f"{LARGEST_UPLOAD_BYTES // 2**20} MiB. Nothing was added.",
                )
            found = []
            for number, entry in enumerate(entries):
                if stat.S_ISLNK(entry.external_attr >> 16):
                    message = (
                        f"'{entry.filename}' in '{name}' is a link, which may lead out of the workspace."
                    )
                    raise refuse(None, f"{message} Nothing was added.")
                found.append((entry.filename, target := scratch / f"{path.name}-{number}"))
                with archive.open(entry) as packed, target.open("wb") as file:
                    shutil.copyfileobj(packed, file)
            return found
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, NotImplementedError):
        message = f"'{name}' is damaged, or locked with a password. Unpack it yourself, and drop its files."
        raise refuse(None, message) from None

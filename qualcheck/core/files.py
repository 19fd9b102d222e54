"""Every input is read through a folder, which keeps its name and hash for the dossier."""

import hashlib
import os
import posixpath
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import Literal

from qualcheck.core.data_classes import dataclass, field
from qualcheck.core.errors import Place, closest, refuse

Role = Literal["specification", "pack", "evidence"]

LARGEST_FILE_BYTES = 4 * 2**30
LARGEST_KEPT_BYTES = 25 * 2**20
_READ_AHEAD: dict[Path, Future[bytes]] = {}


@dataclass(frozen=True)
class InputFile:
    """`name` is relative to the folder of its role. `content` is None for a file too large to embed."""

    role: Role
    name: str
    size: int
    sha256: str
    content: bytes | None = field(repr=False)
    path: Path | None = field(default=None, compare=False)


class Folder(ABC):
    """The files of one role. `inputs` holds those that were read, in that order."""

    def __init__(self, role: Role) -> None:
        self.role = role
        self._inputs: dict[str, InputFile] = {}
        self._large: Future[InputFile] | None = None

    @property
    def inputs(self) -> dict[str, InputFile]:
        self._await_hash()
        return self._inputs

    def read(self, name: str, named_at: Place | None = None, largest: int = LARGEST_FILE_BYTES) -> bytes:
        name = plain_name(name)
        content, path = self._load(name, named_at, largest)
        self._await_hash()

        def described(kept: bytes | None) -> InputFile:
            return InputFile(self.role, name, len(content), sha256(content), kept, path)

        if len(content) <= LARGEST_KEPT_BYTES:
            self._inputs[name] = described(content)
        else:  # it is hashed while it is parsed
            self._large = ThreadPoolExecutor(1).submit(described, None)
        return content

    def _await_hash(self) -> None:
        if self._large:
            file = self._large.result()
            self._inputs[file.name], self._large = file, None

    @abstractmethod
    def _load(self, name: str, named_at: Place | None, largest: int) -> tuple[bytes, Path | None]: ...

    def check_reach(self, name: str, named_at: Place | None) -> None:  # noqa: B027 (most folders have no bounds)
        """Refuses a file or a folder that may not be read from here."""

    @abstractmethod
    def names_in(self, directory: str, *, folders: bool = False) -> list[str]:
        """The sorted names of the files, or folders, directly in `directory`; '' is the folder itself."""


def plain_name(name: str) -> str:
    """One spelling of a relative path, whichever system it was written on."""
    return posixpath.normpath(name.replace("\\", "/"))


class DiskFolder(Folder):
    """A folder on disk. A confined one refuses names and links that lead out of it."""

    def __init__(self, role: Role, root: Path, *, confined: bool = False) -> None:
        super().__init__(role)
        self.root = root
        self.confined = confined

    def check_reach(self, name: str, named_at: Place | None) -> None:
        # A file that nothing names is the user's own choice.
        if not self.confined or named_at is None or "\0" in name:
            return
        if not Path(os.path.realpath(self.root / name)).is_relative_to(os.path.realpath(self.root)):
            raise refuse(
                named_at,
                f"'{name}' lies outside the folder of the evidence file, and would be embedded in the "
                "dossier. Move it into that folder, or run with --allow-outside-files.",
            )

    def _load(self, name: str, named_at: Place | None, largest: int) -> tuple[bytes, Path | None]:
        try:
            path = (self.root / name).resolve()
            self.check_reach(name, named_at)
            if not path.is_file():
                raise refuse(named_at, self._not_found(name, named_at))
            if path.stat().st_size > largest:
                raise refuse(named_at, f"'{name}' is larger than the limit of {largest // 2**20} MiB.")
            return _READ_AHEAD.pop(path).result() if path in _READ_AHEAD else path.read_bytes(), path
        except (OSError, ValueError, RuntimeError) as error:
            reason = getattr(error, "strerror", None) or "it is not a usable file name"
            raise refuse(named_at, f"'{name}' cannot be read: {reason}.") from None

    def _not_found(self, name: str, named_at: Place | None) -> str:
        shown = name if named_at else str(self.root / name)
        if (self.root / name).is_dir():
            return f"'{shown}' is a folder. Name a file in it."
        likely = closest(name, self.names_in(posixpath.dirname(name)))
        return f"There is no file '{shown}'." + (f" Did you mean '{likely}'?" if likely else "")

    def names_in(self, directory: str, *, folders: bool = False) -> list[str]:
        is_wanted = Path.is_dir if folders else Path.is_file
        try:
            entries = [entry.name for entry in (self.root / directory).iterdir() if is_wanted(entry)]
        except (OSError, ValueError):
            return []
        return sorted(plain_name(posixpath.join(directory, entry)) for entry in entries)


@contextmanager
def reading_ahead(path: Path) -> Iterator[None]:
    """Reads a large file beside other work. A folder that asks for it in that time gets those bytes."""
    with suppress(OSError, ValueError):  # the folder words what is wrong
        if path.is_file() and LARGEST_KEPT_BYTES < path.stat().st_size <= LARGEST_FILE_BYTES:
            _READ_AHEAD[path.resolve()] = ThreadPoolExecutor(1).submit(path.read_bytes)
    try:
        yield
    finally:
        _READ_AHEAD.clear()


def read_file(path: Path, largest: int) -> bytes:
    """A file that the user names, and that is no input of a dossier."""
    return DiskFolder("evidence", path.parent).read(path.name, largest=largest)


class StoredFolder(Folder):
    """Files held in memory, such as those embedded in a dossier."""

    def __init__(self, role: Role, files: Iterable[tuple[str, bytes]]) -> None:
        super().__init__(role)
        self.files = dict(files)

    def _load(self, name: str, named_at: Place | None, largest: int) -> tuple[bytes, Path | None]:
        if name not in self.files:
            raise refuse(named_at, f"There is no file '{name}' among the stored inputs.")
        if len(self.files[name]) > largest:
            raise refuse(named_at, f"'{name}' is larger than the limit of {largest // 2**20} MiB.")
        return self.files[name], None

    def names_in(self, directory: str, *, folders: bool = False) -> list[str]:
        above = {str(parent) for name in self.files for parent in PurePosixPath(name).parents[:-1]}
        return sorted(
            name for name in (above if folders else self.files) if posixpath.dirname(name) == directory
        )


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()

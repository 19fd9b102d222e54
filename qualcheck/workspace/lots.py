"""A lot's folder: its specification, its evidence file, the supplier's files and its dossiers."""

import os
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from qualcheck.authoring.yaml_editing import data_of, rewritten
from qualcheck.core.decoding import decode
from qualcheck.core.errors import Place, refuse
from qualcheck.core.files import LARGEST_FILE_BYTES, DiskFolder, Role, read_file, sha256
from qualcheck.dossier.saving import save
from qualcheck.spec.yaml_loader import LARGEST_YAML_BYTES

SPEC, EVIDENCE, DOSSIERS = "spec.yaml", "evidence.yaml", "dossiers"
OWN_NAMES = re.compile(
    r"(?i)(spec|evidence)\.yaml|dossiers(/.*)?|dossier(-prepared|-reviewed|-approved)?\.(pdf|html|json|xlsx|xml)"
)
# What file managers and open workbooks leave behind.
LITTER = re.compile(
    r"(?i)(^|/)(__MACOSX/|\.DS_Store$|Thumbs\.db$|desktop\.ini$|~\$|\._|\.~lock\.|\.qualcheck-|\.git/)"
)


@dataclass(frozen=True)
class Lot:
    """`spec_text` and `evidence_text` are as they were read, or as they would be after a change."""

    folder: Path
    spec_text: str = ""
    evidence_text: str = ""

    @classmethod
    def read(cls, folder: Path) -> Self:
        return cls(folder, _text(folder / SPEC), _text(folder / EVIDENCE))

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def version(self) -> str:
        return sha256(f"{self.spec_text}\0{self.evidence_text}".encode())[:16]

    def spec(self) -> dict[str, Any]:
        return data_of(self.spec_text, SPEC) if self.spec_text else {}

    def evidence(self) -> dict[str, Any]:
        return data_of(self.evidence_text, EVIDENCE) if self.evidence_text else {"format": "1"}

    def with_spec(self, data: dict[str, Any]) -> Self:
        return replace(self, spec_text=rewritten(self.spec_text, data, SPEC))

    def with_evidence(self, data: dict[str, Any]) -> Self:
        return replace(self, evidence_text=rewritten(self.evidence_text, data, EVIDENCE))

    def files(self) -> list[str]:
        """Those that were received."""
        paths = (Path(above, name) for above, _, names in os.walk(self.folder) for name in names)
        names = (path.relative_to(self.folder).as_posix() for path in paths)
        return sorted(name for name in names if not OWN_NAMES.fullmatch(name) and not LITTER.search(name))

    def opened(self, role: Role) -> DiskFolder:
        return _WithTexts(role, self)

    def check_unchanged(self, version: str) -> None:
        if Lot.read(self.folder).version != version:
            raise refuse(
                None,
                "The specification or the evidence file was changed on disk since this page was opened, so "
                "nothing was saved. What you typed is still here. Reload the page to see the files.",
            )

    def save(self, before: "Lot") -> None:
        """Each file is replaced in one step. The evidence goes first, since it records the change."""
        self.check_unchanged(before.version)
        for name, old, new in (
            (EVIDENCE, before.evidence_text, self.evidence_text),
            (SPEC, before.spec_text, self.spec_text),
        ):
            if new != old:
                save({self.folder / name: new.encode()})


class _WithTexts(DiskFolder):
    """The lot's folder, with its two files as they would be after a change."""

    def __init__(self, role: Role, lot: Lot) -> None:
        super().__init__(role, lot.folder, confined=role == "evidence")
        self.texts = {SPEC: lot.spec_text, EVIDENCE: lot.evidence_text}

    def _load(
        self, name: str, named_at: Place | None, largest: int = LARGEST_FILE_BYTES
    ) -> tuple[bytes, Path | None]:
        if name in self.texts and self.texts[name] != _text(self.root / name):
            return self.texts[name].encode(), None
        return super()._load(name, named_at, largest)


def _text(path: Path) -> str:
    if not path.is_file():
        return ""
    return decode(read_file(path, LARGEST_YAML_BYTES), path.name)[0].replace("\r\n", "\n")


def lot_names(workspace: Path) -> list[str]:
    """The folders that hold an evidence file, the one changed last first."""
    found = [each for each in workspace.glob(f"[!.]*/{EVIDENCE}") if each.is_file()]
    return [each.parent.name for each in sorted(found, key=lambda each: -each.stat().st_mtime)]


def open_lot(workspace: Path, name: str) -> Lot:
    if name not in lot_names(workspace):
        raise refuse(None, f"There is no lot '{name}' in this folder. It may have been moved or renamed.")
    return Lot.read(workspace / name)

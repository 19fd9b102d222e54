"""The files that a specification includes, and which of them include which."""

import posixpath

from qualcheck.core.data_classes import dataclass
from qualcheck.core.errors import Place, Problem, refuse, suggest
from qualcheck.core.files import Folder, plain_name
from qualcheck.core.record import Pack
from qualcheck.spec.yaml_loader import Document, read_yaml

DEEPEST_INCLUDE = 8
MOST_INCLUDES = 64

# These say what a file is, so a specification does not inherit them.
_OWN_KEYS = ("format", "id", "title", "revision", "description")


@dataclass(frozen=True)
class _File:
    folder: Folder
    name: str

    def __str__(self) -> str:
        return f"rules/{self.name}" if self.folder.role == "pack" else self.name


def read_layers(folder: Folder, name: str, packs: Folder) -> tuple[list[Document], tuple[Pack, ...]]:
    """Each file once, after all that it includes; the specification itself comes last."""
    layers: dict[_File, Document] = {}

    def visit(file: _File, named_at: Place | None, chain: tuple[_File, ...]) -> None:
        if file in chain:
            circle = " includes ".join(map(str, (*chain[chain.index(file) :], file)))
            raise refuse(named_at, f"The includes go in a circle: {circle}. Remove one of them.")
        if file in layers:
            return
        if len(chain) > DEEPEST_INCLUDE or len(layers) >= MOST_INCLUDES:
            raise refuse(
                named_at, f"Includes may be {MOST_INCLUDES} files, nested {DEEPEST_INCLUDE} deep. Merge some."
            )
        document = read_yaml(file.folder, file.name, named_at, shown_as=str(file))
        for entry, place in _entries(document):
            visit(inner := _locate(entry, place, file, packs), place, (*chain, file))
            document.includes |= {list(layers).index(inner), *layers[inner].includes}
        layers[file] = document

    visit(_File(folder, plain_name(name)), None, ())
    included = list(layers.items())[:-1]
    return list(layers.values()), tuple(_take_heading(file, document) for file, document in included)


def _entries(document: Document) -> list[tuple[str, Place]]:
    entries = document.data.pop("include", [])
    entries = [entries] if isinstance(entries, str) else entries
    if not isinstance(entries, list) or not all(isinstance(entry, str) and entry for entry in entries):
        raise refuse(document.place(("include",)), "include: Write a list of pack names or .yaml files.")
    return [(entry, document.place(("include", index))) for index, entry in enumerate(entries)]


def _locate(entry: str, place: Place, parent: _File, packs: Folder) -> _File:
    if entry.casefold().endswith((".yaml", ".yml")):
        return _File(
            parent.folder, plain_name(posixpath.join(posixpath.dirname(parent.name), plain_name(entry)))
        )
    if entry.startswith("models/"):
        raise refuse(place, f"'{entry}' is no rule pack. A model's limits hold without an include.")
    file_name = f"{entry}.yaml"
    if ".." in entry or file_name not in packs.names_in(posixpath.dirname(file_name)):
        siblings = [name.removesuffix(".yaml") for name in packs.names_in(posixpath.dirname(file_name))]
        hint = f"{suggest(entry, siblings)} " if siblings else ""
        raise refuse(
            place,
            f"There is no rule pack '{entry}'. {hint}'qualcheck packs' lists them; the name of a file of "
            "your own ends in .yaml.",
        )
    return _File(packs, file_name)


def _take_heading(file: _File, document: Document) -> Pack:
    heading = {key: document.data.pop(key) for key in _OWN_KEYS if key in document.data}
    if heading.get("format") != "1":
        document.problems.append(Problem(document.place(("format",)), "An included file needs 'format: 1'."))
    name = file.name.removesuffix(".yaml") if file.folder.role == "pack" else file.name
    return Pack(name, str(heading.get("title") or ""), str(heading.get("description") or ""))

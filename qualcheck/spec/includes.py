"""The files that a specification includes, and which of them include which."""

import json
import posixpath
from typing import Any

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.errors import Place, Problem, refuse, suggest
from qualcheck.core.files import Folder, plain_name
from qualcheck.core.record import Pack
from qualcheck.spec.yaml_loader import Document, KeyPath, read_yaml

DEEPEST_INCLUDE = 8
MOST_INCLUDES = 64

# These say what a file is, so a specification does not inherit them.
_OWN_KEYS = ("format", "id", "title", "revision", "description")


@dataclass(frozen=True)
class _File:
    folder: Folder
    name: str
    family: str = ""  # the one that includes it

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
        entries = [(file.family, *each) for each in _entries(document, document.data, ())]
        if file.family:
            _move_into_family(document, file.family, named_at)
        else:
            families = document.data.get("families")
            for family, rules in families.items() if isinstance(families, dict) else ():
                own = _entries(document, rules, ("families", family)) if isinstance(rules, dict) else []
                entries += [(family, *each) for each in own]
        for family, entry, place in entries:
            visit(inner := replace(_locate(entry, place, file, packs), family=family), place, (*chain, file))
            document.includes |= {list(layers).index(inner), *layers[inner].includes}
        layers[file] = document

    visit(_File(folder, plain_name(name)), None, ())
    included = list(layers.items())[:-1]
    _gather_scopes(list(layers.values()))
    return list(layers.values()), tuple(dict.fromkeys(_take_heading(*each) for each in included))


def specification_of(pack: str, packs: Folder) -> bytes:
    """The file that stands for a pack which is named as the specification."""
    title = json.dumps(read_yaml(packs, f"{pack}.yaml").data["title"], ensure_ascii=False)
    return f"format: 1\nid: {pack}\ntitle: {title}\ninclude: [{pack}]\n".encode()


def _gather_scopes(layers: list[Document]) -> None:
    """No file overrides what another says of its own limits, so the last one is given them all."""
    stated = [layer.data.pop("scope") for layer in layers if "scope" in layer.data]
    if stated:
        layers[-1].data["scope"] = [
            text for each in stated for text in (each if isinstance(each, list) else [each])
        ]


def _move_into_family(document: Document, family: str, named_at: Place | None) -> None:
    """Its derating becomes that of the family. Its values stay where all files keep theirs."""
    document.data.pop("parameters", None)
    if others := sorted(document.data.keys() - {*_OWN_KEYS, "scope", "derating", "values", "asks"}):
        raise refuse(named_at, f"A family can include derating only, and this file has '{others[0]}'.")
    document.data["families"] = {family: {"derating": document.data.pop("derating", {})}}
    document.places = {
        (("families", family, *path) if path[:1] == ("derating",) else path): place
        for path, place in document.places.items()
    }


def _entries(document: Document, data: dict[str, Any], path: KeyPath) -> list[tuple[str, Place]]:
    entries = data.pop("include", [])
    entries = [entries] if isinstance(entries, str) else entries
    if not isinstance(entries, list) or not all(isinstance(entry, str) and entry for entry in entries):
        raise refuse(
            document.place((*path, "include")), "include: Write a list of pack names or .yaml files."
        )
    return [(entry, document.place((*path, "include", index))) for index, entry in enumerate(entries)]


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

"""The rule packs, specifications and example lots that ship with qualcheck."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from qualcheck.authoring.yaml_text import one_line
from qualcheck.core.bundled import bundled_folder, bundled_names
from qualcheck.core.errors import refuse, suggest
from qualcheck.core.files import DiskFolder
from qualcheck.spec.includes import read_layers
from qualcheck.spec.merging import merge

_NAMED = ("screening", "tests", "derating", "predictions", "requirements", "parameters")


@dataclass(frozen=True)
class Entry:
    """`asks`, `defaults` and `names` hold those of the included packs too."""

    name: str
    title: str
    description: str
    includes: tuple[str, ...]
    asks: Mapping[str, str]
    defaults: Mapping[str, Any]
    names: Mapping[str, tuple[str, ...]]  # of the steps, tests, derated stresses and so on, by their key

    @property
    def lists(self) -> dict[str, list[str]]:
        """What it holds and needs, as lines under headings."""
        return {
            "Includes": list(self.includes),
            "Names that it uses": [f"{key}: {', '.join(names)}" for key, names in self.names.items()],
            "Asks for, under 'values:'": [f"{key}: {what}" for key, what in self.asks.items()],
            "Defaults, which 'values:' may change": [
                f"{key}: {one_line(each)}" for key, each in self.defaults.items()
            ],
        }


def entry(kind: Literal["rules", "specs"], name: str) -> Entry:
    packs = DiskFolder("pack", bundled_folder("rules"))
    folder = packs if kind == "rules" else DiskFolder("specification", bundled_folder(kind))
    layers, included = read_layers(folder, f"{name}.yaml", packs)
    data = merge(layers)[0].data
    defaults = data.get("values", {})
    asks = {key: what for key, what in data.get("asks", {}).items() if key not in defaults}
    includes = tuple(pack.name for pack in included)
    names = {key: tuple(data[key]) for key in _NAMED if key in data}
    return Entry(name, data["title"], data.get("description", ""), includes, asks, defaults, names)


def matching_packs(name: str) -> list[Entry]:
    """The pack of that name, or all those of a source such as `iec-62572-2`."""
    names = bundled_names("rules")
    found = [each for each in names if name.rstrip("/") in (each, each.partition("/")[0])]
    if name in bundled_names("specs"):
        raise refuse(None, f"'{name}' is a specification, not a pack. 'qualcheck validate {name}' prints it.")
    if not found:
        sources = {each.partition("/")[0] for each in names}
        hint = suggest(name, names if "/" in name else sorted(sources))
        raise refuse(None, f"There is no rule pack '{name}'. {hint}")
    return [entry("rules", each) for each in found]


def example_files(name: str) -> dict[str, bytes]:
    """An example lot's evidence and data, with its own spec.yaml or else the bundled one of its name."""
    names = sorted(path.parent.name for path in bundled_folder("examples").glob("*/evidence.yaml"))
    if name not in names:
        raise refuse(None, f"There is no example '{name}'. {suggest(name, names)}")
    lot = {
        path.name: path.read_bytes()
        for path in sorted((bundled_folder("examples") / name).iterdir())
        if path.suffix in (".yaml", ".csv", ".xlsx", ".stdf", ".pdf")
    }
    spec = lot.pop("spec.yaml", None) or (bundled_folder("specs") / f"{name}.yaml").read_bytes()
    return {"spec.yaml": spec, **lot}

"""A company's style, read from its YAML file."""

from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Literal

from qualcheck.core.bundled import bundled_folder
from qualcheck.core.decoding import decode
from qualcheck.core.errors import Place, refuse
from qualcheck.core.files import DiskFolder, plain_name
from qualcheck.dossier.style import LONGEST_TEXTS, Paper, Style, image_format
from qualcheck.spec.fields import Model
from qualcheck.spec.validation import Fault, validate
from qualcheck.spec.yaml_loader import read_yaml

_LARGEST_BYTES = 5 * 2**20
_TEMPLATE_ENDINGS = (".html", ".css")


class StyleFile(Model):
    """What makes a dossier a company's own."""

    format: Literal["1"] = "1"
    company: str = ""
    """The name in the letterhead."""
    address: str = ""
    """A line under the name."""
    logo: str = ""
    """A PNG, JPEG or SVG file, relative to this one."""
    paper: Paper = "A4"
    mark: str = ""
    """A confidentiality mark for every page."""
    templates: str = ""
    """A folder of templates that replace the bundled ones of the same name."""


def load_style(path: str | PathLike[str]) -> Style:
    """Raises InputError if the file, or one that it names, is refused."""
    folder = DiskFolder("specification", Path(path).parent)
    document = read_yaml(folder, Path(path).name)
    written = validate(StyleFile, document, _faults)
    logo = _logo(folder, written.logo, document.place(("logo",))) if written.logo else None
    own = folder.root / plain_name(written.templates)
    templates = read_templates(own, document.place(("templates",))) if written.templates else {}
    texts = written.model_dump(include={"paper", *LONGEST_TEXTS})
    return Style(**texts, logo=logo, templates=templates)


def read_templates(path: Path, named_at: Place | None = None) -> dict[str, str]:
    folder = DiskFolder("specification", path)
    names = [name for name in folder.names_in("") if name.endswith(_TEMPLATE_ENDINGS)]
    bundled = sorted(file.name for file in bundled_folder("templates").iterdir())
    if not set(names) & set(bundled):
        raise refuse(named_at, f"'{path}' is no folder with any of the templates {', '.join(bundled)}.")
    return {name: decode(folder.read(name, named_at, _LARGEST_BYTES), name)[0] for name in names}


def _faults(written: StyleFile) -> Iterator[Fault]:
    for key, longest in LONGEST_TEXTS.items():
        if len(getattr(written, key)) > longest:
            yield Fault((key,), f"{key}: There is room for {longest} characters. Shorten it.")


def _logo(folder: DiskFolder, name: str, named_at: Place) -> bytes:
    image = folder.read(name, named_at, _LARGEST_BYTES)
    if not image_format(image):
        raise refuse(named_at, f"logo: '{name}' cannot be read as a PNG, JPEG or SVG picture.")
    return image

"""What makes a dossier a company's own."""

import io
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal, get_args

Paper = Literal["A4", "Letter"]

LONGEST_TEXTS = {"company": 80, "address": 160, "mark": 40}


@dataclass(frozen=True, kw_only=True)
class Style:
    """`logo` is the content of a PNG, JPEG or SVG file. `templates` holds overriding templates by name.

    A `full` dossier prints the details too.
    """

    company: str = ""
    address: str = ""
    logo: bytes | None = field(default=None, repr=False)
    paper: Paper = "A4"
    mark: str = ""
    full: bool = False
    templates: Mapping[str, str] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        for key, longest in LONGEST_TEXTS.items():
            if len(getattr(self, key)) > longest:
                raise ValueError(f"The {key} has room for {longest} characters.")
        if self.paper not in get_args(Paper):
            raise ValueError(f"The paper is A4 or Letter, not '{self.paper}'.")
        if self.logo is not None and not image_format(self.logo):
            raise ValueError("The logo must be a PNG, JPEG or SVG file.")


def image_format(image: bytes) -> str:
    """'png', 'jpeg' or 'svg', and empty for anything else or a damaged file."""
    from xml.etree import ElementTree

    from PIL import Image

    damaged = suppress(OSError, SyntaxError, ValueError, Image.DecompressionBombError)
    with damaged, Image.open(io.BytesIO(image), formats=("PNG", "JPEG")) as picture:
        picture.load()
        return "png" if picture.format == "PNG" else "jpeg"
    with suppress(ElementTree.ParseError, LookupError, ValueError):
        if ElementTree.fromstring(image).tag == "{http://www.w3.org/2000/svg}svg":
            return "svg"
    return ""

"""What makes a dossier a company's own."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Paper = Literal["A4", "Letter"]


@dataclass(frozen=True, kw_only=True)
class Style:
    """`logo` is the content of an image file. `templates` holds overriding templates by file name."""

    company: str = ""
    address: str = ""
    logo: bytes | None = field(default=None, repr=False)
    paper: Paper = "A4"
    mark: str = ""
    templates: Mapping[str, str] = field(default_factory=dict, repr=False)

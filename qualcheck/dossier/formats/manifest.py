"""The list of what a PDF dossier holds, which is embedded in it for `qualcheck verify`."""

from datetime import date
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, FiniteFloat, NonNegativeInt

from qualcheck.core.files import Role
from qualcheck.dossier.style import Paper

MANIFEST_FORMAT = 1
MANIFEST_FILE = "manifest.json"
RESULT_FILE = "result.json"

Sha256 = Annotated[str, Field(pattern=r"^[0-9a-f]{64}$")]
# Versions are printed, so a forged manifest must not be able to put a sentence in their place.
Program = Literal["qualcheck", "python", "numpy", "scipy", "polars"]
Version = Annotated[str, Field(pattern=r"^[0-9][0-9A-Za-z.+!-]{0,39}$")]


class _Entry(BaseModel):
    model_config = ConfigDict(frozen=True)


class ListedInput(_Entry):
    """`attachment` is None for an input that was too large to embed."""

    role: Role
    name: str
    size: int
    sha256: Sha256
    attachment: str | None


class ListedStyle(_Entry):
    """`logo` and the values of `templates` are the names of attachments."""

    company: str
    address: str
    mark: str
    paper: Paper
    logo: str | None
    templates: dict[str, str]
    full: bool = False


class SignatureBox(_Entry):
    """`page` counts from 0, and `rectangle` is left, bottom, right and top in points."""

    page: int
    rectangle: tuple[int, int, int, int]


class Mark(_Entry):
    """What a piece of the pages stands for. Each box is a page from 0, and left, bottom, right and top."""

    says: str
    boxes: list[tuple[NonNegativeInt, FiniteFloat, FiniteFloat, FiniteFloat, FiniteFloat]]


class Manifest(_Entry):
    """`pages` holds the hash of each page's content stream, and `attachments` that of every other file.

    The first release wrote no `marks`.
    """

    format: Literal[1] = 1
    checked_on: date
    versions: dict[Program, Version]
    build: Sha256
    typeset_with: dict[str, str]
    inputs: list[ListedInput]
    style: ListedStyle
    attachments: dict[str, Sha256]
    pages: list[Sha256]
    signature_boxes: dict[str, SignatureBox]
    marks: list[Mark] | None = None

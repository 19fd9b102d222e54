"""Whether each glyph looks like the character that its font says it is. A font could call a 3 an 8."""

import io
import string
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

import numpy as np
from matplotlib.ft2font import FT2Font, LoadFlags
from matplotlib.path import Path
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFilter

from qualcheck.dossier.drawing.fonts import FONT_FILES, font_path
from qualcheck.dossier.seal.reading.ink import Run
from qualcheck.dossier.seal.stored import StoredDossier, entry

_LETTERS_AND_DIGITS = string.ascii_letters + string.digits
_KNOWN = _LETTERS_AND_DIGITS + string.punctuation + " −×≤≥µ°⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
_OTHER_TYPEFACES = (
    *("DejaVuSerif", "DejaVuSerif-Bold", "DejaVuSerif-Italic", "DejaVuSans-Oblique"),
    *("STIXGeneral", "STIXGeneralBol", "STIXGeneralItalic", "cmss10", "cmtt10"),
)
_PIXELS = 32
# How much less a glyph may resemble its own character than the one that it resembles most.
_DOUBT = 0.08


def misshapen(stored: StoredDossier, runs: Iterable[Run]) -> Iterator[tuple[Run, bool]]:
    """Each run with a glyph that is not what it is said to be, and whether it is surely another."""
    programs: dict[int, FT2Font | None] = {}
    judged: dict[tuple[int, int, str], bool | None] = {}
    for run in runs:
        font = entry(stored.reader.pages[run.page - 1], "/Resources", "/Font", f"/{run.glyphs[0].font}")
        if not font:
            yield run, False
            continue
        if id(font) not in programs:
            programs[id(font)] = _program(font)
        keys = {(id(font), glyph.number, glyph.text) for glyph in run.glyphs}
        judged |= {key: _is_true(programs[key[0]], *key[1:]) for key in keys - judged.keys()}
        if (answers := {judged[key] for key in keys}) != {True}:
            yield run, False in answers


def _program(font: Any) -> FT2Font | None:
    """Only where a number in the text is the number of a glyph, as in every dossier."""
    if font.get("/Encoding") != "/Identity-H":
        return None
    inner = font["/DescendantFonts"][0].get_object()
    program = entry(inner, "/FontDescriptor", "/FontFile2") or entry(inner, "/FontDescriptor", "/FontFile3")
    if not program or inner.get("/CIDToGIDMap", "/Identity") != "/Identity":
        return None
    return _sized(io.BytesIO(program.get_data()))


def _is_true(program: FT2Font | None, number: int, text: str) -> bool | None:
    """None where that cannot be told."""
    outline = _outline(program, number) if program else None
    if outline is None:
        return None
    own = [_outline_of(font, text) for font in _own_fonts()] if len(text) == 1 else []
    if any(each is not None and _key(each) == _key(outline) for each in own):
        return True
    if not len(outline):
        return not (text.isascii() and text.strip()) and text not in set(_KNOWN.replace(" ", ""))
    if _key(outline) in _known_outlines() or text.isspace():
        return False
    if text not in set(_LETTERS_AND_DIGITS):
        return True
    characters, pictures = _specimens()
    likeness = pictures @ _picture(outline)
    # Typefaces differ more than 1, l and I do, so a digit is told from digits, and a letter from letters.
    rivals = np.char.isdigit(characters) == text.isdigit()
    is_own = np.isin(np.char.lower(characters), list("ijl" if text in "Iil" else text.lower()))
    return True if likeness[is_own].max() >= likeness[rivals].max() - _DOUBT else None


def _sized(file: Any) -> FT2Font:
    font = FT2Font(file)
    font.set_size(100, 72)
    return font


def _outline(font: FT2Font, number: Any) -> Path | None:
    try:
        font.load_glyph(number, LoadFlags.NO_HINTING)
    except RuntimeError:
        return None
    points, codes = font.get_path()
    return Path(points.reshape(-1, 2), codes if len(codes) else None)


def _outline_of(font: FT2Font, character: str) -> Path | None:
    number = font.get_char_index(ord(character))
    return _outline(font, number) if number else None


def _key(outline: Path) -> bytes:
    return np.asarray(outline.vertices).tobytes()


@cache
def _own_fonts() -> list[FT2Font]:
    return [_sized(str(font_path(face))) for face in FONT_FILES]


@cache
def _known_outlines() -> set[bytes]:
    outlines = (_outline_of(font, character) for font in _own_fonts() for character in _KNOWN)
    return {_key(outline) for outline in outlines if outline}


@cache
def _specimens() -> tuple[NDArray[np.str_], NDArray[np.float64]]:
    """Letters and digits in the typefaces that come with matplotlib, for text in a company's own."""
    files = (font_path("regular").with_name(f"{name}.ttf") for name in _OTHER_TYPEFACES)
    fonts = [*_own_fonts(), *(_sized(str(file)) for file in files if file.exists())]
    outlines = [(each, _outline_of(font, each)) for font in fonts for each in _LETTERS_AND_DIGITS]
    outlines += [("1", _one_without_foot(stem)) for stem in (0.1, 0.2)]
    characters, pictures = zip(*((each, _picture(shape)) for each, shape in outlines if shape), strict=True)
    return np.array(characters), np.array(pictures)


def _one_without_foot(stem: float) -> Path:
    flag = [(0, 0.95 - stem), (-0.22, 0.83 - stem), (-0.26, 0.8), (0, 1)]
    return Path(np.array([(0, 0), *flag, (stem, 1), (stem, 0), (0, 0)]) * 100)


def _picture(outline: Path) -> NDArray[np.float64]:
    """Blurred and stretched to a square, as a vector whose product with another is their correlation."""
    contours = [np.asarray(each) for each in outline.to_polygons()] or [np.zeros((3, 2))]
    points = np.concatenate(contours)
    middle, (width, height) = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0) + 1e-9
    filled = np.zeros((_PIXELS, _PIXELS), bool)
    for contour in contours:
        layer = Image.new("1", filled.shape)
        placed = ((contour - middle) / (max(width, height / 2), height) * 0.85 + 0.5) * _PIXELS
        ImageDraw.Draw(layer).polygon(placed.ravel().tolist(), fill=1)
        filled ^= np.asarray(layer)
    blurred = Image.fromarray(filled).convert("L").filter(ImageFilter.GaussianBlur(_PIXELS / 20))
    vector = np.asarray(blurred, float).ravel()
    vector -= vector.mean()
    vector /= np.linalg.norm(vector) or 1
    return vector

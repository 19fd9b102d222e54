"""The typeface of a dossier. It is matplotlib's DejaVu, so that a machine without fonts can print it."""

from functools import cache
from pathlib import Path

from matplotlib import get_data_path
from matplotlib.ft2font import FT2Font, LoadFlags

FAMILY = "Dossier Sans"
FONT_FILES = {"regular": "DejaVuSans.ttf", "bold": "DejaVuSans-Bold.ttf", "mono": "DejaVuSansMono.ttf"}
_BOLD_TO_REGULAR = 1.14
_MEASURED_AT = 100  # points


def font_path(face: str) -> Path:
    return Path(get_data_path(), "fonts", "ttf", FONT_FILES[face])


def text_width(text: str, *, bold: bool = False) -> float:
    """The width of one line, in multiples of the font size."""
    return sum(map(_advance, text)) * (_BOLD_TO_REGULAR if bold else 1)


def wrapped(text: str, width: float, most_lines: int) -> list[str]:
    """`text` in lines no wider than `width` font sizes. An ellipsis stands for what has no room."""
    lines = [""]
    for character in text:
        lines[-1] += character
        if text_width(lines[-1]) > width:
            head, space, tail = lines[-1].rpartition(" ")
            lines[-1:] = [head, tail] if space else [tail[:-1], tail[-1]]
            if len(lines) > most_lines:
                return [*lines[:-2], lines[-2][:-1] + "…"]
    return lines


@cache
def _advance(character: str) -> float:
    font = _regular()
    # A script that DejaVu lacks is set in a font of the system, most often on a square body.
    if not font.get_char_index(ord(character)):
        return 1.0
    return font.load_char(ord(character), LoadFlags.NO_HINTING).linearHoriAdvance / 2**16 / _MEASURED_AT


@cache
def _regular() -> FT2Font:
    font = FT2Font(str(font_path("regular")))
    font.set_size(_MEASURED_AT, 72)
    return font

"""The typeface of a dossier. It is matplotlib's DejaVu, so that a machine without fonts can print it."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

FAMILY = "Dossier Sans"
FONT_FILES = {"regular": "DejaVuSans.ttf", "bold": "DejaVuSans-Bold.ttf", "mono": "DejaVuSansMono.ttf"}
_BOLD_TO_REGULAR = 1.14


def font_path(face: str) -> Path:
    """matplotlib is slow to load, so it is asked only where a distributor has moved its data."""
    package, file = find_spec("matplotlib"), Path("fonts", "ttf", FONT_FILES[face])
    if package and package.origin and (path := Path(package.origin).parent / "mpl-data" / file).is_file():
        return path
    from matplotlib import get_data_path

    return get_data_path() / file


def text_width(text: str, *, bold: bool = False) -> float:
    """The width of one line, in multiples of the font size."""
    advances = _advances()
    # A script that DejaVu lacks is set in a font of the system, most often on a square body.
    return sum(advances.get(character, 1.0) for character in text) * (_BOLD_TO_REGULAR if bold else 1)


def wrapped(text: str, width: float, most_lines: int) -> list[str]:
    """`text` in lines no wider than `width` font sizes. An ellipsis stands for what has no room."""
    if text_width(text) <= width:
        return [text]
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
def _advances() -> dict[str, float]:
    from fontTools.ttLib import TTFont

    with TTFont(font_path("regular"), lazy=True) as font:
        widths, body = font["hmtx"].metrics, font["head"].unitsPerEm
        return {chr(code): widths[glyph][0] / body for code, glyph in font.getBestCmap().items()}

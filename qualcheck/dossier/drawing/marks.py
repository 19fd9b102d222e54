"""How each kind of series looks. Marker and dash tell groups apart where colour is lost."""

from dataclasses import dataclass, replace

import numpy as np

from qualcheck.core.exhibits import Series

INK = "#1a1f26"
NAVY = "#1f3f66"
RED = "#a3201a"
GREY = "#66707c"

_FEW_LINES = 10
_COLOURS = (NAVY, "#b8690f", "#2c7a63", "#7a4a93", "#55606c", "#3f8fc4", "#8a7a1c", "#b04f78")
_DASHES: tuple[tuple[float, ...], ...] = ((), (7, 1.5), (5, 1.5, 1, 1.5), (1, 1.2), (5, 1, 1, 1, 1, 1))
# The corners of each marker, on a body two wide.
_MARKERS = {
    "round": [(np.cos(turn), np.sin(turn)) for turn in np.arange(8) * np.pi / 4],
    "square": [(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
    "up": [(0, -1), (1, 1), (-1, 1)],
    "diamond": [(0, -1.2), (1.2, 0), (0, 1.2), (-1.2, 0)],
    "down": [(0, 1), (1, -1), (-1, -1)],
    "left": [(-1, 0), (1, -1), (1, 1)],
    "right": [(1, 0), (-1, -1), (-1, 1)],
}


@dataclass(frozen=True)
class Mark:
    """`width` is in points, and 0 for no line. `dashes` are multiples of it."""

    colour: str
    width: float = 0
    dashes: tuple[float, ...] = ()
    marker: str = ""
    hollow: bool = False
    opacity: float = 1
    is_area: bool = False
    layer: int = 3


LIMIT = Mark(RED, 1.0, (5, 2), layer=4)
GUIDE = Mark(GREY, 0.7, (1.2, 1.8), layer=2)


def mark_of(series: Series, flagged_before: int) -> Mark:
    """Flagged series are all red, so each takes the next marker."""
    colour = _COLOURS[series.group % len(_COLOURS)]
    dashes, markers = _DASHES[series.group % len(_DASHES)], list(_MARKERS)
    points = Mark(colour, marker=markers[series.group % len(markers)], layer=5)
    flagged = Mark(RED, 1.0, marker=markers[flagged_before % len(markers)], layer=6)
    is_crowd = np.isnan(np.asarray(series.y, dtype=float)).sum() > _FEW_LINES
    return {
        "line": Mark(colour, 1.2, dashes),
        "dashed": Mark(colour, 0.8, (3.5, 2.5)),
        "points": points,
        "open_points": replace(points, hollow=True),
        "faint": Mark(colour, 0.55, dashes, opacity=0.5 if is_crowd else 0.7, layer=2),
        "flagged": Mark(RED, 0.5, layer=6) if is_crowd else flagged,
        "flagged_points": Mark(RED, marker="diamond", layer=6),
        "limit": LIMIT,
        "band": Mark(colour, opacity=0.14, is_area=True, layer=1),
        "bar": Mark(colour, opacity=0.5, is_area=True),
        "flagged_bar": Mark(RED, opacity=0.5, is_area=True),
        "bars": Mark(colour, opacity=0.5, is_area=True, layer=2),
    }[series.style]


def marker_outline(marker: str, size: float) -> str:
    """The SVG path around the place where the pen stands."""
    steps = np.diff(np.array(_MARKERS[marker]) * size / 2, axis=0, prepend=0)
    first, *others = (f"{x:.2f} {y:.2f}" for x, y in steps.tolist())
    return f"m{first}l{'l'.join(others)}z"


def swatch(mark: Mark) -> bytes:
    """A sample of `mark` for a legend, as SVG."""
    shapes = []
    if mark.is_area:
        shapes.append(f'<path d="M-7-3h14v6h-14z" fill="{mark.colour}" fill-opacity="{mark.opacity}"/>')
    if mark.width:
        dashes = " ".join(f"{dash * mark.width:g}" for dash in mark.dashes) or "none"
        shapes.append(
            f'<path d="M-9 0h18" stroke="{mark.colour}" stroke-width="{mark.width}" '
            f'stroke-dasharray="{dashes}" stroke-opacity="{mark.opacity}"/>'
        )
    if mark.marker:
        fill = "white" if mark.hollow else mark.colour
        outline = f"M0 0{marker_outline(mark.marker, 4)}"
        shapes.append(f'<path d="{outline}" fill="{fill}" stroke="{mark.colour}" stroke-width="0.6"/>')
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-9 -3 18 6">{"".join(shapes)}</svg>'.encode()

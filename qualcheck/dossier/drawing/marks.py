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
# matplotlib's name for a marker, and its outline for the legend.
_MARKERS = {
    "o": "M-2 0a2 2 0 1 0 4 0a2 2 0 1 0-4 0z",
    "s": "M-1.8-1.8h3.6v3.6h-3.6z",
    "^": "M0-2l2 4h-4z",
    "D": "M0-2.4l2.4 2.4-2.4 2.4-2.4-2.4z",
    "v": "M0 2l2-4h-4z",
    "<": "M-2 0l4-2v4z",
    ">": "M2 0l-4-2v4z",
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
    markers = list(_MARKERS)
    points = Mark(colour, marker=markers[series.group % len(markers)], layer=5)
    flagged = Mark(RED, 1.0, marker=markers[flagged_before % len(markers)], layer=6)
    is_crowd = np.isnan(np.asarray(series.y, dtype=float)).sum() > _FEW_LINES
    return {
        "line": Mark(colour, 1.2, _DASHES[series.group % len(_DASHES)]),
        "dashed": Mark(colour, 0.8, (3.5, 2.5)),
        "points": points,
        "open_points": replace(points, hollow=True),
        "faint": Mark(colour, 0.55, opacity=0.42 if is_crowd else 0.7, layer=2),
        "flagged": Mark(RED, 0.5, layer=6) if is_crowd else flagged,
        "limit": LIMIT,
        "band": Mark(colour, opacity=0.14, is_area=True, layer=1),
        "bars": Mark(colour, opacity=0.5, is_area=True, layer=2),
    }[series.style]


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
        outline = _MARKERS[mark.marker]
        shapes.append(f'<path d="{outline}" fill="{fill}" stroke="{mark.colour}" stroke-width="0.6"/>')
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-9 -3 18 6">{"".join(shapes)}</svg>'.encode()

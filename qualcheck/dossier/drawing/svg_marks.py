"""Lines, markers, areas and text as SVG elements. Places are in points, from the top left corner."""

import base64
import io
from html import escape

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.formatting import printable
from qualcheck.dossier.drawing.marks import Mark, marker_outline

_MANY_MARKERS = 80
_MOST_MARKERS_ON_A_LINE = 30
# Beyond these a series becomes a bitmap, which keeps a large lot quick to typeset and to open.
_MOST_MARKERS = 400
_MOST_VERTICES = 3000
_PIXELS_PER_POINT = 3
_UNSEEN_BEND = 0.08


def text(
    words: str, x: float, y: float, anchor: str = "start", *, upward: bool = False, **look: object
) -> str:
    """`y` is the baseline, and `look` holds further attributes."""
    place = f'transform="translate({x:.1f} {y:.1f}) rotate(-90)"' if upward else f'x="{x:.1f}" y="{y:.1f}"'
    others = "".join(f' {name.replace("_", "-")}="{value}"' for name, value in look.items())
    return f'<text {place} text-anchor="{anchor}"{others}>{escape(printable(words), quote=False)}</text>'


def line(points: Floats, mark: Mark) -> str:
    """`points` has a row for each, and NaN lifts the pen."""
    dashes = " ".join(f"{dash * mark.width:g}" for dash in mark.dashes)
    look = f'fill="none" stroke="{mark.colour}" stroke-width="{mark.width}"'
    look += f' stroke-dasharray="{dashes}"' * bool(dashes)
    look += f' stroke-opacity="{mark.opacity}"' * (mark.opacity < 1)
    return f'<path d="{_path(points)}" {look}/>'


def area(outline: Floats, mark: Mark) -> str:
    corners = _path(outline[~np.isnan(outline).any(axis=1)])
    return f'<path d="{corners}z" fill="{mark.colour}" fill-opacity="{mark.opacity}"/>' if corners else ""


def box(left: float, top: float, right: float, bottom: float, mark: Mark) -> str:
    return area(np.array([[left, top], [right, top], [right, bottom], [left, bottom]]), mark)


def trace(points: Floats, mark: Mark, size: tuple[float, float]) -> str:
    """A series as its line and its markers, in a picture of that `size`."""
    known = points[~np.isnan(points).any(axis=1)]
    if not mark.width:
        if len(known) > _MOST_MARKERS:
            return _bitmap(known, mark, size)
        return _markers(known, mark, 2.2 if len(known) > _MANY_MARKERS else 3.6)
    if len(bends := _bends(points)) > _MOST_VERTICES:
        return _bitmap(bends, mark, size)
    marked = known[:: len(known) // _MOST_MARKERS_ON_A_LINE + 1]
    return line(bends, mark) + (_markers(marked, mark, 3.0) if mark.marker else "")


def _path(points: Floats) -> str:
    is_known = ~np.isnan(points.sum(axis=1))
    follows = np.append(False, is_known[:-1])[: len(points)]
    steps = zip(follows[is_known].tolist(), points[is_known].tolist(), strict=True)
    return "".join(f"{'L' if is_joined else 'M'}{x:.1f} {y:.1f}" for is_joined, (x, y) in steps)


def _bends(points: Floats) -> Floats:
    """Without the points that lie on the way between their neighbours."""
    for _ in range(4):
        before, here, after = points[:-2:2], points[1:-1:2], points[2::2]
        detour = np.hypot(*(here - before).T) + np.hypot(*(after - here).T)
        direct = np.hypot(*(after - before).T)
        # The half width of the ellipse around both neighbours on which the point lies.
        is_on_the_way = detour**2 - direct**2 < (2 * _UNSEEN_BEND) ** 2
        points = np.delete(points, 1 + 2 * np.flatnonzero(is_on_the_way), axis=0)
    return points


def _markers(points: Floats, mark: Mark, size: float) -> str:
    outline = marker_outline(mark.marker, size)
    shapes = "".join(f"M{x:.1f} {y:.1f}{outline}" for x, y in points.tolist())
    fill = "white" if mark.hollow else mark.colour
    return f'<path d="{shapes}" fill="{fill}" stroke="{mark.colour}" stroke-width="0.6"/>' if shapes else ""


def _bitmap(points: Floats, mark: Mark, size: tuple[float, float]) -> str:
    from PIL import Image, ImageDraw, ImageFilter

    ink = Image.new("L", (round(size[0] * _PIXELS_PER_POINT), round(size[1] * _PIXELS_PER_POINT)))
    pen, pixels, shade = ImageDraw.Draw(ink), points * _PIXELS_PER_POINT, round(255 * mark.opacity)
    if mark.width:
        for stroke in np.split(pixels, np.flatnonzero(np.isnan(pixels).any(axis=1))):
            known = stroke[~np.isnan(stroke).any(axis=1)]
            pen.line(known.ravel().tolist(), shade, round(mark.width * _PIXELS_PER_POINT))
    else:
        pen.point(pixels.ravel().tolist(), shade)
        ink = ink.filter(ImageFilter.MaxFilter(5))
    picture, saved = Image.new("RGB", ink.size, mark.colour), io.BytesIO()
    picture.putalpha(ink)
    picture.save(saved, "PNG")
    source = f"data:image/png;base64,{base64.b64encode(saved.getvalue()).decode()}"
    return f'<image width="{size[0]:g}" height="{size[1]:g}" href="{source}"/>'

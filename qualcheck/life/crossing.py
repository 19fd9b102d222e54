"""Where a costly function crosses zero, in few evaluations. It may leap, be infinite, or turn back."""

from collections.abc import Callable
from math import copysign, isfinite

Point = tuple[float, float]

# The search aims this far on the positive side, so that its answer is not undone by rounding.
_AIM = 2e-6
_TOLERANCE = 1e-6
_MOST_STEPS = 70


def crossing(
    function: Callable[[float], float], start: Point, step: float, span: tuple[float, float]
) -> float | None:
    """A zero within `span`, sought from the known point `start`; at a leap, the leap's positive side.

    `step` is the first stride, toward where the zero is expected. None where no change of sign is met.
    """

    def at(x: float) -> Point:
        return x, function(x) - _AIM

    first = (start[0], start[1] - _AIM)
    if 0 <= start[1] < _AIM + _TOLERANCE:
        return start[0]
    ahead, behind = span[::-1] if step > 0 else span
    found = _walk(at, first, step, ahead)
    return _walk(at, first, (behind - start[0]) / 4, behind) if found is None else found


def _walk(at: Callable[[float], Point], start: Point, step: float, end: float) -> float | None:
    points = [start]
    for _ in range(_MOST_STEPS):
        x, y = points[-1]
        if x == end:
            return None
        points.append(at(end if abs(step) >= abs(end - x) else x + step))
        if abs(points[-1][1]) < _TOLERANCE:
            return points[-1][0]
        if (points[-1][1] > 0) != (y > 0):
            return _narrow(at, points)
        guess = _guess(points)
        strides = (guess - points[-1][0]) / step
        if strides > 0 and _is_close(points):
            return guess if (end - guess) * step >= 0 else None
        step *= min(strides, 10.0) if strides > 0 else 3.0
    return None


def _narrow(at: Callable[[float], Point], points: list[Point]) -> float:
    """The last two points lie on either side. Interpolation, with bisection where that gains too little."""
    below, above = sorted(points[-2:], key=lambda point: point[1])
    for _ in range(_MOST_STEPS):
        guess, ends = _guess(points), sorted((below[0], above[0]))
        is_inside = ends[0] < guess < ends[1]
        if is_inside and _is_close(points):
            return guess
        is_gaining = len(points) < 4 or abs(points[-1][1]) < 0.5 * abs(points[-3][1])
        points.append(point := at(guess if is_inside and is_gaining else sum(ends) / 2))
        if abs(point[1]) < _TOLERANCE:
            return point[0]
        below, above = (below, point) if point[1] > 0 else (point, above)
        if abs(above[0] - below[0]) < 1e-7 * max(abs(above[0]), 0.1):
            break
    return above[0]


def _guess(points: list[Point]) -> float:
    """By inverse interpolation through the last three points, or two; NaN where they give nothing."""
    (x1, y1), (x2, y2) = points[-2:]
    if not (isfinite(y1) and isfinite(y2)) or y1 == y2:
        return float("nan")
    slope = (x2 - x1) / (y2 - y1)
    straight = -y2 * slope
    if len(points) > 2 and isfinite(y0 := points[-3][1]) and y0 not in (y1, y2):
        bend = y1 * y2 * (slope - (x1 - points[-3][0]) / (y1 - y0)) / (y2 - y0)
        return x2 + straight + copysign(min(abs(bend), abs(straight) / 2), bend)
    return x2 + straight


def _is_close(points: list[Point]) -> bool:
    """Whether the next guess needs no evaluation: its error is about the product of the last misses."""
    if len(points) < 3:
        return False
    earliest, earlier, last = (abs(y) for _, y in points[-3:])
    return last < min(1e-3, earlier / 10) and last * earlier * min(earliest, 1.0) < 3 * _TOLERANCE

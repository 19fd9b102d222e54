"""The extreme of a figure on a contour of the likelihood: a likelihood-ratio bound on any smooth figure.

A contour is named by its root, √(2 × the fall of the log-likelihood from its peak). The search walks along
it by Newton steps (after Venzon and Moolgavkar, Applied Statistics 37, 1988), and never leaves it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from qualcheck.life.fitting import Peak
from qualcheck.life.numerics import Array, Expansion, expand, inverse_root

Objective = Callable[[Array], Array]

_MOST_STEPS = 80
_FARTHEST = 1e4  # standard errors


@dataclass(frozen=True, eq=False)
class Extreme:
    """`tangents` span the directions that keep the figure as it is; `information` is their curvature."""

    point: Array
    value: float
    tangents: Array
    information: Array


class SignedContours:
    """The extremes of an objective: its highest values for positive roots, its lowest for negative ones."""

    def __init__(self, peak: Peak, objective: Objective, scan: bool) -> None:
        """Without `scan`, contours are trusted to be near enough to ellipses to hold one summit each."""
        self._peak, self._objective, self._scan = peak, objective, scan
        self._found: dict[float, Extreme | None] = {}

    def extreme(self, root: float) -> Extreme | None:
        if root not in self._found:

            def objective(points: Array) -> Array:
                return np.asarray(np.sign(root) * self._objective(points))

            directions = self._toward_known(root)
            if not len(directions):
                directions = _fan(self._peak, objective)[: None if self._scan else 1]
            self._found[root] = _highest(self._peak, objective, abs(root), directions)
        return self._found[root]

    def _toward_known(self, root: float) -> Array:
        """The direction of the latest extreme found on a contour close to this one, if there is one."""
        known = [found for other, found in self._found.items() if found and 0.8 < other / root < 1.25]
        return np.array([found.point - self._peak.point for found in known[-1:]])

    def value(self, root: float) -> float:
        """NaN where the contour has no extreme."""
        if abs(root) < 0.01:
            return float(np.interp(root, [-0.01, 0.01], [self.value(-0.01), self.value(0.01)]))
        found = self.extreme(root)
        return float(np.sign(root)) * found.value if found else np.nan


def _highest(peak: Peak, objective: Objective, root: float, directions: Array) -> Extreme | None:
    """The highest value of a batched objective on a contour, or None if it rises without end.

    A contour can hold several summits. The walk starts in the best of the `directions` from the peak.
    """
    points, crossed = _along_rays(peak, directions, root)
    heights = objective(points)
    if np.isnan(heights).all():
        return None
    best = np.nanargmax(heights)
    return _walk(peak, objective, points[best], root) if crossed[best] else None


def _fan(peak: Peak, objective: Objective) -> Array:
    """First the direction of the Wald bound, then circles through it in every plane."""
    size = len(peak.point)
    gradient = expand(
        lambda steps: objective(peak.point + steps @ peak.axes.T), np.zeros(size), 1e-3
    ).gradient
    if not (np.isfinite(gradient).all() and gradient.any()):
        gradient = np.ones(size)
    ahead = gradient / np.linalg.norm(gradient)
    angles = np.pi / 6 * np.array([1, 2, 3, 4, 5, 7, 8, 9, 10, 11])[:, None]
    circles = [np.cos(angles) * ahead + np.sin(angles) * aside for aside in _perpendiculars(ahead).T]
    return np.asarray(np.concatenate([[ahead, -ahead], *circles]) @ peak.axes.T)


def _perpendiculars(vector: Array) -> Array:
    return np.asarray(np.linalg.qr(vector[:, None], mode="complete")[0][:, 1:])


def _along_rays(peak: Peak, directions: Array, root: float) -> tuple[Array, Array]:
    """Where rays from the peak meet the contour, and whether they do. Newton's method within a bracket."""
    lengths = np.sqrt(np.abs(np.einsum("bi,ij,bj->b", directions, peak.information, directions)))
    directions = directions / lengths[:, None]
    distance = np.full(len(directions), root)
    inside, outside = np.zeros(len(directions)), np.full(len(directions), np.inf)
    for _ in range(40):
        value, gradient, _ = peak.likelihood.evaluate(peak.point + distance[:, None] * directions)
        reached = np.sqrt(2 * np.maximum(peak.value - value, 0))
        crossed = np.abs(reached - root) < 1e-3 * root
        if (crossed | (distance >= _FARTHEST)).all():
            break
        short = reached < root
        inside, outside = np.where(short, distance, inside), np.where(short, outside, distance)
        newton = distance + (reached - root) * reached / np.vecdot(gradient, directions)
        trusted = (newton > inside) & (newton < np.minimum(outside, 3 * distance)) & (reached < 3 * root)
        fallback = np.minimum((inside + outside) / 2, np.minimum(3 * distance, _FARTHEST))
        distance = np.where(crossed, distance, np.where(trusted, newton, fallback))
    return peak.point + distance[:, None] * directions, crossed


def _onto_contour(peak: Peak, point: Array, direction: Array, root: float) -> tuple[Array, Expansion] | None:
    """Slide a nearby point onto the contour, along a direction in which the likelihood rises."""
    level, worst = peak.value - root**2 / 2, np.inf
    for _ in range(12):
        here = Expansion(*(part[0] for part in peak.likelihood.evaluate(point[None])))
        miss, slope = level - here.value, here.gradient @ direction
        if abs(miss) < 1e-10 + 1e-14 * abs(level):
            return point, here
        if not (slope > 0 and abs(miss) < worst):
            return None
        point, worst = point + direction * miss / slope, float(abs(miss))
    return None


def _walk(peak: Peak, objective: Objective, point: Array, root: float) -> Extreme | None:
    landed = _onto_contour(peak, point, peak.point - point, root)
    reach = max(root, 0.5)
    for _ in range(_MOST_STEPS):
        if landed is None:
            return None
        point, here = landed
        found = _local_step(peak, objective, point, here)
        if found is None:
            return None
        extreme, step, length, gain, inward = found
        if gain < 1e-9:
            return extreme
        reach = min(2 * reach, length)
        for _ in range(14):
            landed = _onto_contour(peak, point + step * reach / length, inward, root)
            if landed is not None and objective(landed[0][None])[0] > extreme.value:
                break
            reach /= 2
        else:
            return extreme if gain < 1e-4 else None
    return None


def _local_step(
    peak: Peak, objective: Objective, point: Array, here: Expansion
) -> tuple[Extreme, Array, float, float, Array] | None:
    """This point as an extreme; Newton's step from it, its length and its gain; and the way inward."""
    if not np.isfinite(here.hessian).all():
        return None
    # Axes that suit the likelihood at this point, which far from the peak may be much wider or narrower.
    axes = peak.axes @ inverse_root(peak.axes.T @ here.hessian @ peak.axes, floor=1e-3)
    figure = expand(lambda steps: objective(point + steps @ axes.T), np.zeros(len(point)), step=1e-3)
    normal = here.gradient @ axes
    if not np.isfinite(figure.hessian).all():
        return None
    multiplier = np.linalg.norm(normal) / max(float(np.linalg.norm(figure.gradient)), 1e-300)
    along = _perpendiculars(normal)
    information = along.T @ (-axes.T @ here.hessian @ axes - multiplier * figure.hessian) @ along
    pull = multiplier * figure.gradient @ along
    softness = inverse_root(information, floor=1e-3)
    step = softness @ (pull @ softness)
    extreme = Extreme(point, float(figure.value), axes @ along, information)
    return extreme, axes @ along @ step, float(np.linalg.norm(step)), float(pull @ step), axes @ normal

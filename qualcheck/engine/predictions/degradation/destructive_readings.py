"""The one reading of each device of a destructive test, and the path laws fitted to them."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.data_classes import dataclass
from qualcheck.core.formatting import format_number, listing
from qualcheck.engine.predictions.acceleration_factors import Acceleration
from qualcheck.engine.predictions.degradation.lot import Lot
from qualcheck.engine.predictions.degradation.whole_lot import (
    AS_WELL,
    BETTER,
    MISFIT_SIGNIFICANCE,
    TURNS_UP,
    PathLaw,
)
from qualcheck.engine.predictions.obstacles import Obstacle
from qualcheck.life.degradation.destructive import GroupFit, Groups
from qualcheck.life.degradation.lot_departures import UPTURN_GAIN
from qualcheck.life.degradation.lot_shapes import LotPath
from qualcheck.life.degradation.path_shapes import LAWS, PLAIN, UPTURN, Law, Scale
from qualcheck.life.importance import quantile
from qualcheck.life.numerics import label_by, quietly
from qualcheck.life.parameters import Parameters
from qualcheck.spec.degradation import Path

_RIVALS = (PathLaw("power"), PathLaw("linear"), PathLaw("exponential"), PathLaw("two_stage"))
_OUTLIER_SIGNIFICANCE = 0.01
_FEWEST_SPARE_READINGS = 3


@dataclass(frozen=True)
class DestructiveReadings:
    """Of a lot with one row for each device. Arrays are of the devices that were read."""

    lot: Lot
    acceleration: Acceleration
    path: Path

    @cached_property
    def is_read(self) -> Mask:
        return np.asarray(np.isfinite(self.lot.readings[0]))

    @cached_property
    def values(self) -> Floats:
        return np.asarray(self.lot.readings[0, self.is_read])

    @cached_property
    def time(self) -> Floats:
        """The read point of each."""
        tables = [member.followed.schedule.table for member in self.lot.members]
        recorded = self.lot.recorded_time[0]
        nominal = np.concatenate([table.read_points[table.point] for table in tables])
        # No group is credited with more time than its least aged device had.
        group = label_by([nominal, self.lot.cells.astype(float)], len(nominal))
        least = np.full(group.max() + 1, np.inf)
        np.minimum.at(least, group, recorded)
        return np.asarray(least[group][self.is_read])

    @property
    def length(self) -> float:
        return float(self.time.max())

    @property
    def limit(self) -> float:
        lower, upper = (float(each[0]) for each in self.lot.limits)
        return lower if np.isfinite(lower) else upper

    @property
    def direction(self) -> int:
        return -1 if np.isfinite(self.lot.limits[0][0]) else 1

    @cached_property
    def design(self) -> tuple[Floats, Floats]:
        """The covariates and offsets of the laws. Those of unaged devices, which may be unknown, are 0."""
        covariates, offset = self.acceleration.design(self.lot.stresses, len(self.is_read))
        is_aged = self.time > 0
        return np.where(is_aged[:, None], covariates[self.is_read], 0), np.where(
            is_aged, offset[self.is_read], 0
        )

    @cached_property
    def _centre(self) -> tuple[Floats, float]:
        """Of the harshest cell as far as the given laws say, at the mean of the fitted ones."""
        covariates, offset = (each[self.time > 0] for each in self.design)
        harshest = (offset + covariates @ np.nan_to_num(self.acceleration.given_slopes)).argmin()
        centre = np.where(
            np.isnan(self.acceleration.given_slopes), covariates.mean(axis=0), covariates[harshest]
        )
        return centre, float(offset[harshest])

    @cached_property
    def _covariate_scale(self) -> Floats:
        return np.asarray(self.design[0][self.time > 0][:, self.acceleration.fitted].std(axis=0))

    @cached_property
    def shortage(self) -> str:
        """Why the readings are too few to fit; or nothing."""
        group = label_by([self.time, *self.design[0].T, self.design[1]], len(self.time))
        groups, fitted = len(np.unique(group)), self.acceleration.fitted
        needed = 3 + len(fitted) + (self.stated == PathLaw("power") or self.path.law == "auto")
        if groups < needed or len(np.unique(self.time)) < 3:
            return f"at least {needed} groups of devices, taken out at three times or more"
        if (
            len(self.time) - groups < _FEWEST_SPARE_READINGS
            or label_by([group, self.values], len(group)).max() < groups
        ):
            return "several devices in a group, whose readings scatter"
        aged = self.design[0][self.time > 0][:, fitted]
        if fitted and np.linalg.matrix_rank(aged - aged[0]) < len(fitted):
            names = listing([self.acceleration.terms[column].constant_name for column in fitted])
            return f"groups at further levels of stress, or a stated {names}"
        return ""

    @property
    def stated(self) -> PathLaw:
        """Under `auto`, the power law."""
        exponent = None if isinstance(self.path.exponent, str) else float(self.path.exponent)
        return PathLaw("power" if self.path.law == "auto" else self.path.law, exponent)

    def scale(self, law: PathLaw) -> Scale:
        scale = LAWS[law.name].scale
        return PLAIN if self.lot.unit.logarithmic else scale

    @quietly()
    def _fit(self, law: PathLaw, shape: Law | None = None) -> GroupFit | None:
        scale, step = self.scale(law), 1e-6 * np.abs(self.values).max()
        way = self.direction * (scale.forward(self.values) - scale.forward(np.array(self.limit)))
        if not np.isfinite(way).all():
            return None
        rise = (scale.forward(self.values + step) - scale.forward(self.values)) / step
        (covariates, offset), laws, is_aged = self.design, self.acceleration, self.time > 0
        covariates = (covariates - self._centre[0]) * is_aged[:, None]
        offset = (offset - self._centre[1]) * is_aged + covariates @ np.nan_to_num(laws.given_slopes)
        fitted = covariates[:, laws.fitted] / self._covariate_scale
        path = LotPath(shape or LAWS[law.name], law.given, (self.time[is_aged].min() / self.length, 1.0))
        groups = Groups.of(path, way / way.std(), self.time / self.length, fitted, offset)
        return GroupFit.of(groups, float(np.log(rise / way.std()).sum()))

    @cached_property
    def fits(self) -> dict[PathLaw, GroupFit]:
        """By the laws that a bound must hold under; the first gives the estimate. Empty without a fit."""
        found = {law: fit for law in dict.fromkeys((self.stated, *_RIVALS)) if (fit := self._fit(law))}
        if self.stated not in found:
            return {}
        least = max(fit.score for fit in found.values()) - AS_WELL
        if self.path.law != "auto":
            least = max(least, found[self.stated].score + BETTER)
        laws = [law for law, fit in found.items() if fit.score >= least or law == self.stated]
        return {law: found[law] for law in laws}

    @property
    def first(self) -> GroupFit:
        return next(iter(self.fits.values()))

    @property
    def shows_drift(self) -> bool:
        rate, weights = self.first.draws.rate, self.first.weights
        return quantile(rate, weights, 0.5) < 4 * quantile(rate, weights, 0.05)

    def describe(self, law: PathLaw) -> str:
        fit, title = self.fits[law], LAWS[law.name].title
        if law.name != "power":
            return title
        exponent = format_number(float(fit.groups.path.shape(fit.peak.shapes)[0]))
        return f"{title}, n = {exponent}" + " (fitted)" * (law.given is None)

    def lives(self, fit: GroupFit) -> Parameters:
        """Per draw."""
        slopes = np.tile(self.acceleration.given_slopes, (len(fit.weights), 1))
        slopes[:, self.acceleration.fitted] = fit.draws.slopes / self._covariate_scale
        return fit.lives(np.log(self.length) - slopes @ self._centre[0] - self._centre[1], slopes)

    @quietly()
    def doubts(self) -> Sequence[Obstacle]:
        judged = self.fits.values() if self.path.law == "auto" else [self.first]
        title, found = self.lot.parameter_title, []
        if not any(fit.p_of_misfit >= MISFIT_SIGNIFICANCE for fit in judged):
            reason = f"The groups' means of {title} depart from the path by more than their scatter explains."
            found.append(
                Obstacle(reason, "Please explain the shape of the drift, so that a law can be agreed.")
            )
        upturn = self._fit(PathLaw("linear"), UPTURN)
        if upturn and upturn.score > max(fit.score for fit in self.fits.values()) + UPTURN_GAIN:
            found.append(TURNS_UP)
        is_outlier = self.is_read.copy()
        is_outlier[self.is_read] = self.first.p_of_outliers < _OUTLIER_SIGNIFICANCE
        if names := self.lot.names_of(is_outlier):
            reason = f"The {title} of {listing(names)} lies far from its group, towards the limit."
            found.append(Obstacle(reason, f"Please explain the {title} of {listing(names, most=40)}."))
        return found

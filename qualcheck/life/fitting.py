"""Maximum-likelihood fits of lives and of failure counts."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qualcheck.life.composite import CompositeLikelihood
from qualcheck.life.data import Lives
from qualcheck.life.distributions import DISTRIBUTIONS, NORMAL, Distribution
from qualcheck.life.existence import NoEstimate, find_exposure_problem, find_problem, plainly_exists
from qualcheck.life.likelihood import LinearLikelihood
from qualcheck.life.newton import Likelihood, Maximum, maximise
from qualcheck.life.numerics import Array, inverse_root, jacobian, quietly
from qualcheck.life.parameters import Model, Parameters, Population
from qualcheck.life.targets import Target

# Large data are first fitted on about this many of their rows, which leaves two or three passes over all.
_PILOT_ROWS = 1000
# A few lives of any sample lie close by chance, so a tight cluster must gain this much log-likelihood.
_CLEAR_CLUSTER = 8.0


@dataclass(frozen=True, eq=False)
class Peak:
    """The top of a likelihood, in the likelihood's own coordinates."""

    likelihood: Likelihood
    point: Array
    value: float
    information: Array

    @cached_property
    def axes(self) -> Array:
        """Columns that are uncorrelated steps of one standard error."""
        return inverse_root(self.information, floor=1e-8)


@dataclass(frozen=True, eq=False)
class Fit:
    """A model fitted to lives. It has a `peak`, or else a `problem` that says why not.

    `counted` marks failure counts in device-hours, which follow a Poisson law.
    """

    lives: Lives
    model: Model
    peak: Peak | None
    problem: NoEstimate | None
    counted: bool = False

    @property
    def distribution(self) -> Distribution:
        return self.model.distribution

    @property
    def devices(self) -> float:
        return self.lives.devices

    @property
    def failures(self) -> float:
        return self.lives.failures

    @property
    def log_likelihood(self) -> float:
        """Of the lives in hours, not of their logarithms."""
        return self.peak.value if self.peak else np.nan

    @property
    def free_columns(self) -> list[int]:
        return self.model.free_columns(self.lives.covariates.shape[1])

    @property
    def location_terms(self) -> int:
        """How many fitted parameters move the location."""
        return 1 + len(self.free_columns)

    @property
    def only_location_is_free(self) -> bool:
        return self.model.population == "single" and not self.free_columns and self.model.spread is not None

    @cached_property
    @quietly()
    def estimate(self) -> Parameters:
        if self.peak is None:
            return self._without_estimate()
        found = self.peak.likelihood.parameters(self.peak.point)
        if self.lives.reported and self.distribution.standard is NORMAL and self.model.spread is None:
            # A supplier reports the sample deviation, and expects to see that figure again.
            degrees = max(self.failures - self.location_terms, 1)
            return replace(found, spread=np.asarray(found.spread * np.sqrt(self.failures / degrees)))
        return found

    def _without_estimate(self) -> Parameters:
        endless = self.only_location_is_free and self.failures == 0 and self.devices > 0
        slopes = self.model.given_slopes(self.lives.covariates.shape[1])
        slopes[self.free_columns] = np.nan
        location, spread = np.array(np.inf if endless else np.nan), np.array(self.model.spread or np.nan)
        weak = np.array(1.0 if self.model.population == "single" else np.nan)
        return Parameters(self.distribution, location, slopes, spread, self.model.population, weak)

    @quietly()
    def value(self, target: Target) -> float:
        """The point estimate of a figure."""
        return target.figure(float(target.working(self.estimate)))

    @quietly()
    def standard_error(self, target: Target) -> float:
        """By the delta method, on the target's working scale."""
        peak = self.peak
        if peak is None:
            return np.nan
        gradient = jacobian(
            lambda steps: target.working(peak.likelihood.parameters(peak.point + steps @ peak.axes.T)),
            np.zeros(len(peak.point)),
            step=1e-4,
        )
        return float(np.linalg.norm(gradient))

    def refit(self, lives: Lives | None = None, distribution: str | None = None, **given: Any) -> "Fit":
        """The same fit with other lives, another distribution, or other keywords of `fit_lives`."""
        model = self.model
        kept: dict[str, Any] = {
            "spread": None if model.distribution.spread else model.spread,
            "slopes": model.slopes,
            "population": model.population,
        }
        fit = fit_lives(lives or self.lives, distribution or self.distribution.name, **(kept | given))
        return replace(fit, counted=self.counted)


@quietly()
def fit_lives(
    lives: Lives,
    distribution: str,
    *,
    spread: float | None = None,
    slopes: Mapping[int, float] | None = None,
    population: Population = "single",
) -> Fit:
    """Fit every parameter that is not given. Data that admit no estimate give a fit with a `problem`."""
    family = DISTRIBUTIONS[distribution]
    if spread is not None and not 0 < spread < np.inf:
        raise ValueError(f"a spread must be positive, not {spread}")
    model = Model(family, population, family.spread or spread, dict(slopes or {}))
    lives = lives.informative()
    found = _find_peak(lives, model) if lives.failures else NoEstimate("no_failures")
    return Fit(lives, model, found, None) if isinstance(found, Peak) else Fit(lives, model, None, found)


def fit_rates(
    failures: ArrayLike,
    device_hours: ArrayLike,
    covariates: ArrayLike | None = None,
    offset: ArrayLike | None = None,
    *,
    slopes: Mapping[int, float] | None = None,
) -> Fit:
    """A constant rate from each cell's failures and device-hours, by Poisson likelihood.

    Evans, Accelerated Testing of Electronic Parts (1968), appendix C. The likelihood is that of
    exponential lives which share each cell's device-hours equally.
    """
    events = np.atleast_1d(np.asarray(failures, dtype=float))
    count = np.where(events > 0, events, 1.0)
    lives = Lives.from_status(np.asarray(device_hours) / count, events > 0, count, covariates, offset)
    return replace(fit_lives(lives, "exponential", slopes=slopes), counted=True)


def _find_peak(lives: Lives, model: Model) -> Peak | NoEstimate:
    columns = lives.covariates.shape[1]
    free = model.free_columns(columns)
    stepped = any(
        history.covariates.size and history.covariates[:, free].any() for history in lives.histories
    )
    if not stepped and (model.distribution.logarithmic or not free):
        found = _linear_peak(lives, model)
        # Truncated lives take their existence check and their first slopes from here too.
        if (model.population == "single" and not lives.truncated) or isinstance(found, NoEstimate):
            return found
    elif stepped:
        problem = find_exposure_problem(lives, free)
        return problem or _composite_peak(lives, model, model.given_slopes(columns))
    else:
        # A factor scales a normal life's spread too. The lognormal is its nearest linear relative.
        relative = Model(
            DISTRIBUTIONS["lognormal"], spread=None if model.spread is None else 0.3, slopes=model.slopes
        )
        found = _linear_peak(lives, relative)
        if isinstance(found, NoEstimate):
            return found
    return _composite_peak(lives, model, found.likelihood.parameters(found.point).slopes)


def _linear_peak(lives: Lives, model: Model) -> Peak | NoEstimate:
    likelihood = LinearLikelihood.of(lives, model)
    is_large = likelihood.rows >= 5 * _PILOT_ROWS
    pilot = likelihood.thinned(int(np.sqrt(likelihood.rows / _PILOT_ROWS) * 3)) if is_large else None
    # Rows that pin the parameters down by themselves do so with any others beside them.
    if not (pilot and plainly_exists(pilot)) and (problem := find_problem(likelihood)):
        return problem
    top = (pilot and _climb_from(pilot, likelihood)) or maximise(likelihood, likelihood.starts())
    if not top.converged[0]:
        return NoEstimate("not_converged")
    if model.spread is None and top.point[0, -1] < 1e-9:
        return NoEstimate("spread_unbounded")
    return Peak(likelihood, top.point[0], float(top.value[0]), -top.hessian[0])


def _climb_from(pilot: LinearLikelihood, likelihood: LinearLikelihood) -> Maximum | None:
    guess = maximise(pilot, pilot.starts(), tolerance=1.0)
    # The curvature changes over a step of one standard error by about 1/√failures, so it keeps five digits.
    failing_rows = likelihood.rows - len(likelihood.blocks.survived.weight)
    top = maximise(likelihood, guess.point, tolerance=1e-10 * failing_rows)
    return top if top.converged[0] else None


def _composite_peak(lives: Lives, model: Model, slopes: Array) -> Peak | NoEstimate:
    if model.population == "limited" and model.spread is None and _failures_show_no_spread(lives, model):
        return NoEstimate("no_spread")
    likelihood = CompositeLikelihood.of(lives, model, slopes)
    if found := _highest_sound_peak(likelihood, likelihood.starts()):
        return found
    if model.population != "mixed":
        return NoEstimate("entered_late" if lives.truncated else "not_converged")
    single = fit_lives(lives, model.distribution.name, spread=model.spread, slopes=model.slopes)
    found = _highest_sound_peak(likelihood, likelihood.starts(clustered=True))
    return (
        found if found and found.value > single.log_likelihood + _CLEAR_CLUSTER else NoEstimate("collapsed")
    )


def _highest_sound_peak(likelihood: CompositeLikelihood, starts: Array) -> Peak | None:
    tops = maximise(likelihood, starts)
    for best in np.argsort(-tops.value):
        point, information = tops.point[best], -tops.hessian[best]
        if not likelihood.is_sound(point):
            continue
        if tops.converged[best] and (np.linalg.eigvalsh(information) > 1e-4).all():
            return Peak(likelihood, point, float(tops.value[best]), information)
        if likelihood.model.population != "mixed":
            break
    return None


def _failures_show_no_spread(lives: Lives, model: Model) -> bool:
    """In a limited population a survivor may simply be sound, so it cannot vouch for a spread."""
    failures = lives.select(lives.failed)
    problem = fit_lives(failures, model.distribution.name, slopes=model.slopes).problem
    return problem is not None and problem.cause in ("no_spread", "no_survivors")

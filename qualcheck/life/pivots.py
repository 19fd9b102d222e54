"""Exact bounds for complete lognormal and normal samples, and the hand method of IEC TR 62572-2."""

from dataclasses import replace

import numpy as np
from scipy import special

from qualcheck.life.ageing_in_service import Service
from qualcheck.life.distributions import NORMAL, chi_square_quantile
from qualcheck.life.fitting import Fit
from qualcheck.life.likelihood import LinearLikelihood
from qualcheck.life.numerics import Array, bisect
from qualcheck.life.parameters import Parameters
from qualcheck.life.statement import Bound, Question
from qualcheck.life.targets import Custom, FailureRate, FractionFailed, LifeAt, Location, Slope, Spread


def is_complete_normal(fit: Fit) -> bool:
    linear = fit.peak is not None and isinstance(fit.peak.likelihood, LinearLikelihood)
    return linear and fit.distribution.standard is NORMAL and bool(fit.lives.exact.all())


def exact_bound(question: Question) -> Bound | None:
    """By Student's t, noncentral t or chi-square, where the figure has such a pivot.

    Meeker, Hahn and Escobar, Statistical Intervals (2017), chapter 4; with covariates the sample size gives
    way to the leverage of the service conditions.
    """
    fit, target = question.fit, question.target
    if not is_complete_normal(fit) or fit.model.spread is not None:
        return None
    degrees = fit.devices - fit.location_terms
    best, deviation = _least_squares(fit)
    if degrees < 1:
        return None
    common = {"degrees_of_freedom": degrees, "sample_deviation": deviation}
    if isinstance(target, Spread):
        chi_square = chi_square_quantile(1 - question.level, degrees)
        working = np.log(deviation) + np.log(degrees / chi_square) / 2
        return question.answer(working, "chi-square", chi_square=chi_square, **common)
    if isinstance(target, Slope | Location):
        error = fit.standard_error(target) * deviation / float(best.spread)
        t = special.stdtrit(degrees, question.level)
        common |= {"t": t, "standard_error": error}
        return question.answer(target.working(best) + t * error, "Student t", **common)
    if not isinstance(target, LifeAt | FractionFailed | FailureRate) or not _is_linear(fit, target.service):
        return None
    if isinstance(target, FailureRate) and target.kind != "average":
        return None
    service = target.service
    centre = Custom(lambda parameters: parameters.location - service.log_pace(parameters)[..., 0])
    root_leverage = fit.standard_error(centre) / float(best.spread)
    if isinstance(target, LifeAt):
        z = float(NORMAL.at_log_survival(np.array(service.part_log_survival(target.fraction))))
        k = root_leverage * special.nctdtrit(degrees, z / root_leverage, question.level)
    else:
        y = fit.distribution.to_axis(service.log_age(best, np.log([target.hours])))[0]
        k = (y - best.location) / deviation
        z = root_leverage * _noncentrality(degrees, k / root_leverage, question.level)
    if not np.isfinite(k + z):
        return None
    # The distribution whose quantile at z lies k sample deviations from the fitted location.
    limit = replace(
        best, location=np.asarray(best.location + (k - z) * deviation), spread=np.array(deviation)
    )
    workings = {"k_factor": -k, "effective_devices": root_leverage**-2, **common}
    return question.answer(float(target.working(limit)), "noncentral t", **workings)


def _noncentrality(degrees: float, t: float, level: float) -> float:
    """The noncentrality for which the statistic exceeds `t` with probability `level`."""
    reach = 8 * np.sqrt(1 + t * t / (2 * degrees))

    def excess(noncentrality: Array) -> Array:
        below = special.nctdtr(degrees, noncentrality, t)
        # scipy gives NaN where the probability is all but 0 or 1.
        return np.asarray(1 - np.where(np.isnan(below), noncentrality < t, below) - level)

    found = bisect(excess, t - reach, t + reach, steps=44)
    return float(found) if abs(excess(found)) < 1e-6 else np.nan


def _is_linear(fit: Fit, service: Service) -> bool:
    steady = service.profile is None or len(service.profile.hours) == 1
    return service.burn_in is None and (steady or not fit.free_columns)


def _least_squares(fit: Fit) -> tuple[Parameters, float]:
    """The maximum-likelihood parameters, and the sample deviation."""
    assert fit.peak is not None
    best = fit.peak.likelihood.parameters(fit.peak.point)
    return best, float(best.spread * np.sqrt(fit.devices / max(fit.devices - fit.location_terms, 1)))


def iec_coefficients(devices: float, confidence: float) -> tuple[float, float, float]:
    """IEC TR 62572-2 at a two-sided level: Table 7's upper coefficient, and Table 8's upper and lower.

    Table 7's lower coefficient is the reciprocal of its upper. Both tables use n degrees of freedom.
    """
    tail = (1 - confidence) / 2
    median = np.exp(special.stdtrit(devices, 1 - tail) / np.sqrt(devices))
    upper, lower = (np.sqrt((devices - 1) / chi_square_quantile(p, devices)) for p in (tail, 1 - tail))
    return float(median), float(upper), float(lower)


def iec_bound(question: Question) -> Bound | None:
    """The worst corner of median and σ (IEC TR 62572-2, 7.2), for a complete lognormal sample."""
    fit = question.fit
    plain = not fit.free_columns and fit.model.spread is None
    if not (plain and is_complete_normal(fit) and fit.distribution.logarithmic):
        return None
    best, deviation = _least_squares(fit)
    median, upper, lower = iec_coefficients(fit.devices, question.confidence)
    corners = replace(
        best,
        location=best.location + deviation * np.log(median) * np.array([-1, -1, 1, 1]),
        slopes=np.tile(best.slopes, (4, 1)),
        spread=deviation * np.array([upper, lower, upper, lower]),
    )
    workings = question.target.working(corners)
    worst = np.argmax(question.sign * workings)
    service = getattr(question.target, "service", Service())
    return question.answer(
        workings[worst],
        "iec",
        sample_deviation=deviation,
        median_coefficient=median,
        spread_coefficient_upper=upper,
        spread_coefficient_lower=lower,
        corner_median=np.exp(corners.location[worst] - service.log_pace(best)[0]),
        corner_spread=corners.spread[worst],
    )

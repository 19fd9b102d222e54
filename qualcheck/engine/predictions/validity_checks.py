"""Is the model valid? Each check gives a caution in plain words, and can be made a requirement."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from qualcheck.core.data_classes import dataclass
from qualcheck.core.formatting import format_number, format_p, listing
from qualcheck.core.units import KELVIN
from qualcheck.engine.predictions.forecast import LifeForecast, operating_hours
from qualcheck.engine.predictions.steps import stresses_seen
from qualcheck.engine.stress_columns import values_in
from qualcheck.life.fitting import Fit
from qualcheck.life.likelihood_ratio_tests import (
    assumed_slope,
    assumed_spread,
    common_spread,
    compare_distributions,
    law_against_cells,
)
from qualcheck.spec.requirements import ValidityCode

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Check:
    """`holds` is None where the data cannot make the test."""

    holds: bool | None
    message: str
    p_value: float | None = None


def distribution_name(name: str) -> str:
    return name.replace("weibull", "Weibull")


def _shape(forecast: LifeForecast, fit: Fit, significance: float) -> Check:
    assert forecast.pooled is not None
    test = common_spread(fit, forecast.pooled.cell)
    if test is None:
        return Check(None, "Comparing spreads takes two cells with two or more failures each.")
    if test.p_value >= significance:
        return Check(
            True, f"The cells agree on one spread of lives ({format_p(test.p_value)}).", test.p_value
        )
    narrow, wide = (pick(test.estimates, key=test.estimates.__getitem__) for pick in (min, max))
    spreads = [
        f"{format_number(test.estimates[i], 2)} at {forecast.pooled.cells[i].label}" for i in (narrow, wide)
    ]
    return Check(
        False,
        f"The spread of lives differs between the cells, from σ = {' to '.join(spreads)} "
        f"({format_p(test.p_value)}). They may fail by different mechanisms, and then no one law "
        "carries them to service.",
        test.p_value,
    )


def _law(forecast: LifeForecast, fit: Fit, significance: float) -> Check:
    assert forecast.pooled is not None
    test = law_against_cells(fit, None if fit.counted else forecast.pooled.cell)
    if test is None:
        return Check(None, "Testing the law takes more cells than there are constants to fit, and failures.")
    if test.p_value >= significance:
        return Check(True, f"The cells agree with the acceleration ({format_p(test.p_value)}).", test.p_value)
    worst = max(test.estimates, key=lambda cell: abs(test.estimates[cell]))
    shift = test.estimates[worst]
    where = "in one cell" if fit.counted else f"at {forecast.pooled.cells[worst].label}"
    subject = "follow the acceleration law" if forecast.acceleration.terms else "agree with one another"
    return Check(
        False,
        f"The cells do not {subject} ({format_p(test.p_value)}): life {where} is "
        f"{format_number(np.exp(abs(shift)), 2)} times {'longer' if shift > 0 else 'shorter'} than the "
        "model gives.",
        test.p_value,
    )


def _distribution(forecast: LifeForecast, fit: Fit, significance: float) -> Check:
    used = fit.distribution.name
    has_rival = used in ("lognormal", "weibull") and not forecast.sample.is_reported
    comparison = compare_distributions(fit) if has_rival else None
    if comparison is None:
        return Check(None, "Comparing distributions takes the devices' own lognormal or Weibull lives.")
    if comparison.preferred is None:
        found = listing(
            [format_number(comparison.log_likelihoods[each], 5) for each in ("lognormal", "weibull")]
        )
        return Check(
            True, f"The data cannot tell a lognormal from a Weibull distribution (log-likelihoods {found})."
        )
    rival = distribution_name("weibull" if used == "lognormal" else "lognormal")
    if comparison.preferred == used:
        return Check(True, f"The data favour the {distribution_name(used)} over the {rival} distribution.")
    lead = comparison.log_likelihoods[comparison.preferred] - comparison.log_likelihoods[used]
    return Check(
        False,
        f"A {rival} distribution fits the lives clearly better than the {distribution_name(used)} one that "
        f"is used (its log-likelihood is higher by {format_number(lead, 2)}). The two differ most in early "
        "failures.",
    )


def _assumed_constants(forecast: LifeForecast, fit: Fit) -> Iterator[tuple[str, float]]:
    """For each assumed constant that the data can test: what they show, and its p-value."""
    assert forecast.pooled is not None
    for column, given in forecast.acceleration.given.items():
        term = forecast.acceleration.terms[column]
        levels = np.concatenate([cell.stresses[term.stress].values for cell in forecast.pooled.cells])
        if np.ptp(levels) > 0 and (test := assumed_slope(fit, column)):
            found, assumed = term.constant_text(test.estimates[column]), term.constant_text(given)
            yield f"the {term.constant_name} as {found}, against the assumed {assumed}", test.p_value
    if fit.model.spread is not None and (test := assumed_spread(fit)):
        is_lognormal = fit.distribution.name == "lognormal"
        spreads = (test.estimates[0], fit.model.spread)
        found, assumed = (format_number(each if is_lognormal else 1 / each) for each in spreads)
        name = "σ" if is_lognormal else "the Weibull shape"
        yield f"{name} as {found}, against the assumed {assumed}", test.p_value


def _constants(forecast: LifeForecast, fit: Fit, significance: float) -> Check:
    tests = dict(_assumed_constants(forecast, fit))
    if not tests:
        return Check(
            None,
            "An assumed law constant can be tested only with failures at two or more levels of its stress, "
            "and an assumed spread only with several failures.",
        )
    holds = min(tests.values()) >= significance
    shown = [f"{text} ({format_p(p)})" for text, p in tests.items() if holds or p < significance]
    ending = "That is within chance." if holds else "That is more than chance explains."
    return Check(holds, f"The data give {listing(shown)}. {ending}", min(tests.values()))


CHECKS: Mapping[ValidityCode, tuple[str, Callable[[LifeForecast, Fit, float], Check]]] = {
    "shape_differs": ("One spread in all cells", _shape),
    "law_misfit": ("The law fits the cells", _law),
    "distribution_misfit": ("The distribution suits the lives", _distribution),
    "constant_differs": ("Assumed constants suit the data", _constants),
}


def run_check(forecast: LifeForecast, code: ValidityCode, significance: float = SIGNIFICANCE) -> Check:
    if forecast.fit is None or forecast.fit.peak is None:
        return Check(None, "There is no fit to test.")
    return CHECKS[code][1](forecast, forecast.fit, significance)


def hours_tested(forecast: LifeForecast) -> float:
    """The hours of service that the longest time on test stands for; NaN where that is not known."""
    if forecast.pooled is None or np.isnan(forecast.slopes).any():
        return np.nan
    pooled = forecast.pooled
    lengths = np.array([cell.source.length for cell in pooled.cells])[pooled.cell]
    is_reported = np.array([cell.source.reported is not None for cell in pooled.cells])[pooled.cell]
    times = np.where(is_reported, lengths, np.minimum(lengths, pooled.lives.last_seen))
    return float(np.fmax.reduce(forecast.hours_of_service(pooled.lives, times)))


def service_reach(forecast: LifeForecast) -> float:
    """The service life as a multiple of the age that the test reached."""
    with np.errstate(divide="ignore"):
        return float(np.divide(operating_hours(forecast.acceleration.use), hours_tested(forecast)))


def extrapolation_factor(forecast: LifeForecast) -> float:
    """How many times the test's length the prediction reaches, along the paths or to the end of service."""
    paths = forecast.sample.paths
    along_paths = paths.figures().get("extrapolation_factor") if paths else None
    return float(np.fmax(service_reach(forecast), np.nan if along_paths is None else along_paths))


def temperature_span(forecast: LifeForecast) -> float:
    """How far, in kelvin, the farthest phase of the service lies outside the temperatures tested."""
    acceleration = forecast.acceleration
    name = acceleration.temperature
    if forecast.pooled is None or name not in acceleration.service:
        return np.nan
    seen = [each for source in forecast.sample.sources for each in stresses_seen(source, acceleration.part)]
    if not all(name in each for each in seen):
        return np.nan
    tested = np.concatenate([values_in(each, name, KELVIN) for each in seen])
    service = values_in(acceleration.service, name, KELVIN)
    return float(np.round(np.max([tested.min() - service.min(), service.max() - tested.max(), 0.0]), 9))

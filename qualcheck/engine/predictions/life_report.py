"""The figures, assumptions and cautions of a prediction of lives or of a constant rate."""

from typing import Any

import numpy as np

from qualcheck.core.formatting import count_of, format_number, format_quantity, in_words, listing
from qualcheck.engine.comparison import breaks
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.predictions.acceleration_factors import Term
from qualcheck.engine.predictions.assessment import Member, service_figures
from qualcheck.engine.predictions.baz import add_baz_cautions, baz_figures
from qualcheck.engine.predictions.forecast import LifeForecast
from qualcheck.engine.predictions.obstacles import Remarks
from qualcheck.engine.predictions.validity_checks import (
    CHECKS,
    distribution_name,
    extrapolation_factor,
    hours_tested,
    run_check,
    service_reach,
    temperature_span,
)
from qualcheck.life.fitting import Fit
from qualcheck.life.numerics import quietly

LONG_REACH = 10.0
# From the customary 125 °C of a life test down to 55 °C.
_WIDE_SPAN_K = 70.0
_FIGURE_OF_CONSTANT = {"exponent": "exponents", "coefficient": "coefficients", "weight": "weights"}


def report_lives(forecast: LifeForecast) -> Outcome:
    remarks = forecast.remarks.copy()
    checks = {code: run_check(forecast, code) for code in CHECKS}
    if forecast.fit is not None:
        _assume(forecast, remarks)
        _caution_laws(forecast, remarks)
        _caution_reach(forecast, remarks)
        _caution_entry(forecast, remarks)
        add_baz_cautions(forecast, remarks)
    for code, check in checks.items():
        if check.holds is False:
            remarks.caution(code, check.message)
    figures = _figures(forecast)
    if forecast.estimable:
        figures["validity"] = {code: {"holds": c.holds, "p_value": c.p_value} for code, c in checks.items()}
    return forecast.outcome(remarks, figures, forecast, figures, checks)


def _figures(forecast: LifeForecast) -> dict[str, Any]:
    fit, paths, acceleration = forecast.fit, forecast.sample.paths, forecast.acceleration
    figures: dict[str, Any] = {**(paths.figures() if paths else {})}
    figures |= service_figures([Member(forecast)], acceleration.use)
    figures |= {"sigma": None, "log_likelihood": None, "activation_energy_ev": None, "exponents": {}}
    for term, slope in zip(acceleration.terms, forecast.slopes.tolist(), strict=True):
        if key := _FIGURE_OF_CONSTANT.get(term.rule.constant_key):
            figures.setdefault(key, {})[term.stress] = slope
    if acceleration.thermal_column is not None:
        figures["activation_energy_ev"] = float(forecast.slopes[acceleration.thermal_column])
    if fit is None or forecast.pooled is None:
        return figures
    lives, estimate = forecast.pooled.lives, fit.estimate
    figures |= {
        "distribution": fit.distribution.name,
        "devices": round(lives.devices),
        "failures": round(lives.failures),
        "extrapolation_factor": extrapolation_factor(forecast),
        "temperature_span_k": temperature_span(forecast),
        **baz_figures(forecast),
    }
    if not fit.counted:
        figures["sigma" if fit.distribution.logarithmic else "deviation_h"] = forecast.spread_in_service(fit)
        figures["log_likelihood"] = None if forecast.sample.is_reported else fit.log_likelihood
    if fit.model.population != "single":
        figures["weak_fraction"] = float(estimate.weak_fraction)
        figures["weak_median_life_h"] = populations(forecast, fit)["weak"][0]
    if forecast.arrived_dead:
        figures["dead_on_arrival"] = forecast.arrived_dead
    if forecast.service.burn_in is not None:
        figures["burn_in_h"] = float(forecast.service.burn_in.hours.sum())
        figures["burn_in_yield"] = forecast.burn_in_yield
    if acceleration.use.profile and not np.isnan(forecast.slopes).any():
        figures["damage_shares"] = forecast.service.damage_shares(estimate).tolist()
    return figures


def _assume(forecast: LifeForecast, remarks: Remarks) -> None:
    prediction, acceleration, name = forecast.prediction, forecast.acceleration, forecast.title
    assert forecast.fit is not None
    given = [_given_text(term, term.given) for term in acceleration.terms if term.given is not None]
    if stated := prediction.stated_distribution:
        if stated.shape or stated.sigma:
            key, value = ("Weibull shape", stated.shape) if stated.shape else ("σ", stated.sigma)
            given.append(f"a {key} of {format_number(value, 6)}")
        if stated.name is None and not forecast.sample.is_reported:
            given.append(f"{distribution_name(forecast.fit.distribution.name)} lives")
    if given:
        remarks.assume(f"The prediction '{name}' assumes {listing(given)}.")
    if ignored := [in_words(stress) for stress in prediction.stated_laws if stress not in prediction.laws]:
        remarks.assume(f"The prediction '{name}' takes the {listing(ignored)} to have no effect on life.")
    if burn_in := forecast.burn_in:
        remarks.assume(f"The prediction '{name}' holds only for devices that survived its burn-in.")
        heating = ["temperature", "dissipation"] * ("junction_temperature" in acceleration.needed)
        if unheeded := [
            in_words(each) for each in burn_in.stresses if each not in [*acceleration.needed, *heating]
        ]:
            remarks.assume(f"The burn-in earns no credit for its {listing(unheeded)}, for want of a law.")
    if forecast.fit.model.population == "mixed" and acceleration.terms:
        remarks.assume(f"The prediction '{name}' takes early failures and wear-out to accelerate alike.")
    if forecast.fit.model.population == "limited":
        remarks.assume(f"The prediction '{name}' takes the devices outside the weak fraction never to fail.")


def _given_text(term: Term, value: float) -> str:
    """Such as 'an exponent of 3 for humidity'."""
    if term.table_text:
        return f"{term.table_text} for {in_words(term.stress)}"
    name = in_words(term.rule.constant_key)
    stress = "" if name == term.constant_name else f" for {in_words(term.stress)}"
    return f"{'an' if name[0] in 'ae' else 'a'} {name} of {term.constant_text(value, 6)}{stress}"


def _caution_laws(forecast: LifeForecast, remarks: Remarks) -> None:
    acceleration = forecast.acceleration
    for term, slope in zip(acceleration.terms, forecast.slopes.tolist(), strict=True):
        # More of a negative stress, such as a reverse voltage, is a lower number.
        if slope * (-1 if term.levels(acceleration.service).min() < 0 else 1) < 0:
            remarks.caution(
                "stress_lengthens_life",
                f"In the prediction '{forecast.title}' the {term.constant_name} is "
                f"{term.constant_text(slope, 4)}, so more {in_words(term.stress)} gives a longer life. Few "
                "mechanisms behave so.",
            )


def _caution_entry(forecast: LifeForecast, remarks: Remarks) -> None:
    """Raised for any late entry, since a few devices watched from new say little on the early ages."""
    if forecast.pooled is None or not (lives := forecast.pooled.lives).truncated:
        return
    late, unit = lives.since > 0, "cycles" if forecast.acceleration.in_cycles else "h"
    entered, devices = round(lives.count[late].sum()), round(lives.devices)
    earliest = format_quantity(float(lives.since[late].min()), unit, 4)
    model = "a constant rate" if forecast.prediction.has_constant_rate else "the shape of the distribution"
    basis = (
        f"No device was watched from new, so any figure that takes in earlier ages rests on {model} alone."
        if late.all()
        else f"Earlier ages rest on {model} and on the {count_of(devices - entered, 'device')} seen from new."
    )
    remarks.caution(
        "late_entry",
        f"In the prediction '{forecast.title}', {format_number(entered, 12)} of "
        f"{count_of(devices, 'device')} came under observation at an age of {earliest} or more. Any like "
        f"them that failed sooner are not in the evidence. {basis}",
    )
    remarks.assume(
        f"The prediction '{forecast.title}' credits a device only from its age at entry. It takes the "
        "test's conditions, and any steps, to have held from when the device was new."
    )


def _caution_reach(forecast: LifeForecast, remarks: Remarks) -> None:
    if breaks(reach := service_reach(forecast), "max", LONG_REACH):
        remarks.caution(
            "extrapolation",
            f"In the prediction '{forecast.title}' the longest time on test stands for "
            f"{format_quantity(hours_tested(forecast), 'h')} of service. The service life is "
            f"{format_number(reach, 2)} times that, so a mechanism that sets in later would not have shown.",
        )
    has_thermal_law = forecast.acceleration.temperature in forecast.acceleration.needed
    if has_thermal_law and (span := temperature_span(forecast)) > _WIDE_SPAN_K:
        remarks.caution(
            "temperature_span",
            f"The prediction '{forecast.title}' is carried {format_quantity(span, 'K')} beyond the "
            "temperatures tested. A mechanism of lower activation energy could rule there, and yet not "
            "show in the test.",
        )


@quietly()
def populations(forecast: LifeForecast, fit: Fit) -> dict[str, tuple[float, float]]:
    """The median life in service and the spread of the `weak` devices, and of any `other` that fail."""
    estimate, family = fit.estimate, fit.distribution
    main, early = (estimate.location, estimate.spread), (estimate.early_location, estimate.early_spread)
    groups = {"weak": main} if fit.model.population == "limited" else {"weak": early, "other": main}
    middle, log_pace = family.standard.quantile(0.5), forecast.service.log_pace(estimate)[0]
    return {
        name: (float(np.exp(family.from_axis(location + spread * middle) - log_pace)), float(spread))
        for name, (location, spread) in groups.items()
    }

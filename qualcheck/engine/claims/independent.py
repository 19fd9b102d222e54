"""Whether the buyer's own test agrees with the supplier's data, on the specification's model."""

import numpy as np
from scipy import special

from qualcheck.core.arrays import Mask
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.formatting import count_of, format_number, format_p, listing
from qualcheck.engine.claims.basis import is_buyers
from qualcheck.engine.predictions.forecast import LifeForecast
from qualcheck.engine.predictions.models import Forecasts
from qualcheck.engine.predictions.validity_checks import SIGNIFICANCE
from qualcheck.life.fitting import Fit
from qualcheck.life.likelihood_ratio_tests import assumed_slope, law_against_cells


@dataclass(frozen=True)
class Agreement:
    """`p_value` is two-sided, and NaN where the data cannot tell."""

    prediction: str
    tests: tuple[str, ...]
    p_value: float
    message: str

    @property
    def agrees(self) -> bool | None:
        return None if np.isnan(self.p_value) else bool(self.p_value >= SIGNIFICANCE)


def agreement(forecasts: Forecasts, name: str) -> Agreement | None:
    """None unless the prediction draws on tests of both."""
    forecast, case = forecasts[name].lives, forecasts.case
    if forecast is None:
        return None
    runs = [source.run for source in forecast.sample.sources]
    tests = tuple(run.name for run in runs if is_buyers(case, run))
    if not 0 < len(tests) < len(runs):
        return None
    p_value, found = np.nan, ""
    if forecast.pooled and forecast.fit and forecast.estimable:
        cells = np.array([is_buyers(case, cell.source.run) for cell in forecast.pooled.cells])
        rows = cells[forecast.pooled.cell]
        if rows.any() and not rows.all():
            p_value, found = _compare(forecast, forecast.fit, rows)
    subject = f"The buyer’s own test {listing([f'{test!r}' for test in tests])}"
    if np.isnan(p_value):
        return Agreement(name, tests, p_value, f"{subject} cannot be compared with the supplier’s data.")
    verb = "agrees with" if p_value >= SIGNIFICANCE else "does not agree with"
    message = f"{subject} {verb} the supplier’s data ({format_p(p_value)}): {found}."
    return Agreement(name, tests, p_value, message)


def _compare(forecast: LifeForecast, fit: Fit, rows: Mask) -> tuple[float, str]:
    assert forecast.pooled is not None
    lives = forecast.pooled.lives
    failed = lives.count * lives.failed
    own, failures = round(failed[rows].sum()), round(failed.sum())
    if not failures:
        return 1.0, "neither saw a failure, so a difference could not have shown"
    if fit.counted:
        hours = lives.count * forecast.hours_watched(lives)
        share = float(hours[rows].sum() / hours.sum())
        found = (
            f"it had {own} of the {count_of(failures, 'failure')} in {format_number(100 * share, 2)} % "
            "of the equivalent device-hours"
        )
        if not fit.free_columns:
            # Given their total, the failures fall on the two sides as the device-hours do.
            tails = special.bdtr(own, failures, share), special.bdtrc(own - 1, failures, share)
            return min(2 * float(min(tails)), 1.0), found
        fit = replace(fit.refit(lives), counted=False)
    p_value, log_ratio = _shift(fit, rows) if len(rows) == len(fit.lives.count) else (np.nan, np.nan)
    if not np.isfinite(log_ratio):
        return p_value, f"it had {own} of the {count_of(failures, 'failure')}"
    return p_value, f"its lives are {format_number(float(np.exp(log_ratio)), 2)} times the supplier’s"


def _shift(fit: Fit, rows: Mask) -> tuple[float, float]:
    """A likelihood-ratio test of one life for both against one each, and ln of the buyer's over the other."""
    if not fit.free_columns:
        test = law_against_cells(fit, rows.astype(np.intp))
        if test is None:
            return np.nan, np.nan
        return test.p_value, test.estimates.get(1, np.nan) - test.estimates.get(0, np.nan)
    lives, column = fit.lives, fit.lives.covariates.shape[1]
    histories = tuple(replace(h, covariates=np.pad(h.covariates, ((0, 0), (0, 1)))) for h in lives.histories)
    marked = replace(lives, covariates=np.column_stack([lives.covariates, rows]), histories=histories)
    test = assumed_slope(fit.refit(marked, slopes={**fit.model.slopes, column: 0.0}), column)
    return (test.p_value, test.estimates[column]) if test else (np.nan, np.nan)

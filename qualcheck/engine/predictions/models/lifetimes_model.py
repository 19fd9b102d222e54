"""A distribution of lives, from times to failure, counts or the supplier's reported figures."""

from collections.abc import Callable, Sequence
from typing import Self

from qualcheck.core.data_classes import dataclass
from qualcheck.core.formatting import count_of, format_number, listing
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.predictions.forecast import Inquiry, LifeForecast
from qualcheck.engine.predictions.life_fitting import forecast_lives
from qualcheck.engine.predictions.life_report import report_lives
from qualcheck.engine.predictions.obstacles import Remarks, called
from qualcheck.engine.predictions.samples import sample_of_failures
from qualcheck.engine.predictions.sources import Source
from qualcheck.life.data import Lives
from qualcheck.life.fitting import Fit, fit_lives
from qualcheck.spec.predictions import DegradationPrediction, LifeKeys, LifetimesPrediction


@dataclass(frozen=True, kw_only=True)
class DistributionForecast(LifeForecast):
    """What the models that fit a distribution of lives have in common."""

    prediction: DegradationPrediction | LifetimesPrediction

    def fitter(self, sources: Sequence[Source], remarks: Remarks) -> Callable[[Lives], Fit]:
        keys, slopes = self.prediction, self.acceleration.given
        name = _distribution(keys, sources, remarks)
        return lambda lives: fit_lives(
            lives, name, spread=keys.spread, slopes=slopes, population=keys.population
        )

    def report(self) -> Outcome:
        return report_lives(self)


def _distribution(prediction: LifeKeys, sources: Sequence[Source], remarks: Remarks) -> str:
    """Reported figures hold only for the distribution that they were reported for."""
    reports = [(source, source.reported) for source in sources if source.reported]
    name = prediction.distribution or (reports[0][1].distribution if reports else "lognormal")
    for source, reported in reports:
        test = called(source.run)
        is_other, is_one = reported.distribution != name, (reported.failures or reported.devices) < 2
        reasons = {
            f"are for a {reported.distribution} distribution, not a {name} one": is_other,
            "give no deviation in hours, as normal lives need": name == "normal",
            "cannot be spread over steps of stress": bool(source.steps),
            "cannot show a weak population": prediction.population != "single",
            "rest on one life, which gives no spread": is_one and name != "exponential",
        }
        if found := [reason for reason, holds in reasons.items() if holds]:
            remarks.obstruct(
                f"The figures reported for the test {test} {listing(found)}.",
                f"Please supply the life of each device in the test {test}.",
            )
        label, value = ("shape", reported.shape) if reported.shape else ("σ", reported.sigma)
        spread = f" and a {label} of {format_number(value, 6)}" if value else ""
        lives = f"{reported.failures} of " * (reported.failures not in (None, reported.devices))
        remarks.caution(
            "reported",
            f"The lives of the test {test} are the supplier's word: a median of "
            f"{reported.median_life}{spread} from {lives}{count_of(reported.devices, 'device')}, with no "
            "readings to check it against.",
        )
    return name


class LifetimesForecast(DistributionForecast):
    method = "Times to failure"

    @classmethod
    def of(cls, inquiry: Inquiry, prediction: LifetimesPrediction) -> Self:
        sample = inquiry.sample or sample_of_failures(inquiry, prediction)
        return forecast_lives(cls, inquiry, sample, prediction.burn_in)


MODEL = LifetimesForecast

"""The requirement under another distribution, under another path law, and without one device."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import Literal

import numpy as np

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.formatting import format_number
from qualcheck.core.record import Verdict
from qualcheck.engine.predictions.assessment import Assessment
from qualcheck.engine.predictions.degradation.whole_lot import WholeLot
from qualcheck.engine.predictions.forecast import Forecast
from qualcheck.engine.predictions.validity_checks import distribution_name
from qualcheck.engine.sensitivity.influence import most_influential
from qualcheck.engine.sensitivity.path_laws import OtherPath
from qualcheck.engine.sensitivity.variations import Variations, in_prediction, with_prediction

# The data speak against a distribution under which they are this many times less likely.
_LIKELIHOOD_RATIO = 20.0
# The standard deviation of ln life, times the shape, of a Weibull life.
_WEIBULL_DEVIATION = float(np.pi / np.sqrt(6))


@dataclass(frozen=True)
class Alternative:
    """`description` reads on from 'The verdict turns'. An `objection` says why it is not a reasonable one."""

    kind: Literal["distribution", "path", "device"]
    prediction: str
    description: str
    judge: Callable[[], Assessment]
    objection: str = ""

    @cached_property
    def found(self) -> Assessment:
        return self.judge()

    @property
    def is_reasonable(self) -> bool:
        return not self.objection

    @property
    def has_figure(self) -> bool:
        return not np.isnan(self.found.value) or self.found.verdict == Verdict.FAIL


def alternatives_of(variations: Variations) -> Iterator[Alternative]:
    for name, forecast in variations.lives.items():
        if whole := variations.found.lives[name].whole_lot:
            yield from _laws_of_whole_lot(variations, name, whole)
        for path in () if whole else variations.stand_ins.paths(forecast):
            description = f"with the {path.description}{in_prediction(variations.found, name)}"
            yield Alternative(
                "path", name, description, partial(_by_path, variations, name, path), path.objection
            )
    for member in variations.members:
        yield from _distributions(variations, member.forecast)
    if omission := most_influential(variations):
        judge = partial(variations.judge_on, omission.samples)
        yield Alternative("device", omission.prediction, f"without {omission.device}", judge)


def _laws_of_whole_lot(variations: Variations, name: str, whole: WholeLot) -> Iterator[Alternative]:
    for law in whole.compared:
        if (law,) != whole.laws:
            sample = replace(variations.samples[name], whole=replace(whole, only=(law,)))
            description = f"with the {whole.describe(law)}{in_prediction(variations.found, name)}"
            judge, objection = partial(variations.judge_on, {name: sample}), "fits worse"
            yield Alternative("path", name, description, judge, objection * (not whole.fits_as_well(law)))


def _by_path(variations: Variations, name: str, path: OtherPath) -> Assessment:
    return variations.judge_on({name: path.sample})


def _distributions(variations: Variations, forecast: Forecast) -> Iterator[Alternative]:
    """Reported figures hold for one distribution only, and a constant rate has no other."""
    fit, name = forecast.fit, forecast.name
    if fit is None or fit.counted or (forecast.sample and any(s.reported for s in forecast.sample.sources)):
        return
    stated = None if fit.distribution.spread else fit.model.spread
    if fit.peak is None and stated is None:
        return
    for other in ("lognormal", "weibull"):
        if other == fit.distribution.name:
            continue
        changes: dict[str, object] = {"distribution": other}
        description = f"with a {distribution_name(other)} distribution"
        if stated and other == "weibull":
            changes |= {"sigma": None, "shape": _WEIBULL_DEVIATION / stated}
            description += f" of shape {format_number(_WEIBULL_DEVIATION / stated)}"
        elif stated:
            changes |= {"sigma": _WEIBULL_DEVIATION * stated, "shape": None}
            description += f" of σ {format_number(_WEIBULL_DEVIATION * stated)}"
        found = variations.judge([name], with_prediction(variations.spec, name, **changes))
        rival = next(member.forecast.fit for member in found.members if member.forecast.name == name)
        is_worse = rival is not None and fit.log_likelihood - rival.log_likelihood > np.log(_LIKELIHOOD_RATIO)
        description += in_prediction(variations.found, name)
        yield Alternative("distribution", name, description, _known(found), "fits worse" * bool(is_worse))


def _known(found: Assessment) -> Callable[[], Assessment]:
    return lambda: found

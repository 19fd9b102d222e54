"""The requirement that a share of the devices stays within a drift at the end of service."""

from functools import partial
from typing import Literal

import numpy as np

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.data_classes import dataclass
from qualcheck.core.exhibits import Section
from qualcheck.core.formatting import count_of, digits_to_tell, format_quantity
from qualcheck.core.record import Assumption, Verdict
from qualcheck.engine.case import Case
from qualcheck.engine.comparison import breaks, margin, meets
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.predictions.degradation.ageing_stresses import Acceleration
from qualcheck.engine.predictions.degradation.followed_readings import UnusableReadingsError
from qualcheck.engine.predictions.degradation.path_lives import PathLives
from qualcheck.engine.predictions.degradation.path_remarks import devices_in_words
from qualcheck.engine.predictions.degradation.projection import Projection
from qualcheck.engine.predictions.degradation.reach_of_service import (
    end_of_service,
    extrapolation_cautions,
    projection_of,
)
from qualcheck.engine.thresholds import drift, drift_unit
from qualcheck.life.degradation.censoring import Basis
from qualcheck.life.degradation.column_arrays import first_of
from qualcheck.life.degradation.end_of_service import DriftSpread, projection_noise
from qualcheck.life.numerics import quietly
from qualcheck.spec.limits import Amount
from qualcheck.spec.requirements import Requirement

_TITLE = "Drift at the end of service"
_FEWEST_DEVICES = 3


@dataclass(frozen=True)
class Side:
    """The drift of each device towards one limit; NaN where it has no path. `share` must stay within."""

    time: Floats
    drifts: Floats
    spread: DriftSpread
    share: float
    rises: bool

    def figure(self, confidence: float | None) -> float:
        """Never less than the devices themselves show, whatever the distribution."""
        known = self.drifts[~np.isnan(self.drifts)]
        if confidence and np.isposinf(known).any():
            return np.inf
        counted = float(np.quantile(known, self.share, method="inverted_cdf"))
        return max(self.spread.quantile(self.share, confidence), counted)


def judge_drift(
    case: Case,
    finding_id: str,
    requirement: Requirement,
    paths: PathLives,
    acceleration: Acceleration | str,
    confidence: float | Literal["none"],
    cautious: Acceleration | None = None,
) -> Outcome:
    """`cautious` is the acceleration with its fitted constants at their unfavourable bound."""
    assert requirement.drift is not None
    assert requirement.share is not None
    [(key, amount)] = requirement.drift.levels.items()
    assert isinstance(amount, Amount)
    level, unit, limit = (
        None if confidence == "none" else confidence,
        drift_unit(amount),
        amount.quantity.value,
    )
    share = format_quantity(100 * requirement.share, "%", 6)
    at_confidence = f" at {format_quantity(100 * level, '%')} confidence" if level else ""
    in_words = (
        f"{share} of devices drift {requirement.drift.levels_in_words()} in "
        f"{case.spec.use.life}{at_confidence}"
    )
    finding = partial(
        case.finding, finding_id, requirement, _TITLE, requirement=in_words, limit=limit, unit=unit
    )
    try:
        projection = projection_of(paths)
        sides = _sides(projection, acceleration, amount, requirement.share)
        bounded = (
            sides + _sides(projection, cautious, amount, requirement.share) if cautious and level else sides
        )
    except UnusableReadingsError as error:
        return Outcome([finding(verdict=Verdict.INCONCLUSIVE, message=str(error), section=paths.about)])
    worst = max(bounded, key=lambda side: side.figure(level))
    estimate = max(side.figure(None) for side in sides)
    value = max(worst.figure(level), estimate)
    unknown = _without_a_path(projection, worst)
    shown = partial(
        format_quantity, unit=unit, digits=max(digits_to_tell(each, limit) for each in (value, estimate))
    )
    message = f"After {case.spec.use.life}, {share} of devices have drifted by no more than {shown(value)}"
    message += f"{at_confidence}; the estimate is {shown(estimate)}." if level else "."
    verdict, request = Verdict.PASS, ""
    if breaks(estimate, key, limit):
        verdict = Verdict.FAIL
    elif unknown.any():
        verdict = Verdict.INCONCLUSIVE
        message += (
            f" That leaves out {devices_in_words(projection, unknown)} with a sudden failure or no path."
        )
    elif not meets(value, key, limit):
        verdict, request = Verdict.INCONCLUSIVE, "Please age more devices, or age them for longer."
    judged = finding(
        verdict=verdict,
        message=message,
        section=finding_id,
        value=value,
        margin=float(margin(value, key, limit)),
        unread_devices=tuple(projection.lot.names_of(unknown)),
        request=request,
        details={"estimate": estimate},
    )
    assumed = (
        "The drift at the end of service is lognormal, shifted to make room for noise and for devices that "
        "improve."
    )
    return Outcome(
        [judged],
        list(extrapolation_cautions(projection, worst.time, finding_id)),
        [Assumption(assumed, finding_id)],
        [Section(finding_id, judged.title, "drift_in_service", (projection, worst, amount, level))],
    )


def _sides(
    projection: Projection, acceleration: Acceleration | str, amount: Amount, share: float
) -> list[Side]:
    lot, paths = projection.lot, projection.paths
    time = end_of_service(projection, acceleration)
    first = first_of(lot.readings, np.isfinite(lot.readings))
    baseline = lot.baseline if lot.members[0].followed.criterion.drifts else first
    noise = np.nan_to_num(projection_noise(paths, time, lot.cells)[0])
    with quietly():
        centre = np.where(np.isnan(paths.slope), np.nan, paths.on_scale(time))
        drifts, nearby = (
            drift(paths.law.scale.back(each), baseline, amount, lot.unit) for each in (centre, centre - noise)
        )
        errors = np.nan_to_num(np.abs(drifts - nearby), posinf=0)
    finite = np.isfinite(drifts)
    if finite.sum() < _FEWEST_DEVICES:
        raise UnusableReadingsError(
            f"A spread needs {_FEWEST_DEVICES} devices, and {count_of(int(finite.sum()), 'path')} "
            "can be followed to the end of service."
        )
    directions = [side for side, limit in zip((-1, 1), lot.limits, strict=True) if np.isfinite(limit).any()]
    if len(directions) == 2 and drifts[finite].min() < 0 < drifts[finite].max():
        # Devices leave by both limits, so each gets half of those that may.
        share = (1 + share) / 2
    return [
        Side(time, side * drifts, DriftSpread.of(side * drifts[finite], errors[finite]), share, side > 0)
        for side in directions
    ]


def _without_a_path(projection: Projection, side: Side) -> Mask:
    basis = projection.lives.basis
    return np.asarray(
        (np.isnan(side.drifts) & (basis != Basis.RANDOM_FAILURE)) | (basis == Basis.SUDDEN_FAILURE)
    )

"""Lives from readings that destroy the device, such as a pull strength after ageing."""

from typing import Any, Self

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.formatting import format_number, listing
from qualcheck.core.units import CYCLES
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.predictions import assessment
from qualcheck.engine.predictions.acceleration_factors import Acceleration
from qualcheck.engine.predictions.coverage import check_coverage
from qualcheck.engine.predictions.degradation.destructive_readings import DestructiveReadings
from qualcheck.engine.predictions.degradation.followed_readings import UnusableReadingsError
from qualcheck.engine.predictions.degradation.lot import Member, gather
from qualcheck.engine.predictions.degradation.whole_lot import harm_of
from qualcheck.engine.predictions.forecast import Asked, Forecast, Inquiry, target_in
from qualcheck.engine.predictions.obstacles import Remarks, called, lack
from qualcheck.engine.predictions.samples import question_ledgers
from qualcheck.engine.predictions.sources import Source
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.tables import Lifetimes
from qualcheck.life.ageing_in_service import Service
from qualcheck.life.bounds import Bound, Method
from qualcheck.life.degradation.destructive import GroupFit
from qualcheck.life.importance import at_most, quantile
from qualcheck.life.numerics import quietly
from qualcheck.spec.predictions import DestructivePrediction

_LONG_REACH = 10.0


@dataclass(frozen=True, kw_only=True)
class DestructiveForecast(Forecast):
    """It has `readings` only where they could be fitted."""

    section = "destructive_prediction"

    prediction: DestructivePrediction
    readings: DestructiveReadings | None = None

    @classmethod
    def of(cls, inquiry: Inquiry, prediction: DestructivePrediction) -> Self:
        case, remarks = inquiry.case, inquiry.new_remarks()
        unfitted, runs = cls(**inquiry.identity, remarks=remarks), case.runs_of(prediction.tests)
        question_ledgers(case, runs, remarks)
        for run in runs:
            _check_rows(run, remarks)
        if remarks.obstacles:
            return unfitted
        try:
            lot = gather(case.spec, prediction.criterion, runs)
        except UnusableReadingsError as error:
            remarks.obstruct(str(error))
            return unfitted
        laws = Acceleration.of(case.spec, prediction, lot.time_unit == CYCLES)
        check_coverage(prediction, laws, None, tuple(map(_source, lot.members)), remarks)
        readings = DestructiveReadings(lot, laws, prediction.path)
        if not remarks.obstacles:
            _check_fit(readings, remarks)
        return unfitted if remarks.obstacles else replace(unfitted, readings=readings)

    @quietly()
    def figure(self, fit: GroupFit, asked: Asked, parts: int = 1, confidence: float | None = None) -> float:
        """The bound on the side of harm; without a confidence, the estimate."""
        assert self.readings is not None
        target = target_in(Service(self.readings.acceleration.history(), parts=parts), asked)
        sign = harm_of(target)
        harm = np.nan_to_num(sign * target.working(self.readings.lives(fit)), nan=np.inf)
        found = at_most(harm, fit.weights, confidence) if confidence else quantile(harm, fit.weights, 0.5)
        return target.figure(sign * found)

    def _worst(self, asked: Asked, parts: int, confidence: float | None) -> float:
        assert self.readings is not None
        figures = [self.figure(fit, asked, parts, confidence) for fit in self.readings.fits.values()]
        return (min if asked.measure == "life" else max)(figures)

    def estimate(self, asked: Asked, parts: int = 1) -> float:
        readings = self.readings
        return self.figure(readings.first, asked, parts) if readings and readings.shows_drift else np.nan

    def cautious_estimate(self, asked: Asked, parts: int = 1) -> float:
        return self._worst(asked, parts, None) if self.readings and self.readings.shows_drift else np.nan

    def bound(self, asked: Asked, parts: int, confidence: float, method: Method) -> Bound:
        if self.readings is None:
            return super().bound(asked, parts, confidence, method)
        return Bound(self._worst(asked, parts, confidence), "destructive")

    def hours_of_service(self, readings: DestructiveReadings) -> Floats:
        """What each device's time on test stands for."""
        slopes = np.median(readings.lives(readings.first).slopes, axis=0).astype(float)
        covariates, offset = readings.design
        log_life = offset + covariates @ slopes + readings.acceleration.log_pace(slopes)
        return np.asarray(readings.time * np.exp(-log_life))

    def share_seen_failed(self, hours: float) -> float:
        """Of the devices that were read by that age."""
        if self.readings is None:
            return 0.0
        is_younger = self.hours_of_service(self.readings) <= hours
        return float(
            self.readings.lot.fates.worn[self.readings.is_read][is_younger].sum() / max(is_younger.sum(), 1)
        )

    def report(self) -> Outcome:
        remarks, readings = self.remarks.copy(), self.readings
        if readings is None:
            return self.outcome(remarks, {}, self)
        figures: dict[str, Any] = {"devices": len(readings.values)}
        figures |= assessment.service_figures([assessment.Member(self)], readings.acceleration.use)
        if (column := readings.acceleration.thermal_column) is not None:
            fit = readings.first
            figures["activation_energy_ev"] = quantile(
                readings.lives(fit).slopes[:, column], fit.weights, 0.5
            )
        reach = figures["extrapolation_factor"] = (
            figures["median_life_h"] / self.hours_of_service(readings).max()
        )
        if reach > _LONG_REACH:
            message = f"The median life of '{self.title}' lies {format_number(reach)} times beyond the test."
            remarks.caution("extrapolation", message)
        laws = listing([f"the {readings.describe(law)}" for law in readings.fits], conjunction="or")
        remarks.assume(
            f"The prediction '{self.title}' takes the {readings.lot.parameter_title} to follow {laws}, from "
            "normal starting levels at lognormal rates, and each group to be a random sample of the lot."
        )
        return self.outcome(remarks, figures, self)


def _check_rows(run: TestRun, remarks: Remarks) -> None:
    table, test = run.measurements, f"the test {called(run)}"
    if table is None or run.evidence is None:
        lack(remarks, run, "measurements")
    elif len(table.device) > len(table.devices):
        remarks.obstruct(
            f"Devices of {test} have several rows. Give each device its own name and one row, or use "
            "'model: degradation' if they were read again."
        )
    elif run.evidence.stated.conditions.steps:
        remarks.obstruct(f"The stress changes during {test}, which this model does not cover.")


def _source(member: Member) -> Source:
    """The time and the stresses of each device, for the check that the laws reach service."""
    table, devices = member.followed.schedule.table, len(member.run.cells)
    rows = Lifetimes(
        time=table.time,
        time_unit=table.time_unit,
        stresses=member.exposure.stresses,
        failed=np.zeros(devices, dtype=bool),
        after=np.full(devices, np.nan),
        count=np.ones(devices, dtype=np.int64),
        locate=table.locate,
    )
    return Source(member.run, rows, float(table.time.max()))


def _check_fit(readings: DestructiveReadings, remarks: Remarks) -> None:
    title, more = readings.lot.parameter_title, "Please supply further groups of devices, aged for longer."
    if names := readings.lot.names_of(~readings.is_read):
        remarks.doubt(
            f"There is no figure for the {title} of {listing(names)}, and those may be the weakest.",
            f"Please supply the {title} of {listing(names, most=40)}, or say what became of them.",
        )
    if readings.shortage:
        remarks.obstruct(f"The readings of {title} need {readings.shortage}.", more)
    elif not readings.fits:
        remarks.obstruct(f"The readings of {title} settle on no fit of that path law.", more)
    elif readings.acceleration.fitted and not readings.shows_drift:
        remarks.obstruct(f"The readings of {title} show no drift to fit a law of acceleration to.", more)
    else:
        remarks.doubts.extend(readings.doubts())


MODEL = DestructiveForecast

"""A distribution of lives, from the times at which the devices' drift reaches a limit."""

from collections.abc import Iterator
from functools import cached_property
from typing import Self

import numpy as np

from qualcheck.core.arrays import Indices
from qualcheck.core.data_classes import dataclass, fields, replace
from qualcheck.core.formatting import listing
from qualcheck.core.units import CYCLES, Unit
from qualcheck.engine.accounting import has_random_prediction
from qualcheck.engine.predictions.acceleration_factors import Acceleration
from qualcheck.engine.predictions.degradation.lot_devices import LotDevices
from qualcheck.engine.predictions.degradation.path_lives import reduce_paths
from qualcheck.engine.predictions.degradation.whole_lot import OVERRATED_STRESS, PathLaw, WholeLot
from qualcheck.engine.predictions.forecast import Asked, Inquiry
from qualcheck.engine.predictions.life_fitting import fit_sample, forecast_lives
from qualcheck.engine.predictions.models.lifetimes_model import DistributionForecast
from qualcheck.engine.predictions.obstacles import Obstacle, called, lack
from qualcheck.engine.predictions.samples import question_ledgers
from qualcheck.engine.predictions.sources import Sample, Source
from qualcheck.engine.predictions.validity_checks import run_check
from qualcheck.life.bounds import Bound, Method
from qualcheck.life.data import log_factor
from qualcheck.life.degradation.two_populations import TwoPopulations
from qualcheck.life.fitting import Fit
from qualcheck.life.likelihood_ratio_tests import law_against_cells
from qualcheck.spec.predictions import DegradationPrediction

WHOLE_LOT = "whole lot"
_TWO_STEPS = "The bound rests on each device's own life, and not on the model of the whole lot"
_NOT_COVERED = (
    "The model of the whole lot does not cover this prediction. The bound is the worse of that from each "
    "device's own life, and that of the nearest model of the whole lot."
)
_OWN_SHAPES = (
    "The devices' paths differ in shape. The bound is the worse of that from the model of the whole lot, and "
    "that from each device's own path."
)
_MOVES_AWAY = (
    "The readings move away from the limit, which can hide a drift towards it. The bound also holds with "
    "that movement counted as drift, and for each device's own life where it has one."
)
_BETTER_LAW = "Another path law fits the readings better than the stated one. The bound holds under both."
_TWO_POPULATIONS = (
    "The bound also holds if the devices are a fast and a slow population, as their rates suggest."
)
_LATE_PACES = (
    "Some devices part from the common shape of the paths. The bound holds if each keeps its last pace."
)
_DEATHS = (
    "Devices failed with no drift that leads there. The bound also holds with such failures as a cause of "
    "their own."
)
_UNEXPLAINED_DEATHS = Obstacle(
    "Devices failed with no drift that leads there, and the lives of the others say nothing on that cause.",
    "Please explain those failures, and supply the readings of all devices at further read points.",
)
_WEAK_DEVICES = Obstacle(
    "Some devices drift much faster than the rest, which one distribution of lives does not describe.",
    "Please explain the shortest lives, and supply the readings of all devices at further read points.",
)
_EARLY_LIVES = Obstacle(
    "The shortest lives do not suit the distribution of the others, and may have another cause.",
    "Please explain the shortest lives, and continue the test of those devices.",
)
_UNCERTAIN_SHAPE = Obstacle(
    "The shape of the path is taken from the readings, and they give no bound on its error.",
    "Please supply more devices and read points, or the grounds for one path law with its constant.",
)


@dataclass(frozen=True, kw_only=True)
class DegradationForecast(DistributionForecast):
    """The two steps of IEC TR 62572-2: a life for each device, and then their distribution."""

    method = "Lives from each device's drift"

    prediction: DegradationPrediction
    note: str = ""  # on every bound

    @classmethod
    def of(cls, inquiry: Inquiry, prediction: DegradationPrediction) -> Self:
        sample, kept, spec = inquiry.sample, inquiry.case.kept, inquiry.case.spec
        if sample is None:
            # A claim is audited on the specification's own assumptions too, and the fits are costly.
            key = repr((inquiry.name, spec.predictions, spec.use, spec.requirements, spec.waivers))
            sample = kept[key] = kept.get(key) or _sample_of_paths(inquiry, prediction)
        return forecast_lives(cls, inquiry, sample, prediction.burn_in)

    def horizon(self, duration: float, unit: Unit) -> float:
        return self.prediction.horizon.to(unit) if self.prediction.horizon else np.inf

    def share_seen_failed(self, hours: float) -> float:
        if self.pooled is None or self.burn_in or np.isnan(self.slopes).any():
            return 0.0
        lives = self.pooled.lives
        length = np.array([cell.source.length for cell in self.pooled.cells])[self.pooled.cell]
        is_seen = (lives.upper <= length) & (self.hours_of_service(lives, lives.upper) < hours)
        return float(lives.count[is_seen].sum() / lives.count.sum())

    def bound(self, asked: Asked, parts: int, confidence: float, method: Method) -> Bound:
        found = super().bound(asked, parts, confidence, method)
        return replace(found, note=f"{self.note} {found.note}".strip())

    def as_judged(self, method: Method, confidence: float | None) -> "DegradationForecast":
        is_open = confidence is not None or self.prediction.path.law == "auto"
        return self._calibrated if method == "calibrated" and is_open else self

    @cached_property
    def _calibrated(self) -> "DegradationForecast":
        whole, fit = self.sample.whole, self.fit
        if whole is None or fit is None or (fit.peak is None and fit.free_columns):
            return self
        is_covered = fit.distribution.logarithmic and fit.model.population == "single"
        if is_covered:
            whole = replace(whole, distribution=fit.distribution, spread=fit.model.spread)
        whole = replace(whole, is_mixed=fit.model.population != "single")
        two_steps = replace(self, remarks=self.remarks.copy())
        two_steps.remarks.doubts.extend(whole.doubts())
        is_lognormal = is_covered and fit.distribution.name == "lognormal"
        if is_lognormal and run_check(self, "distribution_misfit").holds is False:
            two_steps.remarks.doubts.append(_EARLY_LIVES)
        if whole.is_exact or whole.hindrance:
            doubts = two_steps.remarks.doubts
            doubts += [each for each in self._doubts_on_lives(whole) if each not in doubts]
        if whole.is_exact:
            return two_steps
        if whole.hindrance:
            paths = whole.projection.paths
            is_open = self.prediction.path.law == "auto" or whole.moves_away
            if is_open or paths.shared_shapes or paths.has_own_shapes:
                two_steps.remarks.doubts.append(_UNCERTAIN_SHAPE)
            return replace(two_steps, note=f"{_TWO_STEPS}, since {whole.hindrance}.")
        found = WholeLotForecast(
            **{each.name: getattr(two_steps, each.name) for each in fields(self)}, whole=whole
        )
        if not is_covered or whole.has_own_time_constant:
            return replace(found, also=self, note=_NOT_COVERED, is_covered=False)
        # What is left of them says that too few devices have a life of their own.
        found.remarks.obstacles.clear()
        if whole.has_own_shapes and (also := self._by_own_shapes(whole)).estimable:
            return replace(found, also=also, note=_OWN_SHAPES)
        if whole.moves_away:
            has_lives = self.estimable and not self.is_unfailed
            return replace(found, also=self if has_lives else None, note=_MOVES_AWAY)
        return found

    def _doubts_on_lives(self, whole: WholeLot) -> Iterator[Obstacle]:
        """Where the model of the whole lot does not allow for them."""
        fit = self.fit
        if fit is None or fit.peak is None or whole.is_mixed:
            return
        if whole.devices.has_died.any():
            yield _UNEXPLAINED_DEATHS
        if whole.hindrance:
            log_ages = fit.lives.log_age(fit.lives.last_seen, fit.estimate.slopes)
            log_rates = -np.repeat(log_ages, fit.lives.count.astype(int))
            found = TwoPopulations.of(log_rates, np.zeros(len(log_rates)))
            if found and found.are_shown and found.fast_share < 0.5:
                yield _WEAK_DEVICES
            if self.pooled and _gentlest_falls_short(fit, self.pooled.cell):
                yield OVERRATED_STRESS

    def _by_own_shapes(self, whole: WholeLot) -> Self:
        projection = whole.projection
        if whole.stated != PathLaw("power") or projection.paths.has_own_shapes:
            return self
        tables = projection.tables(projection.lives_by(projection.fit("power", "device")))
        sources = tuple(replace(source, table=tables[source.run.id]) for source in self.sample.sources)
        return fit_sample(self, replace(self.sample, sources=sources))


@dataclass(frozen=True, kw_only=True)
class WholeLotForecast(DegradationForecast):
    """Its figures come from `whole`, and its bounds hold for the lives of `also` too."""

    whole: WholeLot
    also: DegradationForecast | None = None
    is_covered: bool = True  # or `whole` is only the nearest model, and gives no estimate

    @property
    def whole_lot(self) -> WholeLot:
        return self.whole

    @property
    def is_unfailed(self) -> bool:
        fit = self.whole.fit(self.whole.laws[0])
        return not (fit and fit.shows_drift)

    def estimate(self, asked: Asked, parts: int = 1) -> float:
        if not self.is_covered:
            return super().estimate(asked, parts)
        figure = self.whole.figure(self.whole.laws[0], self.target(asked, parts), self.acceleration)
        return np.nan if self.is_unfailed else figure

    def cautious_estimate(self, asked: Asked, parts: int = 1) -> float:
        if not self.is_covered or self.is_unfailed:
            return self.estimate(asked, parts)
        found = [self.whole.worst(self.target(asked, parts), self.acceleration)[0]]
        if self.also and self.also.estimable:
            found.append(replace(self.also, service=self.service).estimate(asked, parts))
        return (min if asked.measure == "life" else max)(found)

    def bound(self, asked: Asked, parts: int, confidence: float, method: Method) -> Bound:
        found = [
            Bound(self.whole.worst(self.target(asked, parts), self.acceleration, confidence)[0], WHOLE_LOT)
        ]
        if self.also:
            found.append(replace(self.also, service=self.service).bound(asked, parts, confidence, method))
        worst = (min if asked.measure == "life" else max)(found, key=lambda each: each.value)
        notes = [self.note, worst.note, *self._allowances()]
        return replace(worst, note=" ".join(filter(None, notes)))

    def _allowances(self) -> Iterator[str]:
        whole = self.whole
        if whole.has_better_law:
            yield _BETTER_LAW
        if whole.has_late_paces:
            yield _LATE_PACES
        if not whole.is_mixed and any(map(whole.has_two_populations, whole.laws)):
            yield _TWO_POPULATIONS
        if whole.devices.has_died.any():
            yield _DEATHS


def _gentlest_falls_short(fit: Fit, cells: Indices) -> bool:
    factors = log_factor(fit.lives.covariates, fit.lives.offset, fit.estimate.slopes)
    test = law_against_cells(fit, cells) if np.ptp(factors) > 0 else None
    return (
        test is not None and test.p_value < 0.02 and test.estimates.get(int(cells[factors.argmax()]), 0) < 0
    )


def _sample_of_paths(inquiry: Inquiry, prediction: DegradationPrediction) -> Sample:
    case, remarks = inquiry.case, inquiry.new_remarks()
    runs = case.runs_of(prediction.tests)
    question_ledgers(case, runs, remarks)
    tables = {run.id: run.measurements for run in runs if run.measurements is not None}
    for run in runs:
        if run.id not in tables:
            lack(remarks, run, "measurements")
    if not tables:
        return Sample((), remarks)
    in_cycles = any(table.time_unit == CYCLES for table in tables.values())
    acceleration = Acceleration.of(case.spec, prediction, in_cycles)
    paths = reduce_paths(
        case.spec,
        inquiry.name,
        prediction,
        runs,
        random_deaths=[run.id for run in runs if has_random_prediction(case, run)],
        acceleration=None if acceleration.fitted else acceleration.factor_with(acceleration.given_slopes),
    )
    if paths.problem:
        remarks.obstruct(paths.problem)
    remarks.cautions += paths.cautions
    remarks.assumptions += paths.assumptions
    sources = [
        Source(case.runs[test], table, float(tables[test].time.max())) for test, table in paths.tables.items()
    ]
    whole = WholeLot(LotDevices(paths.projection, acceleration)) if paths.projection else None
    if whole and (names := whole.projection.lot.names_of(whole.devices.is_capped)):
        remarks.doubt(
            f"The furthest readings, of {listing(names)}, are all the same figure. That may be the end of "
            "the meter's range, which would hide their drift.",
            f"Please read {listing(names, most=40)} again in a wider range.",
        )
    for run in whole.devices.tests_with_drifting_controls() if whole else ():
        remarks.doubt(
            f"The controls of the test {called(run)} move away from the limit, so the bench may hide drift.",
            f"Please explain the controls of the test {called(run)}, and check the bench.",
        )
    return Sample(tuple(sources), remarks, paths, whole)


MODEL = DegradationForecast
